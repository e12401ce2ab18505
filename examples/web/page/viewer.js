// @ts-check
// The scene on show: opening it, and drawing a frame whenever something has changed.

import { explain, hideNotice, hideProgress, showNotice, showProgress } from "./cards.js";
import { connect } from "./connection.js";
import { Divider } from "./divider.js";
import { element } from "./dom.js";
import { chooseEntry } from "./files.js";
import { Playback } from "./playback.js";
import { Viewport } from "./viewport.js";

/**
 * @typedef {object} Source
 * @property {import("./files.js").NamedFile[]} files At least one.
 * @property {string} [title] By default, the name of the file that is opened.
 * @property {boolean} [swapsUp] Whether to stand it on the other of Y and Z than its format does.
 *
 * @typedef {object} OpenScene
 * @property {Source} source
 * @property {string} title
 * @property {import("./connection.js").Connection} engine
 * @property {import("./engine.js").SceneInfo} info
 * @property {string} style The style that it was last drawn in.
 */

/** The style that shows a scene as it was before the ink. */
const BEFORE = "plain";
/** From this `devicePixelRatio` up, pixels are too small for antialiasing to be worth its cost. */
const SHARP_RATIO = 2;
const STEP_LABELS = { reading: "Reading the model", baking: "Baking the light", tracing: "Tracing the textures" };

export class Viewer {
  /** @type {OpenScene | null} */
  scene = null;
  /** @type {string | null} The user's choice, which outlasts a scene. */
  #style = null;
  /** @type {AbortController | null} */
  #opening = null;
  #isStale = false;
  #isDrawing = false;
  #picture = element("picture");
  #viewport = new Viewport(this.#picture, () => this.#redraw());
  playback = new Playback(() => this.#redraw());
  divider = new Divider(element("divider"), this.#picture, () => this.#redraw());
  #program;
  #version;
  #onChange;

  /**
   * @param {WebAssembly.Module} program
   * @param {import("./webgl.js").Version} version
   * @param {() => void} onChange Called when the controls may need to show something else.
   */
  constructor(program, version, onChange) {
    this.#program = program;
    this.#version = version;
    this.#onChange = onChange;
  }

  get style() {
    return this.#style ?? this.scene?.style ?? null;
  }

  set style(name) {
    this.#style = name;
    this.#redraw();
  }

  get isOpening() {
    return this.#opening !== null;
  }

  /**
   * Opens a scene. The present one stays until the new one has been drawn, and for good if that fails.
   * @param {Source} source
   */
  async open(source) {
    const { entry, rivals } = chooseEntry(source.files);
    const title = source.title ?? entry.slice(entry.lastIndexOf("/") + 1);
    this.cancel();
    const opening = (this.#opening = new AbortController());
    hideNotice();
    showProgress(STEP_LABELS.reading);
    this.#report();
    try {
      const { warnings } = await this.#load(source, entry, title, opening.signal);
      const lines = [...warnings];
      if (rivals > 0) lines.unshift(`There were ${rivals + 1} scenes to choose from, and only ${entry} was opened.`);
      const faults = lines.length > 1 ? "warnings" : "a warning";
      if (lines.length > 0) showNotice("warning", `${title} opened with ${faults}`, lines);
    } catch (error) {
      const kind = this.scene ? "error" : "fatal";
      if (!opening.signal.aborted) showNotice(kind, `${title} could not be opened`, [explain(error)]);
    }
    if (this.#opening === opening) this.#endOpening();
  }

  /** Gives up on the scene that is being opened, if there is one. */
  cancel() {
    this.#opening?.abort();
    this.#endOpening();
  }

  #endOpening() {
    this.#opening = null;
    hideProgress();
    this.#report();
  }

  /**
   * @param {Source} source
   * @param {string} entry
   * @param {string} title
   * @param {AbortSignal} signal
   */
  async #load(source, entry, title, signal) {
    const canvas = document.createElement("canvas");
    const [program, version] = [this.#program, this.#version];
    const engine = await connect(canvas, version, (event) => {
      if (canvas.isConnected || !signal.aborted) this.#onEngineEvent(event, canvas.isConnected);
    });
    signal.addEventListener("abort", () => engine.close());
    try {
      signal.throwIfAborted();
      const { files, swapsUp = false } = source;
      const { aspect } = this.#viewport;
      const antialias = devicePixelRatio < SHARP_RATIO;
      const info = await engine.load({ program, files, entry, aspect, swapsUp, version, antialias });
      const scene = { source, title, engine, info, style: this.#style ?? info.style };
      await engine.draw(this.#frame(info, scene.style, []));
      signal.throwIfAborted();
      this.scene?.engine.close();
      this.scene = scene;
      this.#picture.replaceChildren(canvas);
      this.playback.stop();
      // The picture's size or style may have changed during the first frame.
      this.#redraw();
      return info;
    } catch (error) {
      engine.close();
      throw error;
    }
  }

  /**
   * @param {import("./engine.js").EngineEvent} event
   * @param {boolean} isOnShow Whether it comes from the present scene, and not one that is being opened.
   */
  #onEngineEvent(event, isOnShow) {
    if (event.type === "preparing") {
      if (!(isOnShow && this.isOpening)) showProgress(`Preparing the ${event.style} style`, { brief: true });
    } else if ("done" in event) {
      // A bake does much before it reports any share, and a bar that stood at 0 would look stuck.
      showProgress(STEP_LABELS[event.type], { done: event.done || null });
    } else if (isOnShow && event.type === "lost") {
      this.playback.stop();
      showNotice("error", "The browser has stopped the page's graphics", [
        "The picture will return when the browser allows it. If it does not, reload the page.",
      ]);
      this.#report();
    } else if (isOnShow) {
      hideNotice();
      this.#redraw();
    }
  }

  /** Draws until the picture is up to date, with one frame under way at a time. */
  async #redraw() {
    this.#isStale = true;
    this.#report();
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    while (this.scene && (this.#isStale || this.playback.isMoving)) {
      this.#isStale = false;
      await this.#drawFrame(this.scene);
      if (!this.isOpening) hideProgress();
    }
    this.#isDrawing = this.#isStale = false;
    this.#report();
  }

  /** @param {OpenScene} scene */
  async #drawFrame(scene) {
    const style = this.#style ?? scene.style;
    try {
      const camera = await scene.engine.draw(this.#frame(scene.info, style, this.playback.take()));
      scene.style = style;
      Object.assign(this.#picture.dataset, { eye: camera.slice(0, 3), target: camera.slice(3) });
    } catch (error) {
      if (scene !== this.scene) return;
      this.playback.stop();
      showNotice("error", `The ${style} style could not be drawn`, [explain(error)]);
      this.#isStale = style !== scene.style;
      this.#style = scene.style;
    }
  }

  /**
   * @param {import("./engine.js").SceneInfo} info
   * @param {string} style
   * @param {import("./engine.js").Move[]} moves
   * @returns {import("./engine.js").FrameRequest}
   */
  #frame(info, style, moves) {
    const { width, height, scale } = this.#viewport;
    const split = Math.round(this.divider.share * width);
    const bands = [
      { style: BEFORE, left: 0, right: split },
      { style, left: split, right: width },
    ].filter(({ left, right }) => left < right);
    return { moves, bands, width, height, scale, widening: this.#viewport.widening(info.framedAspect) };
  }

  #report() {
    this.#picture.setAttribute("aria-busy", String(this.isOpening || this.#isStale || this.#isDrawing));
    this.#onChange();
  }
}
