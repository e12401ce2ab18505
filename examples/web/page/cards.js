// @ts-check
// The two cards that lie over the picture: progress, and a notice.

import { element } from "./dom.js";

/**
 * @param {string} label
 * @param {object} [options]
 * @param {number | null} [options.done] The share that is done, if that is known.
 * @param {string} [options.detail]
 * @param {boolean} [options.brief] Whether the work may end too soon to be worth a card.
 */
export function showProgress(label, { done = null, detail, brief = false } = {}) {
  const [card, bar, heading] = ["progress", "progress-bar", "progress-label"].map(element);
  const percent = Math.floor(100 * (done ?? 0));
  // A screen reader speaks the label each time that it is written.
  if (heading.textContent !== label) heading.textContent = label;
  element("progress-detail").textContent = detail ?? (done === null ? "" : `${percent}%`);
  bar.style.setProperty("--share", String(done ?? 0));
  if (done === null) bar.removeAttribute("aria-valuenow");
  else bar.setAttribute("aria-valuenow", String(percent));
  if (card.hidden) card.classList.toggle("brief", brief);
  card.hidden = false;
}

export function hideProgress() {
  element("progress").hidden = true;
}

/**
 * @param {"warning" | "error" | "fatal"} kind A fatal notice has nothing behind it, and cannot be closed.
 * @param {string} title
 * @param {string[]} lines
 */
export function showNotice(kind, title, lines) {
  const card = element("notice");
  card.className = `card ${kind}`;
  card.hidden = false;
  element("dismiss").toggleAttribute("disabled", kind === "fatal");
  element("dismiss").hidden = kind === "fatal";
  element("notice-title").textContent = title;
  element("notice-lines").replaceChildren(...lines.map(listItem));
}

/**
 * The library's messages put names and commands between backquotes.
 * @param {string} line
 */
function listItem(line) {
  const code = (/** @type {string} */ text) => Object.assign(document.createElement("code"), { textContent: text });
  const item = document.createElement("li");
  item.append(...line.split(/`([^`]*)`/).map((text, at) => (at % 2 ? code(text) : text)));
  return item;
}

export function hideNotice() {
  element("notice").hidden = true;
}

/**
 * What to tell the user of something that was thrown.
 * @param {unknown} error
 * @returns {string}
 */
export function explain(error) {
  // A panic throws its own message, so a bare trap is most likely a failed allocation.
  if (error instanceof WebAssembly.RuntimeError) {
    return `The program stopped, probably for want of memory (${error.message}).`;
  }
  return error instanceof Error ? error.message : String(error);
}
