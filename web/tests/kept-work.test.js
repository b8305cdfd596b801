// Nothing of the user's is lost: not a draft of a shader, a local model, a link's settings or a finished result.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { colorAt } from './pictures.js';

const site = await sharedSite(IN_FIREFOX);
const QUICK = { size: '64x48', method: 'forward', environment: 'sky' };
const CARD = { ...QUICK, scene: serve(site, new Card().files()), eye: '1,0.5,3', target: '0,0,0' };
const tab = await sharedTab(site, CARD);
const { page } = tab;

const upload = (name, buffer) => ({ name, mimeType: 'application/octet-stream', buffer });
const HDR = Buffer.concat([Buffer.from('#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n'), Buffer.alloc(32, 128)]);
const shown = (own, triangles) =>
  own.page.evaluate(async (wanted) => {
    for (let tries = 0; (await fastatlas.stats({ flip: false })).triangles !== wanted; tries++) {
      if (tries > 600) throw new Error(`No scene of ${wanted} triangles came.`);
      await new Promise((later) => setTimeout(later, 50));
    }
  }, triangles);

async function reload(own) {
  await own.stats();
  await own.page.reload();
  await own.page.evaluate(() => fastatlas.ready);
}

async function openAddress(own, address) {
  await own.page.getByRole('button', { name: 'Open a model' }).click();
  await own.page.getByLabel('From an address').evaluate((field, text) => void (field.value = text), address);
  await own.page.getByRole('button', { name: 'Fetch' }).click();
}

test('a shader goes on running after reloads, and an edit that was never run is still there', IN_FIREFOX, async () => {
  const other = await site.open(query(CARD));
  const [field, red] = [other.page.locator('#shader-text'), 'fn shade(at: Point) -> vec3f { return vec3f(0.25, 0.0, 0.0); }'];
  await other.page.getByText('Your own shader').click();
  await other.page.locator('#shader-lines', { hasText: '3' }).waitFor();
  await field.evaluate((found, text) => void (found.value = text), red);
  await other.page.locator('#run-shader').click();
  await other.page.locator('#shader-status', { hasText: 'It is running' }).waitFor();
  await field.pressSequentially('//x');
  const draft = await field.inputValue();
  for (let round = 0; round < 2; round++) {
    assert.match(await other.text('#shader-status'), /not running/);
    await reload(other);
    assert.deepEqual([await field.inputValue(), [...colorAt(await other.picture(), 0.5, 0.5)].slice(0, 3)], [draft, [137, 0, 0]]);
  }
  await other.close();
});

test('a link whose model or panorama fails keeps its other settings, and a reload tries it again', IN_FIREFOX, async () => {
  let status = 503;
  site.routes.set('flaky.glb', (_, response) => response.writeHead(status).end(new Card(2).glb()));
  const link = { ...CARD, scene: site.url('flaky.glb'), sun: 'false' };
  const other = await site.open(query(link));
  assert.match(await other.alert(), /503/);
  assert.deepEqual(await other.parameters(), link);
  status = 200;
  await reload(other);
  assert.deepEqual([(await other.stats()).triangles, await other.parameters()], [8, link]);

  await other.page.goto(site.url() + query({ ...link, environment: site.url('none.hdr') }));
  await other.page.evaluate(() => fastatlas.ready);
  assert.deepEqual({ ...(await other.parameters()), environment: 'sky' }, link);
  assert.equal(await other.page.locator('[name="environment"] option', { hasText: 'none.hdr' }).count(), 0);
  await other.close(/503|404/);
});

test('an address that is given before the engine has come waits for it, and its files are sought after a redirect', IN_FIREFOX, async () => {
  const target = serve(site, new Card(3).files());
  site.routes.set('moved.gltf', (_, response) => response.writeHead(302, { location: target }).end());
  // The engine is not fetched until there is an adapter.
  const holdAdapter = () => {
    const [request, held] = [navigator.gpu.requestAdapter.bind(navigator.gpu), new Promise((release) => (window.release = release))];
    navigator.gpu.requestAdapter = (options) => held.then(() => request(options));
  };
  const other = await site.open(query(CARD), { before: holdAdapter, ready: false });
  await openAddress(other, site.url('moved.gltf'));
  await other.page.evaluate(() => window.release());
  await shown(other, 18);
  assert.deepEqual([(await other.parameters()).method, await other.alert()], ['forward', '']);
  await other.close();
});

test('a local model opens with its panorama, outlasts the small scene, and leaves no camera behind', IN_FIREFOX, async () => {
  const other = await site.open(query(CARD));
  await other.page.setInputFiles('#files', [upload('own.glb', new Card(2).glb()), upload('light.hdr', HDR)]);
  await shown(other, 8);
  assert.match((await other.parameters()).environment, /light\.hdr$/);
  await other.set({ eye: '0,1,4', target: '0,0,0' });
  await other.choose('teaching', true);
  await shown(other, 378);
  await other.page.getByRole('button', { name: 'Share' }).click();
  assert.match(await other.text('#share-note'), /panorama is a local file/);
  assert.doesNotMatch(await other.page.locator('#link').inputValue(), /dropped|atlas=/);
  await other.page.keyboard.press('Escape');
  await other.choose('teaching', false);
  await shown(other, 8);
  await other.set({ environment: 'sky' });
  assert.equal((await other.parameters()).eye, '0,1,4');
  await reload(other);
  assert.deepEqual(await other.parameters(), QUICK);
  await other.close();
});

test('the view that a drift has reached is the one in the address', IN_FIREFOX, async () => {
  await tab.choose('drift', true);
  await page.waitForTimeout(500);
  await tab.choose('drift', false);
  assert.notEqual((await tab.parameters()).eye, CARD.eye);
});

test('an address of spaces changes nothing, and a dismissed warning returns with its model', IN_FIREFOX, async () => {
  await openAddress(tab, '  ');
  await page.keyboard.press('Escape');
  assert.deepEqual([await tab.parameters(), await tab.alert()], [CARD, '']);
  const files = new Card().files();
  delete files['paint.png'];
  const lacking = serve(site, files);
  for (let round = 0; round < 2; round++) {
    await tab.load(lacking);
    await page
      .getByRole('alert')
      .getByText(/paint\.png/)
      .waitFor();
    await page.locator('#dismiss').click();
  }
  tab.check(/404/);
});

test('a model whose opening is cancelled during a benchmark stays closed', IN_FIREFOX, async () => {
  const start = (action, given) => page.evaluate(([name, value]) => void (window[name] = fastatlas[name](value).catch((error) => error.name)), [action, given]);
  await start('benchmark', { frames: 10_000 });
  await page.locator('#progress-text', { hasText: /Warming|Benchmark/ }).waitFor();
  await start('load', serve(site, new Card(2).files()));
  await page.locator('#progress-text', { hasText: 'Drawing the first frame' }).waitFor();
  await page.locator('#cancel').click();
  assert.equal(await page.evaluate(() => window.load), 'AbortError');
  await page.locator('#cancel').click();
  assert.deepEqual([await page.evaluate(() => window.benchmark), (await tab.stats()).triangles], ['AbortError', 2]);
});

test('a folder with two models offers a choice', IN_FIREFOX, async () => {
  await page.locator('#files').setInputFiles([upload('b.glb', new Card(3).glb()), upload('a.glb', new Card(2).glb())]);
  await shown(tab, 8);
  await page.getByLabel('Model', { exact: false }).and(page.locator('select')).selectOption('b.glb');
  await shown(tab, 18);
  assert.equal(await tab.alert(), '');
  await tab.load(CARD.scene);
  assert(await page.locator('#model').isHidden());
});

test('a job keeps the settings that it started with, whatever is chosen meanwhile', IN_FIREFOX, async () => {
  const panoramas = ['first.hdr', 'second.hdr', 'third.hdr'].map((name) => serve(site, { [name]: HDR }));
  const used = await page.evaluate(async (all) => {
    const calls = all.flatMap((environment) => [fastatlas.set({ environment }), fastatlas.benchmark({ frames: 2 })]);
    return (await Promise.all(calls)).filter(Boolean).map(({ settings }) => settings.environment);
  }, panoramas);
  assert.deepEqual([used, await tab.alert()], [panoramas, '']);
});

test('an address without a scheme is not sought on this site, and a result takes the focus', IN_FIREFOX, async () => {
  const address = serve(site, { 'bare.glb': new Card(2).glb() }).replace('http://', '');
  await openAddress(tab, address);
  // The test's server has no TLS, so the message shows where the page has looked.
  await page
    .getByRole('alert')
    .filter({ hasText: /fetched/ })
    .waitFor();
  assert.doesNotMatch(await tab.alert(), /404/);
  tab.check(/./);
  await page.getByText('Measure and check this device').click();
  await tab.type(page.locator('#benchmark-frames'), 1);
  await page.locator('#run-benchmark').press('Enter');
  await page.waitForFunction(() => document.activeElement.id === 'benchmark-summary');
});
