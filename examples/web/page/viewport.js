// @ts-check
// The picture's size in the display's own pixels, and the stroke size and angle of view that suit it.

/** Past the pixels of a 4K display, the picture is drawn smaller and stretched. */
const MOST_PIXELS = 3840 * 2160;
/** A picture whose longer side has fewer CSS pixels than this gets finer strokes, if the display can show them. */
const FULL_STROKE_SIDE = 1200;
/** Each stroke scale needs a renderer of its own, so the scale moves in steps of this much. */
const SCALE_STEP = 0.25;

export class Viewport {
  width = 1;
  height = 1;
  /** What stroke spacing and line widths are multiplied by. */
  scale = 1;

  /**
   * @param {HTMLElement} box
   * @param {() => void} onChange
   */
  constructor(box, onChange) {
    const observer = new ResizeObserver(([entry]) => {
      this.#measure(entry.contentRect, entry.devicePixelContentBoxSize?.[0]);
      onChange();
    });
    // The ratio changes with zoom, and when the window moves to another display.
    const observe = () => {
      observer.disconnect();
      observer.observe(box);
      matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", observe, { once: true });
    };
    observe();
    this.#measure(box.getBoundingClientRect());
  }

  get aspect() {
    return this.width / this.height;
  }

  /**
   * What the height of the view is multiplied by, so that a narrow picture still shows enough.
   * @param {number | null} framedAspect The aspect that a model was fitted to. It must stay whole.
   */
  widening(framedAspect) {
    return Math.max(1, framedAspect === null ? Math.sqrt(1 / this.aspect) : framedAspect / this.aspect);
  }

  /**
   * @param {DOMRectReadOnly} css
   * @param {ResizeObserverSize} [exact] The device pixels that it covers. A canvas that is off by one blurs its strokes.
   */
  #measure(css, exact) {
    let [width, height] = [css.width * devicePixelRatio, css.height * devicePixelRatio];
    // Where a display is only emulated, `exact` is the real one's.
    if (exact && Math.abs(exact.inlineSize - width) < 2) [width, height] = [exact.inlineSize, exact.blockSize];
    const shrink = Math.min(1, Math.sqrt(MOST_PIXELS / (width * height)));
    this.width = Math.max(1, Math.round(width * shrink));
    this.height = Math.max(1, Math.round(height * shrink));
    const fineness = Math.min(1, Math.max(css.width, css.height) / FULL_STROKE_SIDE);
    this.scale = Math.max(1, Math.round((devicePixelRatio * shrink * fineness) / SCALE_STEP) * SCALE_STEP);
  }
}
