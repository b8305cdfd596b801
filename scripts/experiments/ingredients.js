// What each switch of `tight` gives, added one at a time.

import { grouped, percent, table } from './markdown.js';

const NONE = { pixel_boxes: false, exact_fold: false, sparse: false, cell: 0, guided: false };

/** Each adds to those before it. @type {[string, import('./lab.js').Settings][]} */
const STEPS = [
  ['none, which is `fastatlas`', {}],
  ['+ `exact_fold`', { exact_fold: true }],
  ['+ `pixel_boxes`', { pixel_boxes: true }],
  ['+ `sparse`', { sparse: true }],
  ['+ `cell=64`', { cell: 64 }],
  ['+ `guided`, which is `tight`', { guided: true }],
  ['with `cell=32`', { cell: 32 }],
  ['with `cell=128`', { cell: 128 }],
];

/** @type {import('./lab.js').Experiment} */
export const ingredients = {
  measure(lab) {
    const switches = { ...NONE };
    return STEPS.map(([, change]) => {
      Object.assign(switches, change);
      return lab.row('sponza', { method: 'tight', atlas: 1024, ...switches }, ['stretch_l2', 'flip', 'effective_rate', 'boxes']);
    });
  },

  describe: (rows) => `## What each ingredient of tight gives

Sponza in a 1K atlas, which has half as many texels as the frame has pixels.

${table(
  ['Ingredients', 'Stretch', 'FLIP', 'Shaded texels a pixel', 'Boxes'],
  rows.map((row, step) => [STEPS[step][0], row.stretch_l2.toFixed(2), row.flip.toFixed(4), row.effective_rate.toFixed(2), grouped(row.boxes)]),
)}`,
};

/** @type {import('./lab.js').Experiment} */
export const guides = {
  measure: (lab) =>
    [false, true].map((guided) =>
      lab.row('breakfast-room', { method: 'tight', size: '960x540', rate: 0.25, frames: 31, guided }, ['flip', 'ms', 'forward_ms']),
    ),

  describe([plain, guided]) {
    const share = (/** @type {(row: import('./lab.js').Row) => number} */ figure) => percent(figure(guided) / figure(plain));
    return `\`guided\` spares the filter from reading triangles, which saves no time on a software adapter. On Breakfast Room at 960x540 and rate 0.25, over ${guided.frames} frames, the resolve takes
${share((row) => row.ms.resolve / row.forward_ms)} of its time without, at ${share((row) => row.flip)} of the FLIP.`;
  },
};
