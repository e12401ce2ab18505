// @ts-check
// One scene on one canvas. This is the only caller of the Rust code, and runs in a worker where it can.

import init, { LoadedScene, Painter, styleNames, styleSummary } from "./inkstage.js";
import { createContext, finished, releaseContext } from "./webgl.js";

/**
 * @typedef {object} LoadRequest
 * @property {WebAssembly.Module} program
 * @property {import("./files.js").NamedFile[]} files
 * @property {string} entry The path of the file to open.
 * @property {number} aspect The width over height of the picture to frame a model for.
 * @property {boolean} swapsUp Whether to stand it on the other of Y and Z than its format does.
 * @property {import("./webgl.js").Version} version
 * @property {boolean} antialias
 *
 * @typedef {object} SceneInfo
 * @property {{name: string, summary: string}[]} styles
 * @property {string} style The scene's own.
 * @property {string[]} warnings
 * @property {boolean} walks
 * @property {boolean} hasTour
 * @property {number | null} framedAspect The aspect that it was framed for, if it has no camera.
 *
 * @typedef {["drag" | "slide", number, number] | ["dolly" | "tour", number] | ["step", string, number] | ["reset"]} Move
 *   A method of `LoadedScene` that moves the camera, and its arguments.
 *
 * @typedef {object} FrameRequest
 * @property {Move[]} moves
 * @property {{style: string, left: number, right: number}[]} bands Columns of pixels, each in one style.
 * @property {number} width
 * @property {number} height
 * @property {number} scale What stroke spacing and line widths are multiplied by.
 * @property {number} widening What the height of the camera's view is multiplied by.
 *
 * @typedef {{type: "reading" | "baking" | "tracing", done: number | null} | {type: "preparing", style: string}
 *   | {type: "lost" | "restored"}} EngineEvent
 */

const nextFrame = () => new Promise((resolve) => requestAnimationFrame(resolve));

export class Engine {
  #canvas;
  #emit;
  /** @type {import("./webgl.js").Context | null} */
  #context = null;
  /** @type {LoadedScene | null} */
  #scene = null;
  /** @type {Painter | null} */
  #painter = null;

  /**
   * @param {HTMLCanvasElement | OffscreenCanvas} canvas
   * @param {(event: EngineEvent) => void} emit
   */
  constructor(canvas, emit) {
    this.#canvas = canvas;
    this.#emit = emit;
    canvas.addEventListener("webglcontextlost", (event) => {
      if (!this.#context) return;
      // Without this, the browser would never give the context back.
      event.preventDefault();
      emit({ type: "lost" });
      this.#dropPainter();
    });
    canvas.addEventListener("webglcontextrestored", () => emit({ type: "restored" }));
  }

  /**
   * @param {LoadRequest} request
   * @returns {Promise<SceneInfo>}
   */
  async load({ program, files, entry, aspect, swapsUp, version, antialias }) {
    await init({ module_or_path: program });
    const contents = await Promise.all(files.map(async ({ blob }) => new Uint8Array(await blob.arrayBuffer())));
    await this.#announce({ type: "reading", done: null });
    const progress = (/** @type {"baking" | "tracing"} */ type, /** @type {number} */ done) => this.#emit({ type, done });
    const scene = new LoadedScene(entry, files.map((file) => file.path), contents, aspect, swapsUp, progress);
    this.#scene = scene;
    this.#context = createContext(this.#canvas, version, antialias);
    if (!this.#context) throw new Error("The browser would not give the page a WebGL context.");
    return {
      styles: styleNames().map((name) => ({ name, summary: styleSummary(name) })),
      style: scene.style(),
      warnings: scene.warnings(),
      walks: scene.walks(),
      hasTour: scene.hasTour(),
      framedAspect: scene.isFramed() ? aspect : null,
    };
  }

  /**
   * Moves the camera, and draws at the display's next frame unless the context is lost.
   * @param {FrameRequest} request
   * @returns {Promise<number[]>} The camera's eye and target.
   */
  async draw({ moves, bands, width, height, scale, widening }) {
    const scene = /** @type {LoadedScene} */ (this.#scene);
    for (const [method, ...values] of moves) Reflect.apply(scene[method], scene, values);
    const camera = Array.from(scene.camera());
    let isNewStyle = false;
    for (const { style } of bands) {
      if (this.#livePainter()?.isPrepared(style, scale) !== false) continue;
      isNewStyle = true;
      await this.#announce({ type: "preparing", style });
      this.#livePainter()?.prepare(style, scale);
    }
    await nextFrame();
    const painter = this.#livePainter();
    if (!painter) return camera;
    if (this.#canvas.width !== width) this.#canvas.width = width;
    if (this.#canvas.height !== height) this.#canvas.height = height;
    for (const { style, left, right } of bands) {
      painter.prepare(style, scale);
      painter.draw(scene, widening, width, height, left, right);
    }
    // A driver may compile for seconds at a style's first frame, and the progress card should stay until then.
    if (isNewStyle && this.#context) await finished(this.#context);
    return camera;
  }

  /** Frees the scene and the context. */
  close() {
    const context = this.#context;
    this.#context = null;
    this.#dropPainter();
    this.#scene?.free();
    this.#scene = null;
    if (context) releaseContext(context);
  }

  /** The painter, which is made anew after a loss of the context. There is none during one. */
  #livePainter() {
    if (!this.#scene || !this.#context || this.#context.isContextLost()) return null;
    return (this.#painter ??= new Painter(this.#context, this.#scene));
  }

  #dropPainter() {
    const painter = this.#painter;
    this.#painter = null;
    painter?.free();
  }

  /**
   * Tells of slow work. On the page's own thread, it waits until the page has shown that.
   * @param {EngineEvent} event
   */
  async #announce(event) {
    this.#emit(event);
    if ("document" in globalThis) await nextFrame().then(nextFrame);
  }
}
