// Linked pointing, steady colours, freezing and comparing, on two cards: a small one before a large one.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, gpuWork, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_CHROMIUM, IN_FIREFOX } from './harness.js';
import { assertBetween, assertSame, colorAt, difference, isAmber, isViolet, locate, share } from './pictures.js';

const site = await sharedSite();
const card = new Card(12);
card.json.nodes.push({ mesh: 0, translation: [0.5, 0, 1], scale: [0.4, 0.2, 1] });
card.json.scenes[0].nodes.push(1);
const tab = await sharedTab(site, { ...SMALL, scene: serve(site, card.files()), eye: '0,0,3', target: '0,0,0' }, { hasTouch: true });
/** Where the small card is in the frame. */
const [SMALL_X, SMALL_Y] = [0.662, 0.5];

function assertMarksSmallCard(picture) {
  const { x, y } = locate(picture, isAmber);
  assertBetween(Math.hypot(x - SMALL_X, y - SMALL_Y), 0, 0.02, "The mark's distance from the card");
}

test('pointing at a chart lights its box, and pointing at the box lights the chart', async () => {
  const plain = await tab.picture();
  assert.equal(share(await tab.picture('#atlas'), isAmber), 0);
  await tab.point('#frame', SMALL_X, SMALL_Y);
  await tab.page.getByText(/Chart \d: 288 triangles, 5[01] × 2[56] pixels in a box of 2[78] × 5[23] texels, turned 90°/).waitFor();
  const caption = await tab.text('#pointed');
  assertMarksSmallCard(await tab.picture());
  const box = locate(await tab.picture('#atlas'), isAmber);

  await tab.page.mouse.move(0, 0);
  await tab.page.locator('#pointed:empty').waitFor({ state: 'attached' });
  assertSame(await tab.picture(), plain);
  await tab.point('#atlas', box.x, box.y);
  await tab.page.getByText(caption).waitFor();
  assertMarksSmallCard(await tab.picture());
});

test('a tap points too, and so does Enter', IN_CHROMIUM, async () => {
  await tab.page.touchscreen.tap(...(await tab.spot('#frame', SMALL_X, SMALL_Y)));
  await tab.page.getByText(/turned 90°/).waitFor();
  assertMarksSmallCard(await tab.picture());
  await tab.page.locator('#frame').press('Enter');
  await tab.page.getByText(/not turned/).waitFor();
  await tab.page.locator('#frame').press('Escape');
  await tab.page.locator('#pointed:empty').waitFor({ state: 'attached' });
});

test('a chart keeps its colour while its triangles come and go', async () => {
  await tab.set({ view: 'charts' });
  const hue = async (target) => {
    await tab.set({ eye: `${target},2`, target: `${target},0`, fov: 30 });
    const color = colorAt(await tab.picture(), 0.4, 0.4);
    return color.map((channel) => channel / Math.max(...color));
  };
  const first = await hue('-0.7,0.7');
  for (const target of ['-0.4,0.5', '-0.5,0', '-0.4,-0.6', '0.2,-0.8']) {
    (await hue(target)).forEach((channel, index) => assertBetween(channel - first[index], -0.02, 0.02, `At ${target}, the change`));
  }
});

test('a frozen atlas shows what was shaded, what never was, and the old frustum', async () => {
  const [frame, atlas] = [await tab.picture(), await tab.picture('#atlas')];
  await tab.choose('freeze', true);
  assertBetween(difference(frame, await tab.picture()), 0, 1, 'From the same place, the difference');
  const { entries } = await gpuWork(tab, () => tab.drag('#frame', 20, 0).then(() => tab.stats()));
  assert(entries.includes('draw_novel_view') && !entries.includes('shade_texels'));
  await tab.set({ eye: '-3,1,5' });
  const aside = await tab.picture();
  assertSame(await tab.picture('#atlas'), atlas);
  assertBetween(share(aside, isViolet), 0.001, 0.02, 'What the small card hid');
  assertBetween(share(aside, isAmber), 0.001, 0.05, 'The frustum');

  await tab.choose('freeze', false);
  const live = await tab.picture();
  assert.equal(share(live, isViolet) + share(live, isAmber), 0);
  assertBetween(difference(live, aside), 0.1, 6, 'Marks aside, the difference');
});

test('a wipe shows two methods, with a magnifier and the FLIP between them', async () => {
  await tab.set({ rate: 0.125, method: 'forward' });
  const forward = await tab.picture();
  await tab.set({ method: 'fastatlas' });
  const own = await tab.picture();
  const assertSplitAt = async (wipe) => {
    const both = await tab.picture();
    assert.deepEqual([difference(both, own, (x) => x < wipe - 0.01), difference(both, forward, (x) => x > wipe + 0.01)], [0, 0]);
    assert(difference(both, own) > 0.1 && difference(both, forward) > 0.1);
  };
  await tab.choose('compare', 'forward');
  await assertSplitAt(0.5);
  await tab.drag('#wipe', -0.1 * (await tab.page.locator('#frame').boundingBox()).width, 0);
  await tab.page.mouse.move(0, 0);
  await assertSplitAt(0.4);
  assert.equal(await tab.text('dt:text("FLIP between them") + dd'), (await tab.stats({ flip: true })).flip.toFixed(3));

  await tab.choose('magnifier', true);
  await tab.point('#frame', SMALL_X, SMALL_Y);
  const magnified = await tab.picture();
  assert.deepEqual(colorAt(magnified, SMALL_X + 0.12, 0.4), colorAt(forward, SMALL_X + 0.03, 0.475));
  assert.notDeepEqual(colorAt(magnified, SMALL_X - 0.08, 0.34), colorAt(forward, SMALL_X - 0.08, 0.34));

  await tab.set({ magnifier: false, view: 'error' });
  const map = await tab.picture();
  await tab.set({ compare: null });
  assertSame(await tab.picture(), map);
});

test("the texel grid's squares grow as the rate falls", async () => {
  const squares = async (rate) => {
    await tab.set({ view: 'texels', rate, eye: '-0.5,0.5,0.5', target: '-0.5,0.5,0' });
    const picture = await tab.picture();
    const greens = Array.from({ length: 192 }, (_, x) => colorAt(picture, (x + 0.5) / 192, 0.5)[1]);
    return greens.filter((green, x) => Math.abs(green - greens[x - 1]) > 12).length;
  };
  assertBetween(await squares(0.5), 92, 97, 'The count of texels in a row');
  assertBetween(await squares(0.125), 22, 25, 'The count of texels in a row');
});

test("a link to the tour's frozen step steps aside from the camera of any scene", IN_FIREFOX, async () => {
  const other = await site.open(query({ ...SMALL, scene: (await tab.parameters()).scene, tour: 'freeze' }));
  assertBetween(share(await other.picture(), isAmber), 0.001, 0.1, 'The frustum');
  await other.close();
});
