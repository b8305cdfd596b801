// Depth of field and foveation at their defaults.

import { percent, table } from './markdown.js';

const SETUPS = [
  { method: 'tight', atlas: 2048 },
  { method: 'tight', atlas: 4096 },
  { method: 'fastatlas', atlas: 4096 },
];

/** @type {import('./lab.js').Experiment} */
export const effects = {
  measure: (lab) =>
    SETUPS.flatMap((setup) => {
      const full_texels = lab.bench('sponza', setup, ['--no-flip']).shaded_texels;
      const run = (/** @type {string} */ effect) => lab.row('sponza', { ...setup, effect, lights: 100 }, ['shaded_texels', 'flip']);
      return ['dof', 'foveated'].map((effect) => ({ ...run(effect), full_texels }));
    }),

  describe: (rows) => `## Depth of field and foveation

Sponza with \`lights=100\`. Texels are those of both atlases, against the method's own without an effect. FLIP is against the
same effect on \`forward\`.

${table(
  ['Method', 'Atlas', '`effect`', 'Texels shaded', 'FLIP'],
  rows.map((row) => [`\`${row.method}\``, row.atlas, `\`${row.effect}\``, percent(row.shaded_texels / row.full_texels), row.flip.toFixed(3)]),
)}`,
};
