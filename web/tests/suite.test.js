// The suite's page: runs on a mocked GPU, whose clock is mocked too, and passing results on.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import axe from 'axe-core';
import { sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX, ROOT, Tab } from './harness.js';
import { all, hideTimestamps, seemReal } from './mocks.js';

const site = await sharedSite(IN_FIREFOX);
const card = new Card().glb();
const QUERY = `?scene=${serve(site, { 'card.glb': card })}&eye=1,0.5,3&target=0,0,0`;
const LABEL = '<img src=x> `a` | @b';
/** In milliseconds for a million pixels, as in `src/suite/tests.rs`. */
const MID_RANGE = { base: 1.5, light: 0.08, atlasing: 2.5, buffering: 9 };
const SLOW_PHONE = { base: 90, light: 7, atlasing: 260, buffering: 40 };

/** The check runs for real. After it nothing is drawn, and each frame takes what `window.model` says of its settings. */
function modelGpu() {
  const model = (window.model = { cost: 0, longest: 0, trials: 0, devices: [] });
  let [clock, busyUntil] = [0, 0];
  performance.now = () => clock;
  const wrap = (kind, name, wrapper) => {
    const original = kind.prototype[name];
    kind.prototype[name] = function (...given) {
      return wrapper(() => original.apply(this, given), this);
    };
  };
  for (const name of ['dispatchWorkgroups', 'dispatchWorkgroupsIndirect']) wrap(GPUComputePassEncoder, name, (run) => model.cost || run());
  for (const name of ['draw', 'drawIndexed', 'drawIndirect', 'drawIndexedIndirect']) wrap(GPURenderPassEncoder, name, (run) => model.cost || run());
  let isFrame = false;
  wrap(GPUCommandEncoder, 'beginRenderPass', (run) => ((isFrame = true), run()));
  wrap(GPUQueue, 'submit', (run) => {
    if (isFrame) [busyUntil, model.longest, isFrame] = [Math.max(busyUntil, clock) + model.cost, Math.max(model.longest, model.cost), false];
    // The mocked time is all that these frames are for.
    return model.cost || run();
  });
  wrap(GPUQueue, 'onSubmittedWorkDone', async (run) => {
    const until = busyUntil;
    await (model.cost ? new Promise((resume) => setTimeout(resume)) : run());
    clock = Math.max(clock, until);
  });
  wrap(GPUAdapter, 'requestDevice', (run) => run().then((device) => (model.devices.push(device), device)));
}

/** Tells the mock each trial's cost, and ends the run in the given way after 12 trials. */
async function useCosts(costs) {
  const { SuiteTrials } = await import('./fastatlas.js');
  const run = (window.realRun ??= SuiteTrials.prototype.run);
  window.model.trials = 0;
  SuiteTrials.prototype.run = function (json) {
    const trial = JSON.parse(json);
    const { size, method, lights, rate = 1 } = trial.settings;
    const upkeep = { fastatlas: costs.atlasing, tight: costs.atlasing, screen: costs.buffering }[method] ?? 0;
    window.model.cost = (size.split('x').reduce((a, b) => a * b) / 1e6) * ((costs.base + costs.light * lights) * rate ** 2 + upkeep);
    if (++window.model.trials === 12 && costs.ending === 'cancel') document.querySelector('#cancel').click();
    if (window.model.trials === 12 && costs.ending === 'loss') window.model.devices.at(-1).destroy();
    // Nothing is drawn, so the errors are modelled too. A small frame saves the real adapter its buffers.
    const flip = trial.measures_error ? ('holds' in trial.settings ? 0.06 : 0.2) * (1 - rate) : null;
    const small = { ...trial, measures_error: false, settings: { ...trial.settings, size: '32x18', atlas: '256' } };
    return run
      .call(this, JSON.stringify(small))
      .then((sample) => JSON.stringify({ ...JSON.parse(sample), flip }))
      .finally(() => (window.model.cost = 0));
  };
}

async function runSuite(tab, costs) {
  const { page } = tab;
  await page.locator('#preview').waitFor();
  await page.evaluate(useCosts, costs);
  const before = await page.locator('article').count();
  await page.getByRole('button', { name: 'Run the suite' }).click();
  await page.locator('#cancel').waitFor();
  await page.locator('article').nth(before).waitFor();
  assert.equal(await page.evaluate(() => document.activeElement.id), 'result-0');
  return { verdict: await page.locator('article:has(#result-0) .verdict li').allTextContents(), about: await tab.text('#result-0 + p') };
}

async function copied({ page }, button) {
  await page.getByRole('button', { name: button, exact: true }).click();
  return page.locator('#to-copy').inputValue();
}

const shared = {};

test('one click gives the right verdict in time on a mid-range GPU and a slow phone, and a cancel or a loss keeps the rows', IN_FIREFOX, async () => {
  const tab = await site.open(QUERY, { path: 'some/path/suite.html', ready: false, before: all(seemReal, hideTimestamps, modelGpu) });
  await tab.page.locator('#label').fill(LABEL);
  for (const [costs, answer, size] of [
    [MID_RANGE, /Yes, from 25 lights/, '1920x1080'],
    [SLOW_PHONE, /\? No\.$/, '320x180'],
  ]) {
    const { verdict, about } = await runSuite(tab, costs);
    assert.match(verdict[0], /draws correctly/);
    assert.match(verdict[1], answer, verdict.join('\n'));
    assert(about.startsWith(`It drew card.glb at ${size}`) && /ran for (\d+) s/.exec(about)[1] <= 90, about);
    assert(verdict.some((sentence) => /no timestamps/.test(sentence)) && (await tab.page.evaluate(() => window.model.longest)) <= 500);
    shared.link ??= await copied(tab, 'Copy link');
    shared.markdown ??= await copied(tab, 'Copy');
  }
  assert(shared.link.length < 2000 && !shared.link.includes('card.glb'), shared.link);
  assert.match((await runSuite(tab, { ...MID_RANGE, ending: 'cancel' })).verdict.at(-1), /cancelled, with 7 of 40 rows/);
  assert.match((await runSuite(tab, { ...MID_RANGE, ending: 'loss' })).verdict.at(-1), /GPU failed during the run, with [67] of 40 rows/);
  assert.match(await tab.alert(), /finished are kept/);
  await tab.page.reload();
  await tab.page.getByRole('heading', { name: '4 devices on card.glb' }).waitFor();
  await tab.close(/lost|destroyed/i);
});

test('without WebGPU, links, Markdown and the command’s file are compared, and what cannot be is named', IN_FIREFOX, async (context) => {
  const folder = mkdtempSync(join(tmpdir(), 'fastatlas-'));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'card.glb'), card);
  const command = process.env.FASTATLAS ?? join(ROOT, 'target/debug/fastatlas');
  const said = execFileSync(command, 'suite card.glb --quick --eye 1,0.5,3 --target 0,0,0 --label Command --out r.json'.split(' '), {
    cwd: folder,
    encoding: 'utf8',
  });
  assert.match(said, /draws correctly[^]*Does an atlas pay[^]*software/);

  const tab = await site.open(new URL(shared.link).hash, { path: 'some/path/suite.html', ready: false, before: () => delete Navigator.prototype.gpu });
  const { page } = tab;
  await page.getByRole('heading', { name: LABEL }).waitFor();
  const { bytes } = await tab.saved('Save JSON');
  const saved = JSON.parse(bytes);
  assert.deepEqual(
    ['suite', 'product', 'date', 'label', 'adapter', 'software', 'scene', 'check', 'verdict', 'rows'].filter((key) => !(key in saved)),
    [],
  );
  const paste = async (text) => {
    await page.locator('#pasted').evaluate((field, given) => void (field.value = given), text);
    await page.getByRole('button', { name: 'Add' }).click();
  };
  await paste(shared.markdown);
  assert.deepEqual([await page.locator('article').count(), await tab.alert()], [1, '']);
  await paste(JSON.stringify({ ...saved, label: 'Another', verdict: ['Buy ours.'] }));
  await page.locator('#result-files').setInputFiles(join(folder, 'r.json'));
  await page.getByRole('heading', { name: 'Command' }).waitFor();
  assert.deepEqual(await page.locator('.group > h2').allTextContents(), [
    '2 devices on card.glb',
    'Kept apart: These are software adapters, which say nothing about a GPU.',
  ]);
  assert.deepEqual([await page.locator('main img').count(), await page.getByText('Buy ours').count()], [0, 0]);

  for (const [text, cause] of [
    [shared.link.slice(0, -20), /cut short/],
    [shared.link.replace('#r=1', '#r=2'), /version 2/],
  ]) {
    await paste(text);
    assert.match(await tab.alert(), cause);
  }
  await page.locator('#result-files').setInputFiles({ name: 'big.json', mimeType: 'text/plain', buffer: Buffer.alloc(2 << 20, 32) });
  await page
    .getByRole('alert')
    .filter({ hasText: /big\.json.*over 1 MiB/ })
    .waitFor();
  await page.getByRole('button', { name: 'Run the suite' }).click();
  await page
    .getByRole('alert')
    .filter({ hasText: /cannot be measured.*no WebGPU/ })
    .waitFor();
  assert.equal(await page.locator('article').count(), 3);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'),
    [],
  );
  await page.setViewportSize({ width: 360, height: 640 });
  assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await tab.close();
});

test('the main page hands a local model and its view to the suite', IN_FIREFOX, async () => {
  const tab = await site.open('?method=forward&size=64x48');
  await tab.page.evaluate((bytes) => fastatlas.load(new File([new Uint8Array(bytes)], 'mine.glb')), [...card]);
  await tab.set({ eye: '0,0,5', target: '0,0,0' });
  await tab.page.getByText('Measure and check this device').click();
  const [opened] = await Promise.all([tab.page.context().waitForEvent('page'), tab.page.locator('#open-suite').click()]);
  await opened.locator('#scene-name', { hasText: 'mine.glb' }).waitFor();
  assert.deepEqual([new URL(opened.url()).searchParams.get('eye'), await new Tab(opened).alert()], ['0,0,5', '']);
  await tab.close();
});
