// Measures of pictures, and the native program's own.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PNG } from "pngjs";

/** What `inkstage render` makes with these arguments, at the size of `like`. */
export function nativePicture(like, ...args) {
  assert(process.env.INKSTAGE, "set INKSTAGE to the path of the native program");
  const folder = mkdtempSync(join(tmpdir(), "inkstage-"));
  try {
    const [size, file] = [`${like.width}x${like.height}`, join(folder, "native.png")];
    execFileSync(process.env.INKSTAGE, ["render", ...args, "--size", size, "-o", file], { stdio: "pipe" });
    return PNG.sync.read(readFileSync(file));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The mean of `measure(red, green, blue, offset)` over the columns between two shares of the width. */
function mean({ width, height, data }, measure, [from, to] = [0, 1]) {
  let [sum, count] = [0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = Math.ceil(from * width); x < Math.floor(to * width); x++, count++) {
      const at = 4 * (y * width + x);
      sum += measure(data[at], data[at + 1], data[at + 2], at);
    }
  }
  return sum / count;
}

/** From 0 for black to 1 for white. */
export const meanTone = (picture) => mean(picture, (r, g, b) => (r + g + b) / 765);

/** The share of the pixels that are not grey. */
export const colouredShare = (picture, columns) =>
  mean(picture, (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 8, columns);

/** The mean difference between two pictures' pixels, from 0 to 1. */
export function difference(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  const gap = (value, at) => Math.abs(value - b.data[at]);
  return mean(a, (red, green, blue, at) => (gap(red, at) + gap(green, at + 1) + gap(blue, at + 2)) / 765);
}
