// Joins `Workload` to the page: tells it what the user asks for and how long frames took, and applies what it decides.

import { displayInterval, framePixelRatio, isHandheld, isSoftware, largestAtlas } from '../device.js';
import { find } from '../dom.js';
import { sizeOfView } from '../settings/key-views.js';
import { showNotice } from '../messages.js';
import { DisplayRate } from '../workload/display-rate.js';
import { LONGEST_FRAME, halved } from '../workload/ramp.js';
import { Workload } from '../workload/workload.js';

/** @typedef {import('../engine.js').Values} Values */

export class Governor {
  #state;
  #pacer;
  #workload = new Workload();
  #display = new DisplayRate(displayInterval, (interval) => this.#workload.aimFor(interval));
  #timing = false;

  /** @param {import('../settings/state.js').State} state @param {import('./pacer.js').Pacer} pacer */
  constructor(state, pacer) {
    this.#state = state;
    this.#pacer = pacer;
    this.#display.refresh(performance.now(), false);
  }

  get isSharpInMotion() {
    return this.#workload.isSharpInMotion;
  }

  /** @param {import('../engine.js').Viewer} viewer @param {number} triangles */
  restart(viewer, triangles) {
    this.#workload.restart({ isSoftware: isSoftware(viewer), isHandheld: isHandheld(), largestAtlas: largestAtlas() }, triangles);
    this.#pacer.forget(performance.now());
  }

  /** @param {boolean} moving */
  plan(moving) {
    this.#display.refresh(performance.now(), moving);
    const step = this.#workload.plan(this.#suggestDefaults(), moving);
    if (step.isMuchHeavier) this.#pacer.forget(performance.now());
    // The one rule that reads the size says whether light can be traced.
    this.#state.useSize(step.whenTraced);
    return step;
  }

  fullSize() {
    return this.#workload.fullSize(this.#demand());
  }

  /** The settings at their full size, or as near to it as is safe beside forward rendering. @param {Values} settings */
  forBenchmark(settings) {
    const demand = this.#demand(true, settings);
    const size = sizeOfView(demand.values, this.#workload.fullSize(demand));
    return halved({ size, ...settings }, this.#workload.halvings(demand, size));
  }

  /**
   * Call it as soon as a frame is submitted. Resolves to whether a further step up should follow.
   *
   * @param {import('./painter.js').Painter} painter
   * @param {import('../workload/workload.js').Step} step
   * @param {Promise<void>} finished
   * @param {boolean} rebuilt
   */
  async learn({ viewer, shaded, settling }, step, finished, rebuilt) {
    // One reading at a time is enough for a moving view.
    if ((step.moving || settling) && this.#timing) return false;
    this.#timing = true;
    // The turn's listeners may yet draw a reference, whose time counts too.
    await Promise.resolve();
    const [times] = await Promise.all([viewer.times(), finished]).finally(() => (this.#timing = false));
    const timing = { ms: JSON.parse(times), paced: this.#pacer, shaded: shaded ? this.#withKeyViews(JSON.parse(shaded)) : undefined, settling, rebuilt };
    this.#workload.observe(this.#demand(), step, timing);

    const climbing = this.#workload.halvings(this.#suggestDefaults(), step.now) !== step.halvings;
    const cause = `A whole frame would take this GPU over ${LONGEST_FRAME} ms, and the system may reset it after 2 s, so it is drawn smaller.`;
    if (!climbing) showNotice(step.halvings > 0 ? `${cause} Use fewer lights, a lower rate or a smaller atlas.` : '');
    return climbing;
  }

  forgoSamples() {
    this.#workload.forgoSamples();
    this.#suggestDefaults();
  }

  shrink() {
    return this.#workload.shrink();
  }

  /** Returns the demand that holds with them. */
  #suggestDefaults() {
    const demand = this.#demand();
    const defaults = this.#workload.defaults(demand);
    if (Object.entries(defaults).every(([name, value]) => value === this.#state.defaults[name])) return demand;
    this.#state.suggest(defaults);
    return this.#demand();
  }

  /** @returns {import('../workload/workload.js').Demand} */
  #demand(withForward = false, settings = this.#state.settings) {
    const [values, { chosen }] = [{ ...this.#state.values, ...settings }, this.#state];
    const measured = withForward || values.view === 'error' || this.#state.isOn('flip') || this.#state.isOn('stream');
    const methods = [values.method, values.compare ?? [], measured ? 'forward' : []].flat();
    const frames = methods.map((method) => this.#withKeyViews({ ...settings, method }));
    const { clientWidth: width, clientHeight: height } = find('#frame');
    return { values: { ...values, ...frames[0] }, chosen, frames, canvas: { width, height, pixelRatio: framePixelRatio() } };
  }

  /** Only these two are taken as they are in effect, since a smaller frame may be traced where the whole one is not. @param {Values} settings */
  #withKeyViews(settings) {
    const { headbox, views } = { ...settings, ...this.#state.effective(settings).changed };
    return { ...settings, headbox, views };
  }
}
