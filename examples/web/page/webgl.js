// @ts-check
// Getting a WebGL context, in the page or in a worker.

/** @typedef {WebGLRenderingContext | WebGL2RenderingContext} Context */
/** @typedef {1 | 2} Version */

const POLL_MS = 10;

/**
 * @param {HTMLCanvasElement | OffscreenCanvas} canvas
 * @param {Version} version
 * @param {boolean} antialias
 * @returns {Context | null}
 */
export function createContext(canvas, version, antialias) {
  // The renderer leaves alpha alone, so a canvas with alpha would let the page show through.
  const attributes = { alpha: false, depth: true, stencil: true, antialias };
  const name = version === 2 ? "webgl2" : "webgl";
  return /** @type {Context | null} */ (/** @type {HTMLCanvasElement} */ (canvas).getContext(name, attributes));
}

/**
 * Gives a context up at once. A browser allows only a few, and is slow to collect them.
 * @param {Context} context
 */
export function releaseContext(context) {
  if (!context.isContextLost()) context.getExtension("WEBGL_lose_context")?.loseContext();
}

/**
 * Tries `version` on a canvas that is of no use afterwards.
 * @param {HTMLCanvasElement | OffscreenCanvas} spare
 * @param {Version} version
 * @returns {boolean}
 */
export function supports(spare, version) {
  const context = createContext(spare, version, false);
  if (context) releaseContext(context);
  return context !== null;
}

/**
 * Waits until the GPU has done all that it has been given. WebGL 1 has no way to tell, and does not wait.
 * @param {Context} context
 */
export async function finished(context) {
  if (!("fenceSync" in context)) return;
  const fence = context.fenceSync(context.SYNC_GPU_COMMANDS_COMPLETE, 0);
  if (!fence) return;
  context.flush();
  while (context.getSyncParameter(fence, context.SYNC_STATUS) === context.UNSIGNALED) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  context.deleteSync(fence);
}
