// An atlas of light in motion: how much it flickers, and what reuse saves.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { turnedTarget } from './lab.js';
import { percent, table } from './markdown.js';

const LIT = { method: 'tight', lights: 100 };
const [TURNED_FRAMES, TURN_DEGREES] = [3, 0.1];

/** The RGB of each frame of a slow turn. @param {import('./lab.js').Lab} lab @param {import('./lab.js').Settings} settings */
function turn(lab, settings) {
  const { file, camera } = lab.view('sponza');
  const raw = join(lab.scratch, 'frame.rgb');
  return Array.from({ length: TURNED_FRAMES }, (_, frame) => {
    const png = join(lab.scratch, `${Object.values(settings).join('-')}-${frame}.png`);
    lab.command(['render', file], { ...LIT, ...settings, eye: camera.eye, target: turnedTarget(camera, frame * TURN_DEGREES), out: png });
    lab.run('ffmpeg', ['-v', 'error', '-y', '-i', png, '-f', 'rawvideo', '-pix_fmt', 'rgb24', raw]);
    return readFileSync(raw);
  });
}

/** @param {Uint8Array[]} frames @param {Uint8Array[]} forward */
function flicker(frames, forward) {
  const change = (/** @type {Uint8Array} */ frame, /** @type {number} */ before) =>
    frame.reduce((sum, level, at) => sum + Math.abs(level - forward[before + 1][at] - frames[before][at] + forward[before][at]), 0) / frame.length;
  return (
    frames
      .slice(1)
      .map(change)
      .reduce((sum, own) => sum + own) /
    (frames.length - 1)
  );
}

/** @type {import('./lab.js').Experiment} */
export const steadiness = {
  measure(lab) {
    const forward = turn(lab, { method: 'forward' });
    const flickers = ['color', 'light'].map((holds) => ({ holds, flicker: flicker(turn(lab, { holds, rate: 0.25 }), forward) }));
    const reuses = [
      { reuse: 'off', frames: 2 },
      { reuse: 'atlas', frames: 10 },
    ];
    return [...flickers, ...reuses.map((run) => lab.row('sponza', { ...LIT, holds: 'light', rate: 0.5, degrees: 12, ...run }, ['ms', 'forward_ms', 'flip']))];
  },

  describe([color, light, off, reused]) {
    const saved = (/** @type {string} */ stage) => percent(1 - (reused.ms[stage] * off.forward_ms) / (off.ms[stage] * reused.forward_ms));
    return `### In motion

Sponza with \`tight\` and \`lights=100\`. Flicker is the mean change, from frame to frame, of the difference from \`forward\`, in levels of 255. It is taken
at rate 0.25, over ${TURNED_FRAMES} frames that turn ${TURN_DEGREES}° each.

${table(
  ['`holds`', 'Flicker'],
  [color, light].map(({ holds, flicker }) => [`\`${holds}\``, flicker.toFixed(2)]),
)}

With \`holds=light\` at rate 0.5, turning 1.2° a frame through one period of \`refresh=10\`, \`reuse=atlas\` saves ${saved('shade')} of the shading time and
${saved('frame')} of the frame's. FLIP is ${reused.flip.toFixed(3)}, against ${off.flip.toFixed(3)} without.`;
  },
};
