// Traced light.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, displayFrames, gpuWork, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { assertBetween, assertSame, share } from './pictures.js';

const site = await sharedSite();
const CARD = { ...SMALL, method: 'tight', holds: 'light', rate: '0.25', paths: '64', eye: '1,0.5,3', target: '0,0,0' };
const tab = await sharedTab(site, { ...CARD, scene: serve(site, new Card().files()) });
const { page } = tab;
const settled = () => page.locator('#headline div', { hasText: 'Light settled100%' }).waitFor();

test('its builder is fetched on demand, and cancelling or losing it keeps direct light', async () => {
  const fetched = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  assert(!fetched.some((name) => name.includes('fastatlas-bvh')));
  const before = await tab.picture();
  const path = 'some/path/fastatlas-bvh_bg.wasm';

  site.routes.set(path, () => {});
  await tab.choose('lighting', true);
  await page.getByText('Preparing the scene for tracing').waitFor();
  await page.locator('#cancel').click();
  await page.locator('[name="lighting"]:not(:checked)').first().waitFor();
  assertSame(await tab.picture(), before);
  assert.doesNotMatch(await tab.alert(), /cancel/);

  site.server.closeAllConnections();
  site.routes.set(path, (_, response) => response.writeHead(503).end());
  await assert.rejects(tab.set({ lighting: 'traced' }), /builder could not be fetched/);
  assertSame(await tab.picture(), before);
  site.routes.delete(path);
  tab.check(/503|wasm/i);
});

test('the switch traces, the view converges and goes idle, and a moved one settles again', async () => {
  await tab.choose('lighting', true);
  await settled();
  assert.equal((await tab.parameters()).lighting, 'traced');
  assert.match(await tab.text('#headline'), /Rays a frame[\d,]+/);
  assert(share(await tab.picture('#atlas'), (red, green, blue) => red + green + blue > 200) > 0.2);
  assert.equal((await gpuWork(tab, () => displayFrames(tab, 20))).submitted, 0);

  const { entries } = await gpuWork(tab, async () => {
    await tab.set({ eye: '1.1,0.5,3' });
    await page.waitForFunction(async () => (await fastatlas.stats({ flip: false })).settled === 1);
  });
  assert(
    ['reproject_light', 'accumulate_light', 'denoise_light'].every((name) => entries.includes(name)),
    entries.join(),
  );
});

test('FLIP waits for forward rendering to settle too', async () => {
  await tab.set({ lighting: 'traced', flip: true });
  await page.locator('#headline dt', { hasText: 'FLIP' }).waitFor();
  await settled();
  assertBetween((await tab.stats({ flip: true })).flip, 1e-4, 0.04, 'FLIP');
});

test('a screen buffer can be compared with the atlas, at the same rays', async () => {
  await tab.set({ lighting: 'traced', compare: 'screen', same_rays: true, flip: false });
  await page.locator('#headline dt', { hasText: 'Screen buffer time' }).waitFor();
  await settled();
  assert.deepEqual(await page.locator('#wipe span').allTextContents(), ['Tight, holding light', 'Screen buffer, holding light']);
  const difference = await page.locator('#headline div', { hasText: 'FLIP between them' }).locator('dd').textContent();
  assertBetween(Number(difference), 0, 0.02, 'The FLIP between them');
});
