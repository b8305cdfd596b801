// Temporal reuse, depth of field, foveation and streaming.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, gpuWork, sharedSite, sharedTab } from './fixtures.js';
import { BROWSER, IN_FIREFOX } from './harness.js';
import { assertBetween, colors, detail, difference, share } from './pictures.js';

const site = await sharedSite();
const tab = await sharedTab(site, { ...SMALL, atlas: '512', eye: '4.4,1.7,5.2', target: '-0.4,2.5,-1.2' });

for (const [method, reuse] of [
  ['fastatlas', 'atlas'],
  ['tight', 'reproject'],
]) {
  test(`${method} with reuse=${reuse} shades only what is new, and tints the rest`, async () => {
    await tab.set({ method });
    const full = await tab.stats();
    for (const [name, value] of Object.entries({ reuse, refresh: 2, tint_reused: true })) await tab.choose(name, value);
    const turn = (x) => tab.set({ target: `${x},2.5,-1.2` }).then(() => tab.stats({ flip: true }));
    let figures = await turn(-0.2);
    if (figures.reused === 0) figures = await turn(0);
    assertBetween(figures.reused, 0.7, 0.99, 'The reused share');
    assertBetween(figures.shaded_texels / full.shaded_texels, 0.01, 0.5, 'The shaded share');
    assertBetween(figures.flip, 0, 0.1, 'FLIP');
    assertBetween(
      share(await tab.picture(), (red, green) => green > red + 20),
      0.6,
      0.9,
      'The green share',
    );
    assert.equal(await tab.text('dt:text-is("Reused") + dd'), `${Math.round(100 * figures.reused)}%`);
    assert.equal((await turn(0.2)).reused, 0, 'Every second frame is shaded afresh');
  });
}

const TALL = { size: '240x540', atlas: 1024 };

test('a click focuses the depth of field', async () => {
  await tab.set(TALL);
  const full = await tab.stats();
  await tab.choose('effect', 'dof');
  const [floor, wall] = [(x, y) => y > 0.94, (x, y) => y > 0.2 && y < 0.4];
  const focused = async (y) => {
    // At the bottom, the corner's buttons cover the middle of so narrow a frame.
    await tab.page.mouse.click(...(await tab.spot('#frame', y > 0.9 ? 0.1 : 0.5, y)));
    await tab.page.waitForURL((url) => Math.abs(url.searchParams.get('focus')?.split(',')[1] - y) < 0.01);
    return tab.picture();
  };
  const [far, near] = [await focused(0.3), await focused(0.97)];
  assert(detail(near, floor) > 1.3 * detail(far, floor) && detail(far, wall) > 1.3 * detail(near, wall));
  assertBetween((await tab.stats()).shaded_texels / full.shaded_texels, 0.02, 0.4, 'The shaded share');
});

test('the fovea follows the pointer', IN_FIREFOX, async () => {
  await tab.set({ ...TALL, method: 'tight' });
  const [sharp, full] = [await tab.picture(), await tab.stats()];
  await tab.choose('effect', 'foveated');
  for (const [y, away] of [
    [0.2, 0.8],
    [0.8, 0.2],
  ]) {
    await tab.point('#frame', 0.5, y);
    const picture = await tab.picture();
    const around = (middle) => (otherX, otherY) => Math.abs(otherX - 0.5) < 0.1 && Math.abs(otherY - middle) < 0.05;
    assertBetween(difference(picture, sharp, around(y)), 0, 1, 'In the fovea, the difference');
    assertBetween(difference(picture, sharp, around(away)), 2, 40, 'Outside it, the difference');
  }
  assertBetween((await tab.stats()).shaded_texels / full.shaded_texels, 0.2, 0.95, 'The shaded share');
});

test('the atlas is encoded, decoded and drawn from, at the bitrate that is chosen', async () => {
  const direct = await tab.picture();
  await tab.choose('stream', true);
  const streamed = async (bitrate) => {
    await tab.choose('bitrate', bitrate);
    return { ...(await tab.stats({ flip: true })), error: difference(direct, await tab.picture()) };
  };
  const [rich, poor] = [await streamed(4), await streamed(-3)];
  assertBetween(poor.bandwidth, 0, 0.1251, 'Over a line of 0.125 Mbit/s, the bandwidth');
  assertBetween(rich.error, 0.1, 8, 'What the codec changes');
  // Firefox's encoder does not go as low as it is asked.
  assert(
    poor.error > (BROWSER === 'chromium' ? 1.2 : 1) * rich.error && poor.flip > rich.flip && poor.bandwidth < rich.bandwidth,
    JSON.stringify({ rich, poor }),
  );
  assert(colors(await tab.picture('#atlas')) > 100);
  await tab.page
    .getByText(/^[\d.]+ Mbit\/s$/)
    .and(tab.page.locator('dd'))
    .waitFor();
});

test('between two atlases of a stream, new views are drawn without shading', IN_FIREFOX, async () => {
  await tab.set({ method: 'tight' });
  const direct = await tab.picture();
  await tab.set({ stream: true });
  const before = await tab.picture();
  assertBetween(difference(direct, before), 0.1, 8, 'What the codec changes');
  // The next atlas stays in the decoder, as on a stalled network.
  await tab.page.evaluate(() => {
    const { decode } = VideoDecoder.prototype;
    VideoDecoder.prototype.decode = function (chunk) {
      window.deliver = () => (VideoDecoder.prototype.decode = decode).call(this, chunk);
    };
  });
  await tab.drag('#frame', 8, 0);
  await tab.page.waitForFunction(() => window.deliver);
  const { entries } = await gpuWork(tab, () => tab.drag('#frame', 20, 0).then(() => tab.page.waitForFunction(() => window.gpu.entries.has('draw_novel_view'))));
  assert(!entries.includes('shade_texels'));
  assert(difference(before, await tab.pixels('#frame')) > 5);
  await tab.page.evaluate(() => window.deliver());
});
