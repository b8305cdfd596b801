// The paper's main experiment: every method in atlases of a fixed size.

import { matching } from './lab.js';
import { SCENES, rounded, series, table } from './markdown.js';
import { savePlot } from './plot.js';

export const SIDES = [8192, 4096, 2048];
const LONG_TURN = { method: 'fastatlas', atlas: 2048, frames: 30 };

/** With the paper's averages at those sides. @type {{method: string, packer: string, paper: Record<string, number[]>}[]} */
const METHODS = [
  { method: 'tight', packer: 'auto', paper: {} },
  { method: 'fastatlas', packer: 'auto', paper: { flip: [0.036, 0.039, 0.064], stretch_l2: [1.01, 1.04, 1.59], stretch_linf: [1.01, 1.04, 1.59] } },
  { method: 'meshlet', packer: 'auto', paper: { flip: [0.061, 0.07, 0.159], stretch_l2: [1.54, 1.96, 16.77], stretch_linf: [3.66, 3.82, 37.61] } },
  { method: 'meshlet_uv', packer: 'auto', paper: {} },
  { method: 'sas', packer: 'auto', paper: { flip: [0.062, 0.062, 0.083], stretch_l2: [3.58, 3.58, 6.91], stretch_linf: [23.63, 23.67, 33.39] } },
  { method: 'static', packer: 'auto', paper: { flip: [0.09, 0.139, 0.158], stretch_l2: [3.05, 7.9, 11.85], stretch_linf: [11.19, 26.75, 37.26] } },
  { method: 'fastatlas', packer: 'superblock', paper: { flip: [0.061, 0.065, 0.126], stretch_l2: [1.55, 1.69, 8.41], stretch_linf: [3.54, 3.55, 17.89] } },
  { method: 'meshlet', packer: 'fold', paper: { flip: [0.038, 0.044, 0.082], stretch_l2: [1.01, 1.11, 2.05], stretch_linf: [1.01, 1.11, 2.05] } },
];

/** @param {import('./lab.js').Row[]} rows One for each side. @param {string} figure @param {number} digits */
export const cell = (rows, figure, digits) => rows.map((row) => rounded(row[figure], digits) + (row.unpacked_frames ? '†' : '')).join(' / ');

/** @param {import('./lab.js').Row[]} rows */
export const footnote = (rows) =>
  rows.some((row) => row.unpacked_frames) ? '\n† Some frames could not be packed and were shaded as one chart, which flatters the method.' : '';

/** @param {import('./lab.js').Row[]} rows @param {string} figure @param {number} digits */
function figureTable(rows, figure, digits) {
  const line = (/** @type {typeof METHODS[0]} */ { method, packer, paper }) => [
    packer === 'auto' ? `\`${method}\`` : `\`${method}\`, \`${packer}\` packer`,
    ...Object.keys(SCENES).map((scene) => cell(matching(rows, { scene, method, packer }), figure, digits)),
    series(paper[figure], digits),
  ];
  return table(['Method', ...Object.values(SCENES), 'Paper'], METHODS.map(line));
}

/** @param {import('./lab.js').Lab} lab @param {string} scene @param {import('./lab.js').Settings} settings */
export function measureAtlas(lab, scene, settings) {
  const figures = ['flip', 'stretch_l2', 'stretch_linf', 'effective_rate', 'superblock', 'per_frame'];
  const { per_frame, ...row } = lab.row(scene, settings, figures);
  const unpacked = (/** @type {import('./lab.js').Row} */ frame) => Object.values(frame.warning_kinds).some(({ kind }) => kind === 'misfit');
  return { ...row, unpacked_frames: per_frame.filter(unpacked).length };
}

const COLORS = { tight: '#cc79a7', fastatlas: '#0072b2', meshlet: '#d55e00', sas: '#009e73', static: '#000' };

/**
 * Sponza's error against the atlas's side, beside the paper's, on one scale.
 *
 * @param {string} name @param {string} size
 * @param {((method: string) => number[] | undefined)[]} flips Ours and the paper's, at each side.
 */
export function plotBySide(name, size, flips) {
  const mostError = Math.max(...flips.flatMap((flipsOf) => Object.keys(COLORS).flatMap((method) => flipsOf(method) ?? [])));
  const panels = flips.map((flipsOf, index) => ({
    title: `${['Sponza', 'The paper'][index]}, ${size}`,
    axis: "the atlas's side, in K texels",
    mostError,
    series: Object.entries(COLORS).map(([method, color]) => ({
      name: method,
      color,
      points: (flipsOf(method) ?? []).map((flip, side) => /** @type {[number, number]} */ ([SIDES[side] / 1024, flip])),
    })),
  }));
  return savePlot(name, `Error against the atlas's size at ${size}, here and in the paper`, panels);
}

/** @type {import('./lab.js').Experiment} */
export const atlases = {
  measure: (lab) => [
    ...Object.keys(SCENES).flatMap((scene) =>
      METHODS.flatMap(({ method, packer }) => SIDES.map((atlas) => measureAtlas(lab, scene, { method, packer, atlas }))),
    ),
    { scene: 'sponza', ...LONG_TURN, stretch_l2: lab.bench('sponza', LONG_TURN, ['--no-flip']).stretch_l2 },
  ],

  meaning: (rows) => `### The paper's method holds up in a small atlas

On Sponza, as in the paper, \`fastatlas\` has less error than its rivals when room is short. [\`tight\`](tight.md) has less still.
[The tables](#atlases-of-8k-4k-and-2k), and [those at 3840x2160](#at-3840x2160).

${plotBySide('atlases', '1920x1080', [
  (method) => matching(rows, { scene: 'sponza', method, packer: 'auto' }).map(({ flip }) => flip),
  (method) => matching(METHODS, { method, packer: 'auto' })[0].paper.flip,
])}`,

  describe: (rows) => `## Atlases of 8K, 4K and 2K

Each cell is 8K / 4K / 2K. [Rival atlases](rivals.md#how-they-rank) says why the ranking differs from the paper's.${footnote(rows)}

### FLIP

${figureTable(rows, 'flip', 3)}

At a stretch of 1, \`tight\`'s texels are the pixels. The error that is left is nearly all a difference of one level in 255, and depends on the driver: for Sponza's first frame,
it is a quarter as large with Mesa 22 as with Mesa 25.

### L2 stretch

${figureTable(rows, 'stretch_l2', 2)}

The paper's fold is sensitive to where its rows happen to end, so its scale jumps from frame to frame. Over ${LONG_TURN.frames} frames,
\`fastatlas\`'s stretch on Sponza at 2K is ${matching(rows, LONG_TURN)[0].stretch_l2.toFixed(2)}.

### L∞ stretch

${figureTable(rows, 'stretch_linf', 2)}`,
};
