// @ts-check
// Downloads and unpacks the program and the chapel.

/** @typedef {import("./files.js").NamedFile} NamedFile */

/** A tar file is blocks of this many bytes. A header block has a name, and a size in octal. */
const BLOCK = 512;
const NAME_FIELD = [0, 100];
const SIZE_FIELD = [124, 136];

/**
 * @param {(received: number, total: number | null) => void} onProgress In bytes. A server need not give the total.
 * @returns {Promise<{program: WebAssembly.Module, chapel: NamedFile[]}>}
 */
export async function download(onProgress) {
  const responses = await Promise.all(["inkstage_bg.wasm.gz", "chapel.tar.gz"].map(request));
  // The length of an encoded response is not that of the bytes that are read from it.
  const lengths = responses.map(({ headers }) =>
    headers.has("content-encoding") ? 0 : Number(headers.get("content-length")),
  );
  const total = lengths.every(Boolean) ? lengths[0] + lengths[1] : null;
  let received = 0;
  const count = (/** @type {number} */ bytes) => onProgress((received += bytes), total);
  const [wasm, tar] = await Promise.all(responses.map(async (it) => gunzip(await readBody(it, count))));
  return { program: await WebAssembly.compile(wasm), chapel: untar(tar) };
}

/** @param {string} name */
async function request(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${name}.`);
  return response;
}

/**
 * @param {Response} response
 * @param {(bytes: number) => void} count
 */
async function readBody(response, count) {
  const reader = /** @type {ReadableStream} */ (response.body).getReader();
  const chunks = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    count(next.value.length);
  }
  return new Blob(chunks);
}

/**
 * Some servers mark a .gz file as encoded, and then the browser has unpacked it already.
 * @param {Blob} blob
 */
async function gunzip(blob) {
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  if (first !== 0x1f || second !== 0x8b) return blob.arrayBuffer();
  return new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * Reads an archive of plain files with short names, as the build script makes.
 * @param {ArrayBuffer} tar
 * @returns {NamedFile[]}
 */
function untar(tar) {
  const files = [];
  for (let at = 0; at + BLOCK <= tar.byteLength; ) {
    const [path, octal] = [NAME_FIELD, SIZE_FIELD].map(
      ([start, end]) => new TextDecoder().decode(tar.slice(at + start, at + end)).split("\0")[0],
    );
    if (!path) break;
    const size = parseInt(octal, 8);
    files.push({ path, blob: new Blob([tar.slice(at + BLOCK, at + BLOCK + size)]) });
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return files;
}
