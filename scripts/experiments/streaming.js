// How well the atlas sequence compresses as video.

import { join } from 'node:path';
import { ROOT } from './lab.js';
import { percent, table } from './markdown.js';

const COURSE = { frames: 30, degrees: 36 };
const PAPER = ['Paper, 2048', '2.00%', '1.99%', '1.11%', '0.40%'];

/** @type {import('./lab.js').Experiment} */
export const streaming = {
  measure: (lab) =>
    [
      { method: 'fastatlas', atlas: 2048 },
      { method: 'tight', atlas: 2048 },
    ].map((settings) => {
      const folder = join(lab.scratch, settings.method);
      lab.bench('sponza', { ...settings, ...COURSE, 'atlas-dir': folder }, ['--no-flip']);
      return { ...settings, ...JSON.parse(lab.run(join(ROOT, 'scripts/h264-ratios'), [folder])) };
    }),

  describe: (rows) => `## Streaming

${COURSE.frames} atlases of Sponza, turning 1.2° a frame, through libx264 at 4:2:0, as a share of their raw RGB. The paper used NVENC; its
figures barely change from CRF 10 to 5, which suggests that a limit on the bitrate held them down.

${table(
  ['Atlas', ...Object.keys(rows[0].ratios).map((crf) => `CRF ${crf}`)],
  [...rows.map(({ method, atlas, ratios }) => [`\`${method}\`, ${atlas}`, ...Object.values(ratios).map((ratio) => percent(ratio, 2))]), PAPER],
)}`,
};
