// The command's bakes of real scenes, in three.js.

import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { PNG } from 'pngjs';
import { THREE_FOLDER, assertValid, openInThree } from './baked-viewer.js';
import { CORPUS, IN_CHROMIUM, ROOT, Site } from './harness.js';
import { assertBetween } from './pictures.js';

const COMMAND = process.env.FASTATLAS ?? join(ROOT, 'target/debug/fastatlas');
const WITH_CORPUS = { skip: IN_CHROMIUM.skip || (!CORPUS && 'FASTATLAS_CORPUS is not set') };
const BOXES = { sponza: { headbox: 0.5, headbox_turn: 30 }, 'breakfast-room': { headbox: 0.5 }, 'littlest-tokyo': { headbox: 80 } };
const [WIDTH, HEIGHT, EYES] = [1280, 720, 2];

/** FASTATLAS_KEEP names a folder that keeps the files and the pictures, to look at. */
const folder = process.env.FASTATLAS_KEEP ?? mkdtempSync(join(tmpdir(), 'bakes-'));
after(() => process.env.FASTATLAS_KEEP || rmSync(folder, { recursive: true }));

async function command(leading, settings) {
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  return JSON.parse((await promisify(execFile)(COMMAND, [...leading, ...flags])).stdout);
}

async function baked(files, name, settings) {
  const out = join(folder, `${name}.glb`);
  await command(['bake', ...files], { ...settings, out });
  const bytes = readFileSync(out);
  await assertValid(bytes);
  return bytes;
}

const isMagenta = ({ data }, pixel) => data[4 * pixel] > 240 && data[4 * pixel + 1] < 20 && data[4 * pixel + 2] > 240;

test('a bake of the built-in scene is valid glTF', IN_CHROMIUM, () => baked([], 'hall', { size: '160x90' }));

test('a bake of a skinned model is valid glTF', WITH_CORPUS, () => baked([join(CORPUS, 'gltf/Fox/glTF-Binary/Fox.glb')], 'fox', { size: '160x90', time: 0.4 }));

test('three.js draws bakes of the real scenes as our forward rendering draws the scenes', WITH_CORPUS, async (context) => {
  const site = await Site.start(THREE_FOLDER);
  context.after(() => site.close());
  for (const line of readFileSync(join(CORPUS, 'views.tsv'), 'utf8').trim().split('\n').slice(1)) {
    const [name, file, , eye, target] = line.split('\t');
    await context.test(name, async (own) => {
      // Against this background, a hole differs from all that is meant to be seen.
      const settings = { eye, target, size: `${WIDTH}x${HEIGHT}`, background: 'ff00ff', ...BOXES[name] };
      const bytes = await baked([join(CORPUS, file)], name, { ...settings, bake_for: 'view' });
      assertBetween(bytes.length, 1e5, 6e6, 'The bytes of the file');
      const frames = join(folder, name);
      const report = await command(['bench', join(CORPUS, file), '--no-flip'], {
        ...settings,
        method: 'forward',
        path: 'scatter',
        frames: EYES,
        'frame-dir': frames,
      });
      const three = await openInThree(site, bytes);
      for (const [index, frame] of report.per_frame.entries()) {
        const [reference, drawn] = [join(frames, `0000${index}.png`), join(frames, `three-${index}.png`)];
        const [expected, found] = [PNG.sync.read(readFileSync(reference)), await three.draw({ width: WIDTH, height: HEIGHT, eye: frame.eye, sky: false })];
        writeFileSync(drawn, PNG.sync.write(found));
        let holes = 0;
        for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) holes += Number(isMagenta(found, pixel) && !isMagenta(expected, pixel));
        const [flip] = await command(['flip', reference, drawn], {});
        own.diagnostic(`FLIP ${flip.toFixed(4)}, and ${holes} holes`);
        assertBetween(flip, 0, 0.06, 'FLIP');
        assertBetween(holes / (WIDTH * HEIGHT), 0, 0.003, 'The share of holes');
      }
      await three.close();
    });
  }
});
