// Works up to heavy settings in steps. Windows resets a GPU that spends 2 s on one frame, and Chrome blocks a
// site after two resets. Each step halves the sides of the frame, and of a large atlas, one time fewer.

import { hasKeyViews, keyViewLoad, viewCount } from '../settings/key-views.js';
import { hasAtlas } from '../settings/options.js';

/** @typedef {import('../engine.js').Values} Values */

/** Work is counted in evaluations of one light. These are what a sample's material, and a texel's or a pixel's upkeep, cost. */
const MATERIAL_WORK = 16;
const TEXEL_WORK = 4;
const PIXEL_WORK = 2;
/** Reprojecting and filtering a sample's traced light. Its paths do not follow the frame's size: `path-limit.js` bounds them. */
const TRACED_WORK = 64;
/** A user shader's cost is unknown until it has run, so it counts as the most lights that a frame can have. */
const SHADER_WORK = 1024;
/** For each pixel: the blur of an effect. */
const BLUR_WORK = 32;
/** For each pixel of a key view or of a frame that is drawn from them: finding it in the key views. */
const SEARCH_WORK = 8;
/** Drawing a triangle into one view. */
const TRIANGLE_WORK = 8;
/** Four samples a pixel take up to this many times as long as one. */
const SAMPLES_FACTOR = 3;
/** What any GPU does in time: a 1080p frame with 32 lights, in the default atlas. */
const FIRST_WORK = 1920 * 1080 * (32 + MATERIAL_WORK + PIXEL_WORK) + 2048 ** 2 * TEXEL_WORK;
const MOST_GROWTH = 4;
const MOST_HALVINGS = 6;
/** In milliseconds: the longest frame that a step may aim for, and one so short that it needs no steps. */
export const LONGEST_FRAME = 500;
const HARMLESS_FRAME = 100;

/** The part of the work that no smaller size saves. @param {Values} settings @param {number} triangles */
function geometryWork(settings, triangles) {
  const { eyes, faces } = keyViewLoad(settings);
  return triangles * TRIANGLE_WORK * (viewCount(settings) + eyes * faces);
}

/** @param {Values} settings */
export function work(settings, triangles = 0) {
  const { size, method, rate, lights, atlas, holds, lighting, shader, effect, samples } = settings;
  // With key views this is the work of a frame that renews the atlas, which any frame may have to.
  const [keyViews, views] = [keyViewLoad(settings), viewCount(settings)];
  const pixels = size.split('x').reduce((product, side) => product * Number(side), 1);
  const texels = hasAtlas(method) ? Number(atlas) ** 2 : 0;
  const wanted = { forward: pixels, static: texels }[method] ?? pixels * Number(rate) ** 2 * keyViews.samples;
  const ofSample = Number(lights) + MATERIAL_WORK + (lighting === 'traced' ? TRACED_WORK : 0) + (shader ? SHADER_WORK : 0);
  // An atlas that holds light leaves the material to each pixel.
  const ofPixel = PIXEL_WORK + (texels && holds === 'light' ? MATERIAL_WORK : 0) + (effect === 'none' ? 0 : BLUR_WORK);
  const shading = Math.min(wanted, texels || Infinity) * ofSample + views * pixels * ofPixel;
  const searches = hasKeyViews(settings) ? keyViews.eyes * Math.min(keyViews.area * pixels, Math.max(texels / 2, pixels)) + views * pixels : 0;
  const upkeep = texels * TEXEL_WORK + geometryWork(settings, triangles);
  return shading * (samples === '4' ? SAMPLES_FACTOR : 1) + upkeep + searches * (SEARCH_WORK + PIXEL_WORK);
}

/**
 * Names the settings that may make a frame much cheaper than `work` says, and is empty without any. What such a frame
 * shows of the GPU holds only for frames of the same kind.
 *
 * @param {Values} settings
 */
function kindOf({ holds, lighting, samples, effect, reuse, shader }) {
  const parts = [
    holds === 'light' && holds,
    lighting === 'traced' && lighting,
    samples === '4' && samples,
    effect !== 'none' && effect,
    reuse !== 'off' && reuse,
    shader,
  ];
  return parts.filter(Boolean).join();
}

/** @param {Values} settings @param {number} halvings @returns {Values} */
export function halved(settings, halvings) {
  if (halvings === 0) return settings;
  const size = settings.size
    .split('x')
    .map((side) => Math.ceil(Number(side) / 2 ** halvings))
    .join('x');
  // A static atlas's work follows its own size, not the frame's.
  const least = Math.min(Number(settings.atlas), settings.method === 'static' ? 256 : 2048);
  return { ...settings, size, atlas: String(Math.max(Number(settings.atlas) >> halvings, least)) };
}

/** The most work for the next frame, after one with these settings took `time`. @param {Values} settings @param {number} time */
function allowedAfter(settings, time, triangles = 0) {
  // A little more, so that rounding the sides up does not cost a step.
  const growth = 1.05 * Math.min(Math.max(HARMLESS_FRAME / time, MOST_GROWTH), MOST_GROWTH ** 2);
  if (growth * time <= LONGEST_FRAME) return growth * work(settings, triangles);
  // The atlas's upkeep and the geometry may have taken none of that time. Counting on it would allow a step that is too long, and then undo it, for ever.
  const upkeep = (hasAtlas(settings.method) ? Number(settings.atlas) ** 2 * TEXEL_WORK : 0) + geometryWork(settings, triangles);
  return upkeep + (LONGEST_FRAME / time) * (work(settings, triangles) - upkeep);
}

export class Ramp {
  /** The most work for each kind of frame that has been drawn. @type {Map<string, number>} */
  #allowed = new Map();
  #triangles;

  constructor(triangles = 0) {
    this.#triangles = triangles;
  }

  /** A new kind starts from what plain frames have shown. @param {Values} settings */
  #allowedFor(settings) {
    return this.#allowed.get(kindOf(settings)) ?? this.#allowed.get('') ?? FIRST_WORK + this.#triangles * TRIANGLE_WORK;
  }

  /** How often to halve so that none of these frames is more than the GPU has shown that it can take. @param {Values[]} frames */
  halvings(frames) {
    let count = 0;
    const fits = (/** @type {Values} */ settings) => work(halved(settings, count), this.#triangles) <= this.#allowedFor(settings);
    while (count < MOST_HALVINGS && !frames.every(fits)) count++;
    return count;
  }

  /** @param {Values} settings What a frame was drawn with. @param {number} time In milliseconds. */
  observe(settings, time) {
    const [before, allowed] = [this.#allowedFor(settings), allowedAfter(settings, time, this.#triangles)];
    // A light frame's time is mostly fixed costs, and says little about a heavy one's.
    const telling = time > LONGEST_FRAME / MOST_GROWTH && work(settings, this.#triangles) > before / MOST_GROWTH ** 2;
    this.#allowed.set(kindOf(settings), telling ? allowed : Math.max(before, allowed));
  }
}
