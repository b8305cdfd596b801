// A setting that is ignored dims its control, and is named in a warning if the user chose it.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';

const site = await sharedSite(IN_FIREFOX);
const tab = await sharedTab(site, { scene: serve(site, new Card().files()), size: '64x48', method: 'forward', environment: 'sky' });

const control = (name) =>
  tab.page
    .locator(`main [name="${name}"]`)
    .first()
    .evaluate(({ disabled, title, parentElement }) => ({ dimmed: parentElement.classList.contains('ignored'), disabled, title }));
const named = (warnings) => warnings.map((warning) => warning.split(' is ignored')[0]).sort();
const warned = async () => named((await tab.stats()).warnings);

test('an ignored control is dimmed and says why, and a chosen value can still be cleared', IN_FIREFOX, async () => {
  const { dimmed, disabled, title } = await control('filter');
  assert(dimmed && disabled);
  assert.match(title, /^filter is ignored: /);
  await tab.set({ filter: 'bilinear' });
  assert.deepEqual(await control('filter'), { dimmed: true, disabled: false, title });
  await tab.page.getByRole('alert').getByText(title).waitFor();
  await tab.choose('filter', 'edges');
  assert.deepEqual(await warned(), []);
});

test('a setting that either side of the wipe uses is neither dimmed nor warned about', IN_FIREFOX, async () => {
  for (const [method, compare] of [
    ['forward', 'upsample'],
    ['upsample', 'forward'],
  ]) {
    await tab.set({ method, compare, rate: 0.5 });
    assert.deepEqual([await control('rate'), await warned(), await tab.alert()], [{ dimmed: false, disabled: false, title: '' }, [], '']);
  }
  await tab.set({ method: 'forward', compare: null });
  assert.deepEqual(await warned(), ['rate']);
});

test('values that the page supplies are not warned about, in a frame or in the benchmark', IN_FIREFOX, async () => {
  const benchmark = async () => named((await tab.page.evaluate(() => fastatlas.benchmark({ frames: 1 }))).warnings);
  // Without a size, the page suggests an atlas that suits the canvas.
  await tab.set({ size: null });
  assert.deepEqual([await warned(), await benchmark(), await tab.alert()], [[], [], '']);
  await tab.set({ size: '64x48', atlas: 256 });
  assert.deepEqual([await warned(), await benchmark()], [['atlas'], ['atlas']]);
  await tab.set({ atlas: null, tour: 'shade', method: 'forward' });
  assert.deepEqual(await warned(), []);
  await tab.set({ tour: null });
});

test("the page's own settings are dimmed and warned about in the same form", IN_FIREFOX, async () => {
  await tab.set({ wipe: 0.25, freeze: true });
  assert.deepEqual(await warned(), ['freeze', 'wipe']);
  const { dimmed, disabled, title } = await control('wipe');
  assert(dimmed && !disabled && (await tab.alert()).includes(title));
  await tab.set({ wipe: null, method: 'fastatlas', atlas: 256, reuse: 'atlas' });
  assert.deepEqual(await warned(), ['reuse']);
  assert.match((await control('reuse')).title, /fully shaded atlas/);
});

test('the rules that depend on the scene dim their controls too, and their warnings have kinds', IN_FIREFOX, async () => {
  const card = new Card();
  card.json.cameras = [{ type: 'orthographic', orthographic: { xmag: 1, ymag: 1, znear: 0.1, zfar: 10 } }];
  card.json.extensionsUsed = ['KHR_lights_punctual'];
  card.json.extensions = { KHR_lights_punctual: { lights: [{ type: 'directional' }] } };
  card.json.nodes.push({ camera: 0, translation: [0, 0, 4], extensions: { KHR_lights_punctual: { light: 0 } } });
  card.json.scenes[0].nodes.push(card.json.nodes.length - 1);
  const dimmed = () => Promise.all(['sun', 'headbox', 'views', 'compare'].map(async (name) => (await control(name)).dimmed));
  await tab.set({ method: 'tight' });
  assert.deepEqual(await dimmed(), [false, false, false, false]);

  await tab.set({ scene: serve(site, card.files()), views: 2 });
  // The row of views is ignored, so it does not keep the wipe away.
  assert.deepEqual(await dimmed(), [true, true, true, false]);
  const { warnings, warning_kinds } = await tab.stats();
  assert.deepEqual(
    warnings.map((text) => warning_kinds[text]),
    [{ kind: 'ignored', setting: 'views' }],
  );
  assert.doesNotMatch(await tab.text('#frame-caption'), /views/);
  await tab.set({ views: null, fov: 50 });
  assert.deepEqual(await dimmed(), [true, false, false, false]);
});

test('the page and the renderer agree on which methods have an atlas, and errors carry their cause as data', IN_FIREFOX, async () => {
  const disagreeing = await tab.page.evaluate(async () => {
    const [{ hasAtlas }, engine] = await Promise.all([import('./web/page/settings/options.js'), import('./fastatlas.js')]);
    const methods = [...document.querySelectorAll('[name="method"] option')].map(({ value }) => value);
    return methods.filter((method) => hasAtlas(method) === 'holds' in JSON.parse(engine.effectiveSettings(JSON.stringify({ method }))).ignored);
  });
  assert.deepEqual(disagreeing, []);
  const fault = (changes) => tab.page.evaluate((given) => fastatlas.set(given).catch(({ kind, settings, line }) => [kind, settings, line ?? null]), changes);
  assert.deepEqual(await fault({ camera: 7 }), ['settings', ['camera'], null]);
  assert.deepEqual(await fault({ shader: 'fn shade(at: Point) -> vec3f {\n  return nothing;\n}' }), ['shader', ['shader'], 2]);
  tab.check(/shader/i);
});
