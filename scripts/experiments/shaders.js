// What the compilers of real GPUs make of the costliest shaders.

import { join } from 'node:path';
import { ROOT, flags, matching } from './lab.js';
import { grouped, table } from './markdown.js';

/** @typedef {import('./lab.js').Row} Row */

const TOY_CAR = 'looks/ToyCar/ToyCar.gltf';
/** @type {{name: string, file?: string, settings: import('./lab.js').Settings, shaders: Record<string, string>}[]} */
const FRAMES = [
  { name: 'Built-in', settings: { method: 'forward' }, shaders: { forward_fragment: '`forward` shades a pixel' } },
  { name: 'Built-in', settings: { method: 'fastatlas' }, shaders: { shade_texels: '`fastatlas` shades a texel' } },
  { name: 'Built-in', settings: { method: 'tight' }, shaders: { shade_texels: '`tight` shades a texel' } },
  {
    name: 'ToyCar',
    file: TOY_CAR,
    settings: { method: 'tight', lighting: 'traced', paths: 1 },
    shaders: { shade_texels: '`tight` shades a traced texel', accumulate_light: 'A path is traced', accumulate_reflections: 'A reflection is traced' },
  },
];

/** @type {import('./lab.js').Experiment} */
export const shaders = {
  measure: (lab) =>
    FRAMES.flatMap(({ name, file, settings, shaders: wanted }) => {
      /** @type {Row[]} */
      const rows = JSON.parse(lab.run(join(ROOT, 'scripts/shader-stats'), [...(file ? [join(lab.corpus, file)] : []), ...flags(settings), '--json']));
      return Object.entries(wanted).flatMap(([shader, job]) => matching(rows, { shader }).map((row) => ({ scene: name, job, ...row })));
    }),

  describe(rows) {
    const gpus = [...new Set(rows.map((row) => row.gpu))];
    const cell = (/** @type {Row} */ row) => [grouped(row.instructions), row.registers, row.spills, grouped(row.occupancy)].join(' / ');
    const lines = matching(rows, { gpu: gpus[0] }).map(({ scene, job }) => [scene, job, ...matching(rows, { scene, job }).map(cell)]);
    return `## Shaders on real GPUs' compilers

These are counts, not times: Mesa's compilers for three GPUs have compiled the shaders, and nothing has run them. Each cell gives instructions, registers, spills and occupancy, for the
worst material of the scene. [Devices](devices.md#shaders-on-real-gpus-compilers) explains the units, which differ between the GPUs.

${table(['Scene', 'Shader', ...gpus], lines)}`;
  },
};
