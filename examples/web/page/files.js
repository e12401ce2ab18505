// @ts-check
// The user's own files, from the picker or a drop.

/** @typedef {{path: string, blob: Blob}} NamedFile */

/** The kinds of file that can be opened. Of several, a level comes first, since it names the others. */
const SCENE_EXTENSIONS = ["toml", "glb", "gltf", "obj", "ply", "stl", "bsp", "pk3"];

/**
 * @param {Iterable<File>} files
 * @returns {NamedFile[]}
 */
export function pickedFiles(files) {
  return Array.from(files, (file) => ({ path: file.name, blob: file }));
}

/**
 * Every file of a drop, those in folders too. Call it during the event, after which the drop is empty.
 * @param {DataTransfer} drop
 * @returns {Promise<NamedFile[]>}
 */
export async function droppedFiles(drop) {
  const entries = Array.from(drop.items, (item) => item.webkitGetAsEntry()).filter((it) => it !== null);
  // What is dragged from another program need not be on a disk, and then has no entry.
  if (entries.length === 0) return pickedFiles(drop.files);
  return (await Promise.all(entries.map(filesUnder))).flat();
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<NamedFile[]>}
 */
async function filesUnder(entry) {
  if (entry.isFile) {
    const blob = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), blob }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const children = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) break;
    children.push(...batch.filter((child) => !child.name.startsWith(".")));
  }
  return (await Promise.all(children.map(filesUnder))).flat();
}

/**
 * Chooses the file to open. If none has a known extension, the library is left to judge the first.
 * @param {NamedFile[]} files At least one.
 * @returns {{entry: string, rivals: number}} With the number of models that are passed over.
 */
export function chooseEntry(files) {
  const rank = (/** @type {string} */ path) => SCENE_EXTENSIONS.indexOf(path.toLowerCase().split(".").pop() ?? "");
  const depth = (/** @type {string} */ path) => path.split("/").length;
  const scenes = files
    .map((file) => file.path)
    .filter((path) => rank(path) >= 0)
    .sort((a, b) => rank(a) - rank(b) || depth(a) - depth(b) || a.localeCompare(b));
  if (scenes.length === 0) return { entry: files[0].path, rivals: 0 };
  const isLevel = (/** @type {string} */ path) => rank(path) === 0;
  return { entry: scenes[0], rivals: (isLevel(scenes[0]) ? scenes.filter(isLevel) : scenes).length - 1 };
}
