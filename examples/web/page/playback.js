// @ts-check
// Gathers what moves the camera, to be handed over a frame at a time.

/** @typedef {import("./engine.js").Move} Move */

/** A frame that takes longer than this many seconds moves things on by no more. */
const LONGEST_STEP = 0.25;
/** A tap moves as a key does that is held for this long, even if it falls between two frames. */
const TAP = 1 / 30;
const HURRY = 3;

export class Playback {
  touring = false;
  hurried = false;
  /** @type {Move[]} */
  #moves = [];
  /** @type {Map<string, string>} The way that each held key or button moves. */
  #held = new Map();
  /** @type {number | null} When moves were last taken, in milliseconds, unless all has stood still since. */
  #taken = null;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** Whether the next frame will differ from the last with no word from the user. */
  get isMoving() {
    return this.touring || this.#held.size > 0;
  }

  /**
   * A move of the user's, which ends the tour.
   * @param {Move} move
   */
  steer(move) {
    this.touring = false;
    this.#moves.push(move);
    this.#onChange();
  }

  /**
   * @param {string} key
   * @param {string} way
   */
  press(key, way) {
    if (this.#held.has(key)) return;
    this.#held.set(key, way);
    this.steer(["step", way, TAP]);
  }

  /** @param {string} key */
  release(key) {
    this.#held.delete(key);
  }

  releaseAll() {
    this.#held.clear();
  }

  toggleTour() {
    this.touring = !this.touring;
    this.#onChange();
  }

  /** Ends all movement, and forgets what has not been taken. */
  stop() {
    this.touring = false;
    this.releaseAll();
    this.take();
  }

  /** @returns {Move[]} All since the last call. */
  take() {
    const now = performance.now();
    const seconds = Math.min((now - (this.#taken ?? now)) / 1000, LONGEST_STEP);
    this.#taken = this.isMoving ? now : null;
    const moves = this.#moves.splice(0);
    for (const way of new Set(this.#held.values())) moves.push(["step", way, this.hurried ? HURRY * seconds : seconds]);
    if (this.touring) moves.push(["tour", seconds]);
    return moves;
  }
}
