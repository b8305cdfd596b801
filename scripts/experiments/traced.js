// Traced light: what each method needs to come near the settled reference, and what the BVH costs.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, pick, turnedTarget } from './lab.js';
import { grouped, table } from './markdown.js';
import { plot } from './plot.js';
import { writeSheets } from './sheets.js';

/** @typedef {import('./lab.js').Row} Row */

const TRACED = { lighting: 'traced', size: '960x540', atlas: 512 };
const ATLAS = { method: 'tight', holds: 'light', rate: 0.25 };
const [GOAL, PATHS, TURN_DEGREES] = [0.06, 256, 1.2];
/**
 * Each runs until it has settled, and the first is then the reference. A full screen at rate 1 has 518,400 samples.
 * @type {{name: string, color: string, settings: import('./lab.js').Settings}[]}
 */
const RUNS = [
  { name: '`forward`', color: '#000', settings: { method: 'forward', path_budget: 2 ** 20, frames: PATHS / 2 } },
  { name: '`upsample`, rate 0.5', color: '#d55e00', settings: { method: 'upsample', rate: 0.5, path_budget: 2 ** 20, frames: PATHS / 8 } },
  { name: '`upsample`, rate 0.25', color: '#e69f00', settings: { method: 'upsample', rate: 0.25, path_budget: 2 ** 20, frames: PATHS / 16 } },
  { name: '`tight`, rate 0.25, `holds=light`', color: '#009e73', settings: { ...ATLAS, path_budget: 2 ** 18, frames: PATHS / 8 } },
];
const TURNS = [3, 30];

/** @param {import('./lab.js').Lab} lab @param {string} run @param {number} frame */
const saved = (lab, run, frame) => join(lab.scratch, run, `${String(frame).padStart(5, '0')}.png`);

/** @param {import('./lab.js').Lab} lab @param {string[]} pictures @returns {number[]} */
const errors = (lab, pictures) => JSON.parse(lab.once(['flip', saved(lab, 'run0', PATHS / 2 - 1), ...pictures]));

/** Rays and time so far, and the error, after each frame of a still view. @param {import('./lab.js').Lab} lab @param {number} run */
function settling(lab, run) {
  const settings = { ...TRACED, ...RUNS[run].settings, degrees: 0, 'frame-dir': join(lab.scratch, `run${run}`) };
  /** @type {Row[]} */
  const frames = lab.bench('sponza', settings, ['--no-flip']).per_frame;
  const flips = errors(lab, frames.map((_, frame) => saved(lab, `run${run}`, frame)));
  const sums = { rays: 0, ms: 0 };
  const rows = frames.map(({ rays, ms }, frame) => ({ run, rays: (sums.rays += rays), ms: (sums.ms += ms.frame), flip: flips[frame] }));
  const reaching = rows.find(({ flip }) => flip <= GOAL);
  return rows.filter((row, frame) => row === reaching || Number.isInteger(Math.log2(frame + 1)));
}

/** The turn ends at the reference's view. @param {import('./lab.js').Lab} lab @param {number} turned In frames. */
function turning(lab, turned) {
  const target = turnedTarget(lab.view('sponza').camera, -turned * TURN_DEGREES);
  const course = { target, frames: turned + 1, degrees: (turned + 1) * TURN_DEGREES, 'frame-dir': join(lab.scratch, `turn${turned}`) };
  lab.bench('sponza', { ...TRACED, ...ATLAS, path_budget: 2 ** 18, ...course }, ['--no-flip', '--settled']);
  return { turned, flip: errors(lab, [saved(lab, `turn${turned}`, turned)])[0] };
}

/** @type {import('./lab.js').Experiment} */
export const traced = {
  measure: (lab) => [...RUNS.flatMap((_, run) => settling(lab, run)), ...TURNS.map((turned) => turning(lab, turned))],

  describe(rows) {
    const runs = RUNS.map((own, run) => ({ ...own, rows: rows.filter((row) => row.run === run) }));
    const [forward, ...rest] = runs.map((run) => run.rows.find(({ flip }) => flip <= GOAL));
    const lines = runs.map(({ name, rows: own }, run) => {
      const [reached, last] = [[forward, ...rest][run], own[own.length - 1]];
      const cost = (/** @type {string} */ key) => (reached && forward ? (reached[key] / forward[key]).toFixed(3) : 'not reached');
      return [name, cost('rays'), cost('ms'), `${last.flip.toFixed(3)}, after ${grouped(last.rays / 1e6)} million rays`];
    });
    const panel = (/** @type {string} */ key, /** @type {string} */ title) => ({
      title,
      axis: `${key === 'ms' ? 'time' : key}, where forward reaches ${GOAL} at 1`,
      series: runs.map(({ name, color, rows: own }) => ({
        name: name.replace(/`|, `holds.*|rate /g, ''),
        color,
        points: own.map((row) => /** @type {[number, number]} */ ([row[key] / forward?.[key], row.flip])).filter(([cost]) => cost <= 1),
      })),
    });
    writeFileSync(join(ROOT, 'docs/images/traced.svg'), plot([panel('rays', 'Error against rays'), panel('ms', 'Error against time')]));
    const turns = rows.filter((row) => row.turned).map(({ turned, flip }) => `${flip.toFixed(3)} after ${turned} frames`);
    return `## Traced light

[Traced light](traced.md) is where the atlas pays most. This is one still view of Sponza at ${TRACED.size}, against \`forward\` once that has
settled at ${PATHS} paths a pixel.

![Error against rays and against time, with traced light](images/traced.svg)

${table(['Method', `Rays to a FLIP of ${GOAL}`, 'Time to it', 'FLIP once settled'], lines)}

**No screen-space denoiser was compared.** The atlas is filtered and its rivals are not, and a renderer that traces on the screen would
have one. The reference keeps some noise, which counts against every method but \`forward\`, whose paths are the reference's own first ones.

Turning ${TURN_DEGREES}° a frame from a settled view, with 8 paths a texel a frame, the atlas's FLIP is ${turns.join(' and ')}.`;
  },
};

/** @type {import('./lab.js').Experiment} */
export const bvh = {
  measure: (lab) =>
    [361, 1141].map((quads) => {
      const file = join(lab.scratch, `${quads}.gltf`);
      writeSheets(file, { sheets: 1, quads });
      const settings = { lighting: 'traced', method: 'forward', size: '64x64', frames: 1 };
      return pick(lab.benchFile([file, '--no-flip'], settings), ['triangles', 'bvh_ms', 'bvh_bytes']);
    }),

  describe: ([small, large]) => `### The BVH

From ${grouped(small.triangles)} triangles of a generated sheet to ${grouped(large.triangles)}, its build on one core takes ${(large.bvh_ms / small.bvh_ms).toFixed(1)} times as long, and its
memory grows ${(large.bvh_bytes / small.bvh_bytes).toFixed(1)}-fold, to ${grouped(large.bvh_bytes / 1e6)} MB.`,
};
