// What each switch of `tight` gives, added one at a time.

import { matching } from './lab.js';
import { grouped, series, table } from './markdown.js';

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
    return STEPS.flatMap(([, change], step) => {
      Object.assign(switches, change);
      const figures = ['stretch_l2', 'flip', 'effective_rate', 'boxes'];
      return [2048, 1024].map((atlas) => ({ step, ...lab.row('sponza', { method: 'tight', atlas, ...switches }, figures) }));
    });
  },

  describe(rows) {
    const lines = STEPS.map(([name], step) => {
      const runs = matching(rows, { step });
      const cell = (/** @type {string} */ figure, /** @type {number} */ digits) => series(runs.map((run) => run[figure]), digits);
      return [name, cell('stretch_l2', 2), cell('flip', 4), cell('effective_rate', 2), grouped(runs[0].boxes)];
    });
    return `## What each ingredient of tight gives

Sponza, with atlases of 2K / 1K.

${table(['Ingredients', 'Stretch', 'FLIP', 'Shaded texels a pixel', 'Boxes'], lines)}`;
  },
};
