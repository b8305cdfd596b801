// One atlas for many views, beside a kept screen buffer and beside views that are shaded one by one.

import { join } from 'node:path';
import { matching, mean } from './lab.js';
import { CHARTED_SCENES, SCENES, grouped, percent, scenesOf, table } from './markdown.js';
import { convergedReference } from './references.js';
import { REFERENCE_PATHS, TRACED } from './traced.js';

/** @typedef {import('./lab.js').Row} Row */
/** @typedef {import('./lab.js').Lab} Lab */
/** @typedef {import('./lab.js').Experiment} Experiment */

/** Half a metre, or for Littlest Tokyo a step around it. @type {Record<string, number>} */
const SIDES = { sponza: 0.5, 'breakfast-room': 0.5, 'littlest-tokyo': 80, hall: 0.5 };
const EYES = 20;
/** FLIP takes longer than the frames, so it is taken from the first few eyes. */
const JUDGED_EYES = 4;
const SWAY_FRAMES = 100;
const SWAYED = { holds: 'light', rate: 0.25, paths: 64 };

/** The atlas is large enough for the full scale. @param {string} scene */
const box = (scene) => ({ method: 'tight', atlas: 4096, headbox: SIDES[scene], headbox_turn: 0 });
const unshaded = (/** @type {Row} */ figures) => figures.unshaded_pixels / figures.covered_pixels;
const times = (/** @type {number} */ ratio) => `${ratio.toFixed(2)}×`;

/** @param {Lab} lab @param {string} scene @param {import('./lab.js').Settings} settings */
const oneFrame = (lab, scene, settings) => lab.bench(scene, { frames: 1, ...settings }, ['--no-flip']);

/** The cells of the headbox and of the screen. @param {Row[]} rows @param {(row: Row) => string} cell */
const onSponza = (rows, cell) => ['box', 'screen'].flatMap((kind) => matching(rows, { scene: 'sponza', kind }).map(cell));

/** @param {Row[]} rows */
const frozenTable = (rows) => {
  /** @param {string} name @param {string} kind @param {(row: Row) => string} cell */
  const line = (name, kind, cell) => [name, ...matching(rows, { kind }).map(cell)];
  return table(
    ['', ...Object.values(SCENES)],
    [
      line('Samples of the headbox, in units of one view’s', 'box', (row) => times(row.samples)),
      line('Pixels that it lacks', 'box', (row) => percent(row.unshaded, 2)),
      line('Pixels that one kept screen lacks', 'screen', (row) => percent(row.unshaded, 2)),
      line('FLIP from the headbox', 'box', (row) => row.flip.toFixed(3)),
      line('FLIP from the kept screen', 'screen', (row) => row.flip.toFixed(3)),
    ],
  );
};

/** @param {Row[]} rows */
const frozenVerdict = (
  rows,
) => `One atlas is shaded for a [headbox](headbox.md) with \`tight\`, and frames of 1920x1080 are drawn from it without any further shading, from ${EYES} eyes
in the box. The box is half a metre wide, or 80 units for Littlest Tokyo, and the view does not turn. The rival keeps the screen of the box's middle, and reprojects it.

${frozenTable(rows)}`;

/** @type {Experiment} */
export const headbox = {
  measure: (lab) =>
    Object.keys(SCENES).flatMap((scene) => {
      const { eye, target } = lab.view(scene).camera;
      /** @param {string} kind @param {import('./lab.js').Settings} settings */
      const run = (kind, settings) => {
        const frozen = { ...settings, frozen_eye: eye, frozen_target: target, path: 'scatter' };
        const report = lab.bench(scene, { ...frozen, frames: EYES }, ['--no-flip']);
        const shares = report.per_frame.map(unshaded);
        const { flip } = lab.bench(scene, { ...frozen, frames: JUDGED_EYES });
        return {
          scene,
          kind,
          texels: report.shaded_texels,
          unshaded: mean(
            shares.map((/** @type {number} */ share) => ({ share })),
            'share',
          ),
          worst: Math.max(...shares),
          flip,
          bytes: report.memory_bytes,
        };
      };
      const [own, screen] = [run('box', box(scene)), run('screen', { method: 'screen', headbox: SIDES[scene] })];
      return [own, screen].map((row) => ({ ...row, samples: row.texels / screen.texels }));
    }),

  headline: (rows) => [
    ['Shaded once for a box of eyes: samples, in units of one view’s', ...onSponza(rows, (row) => times(row.kind === 'box' ? row.samples : 1))],
    ['Shaded once: pixels that are missing', ...onSponza(rows, (row) => percent(row.unshaded, 2))],
    ['Shaded once: error', ...onSponza(rows, (row) => row.flip.toFixed(3))],
  ],

  meaning: (rows) => `### An atlas outlives its view, and a screen does not

${frozenVerdict(rows)}

FLIP is that of the first ${JUDGED_EYES} eyes, and counts the violet that marks what is lacking. [One atlas for many views](#one-atlas-for-many-views) has the costs.`,

  describe: (rows) => `## One atlas for many views

These are the runs of [the first table](#what-the-figures-mean). Memory includes the scene, and for the headbox an atlas of 4096.

${table(
  ['Scene', 'Pixels lacking from the worst eye', 'The same for one kept screen', 'Memory in MB', 'The same for one kept screen'],
  Object.keys(SCENES).map((scene) => {
    const both = matching(rows, { scene });
    return [SCENES[scene], ...both.map((row) => percent(row.worst, 2)), ...both.map((row) => grouped(row.bytes / 1e6))];
  }),
)}

Nine kept screens, one for each key view, would hold the same surfaces and so lack as little. At 8 bytes a pixel for colour and depth they would take 149 MB, which is less than
the headbox adds here. They would also take nine views' samples, unless each shaded only what the others lack. So the atlas saves no memory: it saves shading, and it is one
texture that can be encoded as video.`,
};

/** @type {Experiment} */
export const views = {
  measure: (lab) =>
    Object.keys(SCENES).flatMap((scene) => {
      const base = { method: 'tight', atlas: 4096 };
      const single = oneFrame(lab, scene, base).shaded_texels;
      const { eye } = lab.view(scene).camera;
      // A frozen frame counts its atlas's texels, and a live one would shade its unshaded pixels too.
      return [
        [2, 0.13],
        [16, 1],
      ].map(([count, share]) => {
        const report = oneFrame(lab, scene, { ...base, views: count, baseline: share * SIDES[scene], frozen_eye: eye });
        return { scene, views: count, samples: (report.shaded_texels + report.unshaded_pixels) / single };
      });
    }),

  describe: (rows) => `### Samples against the number of views

Each cell is the samples of a row of views, in units of one view's. They include the pixels that the atlas lacks, which each view shades for itself.

${table(
  ['Views', ...Object.values(SCENES), 'Shaded one by one'],
  [
    ['2, at 0.13 of the box’s side', 2],
    ['16, across the box', 16],
  ].map(([name, count]) => [name, ...matching(rows, { views: count }).map((row) => times(row.samples)), times(Number(count))]),
)}`,
};

/** @type {Record<string, import('./lab.js').Settings>} */
const LIT = { 'Colour, rate 1': { lights: 100 }, 'Light, rate 0.5': { lights: 100, holds: 'light', rate: 0.5 } };
const MOVING = { size: '640x360', frames: 60 };
/** In Sponza this is about 2 m/s at 60 frames a second. */
const WALK = { ...MOVING, path: 'walk' };
const ORBIT = { ...MOVING, path: 'orbit', degrees: 2.5 * MOVING.frames, method: 'tight', lights: 100 };

/** Its times as shares of `forward`'s. @param {Row} report */
function paced({ per_frame: frames, ms, forward_ms, flip }) {
  const worst = Math.max(...frames.slice(1).map((/** @type {Row} */ frame) => frame.ms.frame));
  const bytes = frames.map((/** @type {Row} */ frame) => frame.memory_bytes);
  return { mean: ms.frame / forward_ms, worst: worst / forward_ms, flip, first_bytes: bytes[0], bytes: Math.max(...bytes) };
}

/** @type {Experiment} */
export const walk = {
  measure(lab) {
    const [plain, boxed] = ['0', 'auto'].map((headbox) => lab.bench('hall', { ...ORBIT, headbox }, ['--no-flip']).ms.frame);
    const walks = Object.entries(LIT).flatMap(([kind, settings]) => {
      const own = lab.bench('sponza', { method: 'tight', headbox: SIDES.sponza, ...settings, ...WALK });
      const screen = lab.bench('sponza', { method: 'screen', reuse: 'reproject', ...settings, ...WALK, frames: 20, degrees: 120 });
      /** @type {Row[]} */
      const reading = own.per_frame.filter(
        (/** @type {Row} */ frame) => frame.ms.frame < 1.5 * Math.min(...own.per_frame.map((/** @type {Row} */ other) => other.ms.frame)),
      );
      const inside = mean(
        reading.map((frame) => ({ share: frame.ms.frame / own.forward_ms })),
        'share',
      );
      return [
        { series: 'walk', kind, name: '`tight` with a headbox', inside, ...paced(own) },
        { series: 'walk', kind, name: '`screen` with reprojection', ...paced(screen) },
      ];
    });
    return [...walks, { series: 'orbit', ratio: boxed / plain }];
  },

  describe(rows) {
    const walks = matching(rows, { series: 'walk' });
    const lines = walks.map((row) => [row.kind, row.name, row.mean.toFixed(2), row.worst.toFixed(2), row.flip.toFixed(3), grouped(row.bytes / 1e6)]);
    return `### A headbox while the camera moves

The camera walks through Sponza for ${WALK.frames} frames of ${WALK.size}, at about 3 cm a frame, with 100 extra lights. The box is half a metre wide. \`screen\` with \`reuse=reproject\`
walks the first third at the same speed, and shades everything in one frame of every ten. Each time is a share of a frame of \`forward\`, and the mean includes the first frame, which makes a whole atlas.

${table(['The atlas holds', 'Method', 'Mean time', 'Worst frame after the first', 'FLIP', 'Most memory in MB'], lines)}

A frame that only reads the atlas of colour takes ${walks[0].inside.toFixed(2)}, and the second atlas adds ${percent(walks[0].bytes / walks[0].first_bytes - 1, 0)} to the memory. For an eye that keeps walking,
${walks[1].mean < walks[0].mean ? 'reprojection is quicker than the headbox' : 'the headbox is quicker than reprojection'}.

An orbit of the built-in scene at 2.5° a frame is too fast for \`headbox=auto\`, and gets plain frames. Its ${ORBIT.frames} frames take ${matching(rows, { series: 'orbit' })[0].ratio.toFixed(2)} times as long as without a headbox.`;
  },
};

/**
 * Sways from a start that lies to the left, so that the right end of the sway is the reference's view.
 *
 * @param {Lab} lab @param {string} scene @param {string} reference @param {number[]} reach @param {import('./lab.js').Settings} settings
 */
function swayed(lab, scene, reference, reach, settings) {
  const { camera } = lab.view(scene);
  const [eye, target] = [camera.eye, camera.target].map((point) =>
    point
      .split(',')
      .map((part, axis) => Number(part) - reach[axis])
      .join(),
  );
  const folder = join(lab.scratch, `${scene}-${settings.method}-${settings.frames}`);
  const report = lab.bench(scene, { ...TRACED, ...SWAYED, eye, target, path: 'sway', ...settings, 'frame-dir': folder }, ['--no-flip', '--settled']);
  const [flip] = lab.flips(reference, [join(folder, `${String(Math.floor(Number(settings.frames) / 4)).padStart(5, '0')}.png`)]);
  return { rays: report.rays, ms: report.ms.frame, flip };
}

/** @param {Row[]} rows */
const swayVerdict = (
  rows,
) => `With path-traced light that has settled, the camera then sways by 1% of the scene's radius for ${SWAY_FRAMES} frames of ${TRACED.size}. Each cell gives the rays of a frame, its time
as a share of \`screen\`'s, and the FLIP error at the end of the sway. \`screen\` reprojects its light, and adds one path a sample in each frame.

${table(
  ['', ...scenesOf(rows).map((scene) => CHARTED_SCENES[scene])],
  [
    ['`screen`', 'screen'],
    ['`tight` with a headbox', 'box'],
    ['`tight`, standing still', 'still'],
  ].map(([name, kind]) => [
    name,
    ...matching(rows, { kind }).map((row) =>
      kind === 'still' ? `FLIP ${row.flip.toFixed(3)}` : `${grouped(row.rays)} / ${row.time.toFixed(2)} / ${row.flip.toFixed(3)}`,
    ),
  ]),
)}`;

/** @type {Experiment} */
export const sway = {
  needsCorpus: false,

  measure: (lab) =>
    lab.available(['hall', 'sponza']).flatMap((scene) => {
      const reference = convergedReference(lab, scene, TRACED, REFERENCE_PATHS[scene]).file;
      const [start, end] = lab.bench(scene, { method: 'forward', size: '16x16', path: 'sway', frames: 4 }, ['--no-flip']).per_frame;
      const reach = end.eye.map((/** @type {number} */ part, /** @type {number} */ axis) => part - start.eye[axis]);
      const samples = TRACED.size.split('x').reduce((product, side) => product * Number(side) * SWAYED.rate, 1);
      const screen = swayed(lab, scene, reference, reach, { method: 'screen', frames: SWAY_FRAMES, path_budget: Math.ceil(1.5 * samples) });
      const own = swayed(lab, scene, reference, reach, { ...box(scene), atlas: 512, frames: SWAY_FRAMES });
      const still = swayed(lab, scene, reference, [0, 0, 0], { method: 'tight', atlas: 512, frames: 1 });
      return Object.entries({ screen, box: own, still }).map(([kind, row]) => ({ scene, kind, ...row, time: row.ms / screen.ms }));
    }),

  headline: (rows) => [
    ['Traced light, swaying in the box: time', ...onSponza(rows, (row) => times(row.time))],
    ['Traced light, swaying in the box: error', ...onSponza(rows, (row) => row.flip.toFixed(3))],
  ],

  describe: (rows) => `### Traced light along a sway

${swayVerdict(rows)}

All hold light at rate ${SWAYED.rate}, and have settled at ${SWAYED.paths} paths a sample. The headbox has paid for that with more samples than one view has, and \`screen\` goes on gathering paths as it moves.`,
};
