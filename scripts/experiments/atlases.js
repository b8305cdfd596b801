// The paper's main experiment: every method in atlases of a fixed size.

import { matching } from './lab.js';
import { SCENES, series, table } from './markdown.js';

const SIDES = [8192, 4096, 2048];
const LONG_TURN = { method: 'fastatlas', atlas: 2048, frames: 30 };

/** With the paper's averages at those sides. @type {{method: string, packer: string, paper: Record<string, number[]>}[]} */
const METHODS = [
  { method: 'tight', packer: 'auto', paper: {} },
  { method: 'fastatlas', packer: 'auto', paper: { flip: [0.036, 0.039, 0.064], stretch_l2: [1.01, 1.04, 1.59], stretch_linf: [1.01, 1.04, 1.59] } },
  { method: 'meshlet', packer: 'auto', paper: { flip: [0.061, 0.07, 0.159], stretch_l2: [1.54, 1.96, 16.77], stretch_linf: [3.66, 3.82, 37.61] } },
  { method: 'sas', packer: 'auto', paper: { flip: [0.062, 0.062, 0.083], stretch_l2: [3.58, 3.58, 6.91], stretch_linf: [23.63, 23.67, 33.39] } },
  { method: 'static', packer: 'auto', paper: { flip: [0.09, 0.139, 0.158], stretch_l2: [3.05, 7.9, 11.85], stretch_linf: [11.19, 26.75, 37.26] } },
  { method: 'fastatlas', packer: 'superblock', paper: { flip: [0.061, 0.065, 0.126] } },
  { method: 'meshlet', packer: 'fold', paper: { flip: [0.038, 0.044, 0.082] } },
];

/** @param {import('./lab.js').Row[]} rows @param {string} figure @param {number} digits */
function figureTable(rows, figure, digits) {
  const line = (/** @type {typeof METHODS[0]} */ { method, packer, paper }) => [
    packer === 'auto' ? `\`${method}\`` : `\`${method}\`, \`${packer}\` packer`,
    ...Object.keys(SCENES).map((scene) =>
      matching(rows, { scene, method, packer }).map((row) => row[figure].toFixed(digits) + (row.unpacked_frames ? '†' : '')).join(' / '),
    ),
    series(paper[figure], digits),
  ];
  return table(['Method', ...Object.values(SCENES), 'Paper'], METHODS.map(line));
}

/** @param {import('./lab.js').Lab} lab @param {string} scene @param {import('./lab.js').Settings} settings */
function measure(lab, scene, settings) {
  const figures = ['flip', 'stretch_l2', 'stretch_linf', 'effective_rate', 'superblock', 'per_frame'];
  const { per_frame, ...row } = lab.row(scene, settings, figures);
  const unpacked = (/** @type {import('./lab.js').Row} */ frame) => /as one chart/.test(frame.warnings.join());
  return { ...row, unpacked_frames: per_frame.filter(unpacked).length };
}

/** @type {import('./lab.js').Experiment} */
export const atlases = {
  measure: (lab) => [
    ...Object.keys(SCENES).flatMap((scene) =>
      METHODS.flatMap(({ method, packer }) => SIDES.map((atlas) => measure(lab, scene, { method, packer, atlas }))),
    ),
    { scene: 'sponza', ...LONG_TURN, stretch_l2: lab.bench('sponza', LONG_TURN, ['--no-flip']).stretch_l2 },
  ],

  describe: (rows) => `## Atlases of 8K, 4K and 2K

Each cell is 8K / 4K / 2K. [Rival atlases](rivals.md#how-they-rank) says why the ranking differs from the paper's.${
    rows.some((row) => row.unpacked_frames) ? `\n† Some frames could not be packed and were shaded as one chart, which flatters the method.` : ''
  }

### FLIP

${figureTable(rows, 'flip', 3)}

### L2 stretch

${figureTable(rows, 'stretch_l2', 2)}

The paper's fold is sensitive to where its rows happen to end, so its scale jumps from frame to frame. Over ${LONG_TURN.frames} frames,
\`fastatlas\`'s stretch on Sponza at 2K is ${matching(rows, LONG_TURN)[0].stretch_l2.toFixed(2)}.

### L∞ stretch

${figureTable(rows, 'stretch_linf', 2)}`,
};
