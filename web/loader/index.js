// Loads a scene in a worker, so that the page stays responsive and a load can be cancelled at any point.

import { basisDecoder } from './basis.js';
import { listFiles } from './files.js';
import { LoaderWorker } from './job.js';

/**
 * @typedef {object} Progress
 * @property {'download' | 'build'} phase Counts bytes while downloading, then the scene's nodes.
 * @property {number} done
 * @property {number} total
 */

/**
 * @template Scene
 * @typedef {object} Bindings The parts of the app's wasm-bindgen module that loading uses.
 * @property {() => any[]} loaderProgram
 * @property {(decoders: any) => void} useDecoders
 * @property {{unpack(packed: Uint8Array): Scene}} LoadedScene
 */

/**
 * Rejects with an error that names the cause and the remedy, or with the signal's reason.
 *
 * @template Scene
 * @param {Bindings<Scene>} wasm
 * @param {string | URL | import('./files.js').Files} source
 * @param {{sceneIndex?: number, signal?: AbortSignal, onProgress?: (progress: Progress) => void}} [options]
 * @returns {Promise<Scene>}
 */
export async function loadScene(wasm, source, { sceneIndex, signal, onProgress } = {}) {
  signal?.throwIfAborted();
  const origin = typeof source === 'string' || source instanceof URL ? { url: absolute(String(source)) } : { files: await listFiles(source, signal) };
  signal?.throwIfAborted();

  const [bindings, module] = wasm.loaderProgram();
  const worker = new LoaderWorker(bindings);
  const cancel = () => worker.stop(signal?.reason);
  signal?.addEventListener('abort', cancel);
  try {
    const packed = await worker.run({ job: 'load', module, sceneIndex, ...origin }, onProgress);
    signal?.throwIfAborted();
    wasm.useDecoders({ basis: basisDecoder(bindings) });
    return wasm.LoadedScene.unpack(packed);
  } finally {
    signal?.removeEventListener('abort', cancel);
    worker.stop();
  }
}

/**
 * Resolves to the RGB triples of a panorama: an `.hdr`, `.exr`, JPEG or PNG.
 *
 * @param {Bindings<unknown>} wasm
 * @param {string | Blob} source
 * @param {{signal: AbortSignal, onProgress: (progress: Progress) => void}} options
 * @returns {Promise<Float32Array>}
 */
export async function loadEnvironment(wasm, source, { signal, onProgress }) {
  if (typeof source === 'string' && !URL.canParse(source, document.baseURI))
    throw new Error('That is not a URL. Give the address of an .hdr, .exr, .jpg or .png.');
  const origin = typeof source === 'string' ? { url: new URL(source, document.baseURI).href } : { file: source };
  const worker = new LoaderWorker(wasm.loaderProgram()[0]);
  signal.addEventListener('abort', () => worker.stop(signal.reason));
  return worker.run({ job: 'environment', ...origin }, onProgress).finally(() => worker.stop());
}

/** @param {string} address */
function absolute(address) {
  if (!address.trim() || !URL.canParse(address, document.baseURI)) {
    throw new Error(`"${address}" is not a URL. Give the address of a .glb, a .gltf or a zip.`);
  }
  return new URL(address, document.baseURI).href;
}
