// The live figures, and the bar of stage times.

import { announce } from '../announcements.js';
import { showShadedShare } from './atlas-window.js';
import { methodName } from '../settings/controls.js';
import { colored, counted, element, find, milliseconds, percent, write } from '../dom.js';
import { reportOf, warningsFor, warningsOf } from '../settings/ignored.js';
import { showWarnings } from '../messages.js';
import { findStep } from '../tour/steps.js';

/** @typedef {import('../../api.js').Figures} Figures */
/** @typedef {[string, number | undefined, (value: number) => string]} Row */

/** @type {import('../../api.js').Stage[]} */
export const STAGES = ['visibility', 'charts', 'boxes', 'order', 'pack', 'shade', 'resolve'];

/** While the view moves, figures are counted no more often than this, nor for every frame. */
const INTERVAL_MILLISECONDS = 400;
const INTERVAL_FRAMES = 4;
/** Browsers round GPU timestamps, so the times of a moving view are averaged. */
const SMOOTHING = 0.3;

const fixed = (/** @type {number} */ digits) => (/** @type {number} */ value) => value.toFixed(digits);
const timed = (/** @type {number} */ time) => `${milliseconds(time)} ms`;

/** @param {import('../main.js').App} app */
export function showFigures({ scenes, state, loop }) {
  let counting = { at: 0, frames: 0 };
  let pending = 0;
  /** @type {{measures?: import('../frames/shot.js').Measures, flip?: boolean}} */
  let shown = {};
  /** @type {Figures['ms'] | undefined} */
  let times;
  /** @type {Row[]} */
  let rows = [];
  /** The warnings of the last frames that were measured. @type {Record<'own' | 'compared', import('../messages.js').Warning[]>} */
  let warnings = { own: [], compared: [] };

  const warn = () => {
    // A phone's budget shrinks the built-in scene's textures too, and a new user need not be warned of that.
    const unasked = scenes.isBuiltIn && !state.chosen.texture_budget;
    showWarnings(warningsFor(state, warnings.own, warnings.compared).filter(({ kind }) => !(unasked && kind === 'over_texture_budget')));
  };
  // Some of the page's settings change without a new frame.
  state.listen(warn);

  const showForStep = () => {
    const wanted = findStep(state.values.tour)?.figures;
    list(
      '#tour-figures',
      rows.filter(([name]) => wanted?.includes(name)),
    );
  };
  state.listen((changes) => 'tour' in changes && showForStep());

  loop.listen(async ({ painter, shot, drew, moving, cold }) => {
    if (cold) return;
    const { measures, settling } = painter;
    const flip = state.isOn('flip') || state.values.view === 'error' || shot.source === 'streamed';
    counting.frames += Number(drew === 'frame');
    const due = counting.frames >= INTERVAL_FRAMES && performance.now() - counting.at > INTERVAL_MILLISECONDS;
    if (!measures || (measures === shown.measures && flip === shown.flip) || ((moving || settling) && (pending > 0 || (!due && times)))) return;
    [counting, shown] = [
      { at: performance.now(), frames: 0 },
      { measures, flip },
    ];

    const { method, compare } = state.values;
    pending++;
    const [figures, error, difference, other] = await Promise.all([
      measures.figures(),
      flip && !(compare && state.values.view === 'error' && !state.isOn('flip')) ? measures.flip() : undefined,
      measures.difference(),
      measures.comparedFigures(),
    ]).finally(() => pending--);
    if (shown.measures !== measures) return;
    loop.noteSampleRatio(figures.shaded_texels / (other?.shaded_texels || figures.covered_pixels || 1));
    times = moving && times ? blend(times, figures.ms) : figures.ms;
    showTimes(times);
    /** @type {Row[]} */
    const compared =
      other && compare
        ? [
            [`${methodName(compare)} time`, other.ms.frame, timed],
            ['FLIP between them', difference, fixed(3)],
          ]
        : [];
    /** @type {Row[]} */
    const headline = [
      ['Visible triangles', figures.visible_triangles, counted],
      ['Charts', figures.charts, counted],
      ['Folded charts', figures.folded_charts, percent],
      ['Scale', figures.scale, fixed(2)],
      ['Shaded texels', figures.shaded_texels, counted],
      ['Not in the atlas', figures.unshaded_pixels, (pixels) => `${((100 * pixels) / (figures.covered_pixels || 1)).toFixed(2)}%`],
      ['Rays a frame', figures.rays, counted],
      ['Light settled', figures.settled, (share) => percent(Math.floor(100 * share) / 100)],
      [other ? `${methodName(method)} time` : 'Frame time', times.frame, timed],
      ...compared,
      ['FLIP', error, fixed(3)],
      ['Reused', state.values.reuse === 'off' ? undefined : figures.reused, percent],
      ['Bandwidth', painter.bandwidth, (rate) => `${rate.toFixed(2)} Mbit/s`],
    ];
    list('#headline', headline);
    showShadedShare(figures.occupancy);
    rows = [...headline, ...details(figures, Number(state.values.rate))];
    showForStep();
    list('#all-figures', rows.slice(headline.length));
    write('#adapter', figures.adapter);
    warnings = { own: warningsOf(figures), compared: other ? warningsOf(other) : [] };
    warn();
    announce('figures', forScripts(state, figures, error, painter.bandwidth));
  });
}

/**
 * A frame's figures as `stats()` and the element's event give them.
 *
 * @param {import('../settings/state.js').State} state
 * @param {Figures} figures
 * @param {number | undefined} flip
 * @param {number | undefined} bandwidth
 * @returns {Figures}
 */
export function forScripts(state, figures, flip, bandwidth) {
  const warnings = warningsFor(state, warningsOf(figures));
  return { ...figures, ...reportOf(warnings), ...(flip !== undefined && { flip }), ...(bandwidth !== undefined && { bandwidth }) };
}

/** @param {Figures} figures @param {number} rate @returns {Row[]} */
const details = (figures, rate) => [
  ['Triangles', figures.triangles, counted],
  ['Boxes', figures.boxes, counted],
  ['Covered pixels', figures.covered_pixels, counted],
  ['Missing pixels', figures.missing_pixels, counted],
  ['Texels a pixel', figures.effective_rate, fixed(2)],
  ['Overshading', figures.scale && figures.shaded_texels / (figures.covered_pixels * (figures.scale * rate) ** 2 || 1), (times) => `${times.toFixed(2)}×`],
  ['Atlas shaded', figures.occupancy, percent],
  ['L2 stretch', figures.stretch_l2, fixed(2)],
  ['L∞ stretch', figures.stretch_linf, fixed(2)],
  ['GPU memory', figures.memory_bytes, (bytes) => `${counted(bytes / 1e6)} MB`],
];

/** @param {string} selector @param {Row[]} rows */
function list(selector, rows) {
  const item = (/** @type {Row} */ [name, value, format]) =>
    value === undefined ? [] : element('div', {}, element('dt', {}, name), element('dd', {}, format(value)));
  find(selector).replaceChildren(...rows.flatMap(item));
}

/** @param {Figures['ms']} before @param {Figures['ms']} now */
function blend(before, now) {
  const blended = { ...now };
  for (const name of /** @type {(keyof Figures['ms'])[]} */ (Object.keys(now))) {
    blended[name] = SMOOTHING * (now[name] ?? 0) + (1 - SMOOTHING) * (before[name] ?? 0);
  }
  return blended;
}

/** @param {Figures['ms']} times */
export const stageLegend = (times) =>
  STAGES.filter((stage) => times[stage]).map((stage) => colored(element('li', {}, `${stage} ${milliseconds(times[stage] ?? 0)}`), stage));

/** @param {Figures['ms']} times */
function showTimes(times) {
  const parts = STAGES.filter((stage) => times[stage]).map((stage) => {
    const part = colored(element('i'), stage);
    part.style.flexGrow = String((1000 * (times[stage] ?? 0)) / times.frame);
    return part;
  });
  find('#stage-bar').replaceChildren(...parts);
  const without = element('li', {}, 'This adapter has no timestamps that can be trusted, so only whole frames are timed.');
  find('#stage-legend').replaceChildren(...(times.shade === undefined ? [without] : stageLegend(times)));
}
