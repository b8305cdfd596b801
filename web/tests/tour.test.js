// The whole tour, on the built-in scenes.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { CHAPTERS, STEPS, isTaught } from '../page/tour/steps.js';
import { SMALL, displayFrames, sharedSite, sharedTab } from './fixtures.js';
import { IN_FIREFOX, ROOT } from './harness.js';
import { assertBetween, colors, detail, difference, isAmber, isViolet, share } from './pictures.js';

const site = await sharedSite(IN_FIREFOX);
const tab = await sharedTab(site, { size: SMALL.size }, { viewport: { width: 900, height: 800 } });
const { page } = tab;
const button = (name) => page.getByRole('button', { name, exact: true });

const isVivid = (red, green, blue) => Math.max(red, green, blue) - Math.min(red, green, blue) > 50;
const isRed = (red, green, blue) => red > green + 70 && Math.abs(green - blue) < 30;

/** The figures before and after the step's own control is used. */
async function trying(name, value) {
  const before = await tab.stats();
  await tab.choose(name, value);
  return [before, await tab.stats()];
}

/** As the step shows it over the frame. */
async function shownFigure(name) {
  await tab.stats();
  await displayFrames(tab, 20);
  return parseFloat((await page.locator('#tour-figures div', { hasText: name }).locator('dd').textContent()).replaceAll(',', ''));
}

/** What a step shows, in figures that do not depend on timing. */
async function lookOf(own) {
  const { visible_triangles, covered_pixels, charts, scale } = await own.stats();
  const controls = await own.page.locator('main [name]:enabled').evaluateAll((all) => all.map(({ name, value, checked }) => [name, value, checked].join()));
  return { visible_triangles, covered_pixels, charts, scale, controls, caption: await own.text('#atlas-caption') };
}

async function assertRivalIsWorse() {
  const rival = await tab.stats({ flip: true });
  assert.deepEqual(await page.locator('#wipe span').allTextContents(), [await page.locator('[name="method"] :checked').first().textContent(), 'FastAtlas']);
  await tab.set({ method: 'fastatlas' });
  assertBetween(rival.flip / (await tab.stats({ flip: true })).flip, 1.03, 100, "The rival's FLIP over FastAtlas's");
}

async function screenErrorOverAtlasError() {
  const atlas = await tab.stats({ flip: true });
  await tab.set({ method: 'screen' });
  return (await tab.stats({ flip: true })).flip / atlas.flip;
}

async function assertShadesLess() {
  const [blurred, plain] = await trying('effect', 'none');
  assert(blurred.shaded_texels < 0.9 * plain.shaded_texels);
}

/** The lowest row of the atlas's canvas that holds a box, as a fraction. */
function bottom(atlas) {
  let lowest = 0;
  share(atlas, (red, green, blue, x, y) => red + green + blue > 160 && (lowest = y));
  return lowest;
}

/** What each step must show, given its frame and its atlas, and what its task must do. */
const CHECKS = {
  async once() {
    await page.locator('#tour-figures div', { hasText: 'Light settled100%' }).waitFor();
    const raysAfterMoving = (x) => tab.set({ eye: `${x},1.7,5.2` }).then(async () => (await tab.stats()).rays);
    await tab.set({ target: '-0.4,2.5,-1.2', eye: '4.4,1.7,5.2' });
    await page.locator('#tour-figures div', { hasText: 'Light settled100%' }).waitFor();
    assert.equal(await raysAfterMoving(4.8), 0);
    await tab.choose('headbox', '0');
    assert((await raysAfterMoving(4.4)) > 0);
    await tab.set({ eye: null, target: null });
  },
  async eyes(frame, atlas) {
    assertBetween(share(frame, isVivid), 0, 0.05, 'From the middle, the share of the other eyes');
    // So small a frame fills only a strip of the atlas.
    assertBetween(share(atlas, isVivid), 0.005, 0.5, 'Their share of the atlas');
    // The first drag also names the file's camera, which is a change of settings.
    for (const right of [8, 12]) await tab.drag('#frame', right, 0).then(() => tab.stats());
    assert(share(await tab.picture(), isVivid) > share(frame, isVivid));
    await tab.choose('views', 2);
    assert.equal(await page.locator('#tour [name="view"]').inputValue(), 'shaded');
  },
  async why() {
    await page.locator('#tour-figures div', { hasText: 'Light settled100%' }).waitFor();
    await tab.set({ wipe: 0 });
    const noisy = detail(await tab.picture(), (_, y) => y > 0.8);
    await tab.set({ wipe: 1 });
    assert(noisy > 1.3 * detail(await tab.picture(), (_, y) => y > 0.8));
  },
  async sharp(frame) {
    await tab.set({ wipe: 0 });
    assert(detail(frame, (x) => x < 0.5) > 1.2 * detail(await tab.picture(), (x) => x < 0.5));
  },
  async thin() {
    assertBetween(await screenErrorOverAtlasError(), 1.2, 3, "The screen's FLIP over the atlas's");
  },
  async plain() {
    assertBetween(await screenErrorOverAtlasError(), 0.98, 1.02, "The screen's FLIP over the atlas's");
  },
  async cost(frame) {
    await tab.choose('lights', 200);
    assert(difference(frame, await tab.picture()) > 1);
    // No test asserts a time, so this checks that a frame which has compiled its pipelines is drawn a second time.
    const framesFor = (samples) =>
      page.evaluate(async (given) => {
        const { getCurrentTexture } = GPUCanvasContext.prototype;
        let frames = 0;
        GPUCanvasContext.prototype.getCurrentTexture = function () {
          frames += Number(this.canvas.id === 'frame');
          return getCurrentTexture.call(this);
        };
        await fastatlas.set({ samples: given });
        GPUCanvasContext.prototype.getCurrentTexture = getCurrentTexture;
        return frames;
      }, samples);
    const [cold, warm] = [await framesFor(4), await framesFor(1)];
    assert(cold > warm, `${cold} frames against ${warm}`);
  },
  async visibility(frame) {
    assert(share(frame, isVivid) > 0.2);
    const before = await tab.stats();
    await tab.set({ fov: 20 });
    assert((await tab.stats()).visible_triangles !== before.visible_triangles);
    await tab.set({ fov: null });
  },
  async charts(frame) {
    const shares = [];
    for (const progress of [0, 0.5]) shares.push(await tab.choose('progress', progress).then(async () => share(await tab.picture(), isVivid)));
    assert(shares[0] < 0.01 && shares[1] > 0.05 && share(frame, isVivid) > shares[1], shares.join());
    const [welded, split] = await trying('weld', false);
    assert(split.charts > 1.2 * welded.charts);
  },
  async boxes(frame) {
    await tab.point('#frame', 0.5, 0.6);
    await page.getByText(/^Chart \d+/).waitFor();
    await page.mouse.move(0, 0);
    await tab.choose('boxes', false);
    assert(difference(frame, await tab.picture()) > 3);
  },
  async clip() {
    const areas = async () => (await page.locator('#clip-areas span').allTextContents()).map((text) => Number(text.replace(/\D/g, '')));
    const [clamped, clipped] = await areas();
    assert(clipped > 0 && clamped > 1.3 * clipped, `${clamped} against ${clipped}`);
    await tab.set({ triangle_x: 0, triangle_z: 4.5 });
    const [whole, same] = await areas();
    assert(whole === same && whole < clipped);
    await tab.drag('#clip-above', 0, 190);
    await page.getByText(/out of sight/).waitFor();
  },
  async order(_, line) {
    await tab.choose('progress', 0);
    const scattered = await tab.picture('#atlas');
    assert(difference(scattered, line) > 5 && bottom(line) < bottom(scattered));
  },
  async pack(_, pushed) {
    const redAt = (progress) =>
      tab.choose('progress', progress).then(async () => share(await tab.picture('#atlas'), (r, g, b) => r > 170 && g < 130 && b < 130));
    assert((await redAt(0.34)) > (await redAt(0.52)) + 0.001, 'The overflow is red until the shrink');
    assert(difference(pushed, await tab.picture('#atlas')) > 5);
    await tab.set({ layout: 'atlas', progress: null, fit: false });
    assertBetween(bottom(pushed) - bottom(await tab.picture('#atlas')), -0.05, 0.1, "The replay's height, less the atlas's,");
  },
  async scales() {
    // The smallest atlas holds all of the tests' small frame.
    await tab.set({ size: '640x480' });
    const winner = await tab.picture('#atlas');
    assert.equal(await page.locator('#candidate-plot rect').count(), 64);
    assert.match(await tab.text('#candidate-verdict'), /largest that fits/);
    await page.mouse.click(...(await tab.spot('#candidate-plot', 0.995, 0.9)));
    await page.getByText(/Scale 64\/64 .*fails/).waitFor();
    const failing = await tab.picture('#atlas');
    assert(share(failing, (r, g, b, x, y) => y > 0.9 && isRed(r, g, b)) > share(winner, (r, g, b, x, y) => y > 0.9 && isRed(r, g, b)) + 0.002);
    await page.getByLabel('Candidate scale', { exact: true }).fill('15');
    await page.getByText(/Scale 16\/64 .*It fits, but/).waitFor();
    assert(bottom(await tab.picture('#atlas')) < 0.7 * bottom(winner));
    await tab.set({ size: SMALL.size });
  },
  async shade() {
    const [half, quarter] = await trying('rate', -2);
    assertBetween(quarter.shaded_texels / half.shaded_texels, 0.25, 0.55, 'The shaded share');
  },
  async frame(frame) {
    await tab.set({ wipe: 0 });
    assert(detail(frame, (x) => x < 0.5) > 1.2 * detail(await tab.picture(), (x) => x < 0.5));
  },
  async freeze(frame) {
    assertBetween(share(frame, isViolet), 0.1, 0.75, 'What was never shaded');
    assertBetween(share(frame, isAmber), 0.0005, 0.05, 'The frustum');
    await page.locator('#tour-next').focus();
    await page.keyboard.press('KeyW');
    await page.waitForURL(/eye=/);
    await tab.drag('#frame', 40, 10);
    assertBetween(share(await tab.picture(), isViolet), 0.1, 0.75, 'After a drag, what was never shaded');
  },
  async tight() {
    const [overshading, tight] = [await shownFigure('Overshading'), await tab.stats()];
    await tab.choose('sparse', false);
    assert((await shownFigure('Overshading')) > 1.2 * overshading);
    await tab.choose('sparse', true);
    await tab.choose('method', 'fastatlas');
    assert(tight.scale > 1.1 * (await shownFigure('Scale')));
  },
  meshlet: assertRivalIsWorse,
  async meshlet_uv(frame) {
    const isMagenta = (red, green, blue) => red > 170 && green < 90 && blue > 135;
    await tab.choose('view', 'shaded');
    assert(share(frame, isMagenta) > share(await tab.picture(), isMagenta) + 0.002 && (await tab.stats()).folded_charts > 0);
  },
  sas: assertRivalIsWorse,
  static: assertRivalIsWorse,
  async reuse() {
    // The first drag also names the file's camera, which is a change of settings.
    for (const right of [10, -10]) await tab.drag('#frame', right, 0).then(() => tab.stats());
    assert(share(await tab.picture(), (red, green) => green > red + 20) > 0.5);
  },
  dof: assertShadesLess,
  foveated: assertShadesLess,
  async stream() {
    assert((await tab.stats()).bandwidth > 0.5);
    await tab.choose('bitrate', -1);
    assertBetween(await shownFigure('Bandwidth'), 0.01, 0.5, 'The bandwidth');
  },
};

test('each step shows its stage, keeps its task’s promise, links to its WGSL, and is the same by a link', IN_FIREFOX, async () => {
  await tab.set({ filter: 'bilinear' });
  const [failures, byNext] = [[], new Map()];
  await button('Take the tour').click();
  for (const { name, title, controls, figures = [], shader } of STEPS) {
    await page.waitForURL((url) => url.searchParams.get('tour') === name);
    assert((await tab.text('#tour-title')).endsWith(`. ${title}`));
    assert.equal(await page.locator('#tour-controls [name]').count(), controls.length);
    await page.locator('#tour-source').click();
    await page.locator('#source[open]').waitFor();
    assert.equal(await tab.text('#source pre'), readFileSync(join(ROOT, `shaders/${shader}.wesl`), 'utf8'));
    await page.keyboard.press('Escape');

    await page.mouse.move(0, 0);
    const [frame, atlas] = [await tab.picture(), await tab.picture('#atlas')];
    assert(name === 'clip' || (colors(frame) > 30 && colors(atlas) > 30), name);
    const shown = await page.locator('#tour-figures dt').allTextContents();
    assert(shown.every((figure) => figures.includes(figure)) && shown.length >= Math.min(figures.length, 2), name);
    assert(!isTaught(name) || (await tab.stats()).boxes <= 30, name);
    byNext.set(name, await lookOf(tab));
    await CHECKS[name](frame, atlas).catch((error) => failures.push(`${name}: ${error.message}`));
    assert.equal(await tab.alert(), '', name);
    await page.locator('#tour-next').click();
  }
  assert.deepEqual(failures, []);
  assert(await page.locator('#tour').isHidden());
  assert.equal((await tab.parameters()).filter, 'bilinear');

  // Each was reached by Next straight after the last step's task.
  for (const [name, look] of byNext) {
    const linked = await site.open(`?tour=${name}&size=${SMALL.size}`, { viewport: page.viewportSize() });
    assert.deepEqual({ name, ...(await lookOf(linked)) }, { name, ...look });
    await linked.close();
  }
});

test('"how it works" is short, has a switch to the full scene, and leaves a link with a view on that', IN_FIREFOX, async () => {
  assert(CHAPTERS[1].steps.length <= 8);
  await tab.set({ tour: 'boxes' });
  assert.deepEqual([(await tab.stats()).charts, (await tab.stats()).triangles], [12, 378]);
  await page.locator('#tour [name="teaching"]').uncheck();
  await button('Back').click();
  assert((await tab.stats()).triangles > 100_000);
  assert.equal((await tab.parameters()).teaching, 'false');

  const released = await site.open(`?tour=boxes&eye=8.7,1.2,3&target=9.6,1.2,-3&size=${SMALL.size}`);
  assert((await released.stats()).triangles > 100_000);
  await released.close();
});

test('the steps can be walked backwards, by a clicker, and left', IN_FIREFOX, async () => {
  await tab.set({ tour: 'boxes' });
  await button('Back').click();
  await page.waitForURL(/tour=charts/);
  await page.keyboard.press('PageUp');
  await page.waitForURL(/tour=visibility/);
  await button('Leave').click();
  assert.deepEqual(await tab.parameters(), { size: SMALL.size });
});

test('a step owns its state, however it is reached, and the user’s own comes back afterwards', IN_FIREFOX, async () => {
  const shader = 'fn shade(at: Point) -> vec3f { return vec3f(1.0); }';
  const own = { size: SMALL.size, lights: '3', eye: '5,5,7', target: '0,0,0', fov: '40', shader };
  await tab.set(own);
  await tab.set({ tour: 'cost' });
  await tab.set({ lights: 7, eye: '5.05,5.6,7.5' });
  await tab.set({ tour: 'frame' });
  assert.deepEqual(await tab.parameters(), { size: SMALL.size, tour: 'frame' });
  await button('Leave').click();
  assert.deepEqual(await tab.parameters(), own);
});

test('a step’s atlas is the same by a link, by Next and by Back, and the browser’s Back and a clicker work', IN_FIREFOX, async () => {
  const other = await site.open('?tour=boxes', { viewport: { width: 1100, height: 800 } });
  const side = () => other.stats().then(async () => parseInt(await other.text('#atlas-caption')));
  const arrived = (name) =>
    other.page.waitForFunction((title) => document.querySelector('#tour-title').textContent.endsWith(title), STEPS.find((step) => step.name === name).title);
  const byLink = await side();
  // An automatic size that was chosen counts as none.
  await other.set({ size: null });
  assert(byLink > 256);
  await other.page.locator('#tour-next').click();
  await arrived('clip');
  await other.page.evaluate(() => history.back());
  await arrived('boxes');
  assert.equal(await side(), byLink);
  await other.page.evaluate(() => history.forward());
  await arrived('clip');
  await other.page.locator('#tour [name="triangle_x"]').press('PageDown');
  await arrived('order');
  assert.equal(await side(), byLink);
  await other.close();
});
