// @ts-check
// Starts the page: checks the browser, downloads the program and opens the chapel.

import { explain, hideProgress, showNotice, showProgress } from "./cards.js";
import { CHAPEL_TITLE, listenToControls, updateControls } from "./controls.js";
import { element } from "./dom.js";
import { download } from "./download.js";
import { listenToKeys } from "./keys.js";
import { listenToPointers, listenToStepButtons } from "./pointer.js";
import { Viewer } from "./viewer.js";
import { supports } from "./webgl.js";

/** The newest WebGL that the browser has and the address allows. */
function chooseVersion() {
  /** @type {import("./webgl.js").Version[]} */
  const allowed = new URLSearchParams(location.search).get("webgl") === "1" ? [1] : [2, 1];
  return allowed.find((version) => supports(document.createElement("canvas"), version));
}

/**
 * @param {number} received
 * @param {number | null} total
 */
function showDownload(received, total) {
  const amounts = total ? [received, total] : [received];
  const detail = `${amounts.map((bytes) => (bytes / 1e6).toFixed(1)).join(" of ")} MB`;
  showProgress("Downloading", { done: total && received / total, detail });
}

/**
 * @param {string} title
 * @param {string[]} lines
 */
function giveUp(title, ...lines) {
  hideProgress();
  showNotice("fatal", title, lines);
  element("picture").setAttribute("aria-busy", "false");
}

async function start() {
  const version = chooseVersion();
  if (!version) {
    return giveUp(
      "This browser has no WebGL",
      "The page draws its picture with WebGL, which is missing here or switched off.",
      "Turn on hardware acceleration in the browser's settings, or try another browser.",
    );
  }
  if (!("WebAssembly" in globalThis && "DecompressionStream" in globalThis)) {
    return giveUp("This browser cannot run the page", "It needs WebAssembly and DecompressionStream. Try a newer browser.");
  }
  element("driver").textContent = `This picture is drawn with WebGL ${version}.`;
  showProgress("Downloading");
  const { program, chapel } = await download(showDownload);

  /** @type {Viewer} */
  const viewer = new Viewer(program, version, () => updateControls(viewer));
  listenToControls(viewer, chapel);
  listenToKeys(viewer.playback);
  listenToPointers(element("picture"), viewer.playback);
  listenToStepButtons(element("steps"), viewer.playback);
  await viewer.open({ files: chapel, title: CHAPEL_TITLE });
}

const help = /** @type {HTMLDialogElement} */ (element("help"));
element("help-button").addEventListener("click", () => help.showModal());
start().catch((error) => giveUp("The page could not be loaded", explain(error), "Reload it to try again."));
