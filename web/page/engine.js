// The wasm module, and the shapes of what crosses its border. `src/app` is the other half.

import { siteUrl } from '../loader/site.js';
import { evenOutBrowsers } from './device.js';
import { requireWebGpu } from './support.js';

/** @typedef {Record<string, string>} Values Settings, spelled as in the URL. */
/** @typedef {[number, number]} Point A point of a canvas, in fractions of it. */

/**
 * @typedef {object} Input
 * @property {Values | null} camera
 * @property {Point | null} framePointer
 * @property {Point | null} atlasPointer
 * @property {Point | null} click
 * @property {boolean} held Whether a key is down.
 * @property {[number, number, number, number]} atlasWindow The corner and the width of what the atlas's canvas shows, and its zoom.
 */

/**
 * @typedef {object} Contents
 * @property {string[]} scenes
 * @property {number} sceneIndex
 * @property {number} triangles
 * @property {string[]} cameras
 * @property {string} openingCamera What the setting `camera` is unless it is chosen.
 * @property {string | null} insideCamera The value of `camera` that leads into the scene, if it has an inside.
 * @property {string[]} variants
 * @property {{name: string, duration: number}[]} animations
 */

/** @typedef {{found: number, chart: number, triangles: number, turned: number, size: Point, rect: number[]}} Picked */
/** @typedef {{chosen: number, all: {tried: number, scale: number, height: number | null}[]}} Candidates */

/** @typedef {typeof import('./wasm.js')} Engine Settings go in, and structured results come out, as JSON. */
/** @typedef {import('./wasm.js').Viewer} Viewer */
/** @typedef {import('./wasm.js').Panes} Panes */
/** @typedef {import('./wasm.js').Benchmark} Benchmark */

/**
 * What an error holds beside its message, so that no code needs to read that.
 *
 * @typedef {object} Fault
 * @property {'settings' | 'shader' | 'out_of_memory' | 'other'} [kind] All of the engine's errors have one.
 * @property {string[]} [settings] Those that are to blame.
 * @property {number} [line] In the user's shader.
 */

/** @param {string[]} settings @param {Error} error @returns {Error & Fault} */
export const blaming = (settings, error) => Object.assign(error, { settings });

/** @param {(bytes: number, share?: number) => void} report Hears how much has come. @returns {Promise<Engine>} */
export async function loadEngine(report) {
  const gpu = await requireWebGpu();
  evenOutBrowsers(gpu);
  try {
    const [module, response] = await Promise.all([import(siteUrl('fastatlas.js')), fetch(siteUrl('fastatlas_bg.wasm'))]);
    await Promise.all([follow(response.clone(), report), module.default({ module_or_path: response })]);
    return module;
  } catch {
    throw new Error('The renderer could not be fetched. Check the connection, and reload the page.');
  }
}

/** @param {Response} response @param {(bytes: number, share?: number) => void} report */
async function follow({ body, headers }, report) {
  // A compressed file's length is not that of the bytes that are read.
  const total = headers.has('content-encoding') ? NaN : Number(headers.get('content-length'));
  const reader = body?.getReader();
  for (let bytes = 0, chunk; (chunk = (await reader?.read())?.value);) report((bytes += chunk.length), bytes / total);
}

/** Browsers keep the adapter's full name to themselves, so this is all that they tell. @param {Viewer} viewer */
export function adapterName(viewer) {
  const { vendor, architecture, device, description, isFallbackAdapter } = viewer.device().adapterInfo ?? {};
  const name = [vendor, architecture, device, description].filter(Boolean).join(' ') || 'unnamed adapter';
  return isFallbackAdapter ? `${name} (software fallback)` : name;
}

/** In seconds. @param {Contents | undefined} contents @param {string} [animation] A number, or `all`. */
export function durationOf(contents, animation = '0') {
  const playing = contents?.animations.filter((_, index) => animation === 'all' || index === Number(animation));
  return playing?.reduce((longest, { duration }) => Math.max(longest, duration), 0) ?? 0;
}
