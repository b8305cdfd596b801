// Where an atlas pays: error against time, for each method across its rates.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, matching } from './lab.js';
import { SCENES, table } from './markdown.js';
import { plot } from './plot.js';

/** @typedef {import('./lab.js').Row} Row */

/** A software adapter takes 20 s for a 1080p frame with 1,024 lights. */
const LOADS = [
  { lights: 0, size: '960x540', atlas: 1024 },
  { lights: 100, size: '1920x1080', atlas: 2048 },
  { lights: 1024, size: '480x270', atlas: 512 },
];
const CURVES = [
  { name: 'upsample', color: '#d55e00', settings: { method: 'upsample', holds: 'color' }, rates: [0.5, 0.8] },
  { name: 'fastatlas', color: '#0072b2', settings: { method: 'fastatlas', holds: 'color' }, rates: [0.25, 1] },
  { name: 'tight', color: '#cc79a7', settings: { method: 'tight', holds: 'color' }, rates: [0.25, 0.5] },
  { name: 'holds=light', color: '#009e73', settings: { method: 'tight', holds: 'light' }, rates: [0.125, 0.25, 0.5] },
];

/** @param {Row} row @returns {[number, number]} */
const point = ({ ms, forward_ms, flip }) => [ms.frame / forward_ms, flip];

/** @param {Row[]} rows Of one scene. */
function panels(rows) {
  return LOADS.map(({ lights, size }) => {
    const curves = CURVES.map(({ name, color, settings }) => ({ name, color, points: matching(rows, { lights, ...settings }).map(point) }));
    // At a rate of 1, upsample is forward.
    curves[0].points.push([1, 0]);
    return { title: `${lights} lights, ${size}`, series: [...curves, { name: 'forward', color: '#000', points: [point({ ms: { frame: 1 }, forward_ms: 1, flip: 0 })] }] };
  });
}

/** @type {import('./lab.js').Experiment} */
export const payoff = {
  measure(lab) {
    const runs = LOADS.flatMap((load) => CURVES.flatMap(({ settings, rates }) => rates.map((rate) => ({ ...load, ...settings, rate, frames: 2 }))));
    return Object.keys(SCENES).flatMap((scene) => runs.map((run) => lab.row(scene, run, ['ms', 'forward_ms', 'flip'])));
  },

  describe(rows) {
    const plots = Object.entries(SCENES).map(([scene, name]) => {
      writeFileSync(join(ROOT, `docs/images/${scene}.svg`), plot(panels(matching(rows, { scene }))));
      return `**${name}**\n\n![Error against time on ${name}](images/${scene}.svg)`;
    });
    const cells = (/** @type {Row} */ wanted) => matching(rows, { lights: 100, ...wanted }).map(point).map(([time, flip]) => `${time.toFixed(2)} / ${flip.toFixed(3)}`);
    const lines = CURVES.flatMap(({ name, settings, rates }) => rates.map((rate) => [`\`${name}\``, rate, ...cells({ ...settings, rate })]));
    return `## Error against time

Each line is a method across its rates, over 2 opposite frames; [\`holds=light\`](light.md) is with \`tight\`. Without lamps there is nothing
to save, and every atlas loses to \`upsample\`. With many, an atlas of light has a small part of \`upsample\`'s error at equal time. It never
takes less than a frame without lamps does, so below that time only the blurry methods remain. The small frames of the
last plots flatter every atlas, since forward rendering shades whole 2x2 blocks around their tiny triangles.

${plots.join('\n\n')}

The middle plots, as time / FLIP:

${table(['Method', 'Rate', ...Object.values(SCENES)], lines)}`;
  },
};
