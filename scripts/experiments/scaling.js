// How time and memory grow with triangles and with charts.

import { join } from 'node:path';
import { atlasing, pick } from './lab.js';
import { grouped, table } from './markdown.js';
import { writeSheets } from './sheets.js';

/** The first scene of a series is its yardstick. */
const SERIES = {
  triangles: [
    { sheets: 1, quads: 361 },
    { sheets: 1, quads: 1141 },
    { sheets: 10, quads: 213 },
  ],
  charts: [
    { sheets: 71, quads: 1 },
    { sheets: 225, quads: 1 },
  ],
};
const COURSE = { eye: '0,0,1', target: '0,0,0', frames: 3, degrees: 0 };

/** @type {import('./lab.js').Experiment} */
export const scaling = {
  measure: (lab) =>
    ['fastatlas', 'tight'].flatMap((method) =>
      Object.entries(SERIES).flatMap(([series, scenes]) =>
        scenes.map((counts) => {
          const file = join(lab.scratch, `${counts.sheets}-${counts.quads}.gltf`);
          writeSheets(file, counts);
          const report = lab.benchFile([file, '--no-flip'], { ...COURSE, method });
          return { method, series, ...pick(report, ['triangles', 'charts', 'ms', 'memory_bytes']) };
        }),
      ),
    ),

  describe(rows) {
    const lines = rows.map((row) => {
      const first = rows.find(({ method, series }) => method === row.method && series === row.series) ?? row;
      const growth = [row.ms.frame / first.ms.frame, atlasing(row.ms) / atlasing(first.ms), row.memory_bytes / first.memory_bytes];
      return [`\`${row.method}\``, grouped(row.triangles), grouped(row.charts), ...growth.map((factor) => factor.toFixed(1))];
    });
    return `## Scaling

Generated sheets that are wholly in view, over ${COURSE.frames} frames. Growth is against the first row of each series.
The largest scene is instanced. Its triangles are far smaller than pixels and fall apart into more charts than the packer takes, so
it is shaded as one chart, with a warning.

${table(['Method', 'Triangles', 'Charts', 'Frame time', 'Atlasing time', 'GPU memory'], lines)}`;
  },
};
