// @ts-check
// The line between before and after, which is dragged or moved with the arrow keys.

/** @type {Record<string, number>} How far a key moves it, as a share of the picture's width. */
const KEY_STEPS = { ArrowLeft: -0.05, ArrowDown: -0.05, ArrowRight: 0.05, ArrowUp: 0.05, Home: -1, End: 1 };

export class Divider {
  #share = 0.5;
  #handle;
  #onChange;

  /**
   * @param {HTMLElement} handle
   * @param {HTMLElement} picture
   * @param {() => void} onChange
   */
  constructor(handle, picture, onChange) {
    this.#handle = handle;
    this.#onChange = onChange;
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", (event) => {
      const { left, width } = picture.getBoundingClientRect();
      if (handle.hasPointerCapture(event.pointerId)) this.#moveTo((event.clientX - left) / width);
    });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      this.#moveTo(this.#share + KEY_STEPS[event.key]);
    });
  }

  get isShown() {
    return !this.#handle.hidden;
  }

  /** The share of the picture's width that shows the scene as it was before. */
  get share() {
    return this.isShown ? this.#share : 0;
  }

  toggle() {
    this.#handle.hidden = this.isShown;
    this.#moveTo(0.5);
  }

  /** @param {number} share */
  #moveTo(share) {
    this.#share = Math.min(Math.max(share, 0), 1);
    this.#handle.style.setProperty("--share", String(this.#share));
    this.#handle.setAttribute("aria-valuenow", String(Math.round(100 * this.#share)));
    this.#onChange();
  }
}
