// @ts-check
// The caption and the buttons beneath the picture, and dropping files on the page.

import { explain, hideNotice, showNotice } from "./cards.js";
import { element } from "./dom.js";
import { droppedFiles, pickedFiles } from "./files.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

export const CHAPEL_TITLE = "The chapel";
const WALK_HINTS = ["Drag to look, arrow keys to walk", "Drag to look, pinch to walk"];
const ORBIT_HINTS = ["Drag to turn, scroll to zoom", "Drag to turn, pinch to zoom"];

/**
 * @param {Viewer} viewer
 * @param {import("./files.js").NamedFile[]} chapel
 */
export function listenToControls(viewer, chapel) {
  const picker = /** @type {HTMLInputElement} */ (element("picker"));
  /** @type {Record<string, () => void>} */
  const actions = {
    tour: () => viewer.playback.toggleTour(),
    compare: () => viewer.divider.toggle(),
    reset: () => viewer.playback.steer(["reset"]),
    open: () => picker.click(),
    chapel: () => viewer.open({ files: chapel, title: CHAPEL_TITLE }),
    upright() {
      const source = viewer.scene?.source;
      if (source) viewer.open({ ...source, swapsUp: !source.swapsUp });
    },
    cancel: () => viewer.cancel(),
    dismiss: hideNotice,
  };
  for (const [id, action] of Object.entries(actions)) element(id).addEventListener("click", action);
  element("styles").addEventListener("change", ({ target }) => {
    viewer.style = /** @type {HTMLInputElement} */ (target).value;
  });
  // After a click with a pointer, the arrow keys and Space should still belong to the camera.
  element("controls").addEventListener("click", (event) => {
    if (event.detail > 0) element("picture").focus({ preventScroll: true });
  });
  picker.addEventListener("change", () => {
    const files = pickedFiles(picker.files ?? []);
    // Otherwise choosing the same file again, once it is mended, would be no change.
    picker.value = "";
    if (files.length > 0) viewer.open({ files });
  });
  listenToDrops(viewer);
}

/** @param {Viewer} viewer */
function listenToDrops(viewer) {
  const sign = element("drop-sign");
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    sign.hidden = !viewer.scene;
  });
  addEventListener("dragleave", () => (sign.hidden = true));
  addEventListener("drop", async (event) => {
    event.preventDefault();
    sign.hidden = true;
    if (!viewer.scene || !event.dataTransfer?.types.includes("Files")) return;
    try {
      const files = await droppedFiles(event.dataTransfer);
      if (files.length === 0) throw new Error("The folder has no files in it.");
      viewer.open({ files });
    } catch (error) {
      showNotice("error", "What you dropped could not be opened", [explain(error)]);
    }
  });
}

/**
 * Makes the controls show the viewer's state.
 * @param {Viewer} viewer
 */
export function updateControls({ scene, style, playback, divider, isOpening }) {
  if (!scene) return;
  const styles = element("styles");
  if (!styles.hasChildNodes()) styles.append(...scene.info.styles.map(styleButton));
  for (const input of styles.querySelectorAll("input")) input.checked = input.value === style;
  element("controls").removeAttribute("disabled");
  element("tour").setAttribute("aria-pressed", String(playback.touring));
  element("compare").setAttribute("aria-pressed", String(divider.isShown));
  element("chapel").hidden = scene.title === CHAPEL_TITLE;
  element("upright").hidden = scene.info.framedAspect === null;
  element("cancel").hidden = !isOpening;
  element("steps").hidden = !scene.info.walks;
  write(element("tour"), scene.info.hasTour ? "Tour" : "Turn");
  write(element("title"), scene.title);
  write(element("summary"), scene.info.styles.find((it) => it.name === style)?.summary ?? "");
  (scene.info.walks ? WALK_HINTS : ORBIT_HINTS).forEach((hint, at) => write(element("hint").children[at], hint));
}

/** @param {{name: string, summary: string}} style */
function styleButton({ name, summary }) {
  const label = Object.assign(document.createElement("label"), { title: summary });
  label.append(
    Object.assign(document.createElement("input"), { type: "radio", name: "style", value: name }),
    Object.assign(document.createElement("span"), { textContent: name }),
  );
  return label;
}

/**
 * Leaves the same text alone, since this runs for every move of the mouse.
 * @param {Element} target
 * @param {string} text
 */
function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}
