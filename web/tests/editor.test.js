// These test the user shader, and the layout that keeps the picture in sight.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { assertSame, colorAt, difference, isEmpty, share } from './pictures.js';

const site = await sharedSite();
const CARD = { ...SMALL, scene: serve(site, new Card().files()), eye: '1,0.5,3', target: '0,0,0' };
const tab = await sharedTab(site, CARD);
const { page } = tab;
const RED = 'fn shade(at: Point) -> vec3f {\n  return vec3f(0.25, 0.0, 0.0);\n}';
const middle = async (own) => [...colorAt(await own.picture(), 0.5, 0.5)].slice(0, 3);

async function run(source, expected) {
  await page.locator('#shader-text').evaluate((field, text) => void (field.value = text), source);
  await page.locator('#run-shader').click();
  await page.locator('#shader-status', { hasText: expected }).waitFor();
}

test('an edit runs, and a broken one names its line and keeps the last good shader', async () => {
  const standard = await tab.picture();
  await page.getByText('Your own shader').click();
  await page.locator('#shader-lines', { hasText: '3' }).waitFor();
  await page.locator('#shader-example').selectOption('normals');
  await page.locator('#shader-status', { hasText: 'It is running' }).waitFor();
  assert(difference(standard, await tab.picture()) > 1);

  await run('\n\nfn shade(at: Point) -> vec3f { return at.colour; }', /on line 3.*colour/);
  assert.match(await tab.text('#shader-lines'), /▶ 3/);
  await run('fn shade(at: Point) -> vec3f {\n  let a = 2;\n  let b = at.light * a;\n  return b;\n}', /on line 3.*i32/);
  await run(`${'\n'.repeat(22)}fn shade(at: Point) -> vec3f {\n  return at.sun;\n}`, 'on line 24');
  const [stage, status] = await Promise.all(['.stage', '#shader-status'].map((selector) => page.locator(selector).boundingBox()));
  assert(status.y >= stage.y + stage.height - 1 && status.y < 600, 'The message is in view');
  assert.doesNotMatch(await tab.text('#shader-status'), /Some|\[\d/);
  await run(RED, 'It is running');
  await run('fn other() {}', /fn shade\(at: Point\)/);
  await assert.rejects(tab.set({ shader: 'fn shade(' }), /shader has an error/);
  assert.deepEqual([await middle(tab), (await tab.parameters()).shader], [[137, 0, 0], RED]);
  await page.locator('#stop-shader').click();
  assertSame(await tab.picture(), standard);
  tab.check(/shader|WGSL/i);
});

test('a shader in a link is shown as text, and runs only after a click', async () => {
  const shader = `${RED} // </textarea><b>`;
  const other = await site.open(query({ ...CARD, embed: true, shader }));
  assert.equal(await other.page.locator('#shader-text').inputValue(), shader);
  assert.notDeepEqual(await middle(other), [137, 0, 0]);
  await other.page.locator('#run-shader').click();
  await other.page.locator('#shader-status', { hasText: 'It is running' }).waitFor();
  assert.deepEqual(await middle(other), [137, 0, 0]);
  await other.close();
});

test('a link cannot hide code in a comment, and its endless loop ends', async () => {
  const lines = ['fn shade(at: Point) -> vec3f {', '// 1', '// 2', '// 3', '// 4', '// 5', 'while at.roughness >= 0.0 {}', 'return vec3f(); }'];
  const breaks = ['\r\n', '\r', '\v', '\f', '\u0085', '\u2028', '\u2029', ' // \u202e.'];
  const shader = lines.map((line, index) => line + breaks[index]).join('');
  const other = await site.open(query({ ...CARD, size: '32x32', embed: true, shader }));
  assert.equal(await other.page.locator('#shader-text').inputValue(), `${lines.join('\n')} //  .`);
  await other.page.locator('#run-shader').click();
  await other.page.locator('#shader-status', { hasText: 'It is running' }).waitFor();
  const [red, green, blue] = await middle(other);
  assert(red > 200 && green < 100 && blue > 200, `${[red, green, blue]} is not magenta`);
  await other.close();
});

test('the atlas’s canvas fits the part in use, and says how much of what it shows is shaded', async () => {
  await tab.set({ atlas: 1024 });
  await tab.stats();
  assert(share(await tab.picture('#atlas'), isEmpty) < 0.4);
  assert.match(await tab.text('#atlas-use'), /^([6-9]\d|100)% shaded/);
  await tab.set({ fit: false });
  assert(share(await tab.picture('#atlas'), isEmpty) > 0.95);
  assert.match(await tab.text('#atlas-use'), /^[01]% shaded/);
});

test('full screen leaves the pictures and the main controls', async () => {
  const height = async () => (await page.locator('#frame-pane .screen').boundingBox()).height;
  const before = await height();
  await page.locator('#full-screen').click();
  await page.locator('.masthead').waitFor({ state: 'hidden' });
  assert((await height()) > before && (await page.locator('[name="rate"]').isVisible()));
  await page.getByRole('button', { name: 'Leave full screen' }).click();
  await page.locator('.masthead').waitFor();
});
