// Frame times as ratios to forward rendering, natively and in Chromium.

import { join } from 'node:path';
import { ROOT, atlasing, flags, matching } from './lab.js';
import { table } from './markdown.js';

const RUNS = [
  { method: 'tight', rate: 1 },
  { method: 'tight', rate: 0.5 },
  { method: 'tight', rate: 0.25 },
  { method: 'fastatlas', rate: 1 },
];

const LIGHTS = [0, 100];

/** SwiftShader is too slow for 1080p with 100 lights. */
const IN_CHROMIUM = { size: '480x270', atlas: 512, frames: 2 };

/** @param {import('./lab.js').Row[]} rows */
function ratios(rows) {
  const line = (/** @type {import('./lab.js').Row} */ { method, rate, ms, forward_ms, flip }) => {
    const times = [ms.frame, ms.visibility, atlasing(ms), ms.shade, ms.resolve];
    return [`\`${method}\``, rate, ...times.map((time) => (time ? (time / forward_ms).toFixed(3) : '')), flip.toFixed(3)];
  };
  return table(['Method', 'Rate', 'Frame', 'Visibility', 'Atlasing', 'Shade', 'Resolve', 'FLIP'], rows.map(line));
}

/** @type {import('./lab.js').Experiment} */
export const speed = {
  measure: (lab) =>
    LIGHTS.flatMap((lights) => RUNS.map((run) => lab.row('sponza', { ...run, lights, frames: 4, degrees: 180 }, ['ms', 'forward_ms', 'flip', 'memory_bytes']))),

  describe: (rows) => `## Speed

Sponza in a 2K atlas, over 4 frames of half a turn. The \`forward\` frame of the same run is 1.
Atlasing is charts, boxes, order and pack. In the paper it is 0.06, and the frame is 2.6, 1.8 and 1.5 at these three rates.

${LIGHTS.map((lights) => `With \`lights=${lights}\`:\n\n${ratios(matching(rows, { lights }))}`).join('\n\n')}

At rate 1, with textures, \`tight\` takes ${(rows[0].memory_bytes / 1e6).toFixed(0)} MB of GPU memory and \`fastatlas\` ${(rows[3].memory_bytes / 1e6).toFixed(0)} MB.`,
};

/** @type {import('./lab.js').Experiment} */
export const chromium = {
  measure(lab) {
    const { file, camera } = lab.view('sponza');
    const report = JSON.parse(lab.run(join(ROOT, 'scripts/bench-chromium'), [file, ...flags({ ...camera, ...IN_CHROMIUM })]));
    lab.adapter = report.adapter;
    return report.runs.map((/** @type {object} */ run) => ({ ...run, ...IN_CHROMIUM, on: `${report.browser} with ${report.adapter}` }));
  },

  describe: (rows) => `### In Chromium

The same with \`lights=100\` on the page, in ${rows[0].on}, but over ${rows[0].frames} frames of ${rows[0].size} with an atlas of ${rows[0].atlas}.
These ratios flatter the atlas: at rate 1, \`tight\` shades as many samples as \`forward\`, yet SwiftShader's fragment shaders take
three to four times as long for them.

${ratios(rows)}`,
};
