// A visit to the built page, and ways to see what it shows.

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";

/** The folder above the page, so that the page is served from a sub-path. */
export const TARGET = fileURLToPath(new URL("../../target/", import.meta.url));
/** It is small, since SwiftShader is slow. */
const VIEWPORT = { width: 560, height: 520 };
/** Only ends a test that has hung. */
const PATIENCE_MS = 300_000;

export class Visit {
  /** Console errors and warnings, which is where WebGL's go, uncaught errors, and requests to other hosts. */
  complaints = [];
  requested = [];

  /** `prepare` is given the page before it loads. The other options are those of a Playwright context. */
  static async start(browser, server, { query = "", prepare, ...options } = {}) {
    const visit = new Visit();
    const context = await browser.newContext({ viewport: VIEWPORT, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const page = (visit.page = await context.newPage());
    page.on("console", (it) => ["error", "warning"].includes(it.type()) && visit.complaints.push(it.text()));
    page.on("pageerror", (error) => visit.complaints.push(String(error)));
    context.on("request", (request) => {
      if (request.url().startsWith(`${server.url}web/`)) visit.requested.push(request.url());
      else if (!request.url().startsWith("blob:")) visit.complaints.push(`asked for ${request.url()}`);
    });
    await page.addInitScript(recordProgress);
    await prepare?.(page);
    await page.goto(`${server.url}web/${query}`);
    await visit.settle();
    visit.loadSeconds = (await page.evaluate(() => performance.now())) / 1000;
    return visit;
  }

  end() {
    return this.page.context().close();
  }

  /** Waits until nothing is being loaded or drawn. */
  async settle() {
    await this.page.waitForSelector('#picture[aria-busy="false"]');
  }

  /** Fails if there have been complaints since the last call. */
  assertQuiet() {
    assert.deepEqual(this.complaints.splice(0), []);
  }

  /** What the canvas shows on the screen, with nothing lying over it. */
  async picture() {
    await this.settle();
    await this.page.evaluate(() => new Promise((shown) => requestAnimationFrame(() => requestAnimationFrame(shown))));
    const style = "#frame > :not(#picture) { opacity: 0 !important; }";
    return PNG.sync.read(await this.page.screenshot({ clip: await this.box(), style }));
  }

  box() {
    return this.page.locator("#picture").boundingBox();
  }

  async middle() {
    const { x, y, width, height } = await this.box();
    return { x: x + width / 2, y: y + height / 2 };
  }

  async camera() {
    await this.settle();
    const { eye, target } = await this.page.locator("#picture").evaluate((it) => ({ ...it.dataset }));
    return { eye: eye.split(",").map(Number), target: target.split(",").map(Number) };
  }

  /** How `action` moves the camera, in its own axes. `turn` is to the right. Y must be up. */
  async movement(action) {
    const before = await this.camera();
    await action();
    const after = await this.camera();
    const [sight, newSight] = [before, after].map(({ eye, target }) => minus(target, eye));
    const ahead = [sight[0], 0, sight[2]].map((it) => it / Math.hypot(sight[0], sight[2]));
    const [right, moved] = [[-ahead[2], 0, ahead[0]], minus(after.eye, before.eye)];
    return {
      forward: dot(moved, ahead),
      right: dot(moved, right),
      up: moved[1],
      turn: Math.atan2(dot(newSight, right), dot(newSight, ahead)),
      eye: Math.hypot(...moved),
      target: Math.hypot(...minus(after.target, before.target)),
    };
  }

  async drag(from, by, options) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down(options);
    await this.page.mouse.move(from.x + by.x, from.y + by.y);
    await this.page.mouse.up(options);
  }

  /** Puts fingers down at the points `from`, moves them `to` others, and lifts them. */
  async touch(from, to) {
    const session = await this.page.context().newCDPSession(this.page);
    for (const [type, points] of [["touchStart", from], ["touchMove", to], ["touchEnd", []]]) {
      await session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map((it, id) => ({ ...it, id })) });
    }
  }

  /** Opens files with the page's button, and waits for the outcome. */
  async pick(...paths) {
    const choosing = this.page.waitForEvent("filechooser");
    await this.page.getByRole("button", { name: "Open a file" }).click();
    await this.#opening(async () => (await choosing).setFiles(paths));
  }

  /** Drops files or folders as the system does, and waits for the outcome. */
  async drop(...files) {
    const session = await this.page.context().newCDPSession(this.page);
    const event = { ...(await this.middle()), data: { items: [], files, dragOperationsMask: 1 } };
    await this.#opening(async () => {
      for (const type of ["dragEnter", "dragOver", "drop"]) await session.send("Input.dispatchDragEvent", { type, ...event });
    });
  }

  async #opening(action) {
    await this.page.evaluate(() => (progressShown.length = 0));
    await action();
    await this.page.waitForFunction(() => progressShown.length > 0);
    await this.settle();
  }

  /** Each label and percentage that the progress card has shown since the last file was opened. */
  progress() {
    return this.page.evaluate(() => progressShown);
  }

  /** The text of the notice, or null if there is none. */
  async notice() {
    const alert = this.page.getByRole("alert");
    return (await alert.isVisible()) ? alert.innerText() : null;
  }

  title() {
    return this.page.locator("#title").textContent();
  }
}

function recordProgress() {
  globalThis.progressShown = [];
  new MutationObserver((changes) => {
    const card = document.getElementById("progress");
    if (!card || card.hidden || !changes.some((it) => card.contains(it.target))) return;
    const percent = card.querySelector("[role=progressbar]").getAttribute("aria-valuenow");
    progressShown.push({ label: card.querySelector("[role=status]").textContent, percent: percent && Number(percent) });
  }).observe(document, { subtree: true, attributes: true, childList: true });
}

const minus = (a, b) => a.map((it, axis) => it - b[axis]);
const dot = (a, b) => a.reduce((sum, it, axis) => sum + it * b[axis], 0);
