// @ts-check
// Starts an engine in a worker, or else in the page.
//
// Each scene has a worker of its own. So the present scene stays alive while the next is baked, a file
// that exhausts the memory harms nothing else, and ending the worker gives all of its memory back.

import { Engine } from "./engine.js";

/** @typedef {import("./engine.js").EngineEvent} EngineEvent */
/** @typedef {Pick<Engine, "load" | "draw" | "close">} Connection Its calls must not overlap. */

/**
 * @param {HTMLCanvasElement} canvas One that has no context yet.
 * @param {import("./webgl.js").Version} version
 * @param {(event: EngineEvent) => void} onEvent
 * @returns {Promise<Connection>}
 */
export async function connect(canvas, version, onEvent) {
  if (typeof canvas.transferControlToOffscreen === "function") {
    const worker = new WorkerConnection(onEvent);
    if (await worker.call("canDraw", version).catch(() => false)) {
      const offscreen = canvas.transferControlToOffscreen();
      await worker.call("attach", offscreen, [offscreen]);
      return worker;
    }
    worker.close();
  }
  return new Engine(canvas, onEvent);
}

class WorkerConnection {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  /** @type {{resolve: (result: any) => void, reject: (error: Error) => void} | null} */
  #pending = null;

  /** @param {(event: EngineEvent) => void} onEvent */
  constructor(onEvent) {
    this.#worker.onmessage = ({ data }) => {
      if ("event" in data) onEvent(data.event);
      else if ("result" in data) this.#pending?.resolve(data.result);
      else this.#pending?.reject(new (data.trapped ? WebAssembly.RuntimeError : Error)(data.error));
    };
    this.#worker.onerror = (event) => this.#pending?.reject(new Error(event.message ?? "The worker did not start."));
  }

  /**
   * Calls one of worker.js's methods.
   * @param {string} method
   * @param {unknown} argument
   * @param {Transferable[]} transfer
   * @returns {Promise<any>}
   */
  call(method, argument, transfer = []) {
    return new Promise((resolve, reject) => {
      this.#pending = { resolve, reject };
      this.#worker.postMessage({ method, argument }, transfer);
    });
  }

  /** @param {import("./engine.js").LoadRequest} request */
  load(request) {
    return this.call("load", request);
  }

  /** @param {import("./engine.js").FrameRequest} request */
  draw(request) {
    return this.call("draw", request);
  }

  close() {
    this.#worker.terminate();
    this.#pending?.reject(new DOMException("The scene was closed.", "AbortError"));
  }
}
