// The page without WebGPU.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { STEPS } from '../page/tour/steps.js';
import { sharedSite } from './fixtures.js';
import { BROWSER } from './harness.js';

const site = await sharedSite();
const REMEDY = { firefox: /about:config/, chromium: /graphics acceleration/ }[BROWSER];

const showsStills = (page, name) =>
  page.waitForFunction(
    (step) => [...document.querySelectorAll('.screen img')].filter(({ src, naturalWidth }) => src.includes(`/${step}-`) && naturalWidth > 200).length === 2,
    name,
  );

test('without WebGPU, the page says what to do in this browser, and the whole tour runs on labelled stills', async () => {
  const tab = await site.open('', { before: () => delete Navigator.prototype.gpu, ready: false });
  const { page } = tab;
  await assert.rejects(
    page.evaluate(() => fastatlas.ready),
    /no WebGPU,/,
  );
  assert.match(await tab.text('#no-webgpu'), REMEDY);
  await showsStills(page, 'opening');
  await page.locator('#start-tour').click();
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'),
    [],
  );
  for (const { name, text } of STEPS) {
    await showsStills(page, name);
    assert.deepEqual([await tab.text('#tour-text'), await page.getByText('Still picture', { exact: true }).count()], [text, 2]);
    const heading = { why: 'Screen buffer', sharp: 'Screen buffer', clip: 'From above' }[name] ?? 'Atlas';
    assert.deepEqual(await page.locator('#atlas-pane figcaption b:visible').allTextContents(), [heading]);
    if (name === 'scales') await page.waitForFunction(() => document.querySelector('#tour-controls img').naturalWidth > 200);
    await page.locator('#tour-next').click();
  }
  assert(await page.locator('#tour').isHidden());
  await tab.close();
});

test('without an adapter, a link to a step opens its stills', async () => {
  const tab = await site.open('?tour=pack', { before: () => (GPU.prototype.requestAdapter = async () => null), ready: false });
  await showsStills(tab.page, 'pack');
  assert.match(await tab.text('#no-webgpu'), /no WebGPU adapter/);
  const preview = await tab.page.locator('[property="og:image"]').getAttribute('content');
  assert((await fetch(site.url() + preview)).ok);
  await tab.close();
});

test('on a phone, the stills have full screen, Next and Close in reach, and a wrong step gets a message', async () => {
  const tab = await site.open('?tour=Charts', { before: () => delete Navigator.prototype.gpu, ready: false, viewport: { width: 360, height: 640 } });
  const { page } = tab;
  await page.getByRole('alert').filter({ hasText: 'tour cannot be "Charts"' }).waitFor();
  await page.locator('#start-tour').click();
  assert(await page.locator('#full-screen').isEnabled());
  await page.locator('#tour-source').click();
  const close = await page.getByRole('button', { name: 'Close' }).boundingBox();
  assert(close.x + close.width <= 360);
  await page.keyboard.press('Escape');
  const next = await page.locator('#tour-next').boundingBox();
  assert(next.y > 0 && next.y + next.height <= 640);
  await tab.close();
});
