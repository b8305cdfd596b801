// One atlas for a box of views, or for a row of them.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, gpuWork, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { drawNothing } from './mocks.js';
import { assertBetween, difference, isAmber, isViolet, share } from './pictures.js';

const site = await sharedSite();
const beside = (right) => ({ eye: `${4.4 + 0.8 * right},1.7,${5.2 - 0.6 * right}`, target: `${-0.4 + 0.8 * right},2.5,${-1.2 - 0.6 * right}` });
const tab = await sharedTab(site, { ...SMALL, atlas: '512', method: 'tight', ...beside(0) });
const BOX = { headbox: 1, headbox_turn: 0 };
const unshaded = ({ unshaded_pixels, covered_pixels }) => unshaded_pixels / covered_pixels;

test('inside its headbox a frame only reads the atlas, and outside it the atlas is renewed', async () => {
  await tab.set(BOX);
  const inside = await gpuWork(tab, () => tab.set(beside(0.4)));
  assert(inside.entries.includes('resolve_view_color') && !inside.entries.includes('shade_texels'), String(inside.entries));
  const figures = await tab.stats({ flip: true });
  assertBetween(unshaded(figures), 0, 0.02, 'The share that the atlas lacks');
  assertBetween(figures.flip, 0, 0.07, 'FLIP');
  assert.equal(figures.shaded_texels, figures.unshaded_pixels);
  await tab.choose('view', 'eyes');
  assertBetween(
    share(await tab.picture(), (...color) => Math.max(...color.slice(0, 3)) - Math.min(...color.slice(0, 3)) > 50),
    0.02,
    0.3,
    'What the corners add',
  );
  assert((await gpuWork(tab, () => tab.set(beside(0.9)))).entries.includes('insert_lacking'));
  assert.equal(typeof (await tab.stats()).unshaded_pixels, 'number');
});

test('a drag gets plain frames, and the headbox returns by itself', IN_FIREFOX, async () => {
  await tab.set({ headbox: 0.01, headbox_turn: 0, view: 'eyes' });
  const { entries } = await gpuWork(tab, async () => {
    await tab.drag('#frame', 40, 0);
    for (let tries = 0; typeof (await tab.stats()).unshaded_pixels !== 'number'; tries++) assert(tries < 200, 'The headbox never returns');
  });
  assert(entries.includes('shade_texels') && entries.includes('insert_lacking'), String(entries));
  assert.equal(typeof (await tab.stats()).unshaded_pixels, 'number');
});

test('a frozen or streamed headbox stays whole where one view tears open', IN_FIREFOX, async () => {
  const frozen = async (box) => {
    await tab.set({ ...box, freeze: true, frozen_eye: beside(0).eye, frozen_target: beside(0).target, ...beside(0.4) });
    return [unshaded(await tab.stats()), share(await tab.picture(), isViolet)];
  };
  const [one, box] = [await frozen({}), await frozen(BOX)];
  assert(box[0] < one[0] / 3 && box[1] < one[1] / 3, String([one, box]));
  await tab.set({ eye: '6.4,2.2,7.6', target: beside(0).eye });
  assert(share(await tab.picture(), isAmber) > 0.0005, 'The box of eyes is drawn');
  await tab.set({ freeze: false, ...beside(0) });
  const live = await tab.picture();
  await tab.set({ stream: true });
  assertBetween(difference(live, await tab.picture()), 0.1, 8, 'What the codec changes');
  assert.equal(typeof (await tab.stats()).unshaded_pixels, 'number');
});

test('two views lie side by side or wiggle, and more are saved as a quilt', IN_FIREFOX, async () => {
  const canvasSize = () => tab.page.locator('#frame').evaluate(({ width, height }) => [width, height]);
  await tab.set({ views: 2, baseline: 0.5 });
  assert.deepEqual(await canvasSize(), [384, 144]);
  await tab.set({ wiggle: true });
  assert.deepEqual(await canvasSize(), [192, 144]);
  const first = await tab.pixels('#frame');
  let tries = 0;
  while (difference(first, await tab.pixels('#frame')) < 2) assert(++tries < 100, 'The view never changes');
  await tab.set({ wiggle: false, views: 6, size: '72x96' });
  await tab.page.locator('[popovertarget="share-menu"]').first().click();
  assert.equal((await tab.saved('Quilt as PNG')).name, 'frame_qs3x2a0.75.png');
  await tab.page.keyboard.press('Escape');
});

test('a quilt is saved at the size of its display', IN_FIREFOX, async () => {
  const own = await site.open(query({ method: 'tight', scene: serve(site, new Card().files()), views: 48 }), { before: drawNothing });
  await own.page.locator('[popovertarget="share-menu"]').first().click();
  const { name, bytes } = await own.saved('Quilt as PNG');
  assert.deepEqual([name, bytes.readUInt32BE(16), bytes.readUInt32BE(20)], ['frame_qs8x6a0.75.png', 3360, 3360]);
  assert.equal((await own.parameters()).size, undefined);
  await own.close();
});
