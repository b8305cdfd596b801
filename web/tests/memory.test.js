// What the page takes of a GPU's memory.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { CORPUS, IN_FIREFOX } from './harness.js';
import { all, countMemory, hideTimestamps } from './mocks.js';
import { assertBetween } from './pictures.js';

const site = await sharedSite(IN_FIREFOX);
const VIEW = { eye: '0,0,3', target: '0,0,0' };
const card = (cuts) => serve(site, new Card(cuts).files());

test('after 50 changes of size, method and scene, the live memory is what the figures say', IN_FIREFOX, async () => {
  const scenes = [card(1), card(30)];
  const tab = await site.open(query({ ...SMALL, ...VIEW, scene: scenes[0], view: 'error' }), { before: countMemory });
  const methods = ['tight', 'forward', 'fastatlas', 'upsample'];
  for (let change = 0; change < 50; change++) {
    const size = `${100 + 7 * change}x${200 - 3 * change}`;
    await tab.set(
      [{ size }, { method: methods[change % 4] }, { size, atlas: 256 << (change % 2) }, { size }, { scene: scenes[change % 2], ...VIEW }][change % 5],
    );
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

/** A phone, as the page can tell one. */
function seemPhone() {
  const real = matchMedia;
  window.matchMedia = (media) => real(media === '(pointer: coarse)' ? 'all' : media);
  window.devicePixelRatio = 3;
  Object.defineProperties(Screen.prototype, { width: { get: () => 390 }, height: { get: () => 844 } });
}

const SPONZA = 'corpus/scenes/sponza/Sponza.gltf';
const HEADBOX = { method: 'tight', headbox: 'auto', headbox_turn: 30, scales: 16 };

for (const [name, scene, most, box] of [
  ['the built-in scene', undefined, 100e6],
  ['Sponza', SPONZA, 200e6],
  ['a headbox in Sponza', SPONZA, 200e6, HEADBOX],
]) {
  test(
    `on a phone, ${name} takes at most ${most / 1e6} MB`,
    { skip: IN_FIREFOX.skip || (scene && !CORPUS && 'FASTATLAS_CORPUS is not set') },
    async (context) => {
      const settings = { ...box, ...(scene && { scene: site.url(scene) }) };
      const tab = await site.open(query(settings), { before: all(seemPhone, hideTimestamps, countMemory), viewport: { width: 390, height: 844 } });
      const { memory_bytes: reported } = await tab.stats();
      const live = await tab.page.evaluate(() => window.liveBytes());
      context.diagnostic(`${name}: ${reported} reported, ${live} live`);
      assert(Math.max(reported, live) <= most, `${reported} and ${live}`);
      assert((await tab.pixels('#frame')).width > 700);
      assert.equal(/texture_budget/.test(await tab.alert()), Boolean(scene));
      for (let step = 0; box && step < 8; step++) {
        await tab.set({ headbox: 0.5, eye: `${0.03 * step},2,0`, target: `${1 + 0.03 * step},2,0.2` });
        assert((await tab.page.evaluate(() => window.liveBytes())) <= most, `at step ${step} of a walk`);
      }
      await tab.close();
    },
  );
}
