// Baking on the page.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { THREE_FOLDER, assertValid, openInThree } from './baked-viewer.js';
import { SMALL, query } from './fixtures.js';
import { BROWSER, Site } from './harness.js';
import { assertBetween, difference } from './pictures.js';

test('Bake can be cancelled, fetches its writer on demand, shows the result, and gives files that look like the frame', async (context) => {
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

  await tab.set({ view: 'charts', paths: 16, effect: 'dof' });
  await page.getByRole('button', { name: 'Bake', exact: true }).click();
  assert(await page.getByLabel('One view').isChecked());
  await page.getByRole('button', { name: 'Start baking' }).click();
  await page.getByText(/The web page takes \d+ kB and the glTF \d+ kB, with [\d,]+ triangles/).waitFor();
  assert.match(await tab.text('#bake-warnings'), /^effect is ignored: it applies to live frames[^:]*$/);
  const { name, bytes } = await tab.saved('Save as glTF');
  assert.equal(name, 'baked.glb');
  await assertValid(bytes);
  const saved = await tab.saved('Save as web page');
  assert(saved.name === 'baked.html' && saved.bytes.includes('<title>The built-in scene</title>'));
  assert.match(await page.locator('#bake-snippet').inputValue(), /^<model-viewer src="baked.glb" camera-target=/);
  if (BROWSER === 'chromium') await page.getByText('Drag to sway').waitFor();
  await page.getByRole('button', { name: 'Back to the scene' }).click();
  await tab.set({ view: '', paths: '', effect: '' });
  assert.equal(difference(await tab.picture(), frame), 0);
  await page.getByRole('button', { name: 'Bake', exact: true }).click();
  await page.getByRole('button', { name: 'Show the last bake' }).click();
  await page.getByRole('button', { name: 'Back to the scene' }).click();

  await tab.set({ sun_from: '0,20' });
  await page.getByRole('button', { name: 'Bake', exact: true }).click();
  await page.locator('#bake-menu').getByRole('slider', { name: 'Sun’s direction' }).fill('-90');
  await page.getByLabel('An object').check();
  assert(difference(await tab.picture(), frame) > 1);
  const { sun_from, bake_for } = await tab.parameters();
  assert.deepEqual([sun_from, bake_for, await tab.alert().then((text) => /bake_for/.test(text))], ['-90,20', 'object', false]);

  await tab.set({ eye: '0,9000,0', target: '0,9900,1', bake_for: 'view' });
  await assert.rejects(
    page.evaluate(() => fastatlas.bake()),
    /Nothing can be seen/,
  );
  assert.match(await tab.alert(), /Turn the camera/);
  await tab.close(/WebGL|GPU stall/);

  // One browser is enough for three.js.
  if (BROWSER === 'chromium') {
    const three = await openInThree(site, bytes);
    assertBetween(difference(await three.draw({ width: frame.width, height: frame.height }), frame), 0.05, 4, 'The difference in three.js');
    await three.close();
  }
});
