// @ts-check
// Runs an engine off the page's thread. connection.js is the other end.

import { Engine } from "./engine.js";
import { supports } from "./webgl.js";

/** @type {Engine} */
let engine;

/** @type {Record<string, (argument: any) => unknown>} */
const methods = {
  canDraw: (version) => "requestAnimationFrame" in self && supports(new OffscreenCanvas(1, 1), version),
  attach(canvas) {
    engine = new Engine(canvas, (event) => postMessage({ event }));
  },
  load: (request) => engine.load(request),
  draw: (request) => engine.draw(request),
};

onmessage = async ({ data: { method, argument } }) => {
  try {
    postMessage({ result: await methods[method](argument) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    postMessage({ error: message, trapped: error instanceof WebAssembly.RuntimeError });
  }
};
