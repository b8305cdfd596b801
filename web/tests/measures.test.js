// The live figures, the benchmark, and what the page costs.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, displayFrames, gpuWork, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { BROWSER, IN_FIREFOX } from './harness.js';
import { assertBetween, colors } from './pictures.js';

const STAGES = ['visibility', 'charts', 'boxes', 'order', 'pack', 'shade', 'resolve'];
/** Firefox keeps the adapter's name to itself. */
const ADAPTER = { chromium: /swiftshader/, firefox: /unnamed adapter/ }[BROWSER];
const site = await sharedSite(IN_FIREFOX);
const CARD = { ...SMALL, scene: serve(site, new Card(8).files()), eye: '0.5,0.5,2.5', target: '0,0,0' };
const tab = await sharedTab(site, CARD);

const figure = async (name) => parseFloat((await tab.text(`dt:text-is("${name}") + dd`)).replaceAll(',', ''));

test("the figures on show are the frame's, and follow the rate", IN_FIREFOX, async () => {
  const flips = [];
  for (const rate of [0.5, 0.125]) {
    await tab.set({ rate, flip: true });
    const figures = await tab.stats({ flip: true });
    flips.push(figures.flip);
    assert.deepEqual([await figure('Visible triangles'), await figure('Charts'), await figure('Shaded texels')], [128, 1, figures.shaded_texels]);
    assert.equal(await figure('FLIP'), Number(figures.flip.toFixed(3)));
    assertBetween((await figure('L2 stretch')) * rate, 0.99, 1.01, 'Stretch times rate');
    assertBetween(figures.effective_rate / rate ** 2, 1, 1.5, 'The effective rate over the chosen one');
    assertBetween(STAGES.reduce((sum, stage) => sum + figures.ms[stage], 0) / figures.ms.frame, 0.99, 1.01, "The stages' share");
    assert.match(await tab.text('#stage-legend'), /shade [\d.]+/);
    assert.match(figures.adapter, ADAPTER);
  }
  assert(flips[0] > 0 && flips[1] > 1.5 * flips[0], String(flips));
});

test('the FLIP map is flat where there is no error', IN_FIREFOX, async () => {
  await tab.set({ view: 'error', method: 'forward' });
  assert.equal((await tab.stats({ flip: true })).flip, 0);
  assert.equal(colors(await tab.picture()), 1);
  await tab.set({ method: 'fastatlas', rate: 0.125 });
  assert(colors(await tab.picture()) > 20);
});

test('without timestamps, whole frames are timed', IN_FIREFOX, async () => {
  const before = () => Object.defineProperty(GPUAdapter.prototype, 'features', { get: () => new Set() });
  const other = await site.open(query({ ...CARD, method: 'forward' }), { before });
  const { ms } = await other.stats();
  assert(Object.keys(ms).join() === 'frame' && ms.frame > 0);
  assert.match(await other.text('#stage-legend'), /no timestamps/);
  await other.close();
});

test('the benchmark shows progress, can be cancelled, plots the stages and saves JSON', IN_FIREFOX, async () => {
  const { page } = tab;
  await tab.set({ rate: 0.5 });
  await page.getByText('Measure and check this device').click();
  await tab.type(page.getByLabel('Frames', { exact: true }), 5000);
  await page.getByRole('button', { name: 'Run benchmark' }).click();
  await page.getByText(/Benchmark: frame \d+ of 5000/).waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await tab.type(page.getByLabel('Frames', { exact: true }), 3);
  await page.locator('#benchmark-path').selectOption('orbit');
  assert(await page.locator('#benchmark-result').isHidden());

  await page.getByRole('button', { name: 'Run benchmark' }).click();
  const report = JSON.parse((await tab.saved('Save JSON')).bytes);
  assert.match(report.adapter, ADAPTER);
  assert.deepEqual([report.path, report.per_frame.length, report.settings.size], ['orbit', 3, SMALL.size]);
  assert(report.ms.frame > 0 && report.forward_ms > 0 && report.flip > 0 && report.flip < 0.05, JSON.stringify(report.flip));
  assert(new Set(report.per_frame.map((frame) => frame.covered_pixels)).size > 1);
  assert.equal(await page.locator('#benchmark-plot rect').count(), 3 * STAGES.length);
  assert.deepEqual(await tab.parameters(), { ...CARD, rate: '0.5' });
});

test('a still view does no GPU work, and a moving one makes no buffers or textures', IN_FIREFOX, async () => {
  for (const settings of [{}, { method: 'tight', view: 'charts', boxes: true, compare: 'forward', flip: true }]) {
    await tab.set(settings);
    const move = async () => {
      for (const right of [30, -20, 10]) await tab.drag('#frame', right, 5).then(() => tab.stats());
    };
    // Pointing turns on a view, which makes its buffers once.
    await tab.point('#frame').then(() => tab.stats());
    await move();
    const moving = await gpuWork(tab, move);
    assert(moving.submitted >= 3);
    assert.deepEqual(moving.made, []);
    await tab.page.mouse.move(0, 0);
    // A view counts as still a quarter of a second after it moved, and is then measured once more.
    await tab
      .stats()
      .then(() => displayFrames(tab, 30))
      .then(() => tab.stats());
    assert.equal((await gpuWork(tab, () => displayFrames(tab, 30))).submitted, 0);
  }
});

test('a view that is off costs nothing', IN_FIREFOX, async () => {
  // Fitting the atlas's canvas draws it again, at a time of its own.
  await tab.set({ fit: false }).then(() => tab.stats());
  const entries = async (settings) => (await gpuWork(tab, () => tab.set(settings))).entries.sort();
  const plain = await entries({});
  const all = await entries({ view: 'charts', boxes: true, layout: 'scales', compare: 'forward', flip: true });
  const optional = /measure_by|label|overlay|box_fragment|unfold|filter_|forward|novel/;
  assert(all.filter((entry) => optional.test(entry)).length > 8);
  assert.deepEqual(
    plain.filter((entry) => optional.test(entry)),
    [],
  );
  assert.deepEqual(await entries({ view: null, boxes: null, layout: null, compare: null, flip: null }), plain);
});

test('on a slow adapter, a moving picture drops in resolution, and is whole again at rest', IN_FIREFOX, async () => {
  await tab.set({ size: null });
  const { width } = await tab.picture();
  await tab.page.evaluate(() => void (window.gpu.pause = () => new Promise((resume) => setTimeout(resume, 150))));
  await tab.choose('drift', true);
  await tab.page.waitForFunction((whole) => document.querySelector('#frame').width <= 0.7 * whole, width);
  await tab.page.getByText('reduced for speed').waitFor();
  await tab.choose('drift', false);
  await tab.page.waitForFunction((whole) => document.querySelector('#frame').width === whole, width);
  await tab.page.evaluate(() => (window.gpu.pause = undefined));
});
