// Small models to open in the page, each a tetrahedron.

import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PNG } from "pngjs";

const CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
const FACES = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

const lines = (...parts) => `${parts.flat().join("\n")}\n`;
const facet = (face) => ["facet normal 0 0 0", "outer loop", ...face.map((it) => `vertex ${CORNERS[it].join(" ")}`), "endloop", "endfacet"];
const stl = lines("solid", FACES.flatMap(facet), "endsolid");
const ply = lines(
  ["ply", "format ascii 1.0", "element vertex 4", "property float x", "property float y", "property float z"],
  ["element face 4", "property list uchar int vertex_indices", "end_header"],
  CORNERS.map((it) => it.join(" ")),
  FACES.map((it) => `3 ${it.join(" ")}`),
);
const obj = lines(
  ["mtllib red.mtl", "usemtl red", "vt 0 0", "vt 1 0", "vt 0 1"],
  CORNERS.map((it) => `v ${it.join(" ")}`),
  FACES.map((face) => `f ${face.map((it, at) => `${it + 1}/${at + 1}`).join(" ")}`),
);
const red = PNG.sync.write({ width: 4, height: 4, data: Buffer.alloc(64, Buffer.from([220, 20, 20, 255])) });

const positions = Buffer.from(new Float32Array(FACES.flat().flatMap((it) => CORNERS[it])).buffer);
const gltf = (uri) =>
  JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 12, type: "VEC3", min: [0, 0, 0], max: [1, 1, 1] }],
    bufferViews: [{ buffer: 0, byteLength: positions.length }],
    buffers: [{ uri, byteLength: positions.length }],
  });

function glb() {
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const chunk = (type, body) => Buffer.concat([words(body.length), Buffer.from(type), body]);
  const json = Buffer.from(gltf().padEnd(4 * Math.ceil(gltf().length / 4)));
  const chunks = Buffer.concat([chunk("JSON", json), chunk("BIN\0", positions)]);
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + chunks.length), chunks]);
}

/** Writes them into a new folder, and returns its path. */
export function writeModels() {
  const folder = mkdtempSync(join(tmpdir(), "inkstage-"));
  const files = {
    "shape.stl": stl,
    "shape.ply": ply,
    "shape.glb": glb(),
    "shape.gltf": gltf("shape.bin"),
    "shape.bin": positions,
    "red/red.obj": obj,
    "red/red.mtl": "newmtl red\nKd 1 1 1\nmap_Kd textures/red.png\n",
    "red/textures/red.png": red,
    "broken.glb": "This is not a model.",
  };
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}
