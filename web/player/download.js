// Fetches a bake, and hands over its poster as soon as that has come.

import { readPoster } from './bake-file.js';

/** @param {Uint8Array[]} chunks */
const joined = async (chunks) => new Uint8Array(await new Blob(/** @type {BlobPart[]} */ (chunks)).arrayBuffer());

/**
 * Stops at once if the file is no bake.
 *
 * @param {string} address
 * @param {(start: NonNullable<ReturnType<typeof readPoster>>) => void} onPoster
 * @param {(bytes: number) => void} onProgress
 * @param {AbortSignal} signal
 */
export async function download(address, onPoster, onProgress, signal) {
  const unreachable = () => {
    signal.throwIfAborted();
    throw new Error(`${address} could not be fetched. Check the address and the connection. A file on another site needs a CORS header.`);
  };
  const response = await fetch(address, { signal }).catch(unreachable);
  if (!response.ok || !response.body) throw new Error(`The server answers ${response.status} for ${address}. Check the address.`);
  const reader = response.body.getReader();
  /** @type {Uint8Array[]} */
  const chunks = [];
  let [bytes, hasPoster, nextLook] = [0, false, 0];
  try {
    for (let read; !(read = await reader.read().catch(unreachable)).done;) {
      chunks.push(read.value);
      onProgress((bytes += read.value.length));
      if (hasPoster || bytes < nextLook) continue;
      // Each look copies all that has come, so they grow rarer.
      nextLook = 1.25 * bytes;
      const start = readPoster(await joined(chunks));
      if (start) onPoster(start);
      hasPoster = Boolean(start);
    }
  } finally {
    reader.cancel().catch(() => {});
  }
  return joined(chunks);
}
