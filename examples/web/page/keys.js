// @ts-check
// What each key does. Tab is left to the browser, so that every control can be reached.

/** @type {Record<string, string>} Moves go by where their keys are, so that they work on any layout. */
const WAYS = {
  KeyW: "forward",
  KeyS: "back",
  KeyA: "left",
  KeyD: "right",
  KeyQ: "down",
  KeyE: "up",
  ArrowUp: "forward",
  ArrowDown: "back",
  ArrowLeft: "turnLeft",
  ArrowRight: "turnRight",
};
/** @type {Record<string, string>} The id of the button that a key presses, by what is written on the key. */
const BUTTONS = { " ": "tour", b: "compare", r: "reset", h: "help-button", "?": "help-button", escape: "dismiss" };
/** In the order of the styles. */
const DIGITS = "1234567890";

/** @param {import("./playback.js").Playback} playback */
export function listenToKeys(playback) {
  addEventListener("keydown", (event) => {
    playback.hurried = event.shiftKey;
    if (event.ctrlKey || event.metaKey || event.altKey) return playback.releaseAll();
    if (belongsToControl(event)) return;
    const digit = /^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1];
    const control = digit
      ? document.querySelectorAll("#styles input")[DIGITS.indexOf(digit)]
      : document.getElementById(BUTTONS[event.key.toLowerCase()] ?? "");
    if (event.code in WAYS) playback.press(event.code, WAYS[event.code]);
    else if (!(control instanceof HTMLElement)) return;
    else if (!event.repeat) control.click();
    event.preventDefault();
  });
  addEventListener("keyup", (event) => {
    playback.hurried = event.shiftKey;
    playback.release(event.code);
  });
  addEventListener("blur", () => playback.releaseAll());
}

/**
 * Whether the help, or the control that has the focus, has a use of its own for the key.
 * @param {KeyboardEvent} event
 */
function belongsToControl({ target, key }) {
  if (document.querySelector("dialog[open]")) return true;
  if (!(target instanceof Element)) return false;
  return key === " " ? target.matches("button") : key.startsWith("Arrow") && target.matches("input, [role=slider]");
}
