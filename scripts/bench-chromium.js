// The part of scripts/bench-chromium that drives the browser.

import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Site } from '../web/tests/harness.js';

const USAGE = `Usage: scripts/bench-chromium [SCENE] [--eye=X,Y,Z] [--target=X,Y,Z] [--size 1920x1080] [--lights 100]
         [--atlas 2048] [--path turn] [--frames 8] [--gpu]

Prints JSON: each method's mean ms.frame, and its ratio to forward rendering's on the same frames.
The adapter is Chromium's SwiftShader unless --gpu is given. FASTATLAS_DIST names a page that is already built.`;

const CASES = [
  { method: 'tight', rate: 1 },
  { method: 'tight', rate: 0.5 },
  { method: 'tight', rate: 0.25 },
  { method: 'fastatlas', rate: 1 },
];

/** @param {string} fallback */
const text = (fallback) => /** @type {const} */ ({ type: 'string', default: fallback });

function readArguments() {
  const options = { eye: text(''), target: text(''), size: text('1920x1080'), lights: text('100'), atlas: text('2048') };
  const course = { path: text('turn'), frames: text('8') };
  try {
    const parsed = parseArgs({ options: { ...options, ...course, gpu: { type: 'boolean' }, help: { type: 'boolean' } }, allowPositionals: true });
    return { ...parsed.values, scene: parsed.positionals[0] && resolve(parsed.positionals[0]) };
  } catch (error) {
    console.error(`${/** @type {Error} */ (error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

async function main() {
  const { scene, path, frames, gpu, help, ...settings } = readArguments();
  if (help) return console.log(USAGE);
  if (scene && !existsSync(scene)) throw new Error(`${scene} does not exist. Check the path.`);
  const site = await Site.start(scene ? { models: dirname(scene) } : {}, { software: !gpu });
  try {
    const tab = await site.open('?size=64x36&method=forward');
    if (scene) await tab.load(site.url(`models/${encodeURIComponent(basename(scene))}`));
    const course = /** @type {import('../web/api.js').Course} */ ({ path, frames: Number(frames) });
    const runs = [];
    let adapter;
    for (const run of CASES) {
      console.error(`${run.method} at rate ${run.rate}`);
      await tab.set({ ...settings, ...run });
      /** @type {import('../web/api.js').BenchmarkReport} */
      const report = await tab.page.evaluate((/** @type {typeof course} */ given) => window.fastatlas.benchmark(given), course);
      adapter = report.adapter;
      runs.push({ ...run, ratio: report.ms.frame / report.forward_ms, ms: report.ms, forward_ms: report.forward_ms, flip: report.flip });
    }
    await tab.close();
    const browser = `Chromium ${site.browser?.version()}`;
    console.log(JSON.stringify({ adapter, browser, scene: scene ? basename(scene) : 'built-in', ...settings, ...course, runs }, null, 2));
  } finally {
    await site.close();
  }
}

await main().catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
