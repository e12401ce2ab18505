// The page that examples/web/build makes, used as a visitor would use it.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { launch, serve } from "./browser.mjs";
import { writeModels } from "./models.mjs";
import { colouredShare, difference, meanTone, nativePicture } from "./pictures.mjs";
import { TARGET, Visit } from "./visit.mjs";

const SITE = join(TARGET, "web");
const STYLES = ["plain", "gem", "ink", "woodcut", "comic", "halftone", "toon", "dots", "cel", "fractal"];
const TONE_TOLERANCE = 0.02;
/** Less than any key or gesture here moves the camera, in metres or radians, and more than rounding does. */
const MOVED = 0.01;

let browser, server, models;
before(async () => {
  [browser, server, models] = [await launch(), await serve(TARGET), writeModels()];
});
after(async () => {
  await Promise.all([browser.close(), server.close()]);
  rmSync(models, { recursive: true });
});
const model = (path) => join(models, path);

/** A suite whose tests share one visit, since the chapel is slow to load. None may cause a complaint. */
function describeVisit(name, options, tests) {
  describe(name, () => {
    const visit = new Visit();
    before(async () => Object.assign(visit, await Visit.start(browser, server, options)));
    afterEach(() => visit.assertQuiet());
    after(() => visit.end());
    tests(visit);
  });
}

/** Runs `script` at the start of each of the page's workers. */
function beforeWorkers(page, script) {
  const body = `(${script})();\n${readFileSync(join(SITE, "worker.js"))}`;
  return page.context().route("**/worker.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
}

/** Keeps the last WebGL context that was made, as `gl`. */
function keepContext() {
  const { prototype } = globalThis.HTMLCanvasElement ?? OffscreenCanvas;
  const getContext = prototype.getContext;
  prototype.getContext = function (...args) {
    return (globalThis.gl = getContext.apply(this, args));
  };
}

/** Makes these kinds of context unavailable. */
const without = (...names) => `() => {
  const { prototype } = globalThis.HTMLCanvasElement ?? OffscreenCanvas;
  const getContext = prototype.getContext;
  prototype.getContext = function (name, ...rest) {
    return ${JSON.stringify(names)}.includes(name) ? null : getContext.call(this, name, ...rest);
  };
}`;

async function assertNativeTone(t, visit, ...args) {
  const picture = await visit.picture();
  const native = nativePicture(picture, ...args);
  const [tone, nativeTone, gap] = [meanTone(picture), meanTone(native), difference(picture, native)];
  t.diagnostic(
    `${picture.width}x${picture.height}: tone ${tone.toFixed(4)}, native ${nativeTone.toFixed(4)}, ` +
      `pixels differ by ${gap.toFixed(4)}`,
  );
  assert(Math.abs(tone - nativeTone) <= TONE_TOLERANCE, `the tone is ${tone}, and natively ${nativeTone}`);
  // Another view would have much the same tone, and a small model has nearly that of blank paper.
  assert(gap < 0.1 * (1 - nativeTone), `the pixels differ by ${gap}, which is over a tenth of the ink`);
}

/** `scope` is the page or the worker that has the context. */
async function assertSurvivesLoss(visit, scope) {
  const picture = await visit.picture();
  await scope.evaluate(() => (globalThis.loser = gl.getExtension("WEBGL_lose_context")).loseContext());
  await visit.page.getByText("The browser has stopped the page's graphics").waitFor();
  await visit.page.keyboard.press("r");
  await visit.settle();
  await scope.evaluate(() => loser.restoreContext());
  await visit.page.getByRole("alert").waitFor({ state: "hidden" });
  assert.equal(difference(await visit.picture(), picture), 0);
}

test("the whole download is under 5 MB, even from a server that compresses nothing", (t) => {
  const bytes = readdirSync(SITE).reduce((sum, name) => sum + readFileSync(join(SITE, name)).length, 0);
  t.diagnostic(`${bytes} bytes`);
  assert(bytes < 5e6, `it is ${bytes} bytes`);
});

for (const [version, query] of [[2, ""], [1, "?webgl=1"]]) {
  describeVisit(`the chapel on WebGL ${version}`, { query, prepare: (page) => beforeWorkers(page, keepContext) }, (visit) => {
    test("is drawn in a worker, with that version", async () => {
      const [worker] = visit.page.workers();
      assert.match(await worker.evaluate(() => gl.getParameter(gl.VERSION)), new RegExp(`^WebGL ${version}`));
    });

    test("shows progress while it downloads and while it bakes", async (t) => {
      t.diagnostic(`loaded in ${visit.loadSeconds.toFixed(1)} s`);
      const shown = await visit.progress();
      for (const step of ["Downloading", "Baking the light"]) {
        const percents = shown.filter((it) => it.label === step && it.percent !== null).map((it) => it.percent);
        assert(percents.some((it) => it > 0 && it < 100), `${step}: ${percents}`);
        assert.deepEqual(percents, percents.toSorted((a, b) => a - b));
      }
      assert(await visit.page.getByRole("progressbar").isHidden());
    });

    test("has the native picture's tone", (t) => assertNativeTone(t, visit));

    test("comes back after its context is lost", () => assertSurvivesLoss(visit, visit.page.workers()[0]));

    for (const style of STYLES.filter((it) => it !== "ink")) {
      test(`has the native picture's tone in ${style}`, async (t) => {
        await visit.page.getByRole("radio", { name: style }).click();
        await assertNativeTone(t, visit, "--style", style);
      });
    }
  });
}

describeVisit("with a mouse and keys", {}, (visit) => {
  const button = (name) => visit.page.getByRole("button", { name, exact: true });
  const press = (key) => visit.page.keyboard.press(key);

  test("the keys move the camera their own ways", async () => {
    const ways = {
      w: ["forward", 1], s: ["forward", -1], d: ["right", 1], a: ["right", -1], e: ["up", 1], q: ["up", -1],
      ArrowUp: ["forward", 1], ArrowDown: ["forward", -1], ArrowRight: ["turn", 1], ArrowLeft: ["turn", -1],
    };
    for (const [key, [axis, sign]] of Object.entries(ways)) {
      const movement = await visit.movement(() => press(key));
      assert(sign * movement[axis] > MOVED, `${key}: ${JSON.stringify(movement)}`);
    }
  });

  test("a held key keeps walking, and Reset brings the first picture back", async () => {
    await press("r");
    const [picture, { eye }] = [await visit.picture(), await visit.camera()];
    await visit.page.keyboard.down("w");
    await visit.page.waitForFunction((z) => document.getElementById("picture").dataset.eye.split(",")[2] < z - 1, eye[2]);
    await visit.page.keyboard.up("w");
    assert(difference(await visit.picture(), picture) > 0.1);
    await button("Reset").click();
    assert.equal(difference(await visit.picture(), picture), 0);
  });

  test("a drag looks around, a right drag slides, and the wheel walks", async () => {
    const middle = await visit.middle();
    const looked = await visit.movement(() => visit.drag(middle, { x: 40, y: 0 }));
    assert(looked.turn > MOVED && looked.eye === 0, JSON.stringify(looked));
    const slid = await visit.movement(() => visit.drag(middle, { x: 10, y: 0 }, { button: "right" }));
    assert(slid.right < -MOVED && Math.abs(slid.turn) < MOVED, JSON.stringify(slid));
    const wheeled = await visit.movement(async () => {
      await visit.page.evaluate(() => void (globalThis.wheeled = new Promise((it) => addEventListener("wheel", it))));
      await visit.page.mouse.wheel(0, -100);
      await visit.page.evaluate(() => wheeled);
    });
    assert(wheeled.forward > MOVED, JSON.stringify(wheeled));
  });

  test("the tour goes up the nave, until its button, Space or a move stops it", async () => {
    for (const stop of [() => button("Tour").click(), () => press("Space"), () => press("a")]) {
      await press("r");
      const { eye } = await visit.camera();
      await button("Tour").click();
      assert.equal(await button("Tour").getAttribute("aria-pressed"), "true");
      await visit.page.waitForFunction((z) => document.getElementById("picture").dataset.eye.split(",")[2] < z - 0.1, eye[2]);
      await stop();
      await visit.settle();
      assert.equal(await button("Tour").getAttribute("aria-pressed"), "false");
    }
    await press("r");
  });

  test("before and after has colour to the left of a divider that moves", async () => {
    const assertSplitAt = async (share) => {
      const picture = await visit.picture();
      assert(colouredShare(picture, [share - 0.1, share - 0.01]) > 0.5);
      assert.equal(colouredShare(picture, [share + 0.01, 1]), 0);
    };
    await button("Before & after").click();
    await assertSplitAt(0.5);
    await visit.drag(await visit.middle(), { x: (await visit.box()).width / 4, y: 0 });
    await assertSplitAt(0.75);
    await visit.page.getByRole("slider").press("ArrowLeft");
    await assertSplitAt(0.7);
    await press("b");
    assert.equal(colouredShare(await visit.picture()), 0);
  });

  test("a digit chooses a style", async () => {
    await press("1");
    assert(await visit.page.getByRole("radio", { name: "plain" }).isChecked());
    assert(colouredShare(await visit.picture()) > 0.5);
    await press("3");
    assert.equal(colouredShare(await visit.picture()), 0);
  });

  test("Tab reaches every control, and the help opens and closes", async () => {
    await button("Help").focus();
    const reached = [];
    for (let stop = 0; stop < 6; stop++) {
      await press("Tab");
      reached.push(await visit.page.evaluate(() => document.activeElement.id || document.activeElement.value));
    }
    assert.deepEqual(reached, ["picture", "ink", "tour", "compare", "reset", "open"]);
    await button("Before & after").press("Space");
    assert(await visit.page.getByRole("slider").isVisible());
    await press("Enter");
    assert(await visit.page.getByRole("slider").isHidden());
    await press("h");
    assert(await visit.page.getByRole("dialog").isVisible());
    await press("Escape");
    assert(await visit.page.getByRole("dialog").isHidden());
  });

  test("the picture follows the window's size", async (t) => {
    await visit.page.setViewportSize({ width: 640, height: 500 });
    await visit.page.waitForFunction(() => document.querySelector("canvas").width === document.querySelector("canvas").clientWidth);
    await assertNativeTone(t, visit);
  });

  test("a bad file is explained, and the scene stays", async () => {
    const picture = await visit.picture();
    await visit.pick(model("broken.glb"));
    assert.match(await visit.notice(), /broken\.glb could not be opened\s+broken\.glb: this is not a GLB file/);
    await button("Close").click();
    assert.equal(await visit.notice(), null);
    assert.equal(difference(await visit.picture(), picture), 0);
    assert((await visit.movement(() => press("w"))).forward > MOVED);
  });

  for (const files of [["shape.stl"], ["shape.ply"], ["shape.bin", "shape.gltf"], ["shape.glb"]]) {
    test(`the picker opens ${files.join(" with ")}`, async (t) => {
      await visit.pick(...files.map(model));
      assert.deepEqual([await visit.title(), await visit.notice()], [files.at(-1), null]);
      await assertNativeTone(t, visit, model(files.at(-1)));
    });
  }

  test("a drag circles a model, and so does Turn", async () => {
    const dragged = await visit.movement(async () => visit.drag(await visit.middle(), { x: 40, y: 0 }));
    assert(dragged.eye > MOVED && dragged.target === 0, JSON.stringify(dragged));
    const turned = await visit.movement(async () => {
      const eye = await visit.page.locator("#picture").getAttribute("data-eye");
      await button("Turn").click();
      await visit.page.waitForFunction((x) => Math.abs(parseFloat(document.getElementById("picture").dataset.eye) - x) > 0.1, parseFloat(eye));
      await button("Turn").click();
    });
    assert(turned.eye > MOVED && turned.target === 0, JSON.stringify(turned));
  });

  test("a model can be stood on its other axis", async (t) => {
    await button("Swap Y and Z").click();
    await assertNativeTone(t, visit, model("shape.glb"), "--up", "z");
  });

  test("a dropped OBJ opens with a warning that its materials are missing", async () => {
    await press("1");
    await visit.drop(model("red/red.obj"));
    assert.match(await visit.notice(), /red\.obj opened with[^]*red\.mtl/);
    assert.equal(await visit.title(), "red.obj");
  });

  test("a dropped folder brings its materials and textures", async () => {
    const bare = colouredShare(await visit.picture());
    await visit.drop(model("red"));
    assert.equal(await visit.notice(), null);
    assert(colouredShare(await visit.picture()) > bare + 0.05);
  });

  test("of several models one is opened, and the page says which", async () => {
    await visit.drop(model("shape.stl"), model("shape.ply"));
    assert.match(await visit.notice(), /2 scenes to choose from, and only shape\.ply was opened/);
  });

  test("opening can be cancelled, and the chapel can be had back", async () => {
    await button("Back to the chapel").evaluate((it) => (it.click(), document.getElementById("cancel").click()));
    await visit.settle();
    assert.deepEqual([await visit.title(), await visit.notice()], ["shape.ply", null]);
    await button("Back to the chapel").click();
    await visit.settle();
    assert.equal(await visit.title(), "The chapel");
    assert.equal(visit.page.workers().length, 1);
  });
});

const PHONE = { viewport: { width: 320, height: 520 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
describeVisit("on a phone", PHONE, (visit) => {
  test("everything fits, and the canvas has the display's own pixels", async () => {
    const outside = await visit.page.evaluate(() =>
      [...document.querySelectorAll("button, label, canvas")]
        .filter((it) => it.getBoundingClientRect().right > 320 || it.getBoundingClientRect().bottom > 520)
        .map((it) => it.outerHTML),
    );
    assert.deepEqual(outside, []);
    const { width, height } = await visit.box();
    assert.deepEqual(await visit.page.locator("canvas").evaluate((it) => [it.width, it.height]), [2 * width, 2 * height]);
  });

  test("a finger looks around, a pinch walks, and two fingers slide", async () => {
    const { x, y } = await visit.middle();
    const at = (...offsets) => offsets.map((it) => ({ x: x + it, y }));
    const looked = await visit.movement(() => visit.touch(at(0), at(40)));
    assert(looked.turn > MOVED && looked.eye === 0, JSON.stringify(looked));
    const pinched = await visit.movement(() => visit.touch(at(-30, 30), at(-60, 60)));
    assert(pinched.forward > MOVED && Math.abs(pinched.turn) < MOVED, JSON.stringify(pinched));
    const slid = await visit.movement(() => visit.touch(at(-40, 40), at(-20, 60)));
    assert(slid.right < -MOVED && Math.abs(slid.forward) < MOVED, JSON.stringify(slid));
  });

  test("the arrows on the picture walk", async () => {
    for (const [name, sign] of [["Walk forward", 1], ["Walk back", -1]]) {
      const movement = await visit.movement(() => visit.page.getByRole("button", { name }).tap());
      assert(sign * movement.forward > MOVED, JSON.stringify(movement));
    }
  });
});

describeVisit("on a large HiDPI display", { viewport: { width: 1280, height: 500 }, deviceScaleFactor: 1.5 }, (visit) => {
  test("strokes and lines grow with the pixel ratio", (t) =>
    // The chapel's own are 4 and 1.7.
    assertNativeTone(t, visit, "--set", "spacing=6", "--outline", "2.55"));
});

const olderBrowser = {
  async prepare(page) {
    await beforeWorkers(page, without("webgl", "webgl2"));
    await page.addInitScript(`(${without("webgl2")})(); (${keepContext})();`);
    // Where a server marks the compressed files as encoded, the page gets them unpacked like this.
    await page.route("**/*.gz", (route) => {
      const name = route.request().url().split("/").at(-1);
      return route.fulfill({ body: gunzipSync(readFileSync(join(SITE, name))) });
    });
  },
};
describeVisit("with only WebGL 1, and none in workers", olderBrowser, (visit) => {
  test("the page draws the chapel itself", async (t) => {
    assert.equal(visit.page.workers().length, 0);
    await assertNativeTone(t, visit);
  });

  test("a bad file keeps the scene, and a good one replaces it", async (t) => {
    await visit.pick(model("broken.glb"));
    assert.match(await visit.notice(), /not a GLB file/);
    assert((await visit.movement(() => visit.page.keyboard.press("w"))).forward > MOVED);
    await visit.pick(model("shape.stl"));
    await assertNativeTone(t, visit, model("shape.stl"));
  });

  test("a lost context comes back", () => assertSurvivesLoss(visit, visit.page));
});

test("a browser with no WebGL is told so, and downloads no program", async (t) => {
  const plain = await launch(["--disable-3d-apis"]);
  t.after(() => plain.close());
  const visit = await Visit.start(plain, server);
  assert.match(await visit.notice(), /^This browser has no WebGL/);
  assert.deepEqual(visit.requested.filter((url) => url.endsWith(".gz")), []);
  visit.assertQuiet();
});

test("a failed download is reported", async (t) => {
  const prepare = (page) => page.route("**/chapel.tar.gz", (route) => route.fulfill({ status: 404 }));
  const visit = await Visit.start(browser, server, { prepare });
  t.after(() => visit.end());
  assert.match(await visit.notice(), /The server answered 404 for chapel\.tar\.gz/);
});

test("opened as a file, the page says that it needs a server", async (t) => {
  const page = await browser.newPage();
  t.after(() => page.close());
  await page.goto(pathToFileURL(join(SITE, "index.html")).href);
  assert(await page.getByText("Serve its folder with a web server").isVisible());
});
