// Works up to heavy settings in steps. Windows resets a GPU that spends 2 s on one frame, and Chrome blocks a
// site after two resets. Each step halves the sides of the frame, and of a large atlas, one time fewer.

import { hasAtlas } from './options.js';

/** @typedef {import('./engine.js').Values} Values */

/** Work is counted in evaluations of one light. These are what a sample's material, and a texel's upkeep, cost. */
const MATERIAL_WORK = 16;
const TEXEL_WORK = 4;
/** What any GPU does in time: a 1080p frame with 32 lights, in the default atlas. */
const FIRST_WORK = 1920 * 1080 * (32 + MATERIAL_WORK) + 2048 ** 2 * TEXEL_WORK;
const MOST_GROWTH = 4;
const MOST_HALVINGS = 6;
/** In milliseconds: the longest frame that a step may aim for, and one so short that it needs no steps. */
export const LONGEST_FRAME = 500;
const HARMLESS_FRAME = 100;

/** @param {Values} settings */
export function work({ size, method, rate, lights, atlas }) {
  const pixels = size.split('x').reduce((product, side) => product * Number(side), 1);
  const texels = hasAtlas(method) ? Number(atlas) ** 2 : 0;
  const wanted = { forward: pixels, static: texels }[method] ?? pixels * Number(rate) ** 2;
  return Math.min(wanted, texels || Infinity) * (Number(lights) + MATERIAL_WORK) + texels * TEXEL_WORK;
}

/** @param {Values} settings @param {number} halvings @returns {Values} */
export function halved(settings, halvings) {
  if (halvings === 0) return settings;
  const size = settings.size.split('x').map((side) => Math.ceil(Number(side) / 2 ** halvings)).join('x');
  // A static atlas's work follows its own size, not the frame's.
  const least = Math.min(Number(settings.atlas), settings.method === 'static' ? 256 : 2048);
  return { ...settings, size, atlas: String(Math.max(Number(settings.atlas) >> halvings, least)) };
}

export class Ramp {
  #allowed = FIRST_WORK;

  /** How often to halve so that none of these frames is more than the GPU has shown that it can take. @param {Values[]} frames */
  halvings(frames) {
    let count = 0;
    const fits = (/** @type {Values} */ settings) => work(halved(settings, count)) <= this.#allowed;
    while (count < MOST_HALVINGS && !frames.every(fits)) count++;
    return count;
  }

  /** @param {Values} settings What a frame was drawn with. @param {number} time In milliseconds. */
  observe(settings, time) {
    const growth = Math.max(Math.min(MOST_GROWTH, LONGEST_FRAME / time), Math.min(HARMLESS_FRAME / time, MOST_GROWTH ** 2));
    // A little more, so that rounding the sides up does not cost a step.
    const allowed = 1.05 * growth * work(settings);
    // A light frame's time is mostly fixed costs, and says little about a heavy one's.
    this.#allowed = time > LONGEST_FRAME / MOST_GROWTH && work(settings) > this.#allowed / MOST_GROWTH ** 2 ? allowed : Math.max(this.#allowed, allowed);
  }
}
