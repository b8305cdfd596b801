// What the settings ask to be drawn, and what has been measured of it.

import { adapterName } from '../engine.js';
import { hasKeyViews, viewCount, wiggledView, wiggles } from '../settings/key-views.js';
import { hasAtlas } from '../settings/options.js';
import { halved } from '../workload/ramp.js';
import { holdsOnlyColor, isDecoupled, needsWholeAtlas } from '../settings/rules.js';

/** @typedef {import('../engine.js').Values} Values */

/**
 * Each part is JSON, so that comparing it with the last frame's says what must be drawn again.
 *
 * @typedef {object} Shot
 * @property {string} view The settings of what is shown.
 * @property {string} shading Those of the atlas, whose camera stays behind while it is frozen.
 * @property {string} [compared] Those beyond the wipe.
 * @property {'live' | 'frozen' | 'streamed'} source
 * @property {string} size
 * @property {boolean} wiggles
 * @property {string} presentation How the canvases show it: a `Request` of `src/app/request.rs`.
 */

/** The renderer's settings, with those that the page ignores turned off. @param {import('../settings/state.js').State} state @returns {Values} */
export function frameSettings({ settings, values, inEffect }) {
  return { ...settings, ...(needsWholeAtlas(values) && { reuse: 'off', effect: 'none' }), ...(holdsOnlyColor(inEffect) && { holds: 'color' }) };
}

/** The settings of the frame beyond the wipe. @param {Values} values @param {Values} own Those of the main frame. */
export function comparedSettings({ compare, compare_holds }, own) {
  return { ...own, method: compare, holds: compare_holds ?? own.holds, packer: undefined, reuse: undefined };
}

/**
 * @param {import('../settings/state.js').State} state
 * @param {import('../engine.js').Input} input
 * @param {{now: string, resting: string, halvings: number, atlasSize: number[], sampleRatio: number}} sizes
 * @param {import('../workload/path-limit.js').PathLimit} [pathLimit]
 * @returns {Shot}
 */
export function planShot(state, input, sizes, pathLimit) {
  const { values } = state;
  const source = !isDecoupled(values) ? 'live' : state.isOn('freeze') ? 'frozen' : 'streamed';
  // The other side of the wipe, and the reference for FLIP, follow paths of their own.
  const views = 1 + Number(Boolean(values.compare)) + Number(state.isOn('flip') || values.view === 'error');
  const path_budget = pathLimit?.budget(values, views) ?? values.path_budget;
  const settings = { ...frameSettings(state), path_budget };
  const view = halved({ size: sizes.now, ...settings }, sizes.halvings);
  const still = { size: sizes.resting, ...settings, eye: values.frozen_eye, target: values.frozen_target };
  const frozen = halved(still, sizes.halvings);
  // This gives the compared method as many paths in all as the main one has.
  const paths = state.isOn('same_rays') ? String(Math.min(Math.max(Math.ceil(Number(values.paths) * sizes.sampleRatio), 1), 4096)) : values.paths;
  return {
    view: JSON.stringify(view),
    shading: JSON.stringify(source === 'frozen' ? frozen : view),
    compared: values.compare && viewCount(state.inEffect) === 1 ? JSON.stringify({ ...comparedSettings(values, view), paths }) : undefined,
    source,
    size: view.size,
    wiggles: wiggles(state.inEffect),
    presentation: JSON.stringify({ ...presentation(state, input, source), atlasSize: sizes.atlasSize, window: input.atlasWindow }),
  };
}

/** @param {import('../settings/state.js').State} state @param {import('../engine.js').Input} input @param {Shot['source']} source */
function presentation(state, { framePointer, atlasPointer }, source) {
  const { view, layout, progress, candidate, wipe, scales, method, effect } = state.values;
  const { inEffect } = state;
  const packingProgress = { order: Number(progress), fold: 1 + Number(progress), scales: 2 }[layout];
  // Where the pointer holds the magnifier or the fovea, or the frame is another view's, it picks no chart.
  const picksInFrame = source === 'live' && !hasKeyViews(inEffect) && !state.isOn('magnifier') && effect === 'none';
  const inAtlas = packingProgress === undefined && atlasPointer && ['atlas', atlasPointer];
  const pointer = inAtlas || (picksInFrame && framePointer && ['frame', framePointer]);
  return {
    // Only these charts can fold, and other flat ones are mirrored at will.
    view: (view === 'folds' && method !== 'meshlet_uv') || (view === 'eyes' && !hasKeyViews(inEffect)) ? 'shaded' : view,
    singleView: wiggledView(inEffect, performance.now()),
    outlines: state.isOn('boxes'),
    progress: packingProgress,
    linked: Number(progress),
    candidate: layout === 'scales' && candidate ? Math.min(Number(candidate), Number(scales) - 1) : undefined,
    pointer: (hasAtlas(method) && pointer) || undefined,
    wipe: Number(wipe),
    lens: state.isOn('magnifier') ? (framePointer ?? [Number(wipe), 0.5]) : undefined,
  };
}

/** Measures the last frame, each thing once and only if it is asked for. */
export class Measures {
  #viewer;
  #shot;
  /** @type {Map<string, Promise<any>>} */
  #started = new Map();

  /** @param {import('../engine.js').Viewer} viewer @param {Shot} shot */
  constructor(viewer, shot) {
    this.#viewer = viewer;
    this.#shot = shot;
  }

  /** @returns {Promise<import('../../api.js').Figures>} */
  figures() {
    return this.#once('figures', async () => {
      const adapter = adapterName(this.#viewer);
      return { ...JSON.parse(await this.#viewer.figures()), adapter };
    });
  }

  /** Against forward rendering. Each call adds to that one's traced light, and there is none until it has settled. @returns {Promise<number | undefined>} */
  flip() {
    return this.#once('flip', async () => {
      const [error, [, , settled]] = [this.#viewer.error(this.#shot.view), this.#viewer.settled()];
      return error.then((mean) => (settled < 1 ? undefined : mean));
    });
  }

  /** Between the two sides of the wipe. @returns {Promise<number | undefined>} */
  difference() {
    return this.#once('difference', async () => this.#viewer.difference());
  }

  /** @returns {Promise<import('../../api.js').Figures | null>} */
  comparedFigures() {
    return this.#once('compared', async () => JSON.parse((await this.#viewer.comparedFigures()) ?? 'null'));
  }

  /** @returns {Promise<import('../engine.js').Candidates | null>} */
  candidates() {
    return this.#once('candidates', async () => JSON.parse((await this.#viewer.candidates()) ?? 'null'));
  }

  /** The part of the atlas in use, as shares of its side. @returns {Promise<import('../engine.js').Point | null>} */
  extent() {
    return this.#once('extent', async () => JSON.parse((await this.#viewer.extent()) ?? 'null'));
  }

  /** Settles when all that was asked for has arrived, and rejects with the first fault. */
  settled() {
    return Promise.all(this.#started.values());
  }

  /** @template Result @param {string} name @param {() => Promise<Result>} start @returns {Promise<Result>} */
  #once(name, start) {
    const result = this.#started.get(name) ?? start();
    this.#started.set(name, result);
    // Whoever waits for it hears of a fault; it is not an unhandled one meanwhile.
    result.catch(() => {});
    return result;
  }
}
