// Environment files, by the names that the setting `environment` gives them.

import { loadEnvironment } from '../../loader/index.js';
import { blaming } from '../engine.js';
import { Task } from '../messages.js';

/** A dropped file's name in the settings starts with this, and a number that tells two of one name apart. */
const DROPPED = 'dropped:';
const ENDING = /\.(hdr|exr|jpe?g|png)$/i;
/** The one in use, and the one to go back to if the next fails. */
const KEPT = 2;

/** @type {Map<string, Blob>} */
const dropped = new Map();
/** @type {Map<string, Float32Array>} */
const decoded = new Map();
/** @type {Set<string>} */
const failed = new Set();

/**
 * The setting that chooses it, if what was opened is an environment rather than a model. Only a file that comes alone is one, since an
 * image among other files is a model's texture.
 *
 * @param {import('./scenes.js').Source} source
 */
export function asEnvironment(source) {
  if (typeof source === 'string' || source instanceof URL) return ENDING.test(shortName(String(source))) ? String(source) : undefined;
  const [file, other] = filesOf(source);
  return file instanceof File && ENDING.test(file.name) && !other ? register(file) : undefined;
}

/** The setting for a panorama that was chosen together with a model. No texture has these formats. @param {import('./scenes.js').Source} source */
export function environmentAmong(source) {
  // A folder may hold panoramas that nobody chose.
  const file = filesOf(source).find((own) => own instanceof File && /\.(hdr|exr)$/i.test(own.name) && !own.webkitRelativePath);
  return file && register(file);
}

/** @param {import('./scenes.js').Source} source */
function filesOf(source) {
  const files = source instanceof DataTransfer ? source.files : source instanceof File ? [source] : source;
  return Array.isArray(files) || files instanceof FileList ? [...files] : [];
}

/** @param {File} file */
function register(file) {
  const name = `${DROPPED}${dropped.size + 1}/${file.name}`;
  dropped.set(name, file);
  return name;
}

/** @param {string} name */
export const hasFailed = (name) => failed.has(name);

/** @param {string} name */
export const isDropped = (name) => name.startsWith(DROPPED);

/** @param {string} name */
export const shortName = (name) => name.split('?')[0].split('/').at(-1) || name;

/** @param {import('../engine.js').Engine} engine @param {string} name */
export async function fetchEnvironment(engine, name) {
  const values = decoded.get(name) ?? (await decode(engine, name));
  failed.delete(name);
  decoded.delete(name);
  decoded.set(name, values);
  for (const old of [...decoded.keys()].slice(0, -KEPT)) decoded.delete(old);
  return values;
}

/** @param {import('../engine.js').Engine} engine @param {string} name */
async function decode(engine, name) {
  const loading = new AbortController();
  const text = 'Reading the environment';
  const task = new Task(text, () => loading.abort(blaming(['environment'], new DOMException('The environment was cancelled.', 'AbortError'))));
  try {
    if (isDropped(name) && !dropped.has(name)) throw new Error('a link cannot carry a dropped file. Drop it here again.');
    return await loadEnvironment(engine, dropped.get(name) ?? name, {
      signal: loading.signal,
      onProgress: ({ done, total }) => task.report(text, done / total),
    });
  } catch (error) {
    loading.signal.throwIfAborted();
    failed.add(name);
    throw blaming(['environment'], new Error(`The environment ${shortName(name)} cannot be used: ${/** @type {Error} */ (error).message}`));
  } finally {
    task.end();
  }
}
