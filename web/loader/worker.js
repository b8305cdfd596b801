// Fetches, reads, decodes, builds BVHs and writes bakes off the main thread. `src/scene/reader/worker.rs` is the other half.
// It imports `fastatlas-decoders.js`, `fastatlas-bvh.js` and `fastatlas-bake.js`, which trunk must build as ES modules (data-bindgen-target="web").

import { Downloads, fileName } from './downloads.js';
import { siteUrl, useFiles } from './site.js';

const PROGRESS_MILLISECONDS = 50;
const MOST_ENVIRONMENT_BYTES = 512 << 20;

/** @type {{postMessage(message: object, transfer?: Transferable[]): void, FileReaderSync: any}} */
const scope = /** @type {any} */ (self);

/** The module with the heavy decoders, once a file has needed it. @type {any} */
let decoders;
let lastProgress = { phase: '', time: 0 };

self.onmessage = async ({ data }) => {
  useFiles(data.siteFiles);
  try {
    if (data.job === 'basis') {
      const result = await transcode(data);
      scope.postMessage({ result }, [result.bitmap ?? result.blocks.buffer]);
    } else if (data.job === 'environment') {
      const result = await readEnvironment(data);
      scope.postMessage({ result }, [result.buffer]);
    } else if (data.job === 'bvh') {
      const builder = await fetchModule('bvh', 'The tracer’s builder');
      const result = builder.build(...data.soup, (/** @type {number} */ share) => report('build', share, 1));
      scope.postMessage({ result }, [result[0].buffer]);
    } else if (data.job === 'bake') {
      const writer = await fetchModule('bake', 'The writer of baked files');
      const glb = writer.write(data.packed, data.credit);
      const page = writer.webPage(glb, data.title);
      scope.postMessage({ result: { glb, page } }, [glb.buffer, page.buffer]);
    } else {
      const packed = await load(data);
      scope.postMessage({ result: packed }, [packed.buffer]);
    }
  } catch (error) {
    scope.postMessage({ error: describe(error) });
  }
};

/** @param {unknown} error */
function describe(error) {
  if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
    return 'The loader stopped, most likely for lack of memory. Close other tabs, or simplify the model.';
  }
  return error instanceof Error ? error.message : String(error);
}

/** @param {string} phase @param {number} done @param {number} total */
function report(phase, done, total) {
  const time = performance.now();
  if (phase === lastProgress.phase && time - lastProgress.time < PROGRESS_MILLISECONDS) return;
  lastProgress = { phase, time };
  scope.postMessage({ progress: { phase, done, total } });
}

/** @param {string} name @param {string} title As a sentence starts with it. */
async function fetchModule(name, title) {
  try {
    const module = await import(siteUrl(`fastatlas-${name}.js`));
    await module.default({ module_or_path: siteUrl(`fastatlas-${name}_bg.wasm`) });
    return module;
  } catch {
    throw new Error(`${title} could not be fetched. Check the connection, and try again.`);
  }
}

async function fetchDecoders() {
  decoders = await fetchModule('decoders', 'The decoders');
}

/** @param {{bytes: Uint8Array, maxSide: number, format?: number}} request */
async function transcode({ bytes, maxSide, format }) {
  if (!decoders) await fetchDecoders();
  const [texels, width, height, levels] = decoders.basis(bytes, maxSide, format);
  if (levels > 0) return { blocks: new Uint8Array(texels.buffer), width, height, levels };
  return { bitmap: await createImageBitmap(new ImageData(texels, width, height), { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }) };
}

/** @param {{url: string, file?: Blob, relay?: MessagePort}} request @returns {Promise<Float32Array<ArrayBuffer>>} */
async function readEnvironment({ url, file, relay }) {
  if (file && file.size > MOST_ENVIRONMENT_BYTES) throw new Error(`It is over ${MOST_ENVIRONMENT_BYTES >> 20} MiB. Use a smaller one; 1K is enough.`);
  const downloads = new Downloads(url, MOST_ENVIRONMENT_BYTES, (done, total) => report('download', done, total), relay);
  const source = file ? fileSource(file) : bytesSource(await downloads.model());
  if (!decoders) await fetchDecoders();
  try {
    return decoders.environment(source);
  } catch (error) {
    throw typeof error === 'string' ? new Error(`${error}.`) : error;
  }
}

/** @typedef {{size: number, read(start: number, end: number): Uint8Array}} Source What `src/scene/web/source.rs` reads in pieces. */

/** @param {Blob} file @returns {Source} */
function fileSource(file) {
  const reader = new scope.FileReaderSync();
  // A damaged file can name any position, and a slice's must fit 64 bits.
  const inside = (/** @type {number} */ position) => Math.min(position, file.size);
  return { size: file.size, read: (start, end) => new Uint8Array(reader.readAsArrayBuffer(file.slice(inside(start), inside(end)))) };
}

/** @param {Uint8Array} bytes @returns {Source} */
function bytesSource(bytes) {
  return { size: bytes.length, read: (start, end) => bytes.subarray(start, end) };
}

/**
 * @param {object} request
 * @param {string} request.bindings
 * @param {WebAssembly.Module} request.module
 * @param {number} [request.sceneIndex]
 * @param {string} [request.url]
 * @param {MessagePort} [request.relay]
 * @param {import('./files.js').Listed[]} [request.files]
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function load({ bindings, module, sceneIndex, url, relay, files = [] }) {
  const wasm = await import(bindings);
  await wasm.default({ module_or_path: module });

  // The Rust loader cannot wait. When it lacks something, that is noted here, and it runs again afterwards.
  /** @type {(() => Promise<unknown>)[]} */
  const lacking = [];
  /** @param {() => Promise<unknown>} obtain @returns {never} */
  const lack = (obtain) => {
    lacking.push(obtain);
    throw new Error('It has not arrived yet.');
  };
  wasm.useDecoders({ draco: (/** @type {unknown[]} */ ...request) => (decoders ? decoders.draco(...request) : lack(fetchDecoders)) });
  const pack = url ? await fetched(wasm, url, lack, relay) : listed(wasm, files);
  for (;;) {
    try {
      const packed = pack(sceneIndex);
      if (lacking.length === 0) return packed;
    } catch (error) {
      if (lacking.length === 0) throw error;
    }
    for (const obtain of lacking.splice(0)) await obtain();
  }
}

/** @param {number} done @param {number} total */
const progress = (done, total) => report('build', done, total);

/**
 * @param {any} wasm
 * @param {string} url
 * @param {(obtain: () => Promise<unknown>) => never} lack
 * @param {MessagePort} [relay]
 */
async function fetched(wasm, url, lack, relay) {
  const downloads = new Downloads(url, wasm.byteLimit(), (done, total) => report('download', done, total), relay);
  const [name, model] = [fileName(url), await downloads.model()];
  await downloads.fetchAll(wasm.referencedFiles(name, model));
  const read = (/** @type {string} */ uri) => downloads.get(uri) ?? lack(() => downloads.fetchAll([uri]));
  const host = { read, size: (/** @type {string} */ uri) => read(uri).length, progress };
  return (/** @type {number | undefined} */ sceneIndex) => wasm.packFetched(name, model, host, sceneIndex);
}

/** @param {any} wasm @param {import('./files.js').Listed[]} files */
function listed(wasm, files) {
  const read = (/** @type {number} */ index) => {
    try {
      return new Uint8Array(new scope.FileReaderSync().readAsArrayBuffer(files[index].file));
    } catch {
      throw new Error(`${files[index].path} cannot be read. It may have moved or changed: choose it again.`);
    }
  };
  const host = { read, size: (/** @type {number} */ index) => files[index].file.size, progress };
  const paths = files.map(({ path }) => path);
  return (/** @type {number | undefined} */ sceneIndex) => wasm.packListed(paths, host, sceneIndex);
}
