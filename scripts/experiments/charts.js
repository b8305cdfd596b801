// What the charts give with direct light, and what they cost: `tight` against `screen`, which has all else in common with it.

import { atlasing, matching } from './lab.js';
import { CHARTED_SCENES, scenesOf, grouped, percent, table } from './markdown.js';

/** @typedef {import('./lab.js').Row} Row */

const LIT = { size: '960x540', lights: 100, holds: 'light', frames: 3 };
const RATE = 0.25;
const FIGURES = ['flip', 'shaded_texels', 'ms', 'forward_ms'];
/** @type {Record<string, string>} */
const KINDS = {
  sparse: 'Sparse light alone (`screen`, `filter=bilinear`)',
  screen: 'With a filter that follows edges (`screen`)',
  tight: 'With charts too (`tight`)',
  matched: "`screen` at the rate that has `tight`'s samples",
};

const time = (/** @type {Row} */ row) => row.ms.frame / row.forward_ms;

/** @param {Row[]} rows @param {(row: Row) => string} cell */
const byKind = (rows, cell) =>
  table(
    ['', ...scenesOf(rows).map((scene) => CHARTED_SCENES[scene])],
    Object.entries(KINDS).map(([kind, name]) => [name, ...matching(rows, { kind }).map(cell)]),
  );

/** @param {Row[]} rows */
const verdict = (
  rows,
) => `The next table is for direct light from ${LIT.lights} extra lights at ${LIT.size}, which are evaluated at rate ${RATE}, while materials are evaluated at every pixel. Each cell gives the frame's
time as a share of \`forward\`'s, and then the FLIP error against it. Sparse light saves the time. The extra lights have no range, and no method culls them, so
a renderer that culls its lights would have less to save.

${byKind(rows, (row) => `${time(row).toFixed(2)} / ${row.flip.toFixed(4)}`)}`;

/** @type {import('./lab.js').Experiment} */
export const charts = {
  needsCorpus: false,

  measure: (lab) =>
    lab.available(Object.keys(CHARTED_SCENES)).flatMap((scene) => {
      /** @param {string} kind @param {import('./lab.js').Settings} settings @returns {Row} */
      const run = (kind, settings) => ({ kind, ...lab.row(scene, { ...LIT, method: 'screen', rate: RATE, ...settings }, FIGURES) });
      const [sparse, screen, tight] = [run('sparse', { filter: 'bilinear' }), run('screen', {}), run('tight', { method: 'tight', atlas: 512 })];
      // Smooth materials are lit at their pixels, so the samples are a constant plus a multiple of the rate's square.
      const doubled = lab.bench(scene, { ...LIT, method: 'screen', rate: 2 * RATE }, ['--no-flip']);
      const growth = (3 * (tight.shaded_texels - screen.shaded_texels)) / (doubled.shaded_texels - screen.shaded_texels);
      return [sparse, screen, tight, run('matched', { rate: RATE * Math.sqrt(1 + growth) })];
    }),

  meaning: (rows) => `### With direct light, sparse light saves the time, and the charts save some error

${verdict(rows)}

[What the charts cost](#what-the-charts-cost) has the profile.`,

  describe(rows) {
    const lines = scenesOf(rows).flatMap((scene) =>
      ['screen', 'tight', 'matched']
        .flatMap((kind) => matching(rows, { scene, kind }))
        .map(({ method, rate, shaded_texels, ms, forward_ms }) => [
          CHARTED_SCENES[scene],
          `\`${method}\`, rate ${rate.toFixed(2)}`,
          grouped(shaded_texels),
          ...[ms.visibility, atlasing(ms), ms.shade, ms.resolve].map((spent) => (spent / forward_ms).toFixed(3)),
        ]),
    );
    const ratios = scenesOf(rows).map((scene) => {
      const [tight, matched] = ['tight', 'matched'].map((kind) => matching(rows, { scene, kind })[0]);
      return [CHARTED_SCENES[scene], (time(tight) / time(matched)).toFixed(2), percent(tight.flip / matched.flip)];
    });
    return `## What the charts cost

These are the runs of [the table for direct light](#what-the-figures-mean), over ${LIT.frames} frames, with each stage's time as a share of a frame of \`forward\`.
Atlasing is stages 2 to 5. An atlas also pays for samples around the borders of its charts.

${table(['Scene', 'Method', 'Samples', 'Visibility', 'Atlasing', 'Shade', 'Resolve'], lines)}

${table(['At equal samples', "`tight`'s time over `screen`'s", "Its FLIP as a share of `screen`'s"], ratios)}`;
  },
};
