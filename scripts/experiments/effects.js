// Depth of field and foveation at their defaults.

import { matching } from './lab.js';
import { percent, table } from './markdown.js';

const SETUPS = [{ method: 'tight', atlas: 2048 }, { method: 'tight', atlas: 4096 }, { method: 'fastatlas', atlas: 4096 }];

/** @type {import('./lab.js').Experiment} */
export const effects = {
  measure: (lab) =>
    SETUPS.flatMap((setup) =>
      ['none', 'dof', 'foveated'].map((effect) => lab.row('sponza', { ...setup, effect, lights: 100 }, ['shaded_texels', 'flip'])),
    ),

  describe(rows) {
    const lines = rows.filter((row) => row.effect !== 'none').map(({ method, atlas, effect, shaded_texels, flip }) => {
      const [full] = matching(rows, { method, atlas, effect: 'none' });
      return [`\`${method}\``, atlas, `\`${effect}\``, percent(shaded_texels / full.shaded_texels), flip.toFixed(3)];
    });
    return `## Depth of field and foveation

Sponza with \`lights=100\`. Texels are those of both atlases, against the method's own without an effect. FLIP is
against the same effect on \`forward\`.

${table(['Method', 'Atlas', '`effect`', 'Texels shaded', 'FLIP'], lines)}`;
  },
};
