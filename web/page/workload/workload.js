// Chooses how much to ask of the GPU: timings go in, and the next frame's size, samples and paths come out. It touches neither the
// document nor the GPU. `PathLimit` is a separate clamp on what it chooses.

import { suitedAtlas } from './atlas-size.js';
import { hasHeadbox, sizeOfView } from '../settings/key-views.js';
import { PathBudget } from './path-budget.js';
import { Ramp, halved, work } from './ramp.js';
import { Resolution, sizeAt } from './resolution.js';

/** @typedef {import('../engine.js').Values} Values */
/** @typedef {{isSoftware: boolean, isHandheld: boolean, largestAtlas: number}} Device */

/**
 * What the user asks for.
 *
 * @typedef {object} Demand
 * @property {Values} values All settings, with `headbox` and `views` as they are in effect.
 * @property {Values} chosen Those that the user has set, which no default replaces.
 * @property {Values[]} frames The renderer's settings for each frame of one turn: the main one, and those that it is compared with.
 * @property {import('./resolution.js').Canvas} canvas
 */

/**
 * @typedef {object} Step
 * @property {string} now The frame's size, unless the settings name one.
 * @property {string} resting The same once the view is still.
 * @property {string} whenTraced The resting size if light were traced.
 * @property {number} level The resolution's.
 * @property {number} halvings The ramp's.
 * @property {boolean} moving
 * @property {boolean} reduced Whether the frame is smaller than was asked, for speed.
 * @property {boolean} isMuchHeavier Whether the times of earlier frames say little about it.
 */

/**
 * How a frame went. Its times are in milliseconds.
 *
 * @typedef {object} Timing
 * @property {import('../../api.js').Figures['ms']} ms The renderer's. Without timestamps it has only `frame`, which may be too long.
 * @property {{frameTime: number, shadingTime: number}} paced What the pace of the recent frames shows.
 * @property {Values} [shaded] Its settings, unless it drew from kept shading.
 * @property {boolean} settling Whether it traced.
 * @property {boolean} rebuilt Whether it is the first with its settings, which the clock may find slow for other reasons.
 */

/** More work than this many times the last frame's may change how many frames the GPU has room for. */
const MUCH_MORE = 1.5;
/** Four samples take up to this many times as long as one. Past this many pixels they are hard to see, and take much memory. */
const SAMPLES_COST = 3;
const MOST_SAMPLED_PIXELS = 2560 * 1440;

export class Workload {
  /** None on a software adapter. @type {Ramp | undefined} */
  #ramp;
  #budget = new PathBudget();
  #resolution = new Resolution();
  #largestAtlas = 0;
  #lastWork = 0;
  #samples = '1';
  /** Whether four samples may yet become the default. They are given up for good once a frame is too slow with them. */
  #offersSamples = false;
  #tooSlowForSamples = false;

  /** For another scene or device, of whose speed nothing is known. @param {Device} device */
  restart({ isSoftware, isHandheld, largestAtlas }, triangles = 0) {
    this.#ramp = isSoftware ? undefined : new Ramp(triangles);
    this.#budget = new PathBudget();
    this.#largestAtlas = largestAtlas;
    this.#offersSamples = !this.#tooSlowForSamples && !isSoftware && !isHandheld;
  }

  /** @param {number} interval The display's, in milliseconds. */
  aimFor(interval) {
    this.#resolution.aimFor(interval);
  }

  get isSharpInMotion() {
    return this.#resolution.isSharpInMotion;
  }

  /** What suits the GPU and the canvas, for the settings that the user has left alone. @param {Demand} demand @returns {Values} */
  defaults(demand) {
    const atlas = suitedAtlas(demand.values, this.fullSize(demand), this.#largestAtlas);
    // With a headbox, no frame's time would ever take four samples back.
    return { atlas, samples: hasHeadbox(demand.values) ? '1' : this.#samples, path_budget: String(this.#budget.paths) };
  }

  /** The size of a frame that fills the canvas. @param {Demand} demand */
  fullSize({ canvas, values }) {
    return sizeAt(canvas, 0, values.lighting === 'traced');
  }

  /** @param {Demand} demand @param {boolean} moving @returns {Step} */
  plan(demand, moving) {
    const { values, canvas, frames } = demand;
    // Another size would renew the atlas, which is what a headbox saves.
    const [level, restingLevel] = [this.#resolution.level(moving && !hasHeadbox(values)), this.#resolution.level(false)];
    const size = (/** @type {number} */ own, traced = values.lighting === 'traced') => sizeOfView(values, sizeAt(canvas, own, traced));
    const now = size(level);
    const halvings = this.halvings(demand, now);
    const [before, amount] = [this.#lastWork, work(halved({ size: now, ...frames[0] }, halvings))];
    this.#lastWork = amount;
    const reduced = halvings > 0 || (level > 0 && !values.size);
    return {
      now,
      resting: size(restingLevel),
      whenTraced: size(restingLevel, true),
      level,
      halvings,
      moving,
      reduced,
      isMuchHeavier: amount > MUCH_MORE * before,
    };
  }

  /** How often the frames' sides must be halved to be safe from the GPU's watchdog. @param {Demand} demand @param {string} size */
  halvings({ frames }, size) {
    return this.#ramp?.halvings(frames.map((settings) => ({ size, ...settings }))) ?? 0;
  }

  /** @param {Demand} demand @param {Step} step @param {Timing} timing */
  observe(demand, step, { ms, paced, shaded, settling, rebuilt }) {
    const stamped = ms.shade !== undefined;
    const time = stamped ? ms.frame : Math.min(paced.frameTime, ms.frame);
    const telling = !demand.values.size && step.halvings === 0 && (stamped || (step.moving && !rebuilt));
    // The part of the time that the frame's size answers for.
    const sized = settling && !demand.chosen.path_budget ? this.#budget.observe({ ...ms, frame: time }, this.#resolution.aim, step.moving) : time;
    if (telling && !this.#chooseSamples(demand, step, sized)) this.#resolution.observe(sized, step.level);
    if (shaded) this.#ramp?.observe(shaded, stamped ? ms.frame : Math.min(paced.shadingTime, ms.frame));
  }

  forgoSamples() {
    [this.#samples, this.#offersSamples, this.#tooSlowForSamples] = ['1', false, true];
  }

  /** Gives up the largest size. Returns whether there was a smaller one. */
  shrink() {
    return this.#resolution.shrink();
  }

  /** Returns whether the default changed. Samples go before any resolution does. @param {Demand} demand @param {Step} step @param {number} time */
  #chooseSamples({ chosen, values }, { now, level }, time) {
    // Most frames of a headbox are far quicker than the few that renew it, so their times would mislead.
    if (chosen.samples || !this.#offersSamples || hasHeadbox(values)) return false;
    const [before, { aim }, [width, height]] = [this.#samples, this.#resolution, now.split('x').map(Number)];
    const fits = width * height <= MOST_SAMPLED_PIXELS;
    if (values.samples === '4' && (time > aim || !fits)) this.forgoSamples();
    else if (values.samples === '1' && fits && level === 0 && SAMPLES_COST * time < aim) this.#samples = '4';
    return this.#samples !== before;
  }
}
