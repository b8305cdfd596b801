// The packers alone, on the boxes of real frames.

import { join } from 'node:path';
import { ROOT, mean } from './lab.js';
import { percent, table } from './markdown.js';

/** @type {Record<string, string>} */
const NAMES = { fold: '`--packer fold`', tight: '`--packer tight`', binpack2d: '`binpack2d` MaxRects on the CPU, bisecting the scale' };

/** @type {import('./lab.js').Experiment} */
export const packers = {
  measure(lab) {
    const frames = lab.table('reference.tsv');
    const files = frames.map(({ scene, frame }) => join(lab.corpus, 'boxes', `${scene}-${frame}.csv`));
    const bench = ['bench', '--quiet', '--manifest-path', join(ROOT, 'Cargo.toml'), '--bench', 'packers', '--', ...files];
    const report = JSON.parse(lab.run('cargo', bench));
    lab.adapter = report.adapter;
    return Object.keys(NAMES).map((packer) => {
      const { scale, ms } = report[packer];
      const shares = { of_reference: scale / mean(frames, 'paper_2048'), of_limit: scale / mean(frames, 'box_limit_2048') };
      return { packer, frames: frames.length, scale, ...shares, ms };
    });
  },

  describe: (rows) => `## Packers

The chart boxes of ${rows[0].frames} real frames in a 2K atlas, by \`cargo bench --bench packers\`. The reference is an independent CPU
version of the paper's packer, and the limit wastes no space between boxes. Times are by the clock, read-back included.

${table(
  ['Packer', 'Mean scale', 'Of the reference', 'Of the limit', "Time, against the fold's"],
  rows.map((row) => [NAMES[row.packer], row.scale.toFixed(3), percent(row.of_reference, 1), percent(row.of_limit, 1), (row.ms / rows[0].ms).toFixed(1)]),
)}`,
};
