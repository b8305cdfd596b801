// Temporal reuse over one refresh period.

import { matching } from './lab.js';
import { percent, table } from './markdown.js';

const COURSE = { lights: 100, refresh: 10, frames: 10, degrees: 12 };

/** @type {import('./lab.js').Experiment} */
export const reuse = {
  measure: (lab) =>
    ['fastatlas', 'tight'].flatMap((method) =>
      ['off', 'atlas', 'reproject'].map((reuse) =>
        lab.row('sponza', { method, reuse, ...COURSE, ...(reuse === 'off' && { frames: 3 }) }, ['reused_between_refreshes', 'flip', 'ms', 'forward_ms']),
      ),
    ),

  describe(rows) {
    const shading = (/** @type {import('./lab.js').Row} */ row) => row.ms.shade / row.forward_ms;
    const lines = rows.map((row) => [
      `\`${row.method}\``,
      `\`${row.reuse}\``,
      percent(row.reused_between_refreshes ?? 0, 1),
      percent(1 - shading(row) / shading(matching(rows, { method: row.method, reuse: 'off' })[0])),
      row.flip.toFixed(3),
    ]);
    return `## Temporal reuse

Sponza with \`lights=100\` and a 2K atlas, turning 1.2° a frame through one period of \`refresh=10\`. Time and FLIP include the
refresh; \`off\` takes 3 frames of the same arc. The paper, with an 8K atlas, reuses 90% and saves 33%, at a FLIP of 0.04 against reprojection's 0.05.

${table(['Method', '`reuse`', 'Reused between refreshes', 'Shading time saved', 'FLIP'], lines)}`;
  },
};
