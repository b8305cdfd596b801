// Where an atlas pays: error against time, for each method across its rates.

import { matching } from './lab.js';
import { SCENES, table } from './markdown.js';
import { savePlot } from './plot.js';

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
  { name: 'screen', color: '#e69f00', settings: { method: 'screen', holds: 'light' }, rates: [0.125, 0.25, 0.5] },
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
    return {
      title: `${lights} lights, ${size}`,
      series: [...curves, { name: 'forward', color: '#000', points: [point({ ms: { frame: 1 }, forward_ms: 1, flip: 0 })] }],
    };
  });
}

/** @param {Row[]} rows @param {string} scene */
const plotOf = (rows, scene) => savePlot(scene, `Error against time on ${SCENES[scene]}`, panels(matching(rows, { scene })));

/** @param {Row[]} rows */
const cells = (rows) => rows.map(point).map(([time, flip]) => `${time.toFixed(2)} / ${flip.toFixed(3)}`);

/** @type {import('./lab.js').Experiment} */
export const payoff = {
  measure(lab) {
    const runs = LOADS.flatMap((load) => CURVES.flatMap(({ settings, rates }) => rates.map((rate) => ({ ...load, ...settings, rate, frames: 2 }))));
    return Object.keys(SCENES).flatMap((scene) => runs.map((run) => lab.row(scene, run, ['ms', 'forward_ms', 'flip'])));
  },

  meaning: (rows) => `### Shading at a lower rate pays only under many punctual lights

Each line is a method across its rates, on Sponza. Without punctual lights there is nothing to save, and every method loses to \`upsample\`, which
draws a smaller picture. With many, [light at a low rate](light.md) has a small part of \`upsample\`'s error at equal time, whether an atlas holds it or \`screen\` does. It never takes less
than a frame without those lights does, so below that time only the blurry methods remain. [Other scenes](#error-against-time).

${plotOf(rows, 'sponza')}`,

  describe(rows) {
    const plots = Object.keys(SCENES)
      .slice(1)
      .map((scene) => `**${SCENES[scene]}**\n\n${plotOf(rows, scene)}`);
    const lines = CURVES.flatMap(({ name, settings, rates }) =>
      rates.map((rate) => [`\`${name}\``, rate, ...cells(matching(rows, { lights: 100, ...settings, rate }))]),
    );
    return `## Error against time

Each point is over 2 opposite frames. \`holds=light\` is with \`tight\`, and \`screen\` holds light too. The small frames of the last plots flatter every atlas and \`screen\`, since
forward rendering shades whole 2x2 blocks around their tiny triangles.

${plots.join('\n\n')}

These times are too rough to rank \`screen\` and \`holds=light\`, which [What the charts cost](#what-the-charts-cost) does. With 100 lights, as time / FLIP:

${table(['Method', 'Rate', ...Object.values(SCENES)], lines)}`;
  },
};
