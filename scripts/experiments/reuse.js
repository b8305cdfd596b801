// Temporal reuse over one refresh period.

import { matching } from './lab.js';
import { percent, table } from './markdown.js';

const COURSE = { lights: 100, refresh: 10, frames: 10, degrees: 12 };
const PAPER = [
  ['Paper', '`atlas`', '90% / 79%', '33%', '0.04 / 0.05'],
  ['Paper', '`reproject`', '90% / 78%', '', '0.05 / 0.07'],
];

/** @type {import('./lab.js').Experiment} */
export const reuse = {
  measure: (lab) =>
    ['fastatlas', 'tight'].flatMap((method) =>
      ['off', 'atlas', 'reproject'].map((reuse) => {
        const figures = ['reused_between_refreshes', 'flip', 'ms', 'forward_ms', 'per_frame'];
        const { per_frame, ...row } = lab.row('sponza', { method, reuse, ...COURSE, ...(reuse === 'off' && { frames: 3 }) }, figures);
        const between = (/** @type {string} */ key) => per_frame.slice(1).map((/** @type {import('./lab.js').Row} */ frame) => frame[key]);
        return { ...row, least_reused: Math.min(...between('reused')), worst_flip: Math.max(...between('flip')) };
      }),
    ),

  describe(rows) {
    const shading = (/** @type {import('./lab.js').Row} */ row) => row.ms.shade / row.forward_ms;
    const lines = rows.map((row) => [
      `\`${row.method}\``,
      `\`${row.reuse}\``,
      `${percent(row.reused_between_refreshes ?? 0, 1)} / ${percent(row.least_reused, 1)}`,
      percent(1 - shading(row) / shading(matching(rows, { method: row.method, reuse: 'off' })[0])),
      `${row.flip.toFixed(3)} / ${row.worst_flip.toFixed(3)}`,
    ]);
    return `## Temporal reuse

Sponza with \`lights=100\` and a 2K atlas, turning 1.2° a frame through one period of \`refresh=10\`. Two figures are the mean and the
worst frame. Time and the mean FLIP include the refresh; \`off\` takes 3 frames of the same arc. The paper has an 8K atlas.

${table(['Method', '`reuse`', 'Reused between refreshes', 'Shading time saved', 'FLIP'], [...lines, ...PAPER])}`;
  },
};
