// Screens of every size, the keyboard alone, reduced motion, and axe-core's rules.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { SMALL, displayFrames, gpuWork, query, sharedSite, sharedTab, spyOnGpu } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_CHROMIUM, IN_FIREFOX, Site } from './harness.js';
import { all, hideTimestamps } from './mocks.js';
import { assertBetween, colors, difference } from './pictures.js';

const site = await sharedSite();
const tab = await sharedTab(site, { ...SMALL, scene: serve(site, new Card().files()) });
const { page } = tab;

const openDrawers = (open) => page.locator('details').evaluateAll((drawers, given) => drawers.forEach((drawer) => (drawer.open = given)), open);

test('from 360 px to 4K, nothing sticks out and the canvases are large enough', IN_FIREFOX, async () => {
  await tab.set({ method: 'forward', atlas: null, scales: null });
  for (const [width, height] of [
    [360, 640],
    [640, 360],
    [768, 1024],
    [1366, 768],
    [3840, 2160],
    [800, 600],
  ]) {
    await page.setViewportSize({ width, height });
    await openDrawers(true);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), true, `At ${width}`);
    await page.locator('#check-device').scrollIntoViewIfNeeded();
    const [stage, control] = await Promise.all(['.stage', '#check-device'].map((selector) => page.locator(selector).boundingBox()));
    assert(stage.y >= -1 && stage.y + stage.height <= control.y, `At ${width}, the picture stays in sight`);
    await openDrawers(false);
    const [frame, atlas] = await Promise.all(['#frame-pane .screen', '#atlas'].map((selector) => page.locator(selector).boundingBox()));
    assert(frame.width > 0.45 * width && atlas.width > 0.24 * width && Math.abs(atlas.width - atlas.height) < 1, `At ${width}`);
    assert(frame.height <= height && atlas.height <= height, `At ${width}`);
    assertBetween((await tab.picture('#atlas')).width - atlas.width, -1, 1, `At ${width}, the canvas's excess`);
  }
});

for (const ratio of [1.5, 2]) {
  test(`at a pixel ratio of ${ratio}, a canvas has the display's pixels, and comes to rest`, IN_CHROMIUM, async (context) => {
    // Playwright's own option hides the loops of resizing that a real ratio can cause.
    const scaled = await Site.start({}, { flags: [`--force-device-scale-factor=${ratio}`, '--window-size=500,700'] });
    context.after(() => scaled.close());
    const settings = { atlas: 256, scene: serve(scaled, new Card().files()), eye: '0,0,4', target: '0,0,0' };
    const other = await scaled.open(query(settings), { viewport: null, before: all(spyOnGpu, hideTimestamps) });
    assert.equal((await other.stats()).ms.shade, undefined);
    for (const canvas of ['#frame', '#atlas']) {
      const { width } = await other.page.locator(canvas).boundingBox();
      assertBetween((await other.picture(canvas)).width - ratio * width, -2, 2, `The excess of ${canvas}`);
    }
    assert.equal((await gpuWork(other, () => displayFrames(other, 20))).submitted, 0);
    // The card's edge is 0.2165 of the frame's height from its middle.
    const { width, height } = await other.page.locator('#frame').boundingBox();
    const edge = 0.5 + (0.2165 * height) / width;
    await other.point('#frame', edge - 0.012, 0.5);
    await other.page.getByText(/2 triangles/).waitFor();
    await other.point('#frame', edge + 0.012, 0.5);
    await other.page.locator('#pointed:empty').waitFor({ state: 'attached' });
    await other.close();
  });
}

test('the keyboard alone reaches the tour, the camera and the controls', IN_FIREFOX, async () => {
  const tabTo = async (selector, key = 'Tab') => {
    for (
      let presses = 0;
      !(await page
        .locator(selector)
        .first()
        .evaluate((wanted) => wanted === document.activeElement));
      presses++
    ) {
      assert(presses < 80, `Tab never reaches ${selector}`);
      await page.keyboard.press(key);
    }
  };
  const before = await tab.picture();
  await tabTo('#frame');
  await page.keyboard.press('ArrowLeft');
  await page.waitForURL(/eye=/);
  assert(difference(before, await tab.picture()) > 0.5);
  await tabTo('#atlas');
  await page.keyboard.press('Equal');
  await page.getByText(/zoomed/).waitFor();
  await tabTo('[name="rate"]');
  await page.keyboard.press('Home');
  await page.waitForURL(/rate=0\.0625/);
  await tabTo('#start-tour', 'Shift+Tab');
  await page.keyboard.press('Enter');
  await tabTo('#tour-chapters li:nth-child(2) button', 'Shift+Tab');
  await page.keyboard.press('Enter');
  await tabTo('#tour-next');
  await page.keyboard.press('Enter');
  await page.waitForURL(/tour=charts/);
  await tabTo('#tour-controls [name="weld"]');
  await page.keyboard.press('Space');
  await page.waitForURL(/weld=false/);
});

test('axe-core finds nothing serious, in light or dark', IN_FIREFOX, async () => {
  await page.evaluate(axe.source);
  const audit = async () => {
    const { violations } = await page.evaluate(() => window.axe.run());
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    assert.deepEqual(
      serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      [],
    );
  };
  for (const [colorScheme, tour, menu] of [
    ['light', 'scales', 'Open a model'],
    ['dark', 'frame', 'Share'],
  ]) {
    await page.emulateMedia({ colorScheme });
    await tab.set({ tour: null });
    await openDrawers(true);
    await audit();
    // axe-core takes any label around a slider for its name.
    assert.equal(await page.getByRole('slider', { name: /\w/ }).count(), await page.getByRole('slider').count());
    await openDrawers(false);
    await tab.set({ tour });
    await assert.rejects(tab.set({ rate: 9 }));
    await page.getByRole('button', { name: menu }).click();
    await audit();
    await page.keyboard.press('Escape');
  }
});

test('nothing moves by itself under reduced motion, and the packer replays otherwise', IN_CHROMIUM, async () => {
  await tab.set({ tour: 'pack' });
  assert.equal(await page.locator('#tour [name="progress"]').inputValue(), '1');
  await page.emulateMedia({ reducedMotion: 'no-preference' });
  await tab.set({ tour: 'order' });
  const start = await tab.pixels('#atlas');
  await page.waitForURL((url) => url.searchParams.get('progress') > 0.3);
  assert(difference(start, await tab.picture('#atlas')) > 0.5);
  await page.emulateMedia({ reducedMotion: 'reduce' });
});

for (const [reducedMotion, drifts] of [
  ['no-preference', true],
  ['reduce', false],
]) {
  test(`with a motion preference of ${reducedMotion}, the first screen ${drifts ? 'drifts' : 'is still'}`, drifts ? IN_CHROMIUM : IN_FIREFOX, async () => {
    const other = await site.open('', { reducedMotion, viewport: { width: 360, height: 640 }, ready: false });
    assert.equal(await other.page.evaluate(() => fastatlas.ready.then(() => document.querySelector('[name="drift"]').checked)), drifts);
    assert(colors(await other.picture()) > 300 && colors(await other.picture('#atlas')) > 50);
    assert.equal(new URL(other.page.url()).search, '');
    await other.close();
  });
}
