// What a visitor meets before and as the live picture comes, and how the page fits their window.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { STEPS } from '../page/tour/steps.js';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { DIST, IN_CHROMIUM, IN_FIREFOX } from './harness.js';
import { assertBetween, difference, isEmpty, share } from './pictures.js';

const site = await sharedSite();
const CARD = { ...SMALL, scene: serve(site, new Card().files()), eye: '0,0,3', target: '0,0,0' };
const WASM = 'some/path/fastatlas_bg.wasm';

const boxesOf = (page, selector) =>
  page.locator(selector).evaluateAll((all) => all.filter((own) => own.checkVisibility()).map((own) => own.getBoundingClientRect().toJSON()));
const overlap = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;

for (const viewport of [
  { width: 1440, height: 900 },
  { width: 375, height: 667 },
]) {
  test(`at ${viewport.width} pixels, stills and progress show without the wasm, and nothing moves when it comes`, IN_FIREFOX, async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    site.routes.set(WASM, async (_, response) => {
      await held;
      response.writeHead(200, { 'content-type': 'application/wasm' }).end(readFileSync(join(DIST, 'fastatlas_bg.wasm')));
    });
    const tab = await site.open('', { viewport, ready: false });
    const { page } = tab;
    await page.waitForFunction(() => [...document.querySelectorAll('.still')].filter((own) => own.naturalWidth > 200).length === 2);
    await page.evaluate(() => document.fonts.ready.then(() => {}));
    assert.match(await tab.text('#progress'), /Fetching the renderer/);
    for (const { bottom } of await boxesOf(page, '.still, #progress')) assert(bottom <= viewport.height);
    assert.equal(await page.locator('main :is(select, input, button):enabled:visible').count(), 0);
    const layout = () => boxesOf(page, '.masthead, .intro, .screen, .quick, .live, summary, footer');
    const frame = async () => PNG.sync.read(await page.screenshot({ clip: await page.locator('#frame').boundingBox() }));
    const [before, still] = [await layout(), await frame()];

    release();
    await page.locator('#atlas-use', { hasText: 'shaded' }).waitFor();
    await page.locator('.still').first().waitFor({ state: 'detached' });
    await tab.stats();
    assert.deepEqual(await layout(), before);
    const belowProgress = (_, y) => y > 0.4 && y < 0.8;
    assertBetween(difference(still, await frame(), belowProgress), 0, 12, 'From the still to the live frame, the change');
    const seen = 1 - share(await tab.picture('#atlas'), isEmpty);
    // A phone's canvas has a pixel for 13 texels, and counts it as shaded if any of them is.
    const slack = viewport.width < 400 ? 0.15 : 0.08;
    assertBetween(parseInt(await tab.text('#atlas-use')) / 100 - seen, -slack, 0.03, "The caption's share, less the picture's,");
    assertBetween(await page.locator(':is(a, button, input, select, textarea):visible').count(), 8, 12, 'The number of controls');
    site.routes.delete(WASM);
    await tab.close();
  });
}

test('a control appears where it applies, and a group without any says what it needs', IN_FIREFOX, async () => {
  const tab = await site.open(query({ ...CARD, tour: 'nope' }));
  assert(await tab.page.locator('#start-tour').isVisible());
  await tab.page.getByText('Change how charts').click();
  const group = tab.page.getByRole('group', { name: 'What Tight adds' });
  assert.deepEqual([await tab.page.locator('[name="cell"]').isVisible(), /tight/.test(await group.getAttribute('data-needs'))], [false, true]);
  await tab.choose('method', 'tight');
  assert.deepEqual([await tab.page.locator('[name="cell"]').isVisible(), await group.getAttribute('data-needs')], [true, null]);
  await tab.close(/404/);
});

test('labels, the tour’s buttons and its steps fit windows of awkward sizes', IN_CHROMIUM, async () => {
  const tab = await site.open('', { before: () => delete Navigator.prototype.gpu, ready: false });
  const { page } = tab;
  await page.locator('#start-tour').click();
  await page.locator('#tour-chapters button').nth(1).click();
  // The stills' page has the same layout once these show, and needs no frame for each step.
  await page.evaluate(() => document.body.classList.remove('stills'));
  for (const [width, height] of [
    [360, 640],
    [667, 320],
    [780, 800],
    [850, 800],
    [1000, 800],
  ]) {
    await page.setViewportSize({ width, height });
    const parts = await boxesOf(page, '.tour-bar button, .tour-buttons button');
    const marks = await boxesOf(page, '#tour-steps button');
    assert(width < 400 || parts.every((own, index) => parts.slice(index + 1).every((other) => !overlap(own, other))), `At ${width}`);
    assert([...parts, ...marks].every(({ right, width: own }) => right <= width && own > 20));
    const cut = await page.locator('.quick > label:visible').evaluateAll((all) => all.filter((own) => own.scrollWidth > own.clientWidth + 1).length);
    assert.equal(cut, 0, `At ${width}`);
  }
  await tab.close();

  const live = await site.open(query({ ...CARD, size: '32x24', tour: 'cost' }), { viewport: { width: 1366, height: 768 } });
  await live.page.evaluate(() => document.documentElement.classList.add('presenting'));
  for (const { name, text, task } of STEPS) {
    const height = await live.page.evaluate(
      (words) => {
        [document.querySelector('#tour-text').textContent, document.querySelector('#tour-task').textContent] = words;
        return document.documentElement.scrollHeight;
      },
      [text, task],
    );
    assert(height <= 768, `In full screen, ${name} is ${height} high`);
  }
  await live.close();
});

test('on a phone, a chart’s label hides neither picture', IN_CHROMIUM, async () => {
  const tab = await site.open(query(CARD), { viewport: { width: 375, height: 667 }, hasTouch: true });
  await tab.page.locator('#frame').tap();
  await tab.page.getByText(/2 triangles/).waitFor();
  const [label] = await boxesOf(tab.page, '#pointed');
  assert((await boxesOf(tab.page, '.screen')).every((screen) => !overlap(screen, label)) && label.bottom < 667);
  await tab.close();
});

test('+ and − go by their labels, and the number pad’s Enter and Ctrl with the arrows work', IN_FIREFOX, async () => {
  const tab = await site.open(query(CARD));
  const press = async (init) => {
    await tab.page.locator('#frame').evaluate((canvas, given) => {
      canvas.focus();
      for (const type of ['keydown', 'keyup']) canvas.dispatchEvent(new KeyboardEvent(type, given));
    }, init);
    const { eye, target } = await tab.parameters();
    return { distance: Number(eye.split(',')[2]), target };
  };
  // As on a German keyboard, where ß lies in the place of the American −.
  const near = await press({ code: 'BracketRight', key: '+' });
  assert(near.distance < 3 && (await press({ code: 'Minus', key: 'ß' })).distance === near.distance);
  assert((await press({ code: 'Slash', key: '-' })).distance > near.distance);
  await press({ code: 'NumpadEnter', key: 'Enter' });
  await tab.page.getByText(/2 triangles/).waitFor();
  assert.notEqual((await press({ code: 'ArrowLeft', key: 'ArrowLeft', ctrlKey: true })).target, near.target);
  await tab.close();
});
