// The paper's smaller experiments: the clip, the number of scales, overshading and foldovers.

import { join } from 'node:path';
import { ROOT, atlasing, matching, pick } from './lab.js';
import { SCENES, percent, table } from './markdown.js';

/** @type {import('./lab.js').Experiment} */
export const clip = {
  measure: (lab) => Object.keys(SCENES).flatMap((scene) => [true, false].map((on) => lab.row(scene, { clip: on }, ['scale', 'flip']))),

  describe: (rows) => `## The clip

\`fastatlas\` in a 2K atlas. Each cell is scale / FLIP. The paper gives no figure: it shows one frame whose boxes shrink with the clip.
The clip never makes a box larger, but the fold's scale jumps with where its rows end, and can so come out lower.

${table(
  ['`clip`', ...Object.values(SCENES)],
  [true, false].map((on) => [String(on), ...matching(rows, { clip: on }).map(({ scale, flip }) => `${scale.toFixed(3)} / ${flip.toFixed(3)}`)]),
)}`,
};

/** The paper's atlasing time in a 2K atlas on an RTX 2080, in milliseconds. @type {Record<number, number>} */
const PAPER_ATLASING = { 16: 1.37, 32: 1.77 };

/** @type {import('./lab.js').Experiment} */
export const scales = {
  measure: (lab) => [16, 32, 64].map((count) => lab.row('sponza', { scales: count }, ['scale', 'flip', 'ms', 'forward_ms'])),

  describe(rows) {
    const time = (/** @type {import('./lab.js').Row} */ row) => atlasing(row.ms) / row.forward_ms;
    const paper = (/** @type {number} */ count) => (PAPER_ATLASING[count] ? (PAPER_ATLASING[count] / PAPER_ATLASING[16]).toFixed(2) : '');
    return `## 16, 32 and 64 scales

\`fastatlas\` on Sponza in a 2K atlas. The time of atlasing is against that with 16.

${table(
  ['`scales`', 'Scale', 'FLIP', 'Atlasing', 'Paper'],
  rows.map((row) => [row.scales, row.scale.toFixed(3), row.flip.toFixed(3), (time(row) / time(rows[0])).toFixed(2), paper(row.scales)]),
)}`;
  },
};

/** The first is the reference. */
const OVERSHADED = [
  { method: 'upsample', rate: 2 },
  { method: 'forward', rate: 1 },
  { method: 'fastatlas', rate: 2 },
  { method: 'tight', rate: 2 },
];

/** @type {import('./lab.js').Experiment} */
export const overshading = {
  measure(lab) {
    const frame = (/** @type {string} */ method, index = 0) => join(lab.scratch, method, `0000${index}.png`);
    return OVERSHADED.map((run) => {
      const report = lab.bench('sponza', { ...run, atlas: 8192, frames: 2, 'frame-dir': join(lab.scratch, run.method) }, ['--no-flip']);
      const errors = [0, 1].map((index) => JSON.parse(lab.once(['flip', frame('upsample', index), frame(run.method, index)]))[0]);
      return { ...run, ...pick(report, ['scale', 'effective_rate']), flip: (errors[0] + errors[1]) / 2 };
    });
  },

  describe: (rows) => `## Overshading

Sponza in an 8K atlas, over 2 opposite frames. FLIP is against supersampling: \`forward\` at 3840x2160, scaled down. An atlas at rate 2 smooths
shading but not outlines. The paper gives no error; its boxes fit at 99.5% of the rate.

${table(
  ['Method', 'Rate', 'Share of it that fits', 'Shaded samples a pixel', 'FLIP'],
  rows.slice(1).map((row) => [`\`${row.method}\``, row.rate, row.scale ? percent(row.scale, 1) : '', row.effective_rate.toFixed(2), row.flip.toFixed(3)]),
)}`,
};

/** @type {import('./lab.js').Experiment} */
export const foldovers = {
  measure(lab) {
    const view = { eye: '2.6,2.2,2.9', target: '0,2.3,0', fov: 45, size: '640x480', atlas: 2048 };
    const inputs = ['meshlet', 'meshlet_uv'].flatMap((method) => {
      lab.command(['render'], { ...view, method, out: join(lab.scratch, `${method}.png`) });
      return ['-i', join(lab.scratch, `${method}.png`)];
    });
    lab.run('ffmpeg', ['-y', ...inputs, '-filter_complex', 'hstack', '-q:v', '3', join(ROOT, 'docs/images/foldovers.jpg')]);
    return Object.keys(SCENES).map((scene) => lab.row(scene, { method: 'meshlet_uv', size: '64x64', frames: 1 }, ['folded_triangles', 'folded_charts']));
  },

  describe: (rows) => `## Foldovers

The paper gave up on \`meshlet_uv\`, because meshlets of scenes that are not remeshed cannot be laid flat without folding over. It gives no count.

${table(
  ['', ...Object.values(SCENES)],
  [
    ['Triangles that turn over', 'folded_triangles'],
    ['Charts that have one', 'folded_charts'],
  ].map(([name, key]) => [name, ...rows.map((row) => percent(row[key], 1))]),
)}

On the left is \`meshlet\`. On the right, \`meshlet_uv\` patches the ring and the piers with other triangles' colours, and blurs what its map squeezes.

![The built-in scene with meshlet, and on the right with meshlet_uv](images/foldovers.jpg)

On the page, \`view=folds\` shows the triangles that turn over in magenta.

<img src="../web/stills/meshlet_uv-frame.webp" height="300" alt="The built-in scene, with the folded triangles in magenta">`,
};
