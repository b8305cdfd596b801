// Traced light on a mocked GPU, whose frames take as long as the paths that they really follow.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PathLimit } from '../page/workload/path-limit.js';
import { query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { all, drawNothing, hideTimestamps, seemReal } from './mocks.js';

/**
 * Each frame's paths follow from the step that the renderer uploads, and from `window.model.samples`,
 * the samples that are in view. The frame takes their time, and reports three rays for each.
 */
function modelTracing() {
  const model = (window.model = { samples: 0, pathsPerMs: 5000, frames: [] });
  let [busyUntil, rays] = [0, 0];
  const [{ writeBuffer }, { mapAsync }, { copyBufferToBuffer }] = [GPUQueue.prototype, GPUBuffer.prototype, GPUCommandEncoder.prototype];
  GPUQueue.prototype.writeBuffer = function (buffer, offset, data, ...rest) {
    if (buffer.label === 'trace step') {
      const bytes = ArrayBuffer.isView(data) ? new DataView(data.buffer, data.byteOffset + (rest[0] ?? 0)) : new DataView(data, rest[0]);
      const paths = (model.samples * bytes.getUint32(16, true)) / bytes.getUint32(20, true);
      model.frames.push(paths / model.pathsPerMs);
      [busyUntil, rays] = [Math.max(busyUntil, performance.now()) + model.frames.at(-1), 3 * paths];
    }
    return writeBuffer.call(this, buffer, offset, data, ...rest);
  };
  const { createCommandEncoder } = GPUDevice.prototype;
  GPUDevice.prototype.createCommandEncoder = function (descriptor) {
    model.queue = this.queue;
    return createCommandEncoder.call(this, descriptor);
  };
  GPUCommandEncoder.prototype.copyBufferToBuffer = function (source, ...rest) {
    if (source.label === 'rays') writeBuffer.call(model.queue, source, 0, new Uint32Array([rays]));
    return copyBufferToBuffer.call(this, source, ...rest);
  };
  const idle = () => new Promise((done) => setTimeout(done, busyUntil - performance.now()));
  GPUQueue.prototype.onSubmittedWorkDone = idle;
  GPUBuffer.prototype.mapAsync = function (...given) {
    return Promise.all([mapAsync.apply(this, given), idle()]);
  };
}

const site = await sharedSite(IN_FIREFOX);
const [WIDTH, HEIGHT] = [640, 480];
const SKY = {
  scene: serve(site, new Card().files()),
  size: `${WIDTH}x${HEIGHT}`,
  method: 'forward',
  lighting: 'traced',
  paths: 4096,
  environment: 'sky',
  eye: '0,0,0.5',
  target: '0,0,9',
};

/** Looks at the sky for a while, and then at the card, which fills the frame. Returns the modelled times of the card's frames. */
async function jumpFromSky(settings, count) {
  const tab = await site.open(query({ ...SKY, ...settings }), { before: all(seemReal, hideTimestamps, drawNothing, modelTracing) });
  await tab.page.waitForFunction(() => window.model.frames.length >= 20);
  await tab.page.evaluate((samples) => {
    Object.assign(window.model, { samples, frames: [] });
    return fastatlas.set({ target: '0,0,0' });
  }, WIDTH * HEIGHT);
  await tab.page.waitForFunction((wanted) => window.model.frames.length >= wanted, count);
  const times = await tab.page.evaluate(() => window.model.frames);
  await tab.close();
  return times;
}

test('on a GPU of 5 million paths a second, no frame takes 500 ms after a jump from the sky to a full view', IN_FIREFOX, async (context) => {
  const times = await jumpFromSky({}, 12);
  context.diagnostic(times.map(Math.round).join(' '));
  assert(times[0] > 0 && Math.max(...times) < 500, String(times));
});

test('nor with the largest path budget', IN_FIREFOX, async (context) => {
  const times = await jumpFromSky({ path_budget: 2 ** 24 }, 12);
  context.diagnostic(times.map(Math.round).join(' '));
  assert(times[0] > 0 && Math.max(...times) < 500, String(times));
});

/** The budgets of 12 frames in a row, on a GPU of this speed, where each path casts `raysAPath`. */
async function budgets(limit, raysPerMs, raysAPath) {
  const given = [];
  for (let frame = 0; frame < 12; frame++) {
    given.push(Number(limit.budget({ lighting: 'traced', path_budget: String(2 ** 24) })));
    const rays = raysAPath * given.at(-1);
    await limit.learn(async () => ({ rays, ms: { frame: 2 + rays / raysPerMs } }), 0);
  }
  return given;
}

test('a quick GPU gets the whole budget, and a very slow one less than at first', IN_FIREFOX, async () => {
  assert.equal((await budgets(new PathLimit(), 1e6, 3)).at(-1), 2 ** 24);
  const [first, ...rest] = await budgets(new PathLimit(), 1000, 3);
  assert(
    rest.every((paths) => paths < first && (3 * paths) / 1000 < 500),
    String(rest),
  );
});

test('short paths in the open do not let in too many long ones indoors, and views share the limit', IN_FIREFOX, async () => {
  const limit = new PathLimit();
  const outdoors = await budgets(limit, 30_000, 3);
  assert(outdoors.at(-1) > outdoors[0] && (13 * outdoors.at(-1)) / 30_000 < 500, String(outdoors));
  assert.equal(Number(limit.budget({ lighting: 'traced', path_budget: String(2 ** 24) }, 2)), outdoors.at(-1) / 2);
});
