// Converged pictures of traced light. They take far longer than the runs that they judge, so they outlast a build.

import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, digest, flags } from './lab.js';
import { saveMean } from './pictures.js';

const FOLDER = join(ROOT, 'target/results/references');
/** A reference is drawn in parts of so many paths, each with a seed of its own. The methods take the seed 0. */
const PART_PATHS = 256;

/**
 * The mean of two independent halves of `forward`, and the FLIP between those. Their noise is twice the mean's.
 *
 * @param {import('./lab.js').Lab} lab
 * @param {string} scene
 * @param {import('./lab.js').Settings} settings
 * @param {number} paths For each pixel, in both halves together.
 */
export function convergedReference(lab, scene, settings, paths) {
  const { files, camera } = lab.view(scene);
  const all = { ...settings, eye: camera.eye, target: camera.target, method: 'forward', paths: PART_PATHS, path_budget: 2 ** 22 };
  const stem = join(FOLDER, `${scene}-${digest(JSON.stringify(all))}`);
  mkdirSync(FOLDER, { recursive: true });
  const parts = Array.from({ length: paths / PART_PATHS }, (_, part) => {
    const seed = part + 1;
    const out = `${stem}-${seed}.png`;
    if (!existsSync(out)) lab.runCommand(['render', ...files, ...flags({ ...all, seed, out })]);
    return out;
  });
  const [file, ...halves] = ['whole', 'even', 'odd'].map((name) => `${stem}-${paths}-${name}.png`);
  saveMean(parts, file);
  halves.forEach((half, parity) =>
    saveMean(
      parts.filter((_, part) => part % 2 === parity),
      half,
    ),
  );
  return { file, halvesApart: JSON.parse(lab.runCommand(['flip', ...halves]))[0] };
}
