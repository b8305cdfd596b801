// "Check this device", and that every pipeline builds.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { BROWSER, IN_FIREFOX } from './harness.js';
import { all, seemReal } from './mocks.js';

const site = await sharedSite();
const CARD = { ...SMALL, scene: serve(site, new Card().files()), eye: '1,0.5,3', target: '0,0,0' };

async function checked(before, afterwards) {
  const tab = await site.open(query(CARD), { before });
  await tab.page.locator('#check-device').evaluate((button) => (button.closest('details').open = true));
  await tab.page.getByRole('button', { name: 'Run the check' }).click();
  await tab.page.locator('#check-report').waitFor();
  const found = { report: JSON.parse(await tab.page.locator('#check-report').inputValue()), summary: await tab.text('#check-summary') };
  await afterwards?.(tab);
  await tab.close();
  return found;
}

/** The stages' results stay, and the focus goes to them. */
async function cancelSecondBenchmark({ page }) {
  await page.evaluate(() => {
    const text = document.querySelector('#progress-text');
    new MutationObserver(() => /Warming/.test(text.textContent) && document.querySelector('#cancel').click()).observe(text, { childList: true });
  });
  await page.getByRole('button', { name: 'Run the check' }).press('Enter');
  await page.waitForFunction(() => !JSON.parse(document.querySelector('#check-report').value).benchmark);
  assert.equal(JSON.parse(await page.locator('#check-report').inputValue()).results.length, 21);
  assert.equal(await page.evaluate(() => document.activeElement.id), 'check-summary');
  assert(await page.getByRole('button', { name: 'Copy the report' }).isVisible());
}

test('the check passes, with the work cut as for a GPU, and gives one report', async () => {
  const { report, summary } = await checked(all(seemReal), BROWSER === 'firefox' ? cancelSecondBenchmark : undefined);
  assert.match(summary, /All 21 stages give their known answers/);
  assert(report.passed && report.results.length === 21 && report.limits.maxTextureDimension2D >= 8192);
  assert(/Chrome|Firefox/.test(report.browser) && report.adapter && report.benchmark.ms.frame > 0 && report.benchmark.forward_ms > 0);
});

test('the check names the stage that a driver miscompiles', IN_FIREFOX, async () => {
  const miscompile = () => {
    const { createShaderModule } = GPUDevice.prototype;
    GPUDevice.prototype.createShaderModule = function (descriptor) {
      return createShaderModule.call(this, { ...descriptor, code: descriptor.code.replace(/(?<=fn link_charts.*)<3u/, '<1u') });
    };
  };
  const { report, summary } = await checked(miscompile);
  assert.match(summary, /stage “charts” of fastatlas is wrong/);
  assert.deepEqual([report.passed, report.benchmark, report.results[0]], [false, undefined, { method: 'fastatlas', stage: 'visibility', difference: null }]);
});

test('the check finds a driver that miscompiles the tracer', IN_FIREFOX, async () => {
  const missEverything = () => {
    const { createShaderModule } = GPUDevice.prototype;
    GPUDevice.prototype.createShaderModule = function (descriptor) {
      return createShaderModule.call(this, { ...descriptor, code: descriptor.code.replace(/const EDGE_OVERLAP=[^;]*/, 'const EDGE_OVERLAP= -1.0') });
    };
  };
  assert.match((await checked(missEverything)).summary, /stage “traced light” of tight is wrong: the mirrored and shadowed tile/);
});
