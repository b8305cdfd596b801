// Chooses how much to ask of the GPU, from how long its frames take.

import { displayInterval, isHandheld, isSoftware } from './device.js';
import { sizeOfView } from './key-views.js';
import { showNotice } from './messages.js';
import { hasHeadbox } from './options.js';
import { LONGEST_FRAME, Ramp, halved, work } from './ramp.js';
import { Resolution } from './resolution.js';
import { PathBudget } from './tracing.js';

/**
 * @typedef {object} Step
 * @property {string} now The frame's size, unless the settings name one.
 * @property {string} resting The same once the view is still.
 * @property {number} level The resolution's.
 * @property {number} halvings The ramp's.
 * @property {boolean} moving
 * @property {boolean} reduced Whether the frame is smaller than was asked, for speed.
 */

/** More work than this many times the last frame's may change how many frames the GPU has room for. */
const MUCH_MORE = 1.5;
/** Four samples take up to this many times as long as one. Past this many pixels they are hard to see, and take much memory. */
const SAMPLES_COST = 3;
const MOST_SAMPLED_PIXELS = 2560 * 1440;

export class Load {
  #state;
  #pacer;
  /** None on a software adapter. @type {Ramp | undefined} */
  #ramp;
  #budget = new PathBudget();
  #lastWork = 0;
  #timing = false;
  /** Whether four samples may yet become the default. They are given up for good once a frame is too slow with them. */
  #offersSamples = false;
  #tooSlowForSamples = false;
  resolution = new Resolution();

  /** @param {import('./state.js').State} state @param {import('./pacer.js').Pacer} pacer */
  constructor(state, pacer) {
    this.#state = state;
    this.#pacer = pacer;
    void displayInterval().then((interval) => this.resolution.aimFor(interval));
  }

  /** For another scene or device, of whose speed nothing is known. @param {import('./engine.js').Viewer} viewer */
  restart(viewer) {
    this.#ramp = isSoftware(viewer) ? undefined : new Ramp();
    this.#budget = new PathBudget();
    this.#state.suggest({ path_budget: String(this.#budget.paths) });
    this.#offersSamples = !this.#tooSlowForSamples && !isSoftware(viewer) && !isHandheld();
    this.#pacer.forget(performance.now());
  }

  /** @param {boolean} moving @returns {Step} */
  plan(moving) {
    this.resolution.traced = this.#state.values.lighting === 'traced';
    const { values } = this.#state;
    // Another size would renew the atlas, which is what a headbox saves.
    const level = this.resolution.level(moving && !hasHeadbox(values));
    const [now, resting] = [level, this.resolution.level(false)].map((own) => sizeOfView(values, this.resolution.size(own)));
    const settings = { size: now, ...this.#state.settings };
    const halvings = this.#halvings(settings, false);
    const amount = work(halved(settings, halvings));
    if (amount > MUCH_MORE * this.#lastWork) this.#pacer.forget(performance.now());
    this.#lastWork = amount;
    return { now, resting, level, halvings, moving, reduced: halvings > 0 || (level > 0 && !this.#state.values.size) };
  }

  /** The settings at their full size, or as near to it as is safe beside forward rendering. */
  forBenchmark() {
    const settings = { size: sizeOfView(this.#state.values, this.resolution.size(0)), ...this.#state.settings };
    return halved(settings, this.#halvings(settings, true));
  }

  /**
   * Call it as soon as a frame is submitted. Resolves to whether a further step up should follow.
   *
   * @param {import('./painter.js').Painter} painter
   * @param {Step} step
   * @param {Promise<void>} finished
   * @param {boolean} rebuilt Whether it is the first with its settings, which the clock may find slow for other reasons.
   */
  async learn({ viewer, shaded, settling }, { now, level, halvings, moving }, finished, rebuilt) {
    // One reading at a time is enough for a moving view.
    if ((moving || settling) && this.#timing) return false;
    this.#timing = true;
    const [times] = await Promise.all([viewer.times(), finished]).finally(() => (this.#timing = false));
    const ms = JSON.parse(times);
    const stamped = ms.shade !== undefined;
    const time = stamped ? ms.frame : Math.min(this.#pacer.frameTime, ms.frame);
    const telling = !this.#state.values.size && halvings === 0 && (stamped || (moving && !rebuilt));
    const sized = settling ? this.#fitBudget({ ...ms, frame: time }, moving) : time;
    if (telling && !this.#chooseSamples(sized, now, level)) this.resolution.observe(sized, level);

    if (shaded) this.#ramp?.observe(JSON.parse(shaded), stamped ? ms.frame : Math.min(this.#pacer.shadingTime, ms.frame));
    const climbing = this.#halvings({ size: now, ...this.#state.settings }, false) !== halvings;
    const cause = `A whole frame would take this GPU over ${LONGEST_FRAME} ms, and the system may reset it after 2 s, so it is drawn smaller.`;
    if (!climbing) showNotice(halvings > 0 ? `${cause} Use fewer lights, a lower rate or a smaller atlas.` : '');
    return climbing;
  }

  /** Returns the time that the frame's size answers for. @param {import('../api.js').Figures['ms']} ms @param {boolean} moving */
  #fitBudget(ms, moving) {
    if (this.#state.chosen.path_budget) return ms.frame;
    const time = this.#budget.observe(ms, this.resolution.aim, moving);
    this.#state.suggest({ path_budget: String(this.#budget.paths) });
    return time;
  }

  forgoSamples() {
    [this.#offersSamples, this.#tooSlowForSamples] = [false, true];
    this.#state.suggest({ samples: '1' });
  }

  /** Returns whether the default changed. Samples go before any resolution does. @param {number} time @param {string} size @param {number} level */
  #chooseSamples(time, size, level) {
    const { chosen, values } = this.#state;
    // Most frames of a headbox are far quicker than the few that renew it, so their times would mislead.
    if (chosen.samples || !this.#offersSamples || hasHeadbox(values)) return false;
    const [width, height] = size.split('x').map(Number);
    const fits = width * height <= MOST_SAMPLED_PIXELS;
    if (values.samples === '4' && (time > this.resolution.aim || !fits)) this.forgoSamples();
    else if (values.samples === '1' && fits && level === 0 && SAMPLES_COST * time < this.resolution.aim) this.#state.suggest({ samples: '4' });
    return values !== this.#state.values;
  }

  /** @param {import('./engine.js').Values} settings @param {boolean} withForward */
  #halvings(settings, withForward) {
    const { compare, view } = this.#state.values;
    const measured = withForward || view === 'error' || this.#state.isOn('flip') || this.#state.isOn('stream');
    const methods = [settings.method, compare ?? [], measured ? 'forward' : []].flat();
    return this.#ramp?.halvings(methods.map((method) => ({ ...settings, method }))) ?? 0;
  }
}
