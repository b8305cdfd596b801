// What an experiment works with: the corpus, the command, and a scratch folder. That keeps what each run of the
// command printed, so an experiment that was interrupted goes on from there.

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Where the results page goes. A run without a corpus changes that, as it measures too little to replace the docs. */
export const PAGES = { folder: join(ROOT, 'docs') };

/** @typedef {Record<string, any>} Row One run: its settings and its figures. */
/** @typedef {Record<string, string | number | boolean>} Settings */
/**
 * @typedef {object} Experiment
 * @property {false} [needsCorpus] Given for one that can do with the built-in scene.
 * @property {(lab: Lab) => Row[]} measure
 * @property {(rows: Row[]) => string} describe Its section of the results page.
 * @property {(rows: Row[]) => string} [meaning] What it shows, with a plot, for the top of that page.
 * @property {(rows: Row[]) => string[][]} [headline] Its rows of the README's table: a quantity on Sponza, for `tight` and for the screen buffer.
 */

const COMMAND = process.env.FASTATLAS ?? join(ROOT, 'target/release/fastatlas');

/** The built-in scene's opening view, as a row of `views.tsv`. */
const HALL = { scene: 'hall', file: '', path: 'turn', eye: '4.4,1.7,5.2', target: '-0.4,2.5,-1.2' };

/** @param {string | Uint8Array} content */
export const digest = (content) => createHash('sha256').update(content).digest('hex').slice(0, 12);

/** Tells one build of the command from another. */
export function buildOfCommand() {
  if (!existsSync(COMMAND)) throw new Error(`${COMMAND} does not exist. Give FASTATLAS the command's path, or leave it out.`);
  return digest(readFileSync(COMMAND));
}

export class Lab {
  /** The one that the last run used. @type {string | undefined} */
  adapter;

  /** @param {string | undefined} corpus @param {string} name Of the scratch folder, which stays until `close`. */
  constructor(corpus, name) {
    this.corpus = resolve(corpus ?? '');
    /** @type {Record<string, string>[]} */
    this.views = [HALL, ...(corpus ? this.table('views.tsv') : [])];
    this.scratch = join(ROOT, 'target/results', name);
    mkdirSync(this.scratch, { recursive: true });
  }

  close() {
    rmSync(this.scratch, { recursive: true });
  }

  /** @param {string} name @returns {Record<string, string>[]} */
  table(name) {
    const path = join(this.corpus, name);
    if (!existsSync(path)) throw new Error(`${path} does not exist. Name the corpus's folder.`);
    const [header, ...rows] = readFileSync(path, 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split('\t'));
    return rows.map((cells) => Object.fromEntries(header.map((column, index) => [column, cells[index]])));
  }

  /** Those of these scenes that there is a view of. @param {string[]} scenes */
  available(scenes) {
    return scenes.filter((scene) => this.views.some((row) => row.scene === scene));
  }

  /** A scene's file, the arguments that open it, and its benchmark camera. @param {string} scene */
  view(scene) {
    const view = this.views.find((row) => row.scene === scene);
    if (!view) throw new Error(`views.tsv has no row for ${scene}. Add one.`);
    const file = resolve(this.corpus, view.file);
    return { file, files: view.file ? [file] : [], camera: { path: view.path, eye: view.eye, target: view.target } };
  }

  /** Makes `name` a scene with this file, and another's camera. @param {string} scene @param {string} name @param {string} file */
  addVariant(scene, name, file) {
    this.views.push({ ...this.view(scene).camera, scene: name, file });
  }

  /** Returns what it printed. @param {string} program @param {string[]} parts */
  run(program, parts) {
    console.error([program, ...parts].join(' '));
    const { error, status, stdout, stderr } = spawnSync(program, parts, { encoding: 'utf8', maxBuffer: 1 << 28 });
    if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
    return stdout;
  }

  /** @param {string[]} parts */
  runCommand(parts) {
    return this.run(COMMAND, parts);
  }

  /** Each picture's FLIP. @param {string} reference @param {string[]} pictures @returns {number[]} */
  flips(reference, pictures) {
    return JSON.parse(this.once(['flip', reference, ...pictures]));
  }

  /** Runs the command, unless it has run with these arguments. So each run needs files of its own. @param {string[]} parts */
  once(parts) {
    const kept = join(this.scratch, `${digest(JSON.stringify(parts))}.txt`);
    if (!existsSync(kept)) {
      writeFileSync(`${kept}.new`, this.runCommand(parts));
      renameSync(`${kept}.new`, kept);
    }
    return readFileSync(kept, 'utf8');
  }

  /** @param {string[]} leading @param {Settings} settings */
  command(leading, settings) {
    return this.once([...leading, ...flags({ size: '1920x1080', ...settings })]);
  }

  /** @param {string[]} leading The file, and flags that take no value. @param {Settings} settings @returns {Row} */
  benchFile(leading, settings) {
    const report = JSON.parse(this.command(['bench', ...leading], settings));
    if (report.missing_pixels > 0) throw new Error(`${JSON.stringify(settings)} left pixels without a texel.`);
    this.adapter = report.adapter;
    return report;
  }

  /** The counts of frames are odd, since opposite views of a hall are alike. @param {string} scene @param {Settings} settings @param {string[]} switches */
  bench(scene, settings, switches = []) {
    const { files, camera } = this.view(scene);
    return this.benchFile([...files, ...switches], { frames: scene === 'sponza' ? 5 : 3, ...camera, ...settings });
  }

  /** @param {string} scene @param {Settings} settings @param {string[]} figures Those to keep. @returns {Row} */
  row(scene, settings, figures) {
    return { scene, ...settings, ...pick(this.bench(scene, settings), figures) };
  }
}

/** The target of a camera that has turned about +Y, as the path `turn` does. @param {{eye: string, target: string}} camera @param {number} degrees */
export function turnedTarget(camera, degrees) {
  const [eye, target] = [camera.eye, camera.target].map((point) => point.split(',').map(Number));
  const [angle, x, z] = [(degrees * Math.PI) / 180, target[0] - eye[0], target[2] - eye[2]];
  return [eye[0] + x * Math.cos(angle) + z * Math.sin(angle), target[1], eye[2] + z * Math.cos(angle) - x * Math.sin(angle)].join();
}

/** @param {Settings} settings */
export const flags = (settings) => Object.entries(settings).map(([name, value]) => `--${name}=${value}`);

/** @param {Row} row @param {string[]} keys @returns {Row} */
export const pick = (row, keys) => Object.fromEntries(keys.map((key) => [key, row[key]]));

/** @param {Row[]} rows @param {Row} wanted */
export const matching = (rows, wanted) => rows.filter((row) => Object.keys(wanted).every((key) => row[key] === wanted[key]));

/** @param {Row[]} rows @param {string} key */
export const mean = (rows, key) => rows.reduce((sum, row) => sum + Number(row[key]), 0) / rows.length;

/** The time of what the paper calls atlasing. @param {Record<string, number>} ms */
export const atlasing = (ms) => ms.charts + ms.boxes + ms.order + ms.pack;
