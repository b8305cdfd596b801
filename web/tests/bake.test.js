// Baking on the page.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { THREE_FOLDER, assertValid, openInThree } from './baked-viewer.js';
import { SMALL, query } from './fixtures.js';
import { BROWSER, Site } from './harness.js';
import { assertBetween, difference } from './pictures.js';

test('Bake can be cancelled, fetches its writer on demand, and gives a file that looks like the frame', async (context) => {
  const site = await Site.start(THREE_FOLDER);
  context.after(() => site.close());
  const tab = await site.open(query({ ...SMALL, atlas: 1024, method: 'forward', teaching: true, headbox_turn: 0 }));
  const { page } = tab;
  const fetched = [];
  page.on('request', (request) => fetched.push(request.url()));
  const frame = await tab.picture();

  const cancelled = page.evaluate(() =>
    fastatlas.bake().then(
      () => 'It finished',
      ({ name }) => name,
    ),
  );
  await page.locator('#cancel').click();
  assert.equal(await cancelled, 'AbortError');
  assert.equal(await tab.alert().then((text) => /cancel/.test(text)), false);
  assert(!fetched.some((url) => url.includes('fastatlas-bake')));

  await page.getByRole('button', { name: 'Bake', exact: true }).click();
  await page.getByText(/baked.glb takes [\d.]+ MB/).waitFor();
  const { name, bytes } = await tab.saved('Save the file');
  assert.equal(name, 'baked.glb');
  await assertValid(bytes);
  await page.getByRole('button', { name: 'Open it here' }).click();
  await page.waitForURL((url) => !url.searchParams.has('teaching'));
  assertBetween(difference(await tab.picture(), frame), 0.05, 4, 'The difference of the opened bake');

  await tab.set({ eye: '0,9000,0', target: '0,9900,1' });
  await assert.rejects(
    page.evaluate(() => fastatlas.bake()),
    /Nothing can be seen/,
  );
  assert.match(await tab.alert(), /Turn the camera/);
  await tab.close();

  // One browser is enough for three.js.
  if (BROWSER === 'chromium') {
    const three = await openInThree(site, bytes);
    assertBetween(difference(await three.draw({ width: frame.width, height: frame.height }), frame), 0.05, 4, 'The difference in three.js');
    await three.close();
  }
});
