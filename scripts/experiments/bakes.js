// How large and how sharp a bake is, and how long it takes.

import { join } from 'node:path';
import { flags, matching } from './lab.js';
import { grouped, table } from './markdown.js';
import { writeSheets } from './sheets.js';

/** @typedef {import('./lab.js').Row} Row */

/** @type {Record<string, import('./lab.js').Settings>} */
const BOXES = {
  'A view with 30° of turning, from a box of 0.5': { headbox: 0.5, headbox_turn: 30 },
  'A room, with the defaults': {},
  'A room, from a box of 1': { headbox: 1 },
};
/** The second has ten times the triangles. */
const SHEETS = [
  { sheets: 1, quads: 200 },
  { sheets: 1, quads: 632 },
];

/** The whole command is timed by the clock, loading included. @param {import('./lab.js').Lab} lab @param {string[]} files @param {import('./lab.js').Settings} settings */
function timedBake(lab, files, settings) {
  const start = performance.now();
  const { bytes, triangles, texels_a_degree } = JSON.parse(lab.runCommand(['bake', ...files, ...flags({ ...settings, out: join(lab.scratch, 'baked.glb') })]));
  return { bytes, triangles, texels_a_degree, ms: performance.now() - start };
}

/** @type {import('./lab.js').Experiment} */
export const bakes = {
  measure(lab) {
    const {
      files,
      camera: { eye, target },
    } = lab.view('sponza');
    const frame = lab.bench('sponza', { size: '1280x720' }, ['--no-flip']).ms.frame;
    const boxes = Object.entries(BOXES).map(([name, settings]) => ({ series: 'sponza', name, frame, ...timedBake(lab, files, { eye, target, ...settings }) }));
    const sheets = SHEETS.map((counts) => {
      const file = join(lab.scratch, `${counts.quads}.gltf`);
      writeSheets(file, counts);
      return { series: 'sheets', ...timedBake(lab, [file], { eye: '0,0,1', target: '0,0,0', bake_for: 'view' }) };
    });
    return [...boxes, ...sheets];
  },

  describe(rows) {
    const [small, large] = matching(rows, { series: 'sheets' });
    const lines = matching(rows, { series: 'sponza' }).map((row) => [
      row.name,
      (row.bytes / 1e6).toFixed(1),
      grouped(row.triangles),
      row.texels_a_degree.toFixed(1),
      grouped(row.ms / row.frame),
    ]);
    return `## Bakes

These are [bakes](bake.md) of Sponza, whose own files take 52 MB, at 1280x720 with direct light. The time is that of the whole command, in frames of \`fastatlas\` on the same adapter. On a GPU,
frames are far quicker while loading and encoding are not, so that ratio would be far larger.

${table(['Bake', 'MB', 'Triangles', 'Texels a degree', 'Time, in frames'], [...lines, ['Seurat’s defaults, for a box of about 1 all around', '', '72,000', '13', 'an offline run']])}

Seurat simplifies the scene into layered quads, where a bake only collapses the model's own edges. A sheet of ${grouped(2 * SHEETS[1].quads ** 2)} triangles bakes to ${grouped(large.triangles)}, and takes
${(large.ms / small.ms).toFixed(1)} times as long as a sheet with a tenth of them.`;
  },
};
