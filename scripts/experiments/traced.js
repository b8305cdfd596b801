// Traced light: the error of each method and rate against rays and time, for a still camera and for a moving one.

import { join } from 'node:path';
import { matching } from './lab.js';
import { CHARTED_SCENES, scenesOf, grouped, percent, table } from './markdown.js';
import { meanDifference } from './pictures.js';
import { savePlot } from './plot.js';
import { convergedReference } from './references.js';

/** @typedef {import('./lab.js').Row} Row */
/** @typedef {import('./lab.js').Lab} Lab */
/** @typedef {{method: string, rate: number, color: string, paths: number, frames: number}} Run A still view takes so many frames, which each give a sample so many paths. */

const [WIDTH, HEIGHT] = [640, 360];
export const TRACED = { lighting: 'traced', size: `${WIDTH}x${HEIGHT}` };
/** Light that comes through a narrow opening takes more paths to converge. @type {Record<string, number>} */
export const REFERENCE_PATHS = { hall: 512, sponza: 1024, 'littlest-tokyo': 512 };
/** Rays are counted in those that `forward` casts for one path from every pixel. */
const BUDGETS = [1, 4];
/** The camera slides to its right for half of these frames, and back for the rest. */
const SWAY_FRAMES = 16;

/** @type {Run[]} */
const RUNS = [
  { method: 'forward', rate: 1, color: '#000', paths: 1, frames: 4 },
  { method: 'screen', rate: 1, color: '#7a2e00', paths: 1, frames: 4 },
  { method: 'screen', rate: 0.5, color: '#d55e00', paths: 3, frames: 8 },
  { method: 'screen', rate: 0.25, color: '#e69f00', paths: 10, frames: 8 },
  { method: 'screen', rate: 0.125, color: '#d9c400', paths: 16, frames: 16 },
  { method: 'tight', rate: 0.5, color: '#004c99', paths: 2, frames: 8 },
  { method: 'tight', rate: 0.25, color: '#0096d6', paths: 4, frames: 16 },
  { method: 'tight', rate: 0.125, color: '#5fd0c5', paths: 8, frames: 16 },
];

/** Runs so many frames, in each of which a sample gains `paths`. @param {Lab} lab @param {string} scene @param {Run} run @param {Row} course */
function record(lab, scene, { method, rate }, { paths, ...course }) {
  const folder = join(lab.scratch, [scene, method, rate, course.degrees, course.seed ?? 0].join('-'));
  const held = method === 'forward' ? {} : { holds: 'light', rate, ...(method === 'tight' && { atlas: rate > 0.25 ? 1024 : 512 }) };
  // The half keeps rounding from taking a path away.
  const path_budget = Math.max(Math.ceil((paths + 0.5) * WIDTH * HEIGHT * rate ** 2), 4096);
  const report = lab.bench(scene, { ...TRACED, method, ...held, path_budget, ...course, 'frame-dir': folder }, ['--no-flip']);
  return { report, picture: (/** @type {number} */ frame) => join(folder, `${String(frame).padStart(5, '0')}.png`) };
}

/** The rays and the time so far, and the error, after 1, 2, 4 frames and so on. @param {Lab} lab @param {string} scene @param {Run} run @param {string} reference */
function still(lab, scene, run, reference) {
  const { paths, frames } = run;
  const { report, picture } = record(lab, scene, run, { paths, frames, degrees: 0 });
  const ends = [1, 2, 4, 8, 16].filter((end) => end <= frames);
  const flips = lab.flips(
    reference,
    ends.map((end) => picture(end - 1)),
  );
  return ends.map((end, index) => {
    /** @type {Row[]} */
    const spent = report.per_frame.slice(0, end);
    const [rays, ms] = [spent.reduce((sum, frame) => sum + frame.rays, 0), spent.reduce((sum, frame) => sum + frame.ms.frame, 0)];
    return { scene, camera: 'still', method: run.method, rate: run.rate, rays, ms, flip: flips[index] };
  });
}

/** The sway ends at the reference's view. @param {Lab} lab @param {string} scene @param {Run} run @param {string} reference */
function moving(lab, scene, run, reference) {
  const frames = SWAY_FRAMES + 1;
  const { report, picture } = record(lab, scene, run, { paths: 1, frames, path: 'sway', degrees: (180 * frames) / SWAY_FRAMES });
  // Forward rendering gives one view the same noise every time, but any other view new noise, as another seed does.
  const reseeded = run.method === 'forward' && record(lab, scene, run, { paths: 1, frames: 1, degrees: 0, seed: 100 });
  const flicker = reseeded ? meanDifference(picture(0), reseeded.picture(0)) : meanDifference(picture(SWAY_FRAMES / 2 - 1), picture(SWAY_FRAMES / 2 + 1));
  const [flip] = lab.flips(reference, [picture(SWAY_FRAMES)]);
  return { scene, camera: 'moving', method: run.method, rate: run.rate, rays: report.rays, ms: report.ms.frame, flip, flicker };
}

/** One scene's rows, with rays and time as multiples of those of `forward`'s first frame. @param {Row[]} rows @param {string} scene @param {string} camera @returns {Row[]} */
function relative(rows, scene, camera) {
  const own = matching(rows, { scene, camera });
  return own.map((row) => ({ ...row, rays: row.rays / own[0].rays, ms: row.ms / own[0].ms }));
}

/** Reads a curve at so many rays, between its points and on logarithmic axes. @param {Row[]} curve @param {number} rays */
function errorAt(curve, rays) {
  const next = curve.findIndex((row, index) => index > 0 && row.rays >= 0.98 * rays);
  if (next < 0 || curve[0].rays > 1.02 * rays) return Infinity;
  const [before, after] = [curve[next - 1], curve[next]];
  return before.flip * (after.flip / before.flip) ** (Math.log(rays / before.rays) / Math.log(after.rays / before.rays));
}

/** The error of a still view, as the three ideas are added one by one. @param {Row[]} rows @param {string} scene @param {number} rays */
function steps(rows, scene, rays) {
  const curves = relative(rows, scene, 'still');
  const least = (/** @type {Run[]} */ runs) => Math.min(...runs.map(({ method, rate }) => errorAt(matching(curves, { method, rate }), rays)));
  const [forward, screen, tight] = ['forward', 'screen', 'tight'].map((method) => RUNS.filter((run) => run.method === method));
  return [forward, screen.slice(0, 1), screen.slice(1), tight].map(least);
}

/** @param {number} flip @param {number} before */
const change = (flip, before) =>
  Number.isFinite(flip) ? `${flip.toFixed(3)} (${flip < before ? '−' : '+'}${percent(Math.abs(flip / before - 1))})` : 'not measured';

/** @param {Row[]} rows @param {number} rays */
function stepTable(rows, rays) {
  const names = [
    'Every pixel, unfiltered (`forward`)',
    'With the filter (`screen`, rate 1)',
    'With sparse light too (`screen`, its best lower rate)',
    'With charts too (`tight`, its best rate)',
  ];
  const columns = scenesOf(rows).map((scene) => steps(rows, scene, rays).map((flip, index, all) => (index ? change(flip, all[index - 1]) : flip.toFixed(3))));
  return table(
    ['FLIP', ...scenesOf(rows).map((scene) => CHARTED_SCENES[scene])],
    names.map((name, index) => [name, ...columns.map((cells) => cells[index])]),
  );
}

/** @param {Row[]} rows */
const verdict = (
  rows,
) => `The table is for path-traced light in a still view at ${TRACED.size}. Every row casts as many rays as one path from each pixel takes, and adds one idea
to the row above it. Each cell is the FLIP error against a reference of hundreds of paths a pixel (0 is identical, and 1 the worst), and its change from that row.
The first two ideas need no atlas: \`screen\` has them in a small screen buffer, as games do.

${stepTable(rows, BUDGETS[0])}

For a single view, then, the charts gain little or nothing. With a moving camera they lose: \`screen\` has as little error or less, for the same rays or the same time.`;

/** @param {Row[]} rows @param {string} camera @param {[string, string]} cost Its key and its name. @param {string} [error] */
function panels(rows, camera, [key, name], error = 'flip') {
  const lines =
    camera === 'still'
      ? RUNS
      : ['forward', 'screen', 'tight'].map((method) => ({ method, rate: 0, color: { screen: '#d55e00', tight: '#0072b2' }[method] ?? '#000' }));
  return scenesOf(rows).map((scene) => ({
    title: CHARTED_SCENES[scene],
    axis: `${name}, where a frame of forward is 1`,
    isLogarithmic: true,
    series: lines.map(({ method, rate, color }) => ({
      name: rate && method !== 'forward' ? `${method} ${rate}` : method,
      color,
      points: matching(relative(rows, scene, camera), rate ? { method, rate } : { method }).map(
        (row) => /** @type {[number, number]} */ ([row[key], row[error]]),
      ),
    })),
  }));
}

/** @type {import('./lab.js').Experiment} */
export const traced = {
  needsCorpus: false,

  measure: (lab) =>
    lab.available(Object.keys(CHARTED_SCENES)).flatMap((scene) => {
      const { file, halvesApart } = convergedReference(lab, scene, TRACED, REFERENCE_PATHS[scene]);
      const runs = [...RUNS.flatMap((run) => still(lab, scene, run, file)), ...RUNS.map((run) => moving(lab, scene, run, file))];
      return [{ scene, camera: 'reference', paths: REFERENCE_PATHS[scene], halves_apart: halvesApart }, ...runs];
    }),

  headline(rows) {
    const [, , screen, tight] = steps(rows, 'sponza', BUDGETS[0]);
    return [['Traced light, one still view, equal rays: error', tight.toFixed(3), screen.toFixed(3)]];
  },

  meaning: (rows) => `### With traced light, the filter gives the most, and the charts little or nothing

${verdict(rows)}

Each line below is one method at one rate, as its light settles. [Traced light](#traced-light) has time, motion and flicker.

${savePlot('traced', 'Error against rays, with traced light and a still camera', panels(rows, 'still', ['rays', 'rays']))}`,

  describe(rows) {
    const references = matching(rows, { camera: 'reference' }).map((row) => [CHARTED_SCENES[row.scene], grouped(row.paths), row.halves_apart.toFixed(3)]);
    const inMotion = RUNS.map(({ method, rate }) => [
      `\`${method}\``,
      rate,
      ...scenesOf(rows).flatMap((scene) =>
        matching(relative(rows, scene, 'moving'), { method, rate }).map((row) => `${row.rays.toFixed(3)} / ${row.flip.toFixed(3)} / ${row.flicker.toFixed(2)}`),
      ),
    ]);
    return `## Traced light

Each method draws a view at ${TRACED.size} with [path tracing](traced.md). \`screen\` and \`tight\` have \`holds=light\`, and share their denoiser and their history.
The reference is the mean of two halves, which \`forward\` draws without a filter and with random numbers of their own. The halves differ by twice
the noise that is left in their mean, and that noise counts against every method. Sponza's is the largest, as nearly all of its light is indirect.

${table(['Reference', 'Paths a pixel', 'FLIP between its halves'], references)}

### A still camera

[The first table](#what-the-figures-mean) has the error at the rays of ${BUDGETS[0]} path a pixel. This one is at the rays of ${BUDGETS[1]}. Both are read from the curves, between their points.

${stepTable(rows, BUDGETS[1])}

The points are after 1, 2, 4 frames and so on. A frame adds up to one path a pixel, and time includes drawing every one of those frames.

${savePlot('traced-time', 'Error against time, with traced light and a still camera', panels(rows, 'still', ['ms', 'time']))}

### A moving camera

The camera slides to its right by a hundredth of the scene's radius, and back, in ${SWAY_FRAMES} frames. The light starts from nothing, and each sample gains one path a frame. Each line
is a method across its rates, and the error is that of the last frame.

${savePlot('traced-moving', 'Error against the rays of a frame, with a moving camera', panels(rows, 'moving', ['rays', 'rays']))}

${savePlot('traced-moving-time', 'Error against the time of a frame, with a moving camera', panels(rows, 'moving', ['ms', 'time']))}

The frames before and after the camera turns back show the same view. Flicker is their mean difference, in levels of 255. \`forward\` starts again in every frame,
so its flicker is that between two seeds. Each cell gives a frame's rays
as a share of \`forward\`'s, then FLIP, and then flicker.

${table(['Method', 'Rate', ...scenesOf(rows).map((scene) => CHARTED_SCENES[scene])], inMotion)}`;
  },
};
