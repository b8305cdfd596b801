// Textures in each block format that the adapter has.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, ktx2, serve } from './formats-files.js';
import { all, countMemory } from './mocks.js';
import { assertBetween, difference } from './pictures.js';

const site = await sharedSite();

test('KTX2 stays compressed, and looks as it does without', async () => {
  const hideCompression = () => {
    const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, 'features');
    Object.defineProperty(GPUAdapter.prototype, 'features', {
      get() {
        return new Set([...get.call(this)].filter((name) => !name.startsWith('texture-compression') || name === window.kept));
      },
    });
  };
  const settings = { ...SMALL, eye: '0,0,3', target: '0,0,0', method: 'forward', scene: serve(site, { ...new Card().files(), 'paint.png': ktx2(4) }) };
  let plain;
  for (const [kept, format] of [
    ['none', 'rgba8unorm-srgb'],
    ['bc', 'bc7-rgba-unorm-srgb'],
    ['astc', 'astc-4x4-unorm-srgb'],
    ['etc2', 'etc2-rgba8unorm-srgb'],
  ]) {
    const feature = `texture-compression-${kept}`;
    const tab = await site.open(query(settings), { before: all(countMemory, hideCompression, `() => (window.kept = '${feature}')`) });
    const offered = await tab.page.evaluate(async (name) => (await navigator.gpu.requestAdapter()).features.has(name), feature);
    const formats = await tab.page.evaluate(() =>
      window
        .liveObjects()
        .filter((made) => made.label === 'scene texture' && made.width === 8)
        .map((made) => made.format),
    );
    assert.deepEqual(formats, [offered ? format : 'rgba8unorm-srgb']);
    assert(offered || kept !== 'bc', 'Every desktop adapter has BC');
    plain ??= await tab.picture();
    // ETC2 cannot hold a pure colour exactly.
    assertBetween(difference(plain, await tab.picture()), 0, kept === 'etc2' ? 6 : 2, `With ${kept}, the difference`);
    await tab.close();
  }
});
