// The choice of a frame's size, samples and paths, on modelled GPUs. It needs no browser.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LONGEST_FRAME, Ramp, halved } from '../page/workload/ramp.js';
import { DisplayRate } from '../page/workload/display-rate.js';
import { Workload } from '../page/workload/workload.js';

const PLAIN = { method: 'tight', rate: '1', lights: '0', holds: 'color', lighting: 'direct', effect: 'none', reuse: 'off', headbox: '0', views: '1' };
const DESKTOP = { isSoftware: false, isHandheld: false, largestAtlas: 2048 };
const canvas = { width: 1280, height: 720, pixelRatio: 1 };
const AIM = 1000 / 60;

/** Draws 60 frames on a GPU that takes `wholeFrame` ms for the canvas at one sample. Returns each frame's settings and time. */
function run({ wholeFrame, pathsPerMs = Infinity, chosen = {}, moving = true, device = DESKTOP }) {
  const workload = new Workload();
  workload.restart(device);
  const demandWith = (defaults) => {
    const values = { ...PLAIN, ...defaults, ...chosen };
    return { values, chosen, frames: [values], canvas };
  };
  return Array.from({ length: 60 }, (_, frame) => {
    const demand = demandWith(workload.defaults(demandWith()));
    const step = workload.plan(demand, moving);
    const shaded = halved({ size: step.now, ...demand.values }, step.halvings);
    const [width, height] = shaded.size.split('x').map(Number);
    const settling = shaded.lighting === 'traced';
    const shade = settling ? Number(shaded.path_budget) / pathsPerMs : 0;
    const time = ((wholeFrame * width * height) / (1280 * 720)) * (shaded.samples === '4' ? 2.5 : 1) + shade;
    workload.observe(demand, step, { ms: { frame: time, shade }, paced: {}, shaded, settling, rebuilt: frame === 0 });
    return { ...shaded, time, isSharpInMotion: workload.isSharpInMotion };
  });
}

test('a moving view keeps the display’s rate on a GPU of any speed, and then holds its size', () => {
  for (let wholeFrame = 1; wholeFrame < 250; wholeFrame *= 1.2) {
    const last = run({ wholeFrame }).slice(-20);
    assert(
      last.every(({ time, size, samples }) => time <= AIM && size === last[0].size && samples === last[0].samples),
      `${wholeFrame}`,
    );
    assert.equal(last[0].size === '1280x720', wholeFrame <= AIM, `${wholeFrame}`);
  }
});

test('a still view fills the canvas, however slow it is to move', () => {
  assert.equal(run({ wholeFrame: 200, moving: false }).at(-1).size, '1280x720');
});

test('only a GPU that moves a nearly whole frame is sharp in motion, which the opening drift needs', () => {
  assert.deepEqual(
    [5, 25, 60, 400].map((wholeFrame) => run({ wholeFrame }).at(-1).isSharpInMotion),
    [true, true, false, false],
  );
});

test('four samples come only where there is time for them, and never against a choice', () => {
  const samples = (model) => run({ wholeFrame: 2, ...model }).at(-1).samples;
  assert.equal(samples({}), '4');
  for (const model of [
    { wholeFrame: 10 },
    { chosen: { samples: '1' } },
    { chosen: { headbox: '1', headbox_turn: '5' } },
    { device: { ...DESKTOP, isHandheld: true } },
    { device: { ...DESKTOP, isSoftware: true } },
  ]) {
    assert.equal(samples(model), '1', JSON.stringify(model));
  }
});

test('traced light gives up paths before pixels, and takes more of them at rest', () => {
  const traced = { wholeFrame: 6, pathsPerMs: 10_000, chosen: { lighting: 'traced' } };
  const [moving, still] = [run(traced).at(-1), run({ ...traced, moving: false }).at(-1)];
  assert(moving.size === '1280x720' && moving.time <= AIM, JSON.stringify(moving));
  assert(Number(still.path_budget) >= 4 * Number(moving.path_budget), JSON.stringify(still));
});

test('heavy settings are worked up to, and a headbox keeps its size while the view moves', () => {
  const heavy = run({ wholeFrame: 3000, chosen: { lights: '1024', size: '1280x720' } });
  assert(heavy.every(({ time }) => time <= LONGEST_FRAME) && heavy.at(-1).time > LONGEST_FRAME / 5);
  assert.equal(run({ wholeFrame: 60, chosen: { headbox: '1', headbox_turn: '0' } }).at(-1).size, '1280x720');
});

test('a quick GPU gives up its four samples while a headbox is on', () => {
  const workload = new Workload();
  workload.restart(DESKTOP);
  const demand = (more) => ({ values: { ...PLAIN, samples: '1', ...more }, chosen: {}, frames: [{ ...PLAIN, atlas: '256' }], canvas });
  workload.observe(demand(), workload.plan(demand(), true), { ms: { frame: 1, shade: 1 }, paced: {} });
  const samples = [{}, { headbox: '1', headbox_turn: '5' }, {}].map((more) => workload.defaults(demand(more)).samples);
  assert.deepEqual(samples, ['4', '1', '4']);
});

test('small views of a large model count as the geometry that they draw', () => {
  const views = [{ ...PLAIN, atlas: '2048', size: '45x25', views: '48' }];
  assert.deepEqual(
    [1e3, 1e6].map((triangles) => new Ramp(triangles).halvings(views) > 0),
    [false, true],
  );
});

test('the display’s rate is measured again, and only a still view can lower it', async () => {
  let [interval, aim] = [0, 0];
  const display = new DisplayRate(
    async () => interval,
    (measured) => (aim = measured),
  );
  const aims = [];
  for (const [now, measured, moving] of [
    [0, 33, false],
    [100, 16, true],
    [2100, 16, true],
    [4200, 50, true],
    [6300, 33, false],
  ]) {
    interval = measured;
    display.refresh(now, moving);
    await new Promise((resume) => setTimeout(resume));
    aims.push(aim);
  }
  assert.deepEqual(aims, [33, 33, 16, 16, 33]);
});
