// Turns whatever was dropped or picked into one flat list.

/** @typedef {{path: string, file: Blob}} Listed */
/** @typedef {DataTransfer | File | Iterable<File | Listed>} Files */

/**
 * Call it inside the drop event: the browser empties a DataTransfer afterwards.
 *
 * @param {Files} source
 * @param {AbortSignal} [signal]
 * @returns {Promise<Listed[]>}
 */
export async function listFiles(source, signal) {
  if (!(source instanceof DataTransfer)) {
    const items = source instanceof File ? [source] : Array.from(source ?? []);
    return items.map(listed);
  }
  const dropped = Array.from(source.items, (item) => item.webkitGetAsEntry() ?? item.getAsFile());
  /** @type {Listed[]} */
  const files = [];
  for (const item of dropped) {
    if (item instanceof File) files.push(listed(item));
    else if (item) await walk(item, files, signal);
  }
  return files;
}

/** @param {File | Listed} item */
function listed(item) {
  if (item instanceof File) return { path: item.webkitRelativePath || item.name, file: item };
  if (item?.file instanceof Blob) return { path: String(item.path), file: item.file };
  throw new Error('That is not a model. Give a URL, or a list of files.');
}

/**
 * @param {FileSystemEntry} entry
 * @param {Listed[]} files
 * @param {AbortSignal} [signal]
 */
async function walk(entry, files, signal) {
  signal?.throwIfAborted();
  // What cannot be read is left out; if the model needs it, the loader names it as missing.
  if (entry.isFile) {
    /** @type {File | undefined} */
    const file = await new Promise((resolve) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, () => resolve(undefined)));
    if (file) files.push({ path: entry.fullPath, file });
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  for (;;) {
    // A folder comes in batches of about a hundred.
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
    if (batch.length === 0) return;
    await Promise.all(batch.map((child) => walk(child, files, signal)));
  }
}
