// The bare library and the legacy front in WebGL 1 and 2. `.ci/web` builds library/ into target/web-library.

import assert from "node:assert/strict";
import { after, afterEach, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { launch, serve } from "./browser.mjs";

let server, browser, page;
const complaints = [];

before(async () => {
  server = await serve(fileURLToPath(new URL("../../target/web-library", import.meta.url)));
  browser = await launch();
  page = await browser.newPage();
  page.on("console", (message) => /WebGL:|GL_INVALID/.test(message.text()) && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  await page.goto(server.url);
  await page.waitForFunction(() => window.Guest);
});

afterEach(() => assert.deepEqual(complaints.splice(0), []));

after(async () => {
  await browser.close();
  await server.close();
});

for (const version of [1, 2]) {
  const run = (work) => page.evaluate(work, version);

  test(`WebGL ${version}: every pair of screen and light follows the formula`, async (t) => {
    const [dialect, reds] = await run((version) => {
      const guest = new Guest(context(version), version, true);
      return [guest.dialect(), [...guest.threshold().filter((_, index) => index % 4 == 0)]];
    });
    assert.equal(dialect, version == 1 ? "ES 1.00" : "ES 3.00");
    assert.equal(reds.length, 65536);
    const formula = (screen, light) => 255 - Math.min(Math.max(4 * (255 - screen - light), 0), 255);
    const worst = reds.reduce((most, red, at) => Math.max(most, Math.abs(red - formula(at % 256, at >> 8))), 0);
    t.diagnostic(`the worst gap is ${worst}/255`);
    assert.ok(worst <= 1);
  });

  test(`WebGL ${version}: random pipelines match the reference`, async () => {
    assert.deepEqual(await run((version) => new Guest(context(version), version, true).conform(100)), []);
  });

  test(`WebGL ${version}: GL 1.x calls, canvases and the host's textures draw`, async () => {
    const pixels = await run((version) => {
      const guest = new Guest(context(version), version, true);
      return [[...guest.legacy()], [...guest.through_canvas()], [...guest.borrowed()]];
    });
    // Half of the light, and half of the default ambient of 0.2.
    assert.deepEqual(pixels, [[153, 0, 0, 255], [51, 51, 51, 51], [1, 2, 3, 255]]);
  });

  test(`WebGL ${version}: from_webgl draws in the host's framebuffer and leaves all its state`, async () => {
    const { before, after, mismatches, drawn, hosts } = await run((version) => {
      const gl = context(version);
      bindFramebuffer(gl);
      makeAMess(gl, version);
      const [before, guest] = [snapshot(gl), new Guest(gl, version, false)];
      const [mismatches, drawn, hosts] = [guest.conform(10), [...guest.through_canvas()], new Uint8Array(4)];
      guest.check();
      guest.free();
      const after = snapshot(gl);
      if (version == 2) gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, hosts);
      return { before, after, mismatches, drawn, hosts: [...hosts] };
    });
    assert.deepEqual(after, before);
    assert.deepEqual([mismatches, drawn, hosts], [[], [51, 51, 51, 51], [51, 51, 51, 51]]);
  });

  test(`WebGL ${version}: from_glow leaves all but the bindings, and stays in the host's framebuffer`, async () => {
    const { before, after, mismatches, refusal } = await run((version) => {
      const gl = context(version);
      bindFramebuffer(gl);
      makeAMess(gl, version);
      const [before, guest] = [snapshot(gl), new Guest(gl, version, true)];
      const mismatches = guest.conform(10);
      try {
        guest.through_canvas();
      } catch (error) {
        return { before, after: snapshot(gl), mismatches, refusal: error.message };
      }
    });
    assert.deepEqual(mismatches, []);
    assert.match(refusal, /from_webgl/);
    const kept = (state) =>
      Object.entries(state).filter(([name]) => /FRAMEBUFFER/.test(name) || !/BINDING|PROGRAM|^ARRAY/.test(name));
    assert.deepEqual(kept(after), kept(before));
  });

  test(`WebGL ${version}: a lost context is an error`, async () => {
    const messages = await run((version) => {
      const gl = context(version);
      const guest = new Guest(gl, version, false);
      guest.legacy();
      gl.getExtension("WEBGL_lose_context").loseContext();
      return [() => guest.check(), () => guest.threshold()].map((work) => {
        try {
          work();
        } catch (error) {
          return `${error.name}: ${error.message}`;
        }
      });
    });
    complaints.length = 0;
    assert.match(messages[0], /^Error: .*lost/);
    assert.match(messages[1], /^Error: /);
  });
}
