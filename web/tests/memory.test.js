// What the page takes of a GPU's memory.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, ktx2, serve } from './formats-files.js';
import { CORPUS } from './harness.js';
import { all, countMemory, hideTimestamps } from './mocks.js';
import { assertBetween, difference } from './pictures.js';

const site = await sharedSite();
const VIEW = { eye: '0,0,3', target: '0,0,0' };
const card = (cuts, files = {}) => serve(site, { ...new Card(cuts).files(), ...files });

test('after 50 changes of size, method and scene, the live memory is what the figures say', async () => {
  const scenes = [card(1), card(30)];
  const tab = await site.open(query({ ...SMALL, ...VIEW, scene: scenes[0], view: 'error' }), { before: countMemory });
  const methods = ['tight', 'forward', 'fastatlas', 'upsample'];
  for (let change = 0; change < 50; change++) {
    const size = `${100 + 7 * change}x${200 - 3 * change}`;
    await tab.set([{ size }, { method: methods[change % 4] }, { size, atlas: 256 << change % 2 }, { size }, { scene: scenes[change % 2], ...VIEW }][change % 5]);
    await tab.stats();
  }
  await tab.set({ method: 'tight' });
  await tab.stats({ flip: true });
  const { memory_bytes: reported } = await tab.set({}).then(() => tab.stats());
  const [live, sets] = await tab.page.evaluate(() => [window.liveBytes(), window.liveObjects().filter((made) => made instanceof GPUQuerySet).length]);
  assertBetween(live / reported, 0.9, 1.1, 'Live memory over memory_bytes');
  assert(sets <= 4, `Metal allows 32 query sets, and ${sets} are alive`);
  await tab.close();
});

test('KTX2 stays compressed, and looks as it does without', async () => {
  const hideCompression = () => {
    const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, 'features');
    Object.defineProperty(GPUAdapter.prototype, 'features', {
      get() {
        return new Set([...get.call(this)].filter((name) => !name.startsWith('texture-compression') || name === window.kept));
      },
    });
  };
  const settings = { ...SMALL, ...VIEW, method: 'forward', scene: card(1, { 'paint.png': ktx2(4) }) };
  let plain;
  for (const [kept, format] of [['none', 'rgba8unorm-srgb'], ['bc', 'bc7-rgba-unorm-srgb'], ['astc', 'astc-4x4-unorm-srgb'], ['etc2', 'etc2-rgba8unorm-srgb']]) {
    const feature = `texture-compression-${kept}`;
    const tab = await site.open(query(settings), { before: all(countMemory, hideCompression, `() => (window.kept = '${feature}')`) });
    const offered = await tab.page.evaluate(async (name) => (await navigator.gpu.requestAdapter()).features.has(name), feature);
    const formats = await tab.page.evaluate(() => window.liveObjects().filter((made) => made.label === 'scene texture' && made.width === 8).map((made) => made.format));
    assert.deepEqual(formats, [offered ? format : 'rgba8unorm-srgb']);
    assert(offered || kept !== 'bc', 'Every desktop adapter has BC');
    plain ??= await tab.picture();
    assert(difference(plain, await tab.picture()) < 2, kept);
    await tab.close();
  }
});

/** A phone, as the page can tell one. */
function seemPhone() {
  const real = matchMedia;
  window.matchMedia = (media) => real(media === '(pointer: coarse)' ? 'all' : media);
  window.devicePixelRatio = 3;
  Object.defineProperties(Screen.prototype, { width: { get: () => 390 }, height: { get: () => 844 } });
}

for (const [name, scene, most] of [['the built-in scene', undefined, 100e6], ['Sponza', 'corpus/scenes/sponza/Sponza.gltf', 200e6]]) {
  test(`on a phone, ${name} takes at most ${most / 1e6} MB`, { skip: scene && !CORPUS && 'FASTATLAS_CORPUS is not set' }, async (context) => {
    const settings = { ...(scene && { scene: site.url(scene) }) };
    const tab = await site.open(query(settings), { before: all(seemPhone, hideTimestamps, countMemory), viewport: { width: 390, height: 844 } });
    const { memory_bytes: reported } = await tab.stats();
    const live = await tab.page.evaluate(() => window.liveBytes());
    context.diagnostic(`${name}: ${reported} reported, ${live} live`);
    assert(Math.max(reported, live) <= most, `${reported} and ${live}`);
    assert((await tab.pixels('#frame')).width > 700);
    assert.equal(/texture_budget/.test(await tab.alert()), Boolean(scene));
    await tab.close();
  });
}
