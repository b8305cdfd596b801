// Depth of field and foveation at their defaults.

import { matching } from './lab.js';
import { percent, table } from './markdown.js';

/** @type {import('./lab.js').Experiment} */
export const effects = {
  measure: (lab) =>
    ['fastatlas', 'tight'].flatMap((method) =>
      ['none', 'dof', 'foveated'].map((effect) => lab.row('sponza', { method, effect, lights: 100 }, ['shaded_texels', 'flip'])),
    ),

  describe(rows) {
    const lines = rows.filter((row) => row.effect !== 'none').map(({ method, effect, shaded_texels, flip }) => {
      const [full] = matching(rows, { method, effect: 'none' });
      return [`\`${method}\``, `\`${effect}\``, percent(shaded_texels / full.shaded_texels), flip.toFixed(3)];
    });
    return `## Depth of field and foveation

Sponza with \`lights=100\` and a 2K atlas. Texels are those of both atlases, against the method's own without an effect. FLIP is
against the same effect on \`forward\`.

${table(['Method', '`effect`', 'Texels shaded', 'FLIP'], lines)}`;
  },
};
