// Each control changes what is drawn, and the address. All methods draw the built-in scene.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { assertBetween, colors, difference, isEmpty, locate, share } from './pictures.js';

const site = await sharedSite();
const tab = await sharedTab(site, { ...SMALL, fit: 'false' });

test('the first frame shows the scene and its atlas, on default limits', async () => {
  const [frame, atlas, figures] = [await tab.picture(), await tab.picture('#atlas'), await tab.stats()];
  assert.deepEqual([frame.width, frame.height], [192, 144]);
  assert(colors(frame) > 300 && colors(atlas) > 300);
  assertBetween(1 - share(atlas, isEmpty), 0.8 * figures.occupancy, 1.3 * figures.occupancy, 'The shaded share');
  assert.deepEqual([figures.missing_pixels, figures.warnings], [0, []]);
  const [limits, defaults] = await tab.page.evaluate(async () => {
    const plain = await (await navigator.gpu.requestAdapter()).requestDevice();
    const names = Object.keys(GPUSupportedLimits.prototype);
    return [window.gpu.devices[0], plain].map((device) => names.map((name) => [name, device.limits[name]]));
  });
  assert.deepEqual(limits, defaults);
});

const TIGHT = { method: 'tight', rate: 0.5 };
/** The control, its new value, the canvas that must change, the settings that it needs, and its value in the address. */
const CHANGES = [
  ['atlas', 512, '#atlas'],
  ['rate', -2, '#frame', undefined, 0.25],
  ['rate', 1, '#frame', { atlas: 1024 }, 2],
  ['filter', 'bilinear', '#frame', { rate: 0.25 }],
  ['mip_bias', -2, '#frame', { rate: 0.25 }],
  ['fov', 30, '#frame'],
  ['lights', 4, '#frame'],
  ['camera', 1, '#frame'],
  ['weld', false, '#atlas'],
  ['clip', false, '#atlas'],
  ['scales', 32, '#atlas', { layout: 'scales', candidate: 7 }],
  ['packer', 'superblock', '#atlas'],
  ['packer', 'fold', '#atlas', { method: 'meshlet' }],
  ['pixel_boxes', false, '#atlas', TIGHT],
  ['cell', 16, '#atlas', TIGHT],
  ['exact_fold', false, '#atlas', TIGHT],
  ['sparse', false, '#atlas', TIGHT],
  ['guided', false, '#frame', TIGHT],
  ['boxes', true, '#atlas'],
  ...['triangles', 'charts', 'texels', 'error'].map((view) => ['view', view, '#frame']),
  ...['order', 'scales'].map((layout) => ['layout', layout, '#atlas']),
  ['progress', 0.8, '#atlas', { layout: 'fold' }],
];

for (const [name, value, canvas, settings, spelled = value] of CHANGES) {
  test(`the control ${name}=${spelled} changes ${canvas}`, async () => {
    if (settings) await tab.set(settings);
    const before = await tab.picture(canvas);
    await tab.choose(name, value);
    assertBetween(difference(before, await tab.picture(canvas)), 0.1, 255, 'The difference');
    assert.equal((await tab.stats()).missing_pixels, 0);
    await tab.page.waitForURL((url) => url.searchParams.get(name) === String(spelled));
  });
}

test('the frame takes the size that is chosen, and keeps its shape', async () => {
  await tab.set({ method: 'forward' });
  await tab.choose('size', '640x360');
  const [{ width, height }, box] = [await tab.picture(), await tab.page.locator('#frame').boundingBox()];
  assert.deepEqual([width, height], [640, 360]);
  assertBetween(box.width / box.height, 1.76, 1.79, 'The shape');
});

for (const [method, most] of Object.entries({ fastatlas: 8, tight: 1, upsample: 0, screen: 1, meshlet: 10, sas: 14, static: 20 })) {
  test(`${method} draws what forward rendering does`, async () => {
    await tab.set({ method: 'forward', atlas: 1024 });
    const forward = await tab.picture();
    await tab.choose('method', method);
    assertBetween(difference(forward, await tab.picture()), 0, most, 'The difference');
    const { missing_pixels, warnings } = await tab.stats();
    const ignored =
      { upsample: ['atlas', 'fit', 'scales'], screen: ['atlas', 'scales'], meshlet: ['scales'], sas: ['scales'], static: ['scales'] }[method] ?? [];
    const named = warnings.map((warning) => warning.split(' is ignored')[0]).sort();
    assert.deepEqual([missing_pixels, named], [0, ignored]);
    assert.equal(colors(await tab.picture('#atlas')) > 100, method !== 'upsample');
    assert.equal(await tab.page.locator('#no-atlas').isVisible(), method === 'upsample');
  });
}

const red = async () => locate(await tab.picture(), (r, g, b) => r > 2 * g && r > 2 * b);

test("a file's scenes and cameras can be picked, and their names are only text", async () => {
  const card = new Card();
  card.json.nodes.push({ camera: 0, translation: [0, 0, 4] }, { camera: 1, translation: [0, 0, 4] }, { mesh: 0, translation: [0, 0, -1] });
  card.json.scenes = [
    { name: '<img src=x>', nodes: [0, 1, 2] },
    { name: 'Two cards', nodes: [0, 1, 3] },
  ];
  card.json.cameras = [
    { type: 'perspective', perspective: { yfov: 1, znear: 0.1 } },
    { type: 'orthographic', orthographic: { xmag: 1, ymag: 1, znear: 0.1, zfar: 10 } },
  ];
  await tab.load(serve(site, card.files()));
  assert.deepEqual(await tab.page.locator('[name="scene_index"] option').allTextContents(), ['<img src=x>', 'Two cards']);
  assertBetween((await red()).share, 0.02, 0.04, 'In perspective, the red share');
  await tab.choose('camera', 1);
  assertBetween((await red()).share, 0.11, 0.19, 'Without perspective, the red share');
  await tab.choose('scene_index', 1);
  await tab.page.waitForURL(/scene_index=1/);
  assert.equal((await tab.stats()).triangles, 4);
});

test('an animation can be picked, scrubbed, played and paused', async () => {
  const card = new Card().animated();
  const [both] = card.json.animations;
  card.json.animations.push({ ...both, name: 'Rise', channels: both.channels.slice(1) });
  await tab.set({ scene: serve(site, card.files()), eye: '0,0,6', target: '0,0,0' });
  const start = await red();
  await tab.choose('time', 1);
  const moved = await red();
  assert(moved.x > start.x + 0.05 && moved.y < start.y - 0.05);
  await tab.choose('animation', 1);
  await tab.choose('time', 1);
  const risen = await red();
  assert(Math.abs(risen.x - start.x) < 0.01 && risen.y < start.y - 0.05);

  await tab.choose('play', true);
  await tab.page.waitForURL((url) => Math.abs(url.searchParams.get('time') - 1) > 0.2);
  await tab.choose('play', false);
  const { time } = await tab.parameters();
  assertBetween((start.y - (await red()).y) / (start.y - risen.y) - (time ?? 0), -0.06, 0.06, 'The rise, less the time,');
  assert.equal((await tab.parameters()).time, time);
});
