// @ts-check
// The mouse, the wheel and fingers, as moves of the camera.

/** @typedef {import("./playback.js").Playback} Playback */
/** @typedef {{x: number, y: number}} Point */

/** One notch of a wheel, in each of `WheelEvent`'s units: pixels, lines and pages. */
const NOTCH = [100, 3, 1];
/** A trackpad's pinch arrives as the wheel with Ctrl, in much smaller steps. */
const TRACKPAD_PINCH_GAIN = 8;
/** Spreading two fingers to twice their distance counts as this many notches, and so halves an orbit. */
const NOTCHES_PER_OCTAVE = 5;

/**
 * @param {HTMLElement} picture
 * @param {Playback} playback
 */
export function listenToPointers(picture, playback) {
  /** @type {Map<number, Point>} */
  const down = new Map();
  const place = (/** @type {PointerEvent} */ event) => ({ x: event.clientX, y: event.clientY });

  picture.addEventListener("pointerdown", (event) => {
    picture.setPointerCapture(event.pointerId);
    down.set(event.pointerId, place(event));
  });
  picture.addEventListener("lostpointercapture", (event) => down.delete(event.pointerId));
  picture.addEventListener("pointerup", (event) => down.delete(event.pointerId));
  picture.addEventListener("pointermove", (event) => {
    const [from, to] = [down.get(event.pointerId), place(event)];
    if (!from || (from.x === to.x && from.y === to.y)) return;
    down.set(event.pointerId, to);
    const [x, y] = [(to.x - from.x) / picture.clientHeight, (to.y - from.y) / picture.clientHeight];
    const other = [...down.values()].find((point) => point !== to);
    if (other) {
      const apart = (/** @type {Point} */ point) => Math.max(1, Math.hypot(point.x - other.x, point.y - other.y));
      playback.steer(["slide", x / down.size, y / down.size]);
      playback.steer(["dolly", NOTCHES_PER_OCTAVE * Math.log2(apart(to) / apart(from))]);
    } else {
      playback.steer([event.buttons === 1 && !event.ctrlKey ? "drag" : "slide", x, y]);
    }
  });
  picture.addEventListener("contextmenu", (event) => event.preventDefault());
  picture.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const isPinch = event.ctrlKey && Math.abs(event.deltaY) < NOTCH[0] / 2;
      playback.steer(["dolly", (-event.deltaY / NOTCH[event.deltaMode]) * (isPinch ? TRACKPAD_PINCH_GAIN : 1)]);
    },
    { passive: false },
  );
}

/**
 * Makes each button with a `data-way` move the camera for as long as it is held.
 * @param {HTMLElement} group
 * @param {Playback} playback
 */
export function listenToStepButtons(group, playback) {
  for (const button of group.querySelectorAll("button")) {
    const way = String(button.dataset.way);
    button.addEventListener("pointerdown", () => playback.press(way, way));
    for (const end of ["pointerup", "pointercancel", "pointerleave"]) {
      button.addEventListener(end, () => playback.release(way));
    }
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    button.addEventListener("click", (event) => {
      // A keyboard or a screen reader clicks with no pointer.
      if (event.detail === 0) playback.steer(["dolly", way === "forward" ? 1 : -1]);
    });
  }
}
