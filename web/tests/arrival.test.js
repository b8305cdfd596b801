// The atlas that the page chooses where nobody has named its size.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';

const site = await sharedSite(IN_FIREFOX);
const CARD = { scene: serve(site, new Card().files()), environment: 'sky' };
const LAPTOP = { viewport: { width: 1440, height: 900 } };

/** As the caption of the atlas that is drawn has it. */
async function side(tab) {
  await tab.stats();
  return parseInt(await tab.text('#atlas-caption'));
}

test('the atlas suits the canvas, unless a size is named', IN_FIREFOX, async () => {
  const tab = await site.open(query(CARD), LAPTOP);
  assert.deepEqual([await side(tab), await tab.parameters()], [1024, CARD]);

  // What is named stays, though it equals the page's own choice.
  await tab.set({ atlas: 1024 });
  await tab.page.setViewportSize({ width: 400, height: 700 });
  assert.deepEqual([await side(tab), (await tab.parameters()).atlas], [1024, '1024']);
  await tab.set({ atlas: null });
  assert.deepEqual([await side(tab), await tab.parameters()], [512, CARD]);

  for (const [settings, expected] of [
    [{ rate: 2 }, 1024],
    [{ rate: 0.25 }, 512],
    [{ effect: 'dof' }, 1024],
    [{ size: '64x48' }, 2048],
  ]) {
    await tab.set(settings);
    assert.equal(await side(tab), expected, JSON.stringify(settings));
  }
  await tab.close();
});

test("a shared link keeps the sharer's atlas on another screen", IN_FIREFOX, async () => {
  const tab = await site.open(query(CARD), { viewport: { width: 400, height: 700 } });
  const seen = await side(tab);
  await tab.page.getByRole('button', { name: 'Share' }).click();
  const link = await tab.page.getByLabel('Link', { exact: true }).inputValue();
  await tab.close();
  const other = await site.open(new URL(link).search, LAPTOP);
  assert.deepEqual([seen, await side(other)], [512, 512]);
  await other.close();
});
