// Packs a generated model with the reference encoders, and unpacks it with the reference decoders.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { Document, NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { draco } from "@gltf-transform/functions";
import draco3d from "draco3dgltf";
import { MeshoptDecoder } from "meshoptimizer";

const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
  "draco3d.encoder": await draco3d.createEncoderModule(),
  "draco3d.decoder": await draco3d.createDecoderModule(),
});

// A coloured torus with seams, and a fin that makes one edge non-manifold.
function torus(around, across, { skinned, morphed, copies }) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, Type, items) =>
    document.createAccessor().setType(type).setArray(new Type(items.flat())).setBuffer(buffer);
  const uvs = [], faces = [];
  for (let i = 0; i <= around; i++) {
    for (let j = 0; j <= across; j++) {
      const [here, next] = [uvs.length, uvs.length + across + 1];
      if (i < around && j < across) faces.push([here, next, next + 1], [here, next + 1, here + 1]);
      uvs.push([i / around, j / across]);
    }
  }
  const circle = (turns) => [Math.cos, Math.sin].map((f) => f(2 * Math.PI * (turns % 1)));
  const angles = uvs.map((uv) => uv.flatMap(circle));
  const normals = angles.map(([c, s, out, up]) => [c * out, s * out, up]);
  const positions = angles.map(([c, s, out, up]) => [c * (2 + out), s * (2 + out), up]);
  faces.push([across + 2, across + 3, uvs.length]);
  positions.push([1, 1, 3]), normals.push([0, 1, 0]), uvs.push([0.5, 0.5]);

  const colors = uvs.map(([u, v]) => [255 * u, 255 * v, 128, 255]);
  const primitive = document.createPrimitive()
    .setIndices(accessor("SCALAR", Uint16Array, faces))
    .setAttribute("POSITION", accessor("VEC3", Float32Array, positions))
    .setAttribute("NORMAL", accessor("VEC3", Float32Array, normals))
    .setAttribute("TEXCOORD_0", accessor("VEC2", Float32Array, uvs))
    .setAttribute("COLOR_0", accessor("VEC4", Uint8Array, colors).setNormalized(true));
  const mesh = document.createMesh().addPrimitive(primitive);
  const node = document.createNode().setMesh(mesh);
  const scene = document.createScene().addChild(node);
  if (skinned) {
    const skin = document.createSkin();
    for (const z of [0, 2]) {
      const joint = document.createNode().setTranslation([0, 0, z]);
      scene.addChild(joint), skin.addJoint(joint);
    }
    const weights = positions.map(([x]) => [(3 + x) / 6, (3 - x) / 6, 0, 0]);
    primitive.setAttribute("JOINTS_0", accessor("VEC4", Uint8Array, uvs.map(() => [0, 1, 0, 0])));
    primitive.setAttribute("WEIGHTS_0", accessor("VEC4", Float32Array, weights));
    node.setSkin(skin);
  }
  if (morphed) {
    const offsets = accessor("VEC3", Float32Array, positions.map(([x]) => [0, x, 0]));
    primitive.addTarget(document.createPrimitiveTarget().setAttribute("POSITION", offsets));
    mesh.setWeights([0.5]);
  }
  for (let copy = 1; copy <= (copies ?? 0); copy++) {
    const [c, s] = circle(copy / 11);
    const placed = document.createNode().setMesh(mesh).setTranslation([7 * copy, 0, 0]);
    scene.addChild(placed.setRotation([s, 0, 0, c]));
  }
  return document;
}

async function withDraco(name, document, options) {
  await io.write(`${name}.glb`, await document.transform(draco(options)));
  const decoded = await io.read(`${name}.glb`);
  decoded.getRoot().listExtensionsUsed().forEach((extension) => extension.dispose());
  await io.write(`decoded/${name}.glb`, decoded);
}

async function withMeshopt(name, document, flags) {
  await io.write(`${name}.glb`, document);
  execFileSync("npx", ["gltfpack", "-i", `${name}.glb`, "-o", `${name}.glb`, "-kv", ...flags.split(" ")]);
  const file = fs.readFileSync(`${name}.glb`);
  const end = 20 + file.readUInt32LE(12);
  const json = JSON.parse(file.subarray(20, end));
  const data = Buffer.alloc(json.buffers[1].byteLength);
  for (const view of json.bufferViews) {
    const [{ byteOffset = 0, byteLength, count, byteStride, mode, filter }] = Object.values(view.extensions);
    const packed = file.subarray(end + 8 + byteOffset).subarray(0, byteLength);
    MeshoptDecoder.decodeGltfBuffer(data.subarray(view.byteOffset), count, byteStride, packed, mode, filter);
    view.buffer = 0;
    delete view.extensions;
  }
  json.buffers = [{ byteLength: data.length }];
  delete json.extensionsRequired;
  const text = JSON.stringify(json);
  const padded = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const head = [Buffer.from("glTF"), words(2, 28 + padded.length + data.length, padded.length)];
  const chunks = [Buffer.from("JSON"), padded, words(data.length), Buffer.from("BIN\0"), data];
  fs.writeFileSync(`decoded/${name}.glb`, Buffer.concat([...head, ...chunks]));
}

await MeshoptDecoder.ready;
fs.mkdirSync("decoded", { recursive: true });
await withDraco("draco-edgebreaker", torus(8, 5, { skinned: true }), {});
// The encoder codes valences only from 1,000 triangles up.
await withDraco("draco-valence", torus(32, 16, {}), { encodeSpeed: 0, decodeSpeed: 0 });
await withDraco("draco-sequential", torus(8, 5, { morphed: true }), { method: "sequential" });
await withMeshopt("meshopt-ext", torus(8, 5, { skinned: true, morphed: true }), "-cc -ce ext");
await withMeshopt("meshopt-khr", torus(8, 5, { copies: 3 }), "-cz -ce khr -vpf -mi");
await withMeshopt("meshopt-wide", torus(8, 5, {}), "-cz -ce khr -vn 12 -vc 12");
