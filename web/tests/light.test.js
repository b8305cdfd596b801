// Environments, exposure, variants and the material extensions.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { all, hideTimestamps, seemReal } from './mocks.js';
import { assertSame, colorAt, colors, difference } from './pictures.js';

const site = await sharedSite();
const card = new Card();
const map = { index: 0 };
card.json.materials.push({
  doubleSided: true,
  pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0.2 },
  extensions: {
    KHR_materials_transmission: { transmissionFactor: 1 },
    KHR_materials_clearcoat: { clearcoatFactor: 1, clearcoatTexture: map },
    KHR_materials_sheen: { sheenColorFactor: [0.1, 0.1, 0.1] },
    KHR_materials_iridescence: { iridescenceFactor: 0.2 },
    KHR_materials_anisotropy: { anisotropyStrength: 0.5 },
  },
});
card.json.extensions = { KHR_materials_variants: { variants: [{ name: 'Glass' }] } };
card.primitive.extensions = { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } };
const CARD = { ...SMALL, environment: 'studio', scene: serve(site, card.files()), eye: '1,0.5,3', target: '0,0,0' };
const tab = await sharedTab(site, CARD);

/** A Radiance picture in one colour, without run lengths. */
const hdr = (...texel) => Buffer.concat([Buffer.from('#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n'), ...Array(8).fill(Buffer.from([...texel, 128]))]);
const corner = async () => colorAt(await tab.picture(), 0.02, 0.02);

test('an environment can be picked or fetched, and a bad one leaves the last picture', async () => {
  await tab.page.setInputFiles('#environment', { name: 'red.hdr', mimeType: 'application/octet-stream', buffer: hdr(200, 20, 20) });
  await tab.page.waitForURL(/environment=dropped/);
  const [red, , blue] = await corner();
  assert(red > blue + 80, `${red} ${blue}`);
  assert.equal(await tab.page.locator('[name="environment"] :checked').textContent(), 'red.hdr');

  const environment = serve(site, { 'blue.hdr': hdr(20, 20, 200) });
  await tab.set({ environment });
  const before = await tab.picture();
  assert(colorAt(before, 0.02, 0.02)[2] > 200);
  for (const [bytes, cause] of [
    [hdr(1, 2, 3).subarray(0, 50), /bad\.hdr cannot be used: it is damaged/],
    [Buffer.from('<html>'), /neither a Radiance/],
  ]) {
    await assert.rejects(tab.set({ environment: serve(site, { 'bad.hdr': bytes }) }), cause);
    assert.match(await tab.alert(), cause);
    assertSame(await tab.picture(), before);
    assert.equal((await tab.parameters()).environment, environment);
  }
});

test('the first frame under a panorama is like the later ones', async () => {
  await tab.set({ scene: null, teaching: true, eye: null, target: null });
  const first = await tab.picture();
  await tab.set({ rate: 0.5 });
  await tab.set({ rate: null });
  assertSame(await tab.picture(), first);
});

test('the controls of the light change the frame', async () => {
  const plain = await tab.picture();
  for (const [name, value] of [
    ['environment', 'sky'],
    ['sun', false],
    ['exposure', -2],
    ['background', '000000'],
  ]) {
    const before = await tab.picture();
    await tab.choose(name, value);
    assert(difference(before, await tab.picture()) > 0.5, name);
  }
  await tab.set({ environment: 'studio', sun: null, background: null });
  await tab.page.getByRole('button', { name: 'Expose automatically' }).click();
  assertSame(await tab.picture(), plain);
});

test('a variant of glass shows the background, in the atlas as in forward rendering, with four samples too', async () => {
  await tab.set({ background: '20c020', method: 'tight' });
  await tab.choose('variant', 'Glass');
  for (const samples of [1, 4]) {
    await tab.choose('samples', samples);
    const [red, green] = colorAt(await tab.picture(), 0.45, 0.45);
    assert(green > red + 50, `${red} ${green}`);
    assert((await tab.stats({ flip: true })).flip < 0.01);
  }
  await assert.rejects(tab.set({ variant: 'Wood' }), /no variant "Wood".*Glass/);
  assert.equal((await tab.parameters()).variant, 'Glass');
});

test('four samples smooth the built-in scene, which has MASK and BLEND', async () => {
  await tab.set({ scene: null, ...SMALL, method: 'tight' });
  const jagged = await tab.picture();
  await tab.set({ samples: 4 });
  const figures = await tab.stats({ flip: true });
  assert(difference(jagged, await tab.picture()) > 1 && colors(jagged) > 300 && figures.missing_pixels === 0 && figures.flip < 0.08, String(figures.flip));
});

test('an atlas of light keeps textures sharp, shows its light, and can be compared with one of colour', async () => {
  const error = async (settings) => (await tab.set(settings).then(() => tab.stats({ flip: true }))).flip;
  const inColor = await error({ method: 'tight', rate: 0.125, lights: 20 });
  const colorAtlas = await tab.picture('#atlas');
  await tab.choose('holds', 'light');
  for (const settings of [{}, { samples: 4 }, { samples: 1, reuse: 'atlas' }, { reuse: 'reproject' }, { reuse: 'off', method: 'fastatlas' }]) {
    await tab.set(settings);
    assert((await error({})) < inColor / 3, JSON.stringify(settings));
  }
  await tab.set({ method: 'tight' });
  assert(difference(colorAtlas, await tab.picture('#atlas')) > 0.05);

  const whole = await tab.picture();
  for (const part of ['light', 'material', 'all']) {
    await tab.choose('part', part);
    assert.equal(difference(whole, await tab.picture()) > 1, part !== 'all', part);
  }
  await tab.set({ compare: 'tight', compare_holds: 'color', wipe: 0 });
  assert(difference(whole, await tab.picture()) > 0.3);
  assert.match(await tab.text('#wipe'), /light.*colour/);
  await tab.set({ compare: null, freeze: true });
  await tab.page.getByText(/frozen or streamed atlas.*holds colour/).waitFor();
});

test('a GPU that keeps up gets four samples, and loses them first when it does not', IN_FIREFOX, async () => {
  const answerIn = () => void (GPUQueue.prototype.onSubmittedWorkDone = () => new Promise((done) => (window.slow ? setTimeout(done, 90) : done())));
  const light = { scene: CARD.scene, method: 'forward', environment: 'sky', drift: true };
  const other = await site.open(query(light), { before: all(seemReal, hideTimestamps, answerIn), viewport: { width: 360, height: 300 } });
  const samples = (count) => other.page.waitForFunction((wanted) => document.querySelector('[name="samples"]').value === wanted, count);
  await samples('4');
  assert.equal(new URL(other.page.url()).searchParams.get('samples'), null);
  await other.page.evaluate(() => void (window.slow = true));
  await samples('1');
  await other.close();
});
