// The paper's tables at 3840x2160.

import { SIDES, cell, footnote, measureAtlas, plotBySide } from './atlases.js';
import { matching } from './lab.js';
import { series, table } from './markdown.js';

const COURSE = { size: '3840x2160', frames: 3 };
const RATES = [0.5, 0.25, 0.125];

/** The paper's FLIP and L2 stretch at each side. @type {Record<string, number[][]>} */
const BY_SIDE = {
  fastatlas: [
    [0.033, 0.055, 0.102],
    [1.04, 1.55, 3.21],
  ],
  tight: [],
  meshlet: [
    [0.061, 0.126, 0.238],
    [1.97, 11.36, 73.33],
  ],
  sas: [
    [0.07, 0.077, 0.118],
    [6.41, 6.86, 17.14],
  ],
  static: [
    [0.123, 0.171, 0.187],
    [6.13, 15.9, 23.71],
  ],
};
/** Its FLIP at each rate. @type {Record<string, number[]>} */
const BY_RATE = { fastatlas: [0.069, 0.116, 0.162], upsample: [0.088, 0.14, 0.194], meshlet: [0.098, 0.149, 0.194] };

/** @type {import('./lab.js').Experiment} */
export const uhd = {
  measure: (lab) => [
    ...Object.keys(BY_SIDE).flatMap((method) => SIDES.map((atlas) => measureAtlas(lab, 'sponza', { ...COURSE, method, atlas, rate: 1 }))),
    ...Object.keys(BY_RATE).flatMap((method) => RATES.map((rate) => lab.row('sponza', { ...COURSE, method, atlas: 8192, rate }, ['flip']))),
  ],

  meaning: (rows) => plotBySide('uhd', COURSE.size, [(method) => matching(rows, { method, rate: 1 }).map(({ flip }) => flip), (method) => BY_SIDE[method][0]]),

  describe(rows) {
    const bySide = Object.entries(BY_SIDE).map(([method, [flip, stretch]]) => {
      const own = matching(rows, { method, rate: 1 });
      return [`\`${method}\``, cell(own, 'flip', 3), series(flip, 3), cell(own, 'stretch_l2', 2), series(stretch, 2)];
    });
    const byRate = Object.entries(BY_RATE).map(([method, flip]) => [
      `\`${method}\``,
      cell(
        matching(rows, { method }).filter(({ rate }) => rate < 1),
        'flip',
        3,
      ),
      series(flip, 3),
    ]);
    return `## At 3840x2160

Sponza, over ${COURSE.frames} frames. Each cell is 8K / 4K / 2K.${footnote(rows)}

${table(['Method', 'FLIP', 'Paper', 'L2 stretch', 'Paper'], bySide)}

At rates of 50% / 25% / 12.5%, in an 8K atlas:

${table(['Method', 'FLIP', 'Paper'], byRate)}`;
  },
};
