// What goes wrong is named, and nothing is lost.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, displayFrames, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { assertSame, colors } from './pictures.js';

const site = await sharedSite(IN_FIREFOX);
const CARD = { ...SMALL, scene: serve(site, new Card().files()), eye: '1,0.5,3', target: '0,0,0' };
const tab = await sharedTab(site, CARD);

test('bad parameters of the address are named and ignored', IN_FIREFOX, async () => {
  const other = await site.open(
    query({ ...CARD, method: 'forward', rate: '<b>9</b>', metod: 'tight', ref: 'news', si: '1', igshid: '2', tour: 'nowhere', camera: 7 }),
  );
  const alert = await other.alert();
  for (const cause of [/rate cannot be "<b>9<\/b>"/, /"metod" is not a setting. Did you mean method\?/, /tour cannot be "nowhere"/, /no camera 7/])
    assert.match(alert, cause);
  assert.doesNotMatch(alert, /ref|"si"|igshid/);
  assert.deepEqual(await other.parameters(), { ...CARD, method: 'forward' });
  await tab.set({ method: 'forward' });
  assertSame(await other.picture(), await tab.picture());
  await other.close();
});

test('if the scene of the address cannot be had, the built-in one is shown', IN_FIREFOX, async () => {
  const other = await site.open(query({ ...SMALL, method: 'forward', scene: site.url('none.glb') }));
  assert.match(await other.alert(), /404 for none\.glb/);
  assert(colors(await other.picture()) > 300);
  await other.close(/404/);
});

test('settings that are refused change nothing', IN_FIREFOX, async () => {
  const before = await tab.picture();
  for (const [settings, cause] of [
    [{ rate: 0.5, atlas: 1000 }, /atlas cannot be "1000"/],
    [{ rate: 0.5, eye: '0,0,0' }, /eye and target are the same/],
  ]) {
    await assert.rejects(tab.set(settings), cause);
    assert.match(await tab.alert(), cause);
    assertSame(await tab.picture(), before);
    assert.deepEqual(await tab.parameters(), CARD);
  }
});

test('a lost device is rebuilt, with the same scene and view', IN_FIREFOX, async () => {
  await tab.set({ rate: 0.5 });
  const before = [await tab.picture(), await tab.picture('#atlas'), await tab.parameters()];
  await displayFrames(tab, 30);
  await tab.page.evaluate(() => window.gpu.devices[0].destroy());
  await tab.page.waitForFunction(() => window.gpu.devices.length === 2);
  assert.deepEqual([await tab.picture(), await tab.picture('#atlas'), await tab.parameters()], before);
});

test('out of memory, the page goes back to the last settings that worked', IN_FIREFOX, async () => {
  await tab.set({ atlas: 512, rate: 0.5 });
  const before = await tab.picture();
  await tab.page.evaluate(() => (window.gpu.largestSide = 512));
  await tab.choose('atlas', 1024);
  await tab.page.getByText(/out of memory/).waitFor();
  assertSame(await tab.picture(), before);
  assert.equal(await tab.page.locator('[name="atlas"]').inputValue(), '512');
  await tab.page.evaluate(() => (window.gpu.largestSide = Infinity));
});

test('a browser without video codecs is told that it cannot stream', IN_FIREFOX, async () => {
  const before = await tab.picture();
  for (const [remove, message] of [
    [() => void (VideoEncoder.isConfigSupported = async () => ({ supported: false })), /no video codec for an atlas of 256/],
    [() => delete window.VideoEncoder, /no video codecs for pages/],
  ]) {
    await tab.page.evaluate(remove);
    await assert.rejects(tab.set({ stream: true }), message);
    assert.match(await tab.alert(), message);
    assertSame(await tab.picture(), before);
    assert.deepEqual(await tab.parameters(), CARD);
  }
});

test('preparing a rival shows progress and can be cancelled, and a frame that it cannot pack says so', IN_FIREFOX, async () => {
  await tab.set({ scene: serve(site, { 'fine.glb': new Card(200).glb() }), size: '384x288', eye: '0,0,1.8', target: '0,0,0' });
  const cancelled = tab.page.evaluate(
    () =>
      new Promise((resolve) => {
        const [bar, cancel] = ['#progress progress', '#cancel'].map((selector) => document.querySelector(selector));
        const watch = () => {
          if (!bar.checkVisibility() || !(bar.value > 0)) return setTimeout(watch);
          resolve(bar.parentElement.textContent);
          cancel.click();
        };
        watch();
      }),
  );
  await tab.choose('method', 'sas');
  assert.match(await cancelled, /Preparing/);
  assert.equal((await tab.parameters()).method, undefined);

  await tab.set({ method: 'sas' });
  await tab.page.getByText(/blocks do not fit an atlas of 256.*Use a larger atlas/).waitFor();
  assert.equal((await tab.stats()).missing_pixels, 0);
});
