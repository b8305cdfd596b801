// The view that a model opens on, and the ways to change it.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { CORPUS, IN_FIREFOX } from './harness.js';
import { assertBetween, assertSame, difference, share } from './pictures.js';

/** Six two-sided walls around a finely cut card. */
function room() {
  const [model, half] = [new Card(16), Math.SQRT1_2];
  const corners = model.accessor([-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0], 3);
  model.json.materials.push({ doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0 } });
  model.json.meshes.push({ primitives: [{ attributes: { POSITION: corners }, material: 1 }] });
  const rotations = [
    [0, half, 0, half],
    [half, 0, 0, half],
    [0, 0, 0, 1],
  ];
  const walls = rotations.flatMap((rotation, axis) => [-2, 2].map((at) => ({ mesh: 1, rotation, scale: [2, 2, 2], translation: [0, 0, 0].with(axis, at) })));
  model.json.nodes = [{ mesh: 0, translation: [0, 0, -1.9] }, ...walls];
  model.json.scenes[0].nodes = model.json.nodes.map((_, index) => index);
  return model;
}

/** Two cards, each with a clip of its own. */
function clips() {
  const model = new Card();
  model.json.nodes.push({ mesh: 0 });
  model.json.scenes[0].nodes.push(1);
  model.json.animations = [1, 3].map((seconds, node) => ({
    samplers: [{ input: model.accessor([0, seconds], 1), output: model.accessor([0, 0, 0, node ? 3 : -3, 0, 0], 3) }],
    channels: [{ sampler: 0, target: { node, path: 'translation' } }],
  }));
  return model;
}

const site = await sharedSite(IN_FIREFOX);
const ROOM = { ...SMALL, scene: serve(site, room().files()) };
const tab = await sharedTab(site, ROOM);
const press = (name) => tab.page.getByRole('button', { name }).click();

test('a closed room opens inside, and one button leads out and back in', IN_FIREFOX, async () => {
  const inside = await tab.picture();
  assertBetween((await tab.stats()).visible_triangles, 100, Infinity, 'The number of visible triangles');
  await press('Go outside');
  assert((await tab.stats()).visible_triangles <= 6);
  assert.equal((await tab.parameters()).camera, 'auto');
  await tab.drag('#frame', 30, 5);
  await press('Go inside');
  await tab.page.mouse.move(0, 0);
  assertSame(await tab.picture(), inside);
  assert.equal(await tab.page.locator('[name="camera"]').inputValue(), 'inside');
});

test('an object has no way in, and all its clips can play together', IN_FIREFOX, async () => {
  await tab.set({ scene: serve(site, clips().files()), eye: '0,0,7', target: '0,0,0', time: 1 });
  assert(await tab.page.locator('#go-inside').isHidden());
  const first = await tab.picture();
  await tab.choose('animation', 'all');
  await tab.set({ time: 1 });
  assert(difference(await tab.picture(), first) > 1);
  assert.equal(await tab.page.locator('[name="time"]').getAttribute('max'), '3');
  await assert.rejects(tab.set({ scene_index: 'all' }), /scene_index cannot be "all"/);
});

test('a benchmark says what it measured, also once another model is open', IN_FIREFOX, async () => {
  const { page } = tab;
  await page.getByText('Measure and check this device').click();
  await tab.type(page.getByLabel('Frames', { exact: true }), 2);
  await press('Run benchmark');
  await page.locator('#benchmark-result').waitFor();
  await tab.set({ scene: serve(site, new Card().files()) });
  assert.match(await tab.text('#benchmark-summary'), /software fallback.*It measured card\.gltf along the path “turn”, starting at \(/);
  const { warnings } = await page.evaluate(() => fastatlas.benchmark({ path: 'turn', frames: 2 }));
  assert.match(warnings.join(), /out of view in 1 of 2 frames/);
});

test('real buildings open on their contents, and are well exposed', { skip: IN_FIREFOX.skip || (!CORPUS && 'FASTATLAS_CORPUS is not set') }, async () => {
  const other = await site.open(query({ size: '320x180', scene: ROOM.scene }));
  for (const [file, least] of [
    ['scenes/sponza/Sponza.gltf', 4000],
    ['defaults/revit-house.glb', 1400],
  ]) {
    await other.load(site.url(`corpus/${file}`));
    assertBetween((await other.stats()).visible_triangles, least, Infinity, file);
  }
  await other.set({ scene: site.url('corpus/defaults/hotel-room.glb'), size: '96x54', lighting: 'traced', paths: 16 });
  const picture = await other.picture();
  assertBetween(
    share(picture, (...color) => Math.max(...color.slice(0, 3)) <= 10),
    0,
    0.12,
    'The black share',
  );
  assertBetween(
    share(picture, (...color) => Math.max(...color.slice(0, 3)) >= 245),
    0,
    0.12,
    'The white share',
  );
  await other.close();
});
