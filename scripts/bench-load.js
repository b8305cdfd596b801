// The part of scripts/bench-load that drives the browser.

import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Card, serve } from '../web/tests/formats-files.js';
import { ROOT, Site } from '../web/tests/harness.js';

const USAGE = `Usage: scripts/bench-load [SCENE] [--runs 3] [--gpu]

Prints JSON. With SCENE: its load time here and in three.js. Without: how load time grows with triangles and nodes.
Each time is a median, in ms, from the URL to a finished 320x180 frame, in a new tab that has drawn one small model.
The adapter is Chromium's SwiftShader unless --gpu is given. FASTATLAS_DIST names a page that is already built.`;

/** The same job in three.js, with no shadows, and the model framed as the page frames it. */
const THREE_PAGE = `<!doctype html><link rel="icon" href="data:,">
<script type="importmap">{"imports": {"three": "/three/build/three.module.js"}}</script>
<script type="module">
import * as THREE from 'three';
import { GLTFLoader } from '/three/examples/jsm/loaders/GLTFLoader.js';
import { DRACOLoader } from '/three/examples/jsm/loaders/DRACOLoader.js';
const renderer = new THREE.WebGLRenderer();
renderer.setSize(320, 180);
const loader = new GLTFLoader().setDRACOLoader(new DRACOLoader().setDecoderPath('/three/examples/jsm/libs/draco/'));
window.load = async (url) => {
  const { scene } = await loader.loadAsync(url);
  const { center, radius } = new THREE.Box3().setFromObject(scene).getBoundingSphere(new THREE.Sphere());
  const camera = new THREE.PerspectiveCamera(60, 320 / 180, radius / 100, radius * 4);
  camera.position.set(0.35, 0.25, 1).setLength(2 * radius).add(center);
  camera.lookAt(center);
  renderer.render(scene.add(new THREE.HemisphereLight(), new THREE.DirectionalLight()), camera);
  const gl = renderer.getContext();
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
};
</script>`;

/** @typedef {'fastatlas' | 'three'} Viewer */

/** @param {Site} site @param {Viewer} viewer @param {string} url @returns {Promise<number>} */
async function time(site, viewer, url) {
  const small = serve(site, new Card().files());
  const tab = await site.open(`?size=320x180&scene=${small}`, viewer === 'three' ? { path: 'three.html', ready: false } : {});
  const load = async (/** @type {string} */ given) => {
    const [page, start] = [/** @type {any} */ (window), performance.now()];
    await (page.fastatlas ?? page).load(given);
    return performance.now() - start;
  };
  if (viewer === 'three') await tab.page.evaluate(load, small);
  const milliseconds = await tab.page.evaluate(load, url);
  await tab.close(/GPU stall/);
  console.error(`${viewer}: ${Math.round(milliseconds)} ms`);
  return milliseconds;
}

/** Takes the cases in turn, so that a busy machine slows them alike. @param {number} runs @param {(() => Promise<number>)[]} cases */
async function medians(runs, cases) {
  const times = cases.map(() => /** @type {number[]} */ ([]));
  for (let run = 0; run < runs; run++) {
    for (const [index, measure] of cases.entries()) times[index].push(await measure());
  }
  return times.map((all) => Math.round(all.sort((a, b) => a - b)[runs >> 1]));
}

/** @param {Site} site @param {number} runs @param {string} scene */
async function compare(site, runs, scene) {
  site.routes.set('three.html', (/** @type {unknown} */ _, /** @type {import('node:http').ServerResponse} */ response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end(THREE_PAGE),
  );
  const url = site.url(`models/${encodeURIComponent(basename(scene))}`);
  const [fastatlas, three] = await medians(runs, [() => time(site, 'fastatlas', url), () => time(site, 'three', url)]);
  return { scene: basename(scene), ms: { fastatlas, three }, ratio: fastatlas / three };
}

/** A card on each of `count` nodes. @param {number} count */
function crowd(count) {
  const card = new Card();
  card.json.nodes = Array.from({ length: count }, (_, node) => ({ mesh: 0, translation: [3 * (node % 256), 3 * (node >> 8), 0] }));
  card.json.scenes[0].nodes = [...card.json.nodes.keys()];
  return card;
}

/** @param {Site} site @param {number} runs @param {number[]} counts @param {(count: number) => Card} make */
async function growth(site, runs, counts, make) {
  const urls = counts.map((count) => serve(site, { 'made.glb': make(count).glb() }));
  const ms = await medians(
    runs,
    urls.map((url) => () => time(site, 'fastatlas', url)),
  );
  // Linear growth keeps the cost of each further thousand level.
  const slope = (/** @type {number} */ step) => (1000 * (ms[step] - ms[step - 1])) / (counts[step] - counts[step - 1]);
  return counts.map((count, step) => ({ count, ms: ms[step], ms_per_further_thousand: step ? Number(slope(step).toFixed(2)) : undefined }));
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { runs: { type: 'string', default: '3' }, gpu: { type: 'boolean' }, help: { type: 'boolean' } },
    allowPositionals: true,
  });
  const [scene, runs] = [positionals[0] && resolve(positionals[0]), Number(values.runs)];
  if (values.help) return console.log(USAGE);
  if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs takes a whole number from 1.');
  if (scene && !existsSync(scene)) throw new Error(`${scene} does not exist. Check the path.`);
  const folders = { three: join(ROOT, 'node_modules/three'), ...(scene && { models: dirname(scene) }) };
  const site = await Site.start(folders, { software: !values.gpu });
  try {
    const results = scene
      ? await compare(site, runs, scene)
      : {
          triangles: await growth(site, runs, [2 * 128 ** 2, 2 * 256 ** 2, 2 * 512 ** 2, 2 * 1024 ** 2], (count) => new Card(Math.sqrt(count / 2))),
          nodes: await growth(site, runs, [2000, 8000, 32000, 128000], crowd),
        };
    const browser = `Chromium ${site.browser?.version()}`;
    console.log(JSON.stringify({ browser, adapter: values.gpu ? "the machine's GPU" : 'SwiftShader', runs, ...results }, null, 2));
  } finally {
    await site.close();
  }
}

await main().catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
