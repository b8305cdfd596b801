// Links, addresses of models, embedding and saved files.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { SMALL, displayFrames, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX, ROOT, Tab } from './harness.js';
import { assertBetween, assertSame, colorAt, colors, difference, share } from './pictures.js';

const site = await sharedSite(IN_FIREFOX);
// The samples come from this site, in place of Khronos's.
const samples = readFileSync(join(ROOT, 'web/page/scenes/samples.js'), 'utf8').replace(/https:[^']*/, site.url('samples/'));
site.routes.set('some/path/web/page/scenes/samples.js', (_, response) => response.writeHead(200, { 'content-type': 'text/javascript' }).end(samples));
const requested = [];
site.server.on('request', ({ url }) => requested.push(url));
const tab = await sharedTab(site, { ...SMALL, scene: serve(site, new Card().files()), eye: '0,0,3', target: '0,0,0' });

async function inShareMenu(action) {
  await tab.page.getByRole('button', { name: 'Share' }).click();
  const result = await action();
  await tab.page.keyboard.press('Escape');
  return result;
}

test('a link restores the scene, the camera, the settings and the step', IN_FIREFOX, async () => {
  await tab.set({ tour: 'shade' });
  await tab.choose('rate', -2);
  await tab.drag('#frame', 40, 20);
  await tab.stats();
  const link = await inShareMenu(() => tab.page.getByLabel('Link', { exact: true }).inputValue());
  const other = await site.open(new URL(link).search);
  assert.match(await other.text('#tour-title'), /Shade the atlas/);
  assert.equal((await other.parameters()).rate, '0.25');
  for (const canvas of ['#frame', '#atlas']) assertSame(await other.picture(canvas), await tab.picture(canvas));
  await other.close();
});

test('a sample is fetched only when chosen, and credited; an address is fetched too', IN_FIREFOX, async () => {
  const { page } = tab;
  site.routes.set('samples/Fox/glTF-Binary/Fox.glb', (_, response) => response.end(new Card(3).glb()));
  await page.getByRole('button', { name: 'Open a model' }).click();
  assert(!requested.some((url) => url.startsWith('/samples/')));
  await page.getByRole('button', { name: 'Fox' }).click();
  await page.locator('#credit', { hasText: 'PixelMannen' }).waitFor();
  assert.equal((await tab.stats()).triangles, 18);

  await page.getByRole('button', { name: 'Open a model' }).click();
  await page.getByLabel('From an address').fill(serve(site, { 'typed.glb': new Card(2).glb() }));
  await page.keyboard.press('Enter');
  await page.locator('#credit:empty').waitFor({ state: 'attached' });
  assert.equal((await tab.stats()).triangles, 8);
  assert.match((await tab.parameters()).scene, /typed\.glb$/);
});

test('the frame, the atlas and the boxes can be saved', IN_FIREFOX, async () => {
  const [frame, atlas, boxes] = await inShareMenu(async () => {
    await tab.page.getByLabel('Plain pictures').check();
    const files = [await tab.saved('Frame as PNG'), await tab.saved('Atlas as PNG'), await tab.saved('Boxes as CSV')];
    await tab.page.getByLabel('Plain pictures').uncheck();
    return files;
  });
  assert.deepEqual([frame.name, atlas.name, boxes.name], ['frame.png', 'atlas.png', 'boxes.csv']);
  assert.equal(difference(PNG.sync.read(frame.bytes), await tab.picture()), 0);
  const texels = PNG.sync.read(atlas.bytes);
  assert.equal(texels.width, 256);
  assertBetween(share(texels, (red, green, blue) => red + green + blue > 0) / (await tab.stats()).occupancy, 0.99, 1.01, 'The saved texels, over the shaded,');
  // The card is 2 wide at a distance of 3, under a lens of 60°: 83.1 pixels.
  assert.equal(String(boxes.bytes), 'width,height\n84,84\n');
});

test('a saved picture is what is on the screen, large enough for a slide', IN_FIREFOX, async () => {
  /** The saved picture's nearest pixels, at the size of the canvas. */
  const shrunk = (saved, { width, height }) => {
    const pixel = (index) => colorAt(saved, ((index % width) + 0.5) / width, (Math.floor(index / width) + 0.5) / height);
    return { width, height, data: Array.from({ length: width * height }, (_, index) => [...pixel(index)].slice(0, 3).concat(255)).flat() };
  };
  await tab.set({ size: null, view: 'charts', boxes: true, layout: 'fold', progress: 0.1 });
  for (const [button, canvas, least] of [
    ['Frame as PNG', '#frame', 1200],
    ['Atlas as PNG', '#atlas', 1080],
  ]) {
    const [before, shown] = [await tab.parameters(), await tab.picture(canvas)];
    const saved = PNG.sync.read((await inShareMenu(() => tab.saved(button))).bytes);
    assert(saved.width >= least, `${button} is ${saved.width} wide`);
    assertBetween(difference(shrunk(saved, shown), shown), 0, 4, `${button} differs from its canvas by`);
    assert.deepEqual(await tab.parameters(), before);
    assert.equal((await tab.picture(canvas)).width, shown.width);
  }
  await tab.set({ figure: 'clip' });
  await tab.page.locator('#clip-screen .clipped').waitFor();
  const figure = PNG.sync.read((await inShareMenu(() => tab.saved('Frame as PNG'))).bytes);
  assert(share(figure, (red, green) => green > red + 100) > 0.001, 'The clip’s figure has its green box');
});

test('the tag from Share keeps the sender’s view, fits a phone, and has a poster', IN_FIREFOX, async () => {
  await tab.set({ size: null });
  const sent = await tab.picture();
  const page = `<!doctype html><link rel="icon" href="data:,">${await inShareMenu(() => tab.page.getByLabel('Tag', { exact: true }).inputValue())}`;
  site.routes.set('phone', (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(page));
  const host = await site.open('', { path: 'phone', ready: false, viewport: { width: 375, height: 667 } });
  await host.page.locator('fastatlas-viewer').evaluate((own) => own.ready);
  const inner = new Tab(host.page.frames()[1]);
  const { width, height } = await inner.picture();
  assert(width > 250, `The frame is ${width} wide`);
  assertBetween(width / height - sent.width / sent.height, -0.02, 0.02, 'The change of its shape');
  assert(
    await inner.page.locator('.quick').evaluate((own) => own.scrollHeight <= own.clientHeight + 1 && own.getBoundingClientRect().bottom <= innerHeight + 1),
  );
  await host.close();

  const without = await site.open('', { path: 'phone', ready: false, before: () => delete Navigator.prototype.gpu });
  await without.page.getByText(/no WebGPU/).waitFor();
  assert(share(PNG.sync.read(await without.page.screenshot()), (red, green) => red > green + 60) > 0.005, 'The poster has the card’s red');
  await without.close();
});

test('the tag from Share shows the same picture', IN_FIREFOX, async () => {
  const shader = 'fn shade(at: Point) -> vec3f {\n  // "<&>"\n  return vec3f(0.1, 0.5, 0.9);\n}';
  await tab.set({ mip_bias: -2, shader });
  const page = `<!doctype html><link rel="icon" href="data:,">${await inShareMenu(() => tab.page.getByLabel('Tag', { exact: true }).inputValue())}`;
  site.routes.set('tagged', (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(page));
  const host = await site.open('', { path: 'tagged', ready: false });
  const figure = host.page.locator('fastatlas-viewer');
  await figure.evaluate((own) => own.ready);
  assert.deepEqual([await figure.getAttribute('mip-bias'), await figure.getAttribute('shader')], ['-2', shader]);
  assertSame(await new Tab(host.page.frames()[1]).picture(), await tab.picture());
  await host.close();
});

test("embedded, the page fills its iframe and leaves the host's scrolling alone", IN_FIREFOX, async () => {
  const code = await inShareMenu(() => tab.page.getByLabel('Embed').inputValue());
  const page = `<!doctype html><link rel="icon" href="data:,">${code}<p style="height: 300vh">`;
  site.routes.set('host', (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(page));
  const host = await site.open('', { path: 'host', ready: false, viewport: { width: 1000, height: 600 } });
  const inner = new Tab(host.page.frames()[1]);
  assert(colors(await inner.picture()) > 4);
  assert(await inner.page.locator('.masthead').isHidden());
  assert.deepEqual(await inner.page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]), [960, 520]);

  const { mouse } = host.page;
  await mouse.move(300, 250);
  await mouse.wheel(0, 100);
  await host.page.waitForFunction(() => scrollY === 100);
  assert.equal((await inner.parameters()).eye, '0,0,3');
  // A click hands the wheel to the camera.
  await mouse.click(300, 150);
  await mouse.wheel(0, 100);
  await inner.page.waitForURL((url) => url.searchParams.get('eye') !== '0,0,3');
  await displayFrames(host, 5);
  assert.equal(await host.page.evaluate(() => scrollY), 100);
  await host.close();
});
