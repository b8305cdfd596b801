// What each switch of `tight` gives, added one at a time.

import { grouped, table } from './markdown.js';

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

/** @param {import('./lab.js').Row[]} rows @param {(row: import('./lab.js').Row) => number} figure */
const guidedOver = (rows, figure) => `${((100 * figure(rows[STEPS.length + 1])) / figure(rows[STEPS.length])).toFixed(0)}%`;

/** @type {import('./lab.js').Experiment} */
export const ingredients = {
  measure(lab) {
    const switches = { ...NONE };
    const steps = STEPS.map(([, change]) => {
      Object.assign(switches, change);
      return lab.row('sponza', { method: 'tight', atlas: 1024, ...switches }, ['stretch_l2', 'flip', 'effective_rate', 'boxes']);
    });
    const low = { method: 'tight', size: '960x540', rate: 0.25, frames: 2, degrees: 180 };
    return [...steps, ...[false, true].map((guided) => lab.row('breakfast-room', { ...low, guided }, ['flip', 'ms']))];
  },

  describe: (rows) => `## What each ingredient of tight gives

Sponza in a 1K atlas, which has half as many texels as the frame has pixels.

${table(
  ['Ingredients', 'Stretch', 'FLIP', 'Shaded texels a pixel', 'Boxes'],
  rows.slice(0, STEPS.length).map((row, step) => [STEPS[step][0], row.stretch_l2.toFixed(2), row.flip.toFixed(4), row.effective_rate.toFixed(2), grouped(row.boxes)]),
)}

\`guided\` is on for its speed: it reads no triangles. On Breakfast Room at 960x540 and rate 0.25, it takes the resolve to
${guidedOver(rows, (row) => row.ms.resolve)} of its time, and FLIP to ${guidedOver(rows, (row) => row.flip)}.`,
};
