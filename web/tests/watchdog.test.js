// The ramp in the page, on a mocked GPU without timestamps. The page's clock is mocked too, so a busy machine changes nothing.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LONGEST_FRAME } from '../page/workload/ramp.js';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { all, drawNothing, hideTimestamps, seemReal } from './mocks.js';

const site = await sharedSite(IN_FIREFOX);
const HEAVY = { ...SMALL, scene: serve(site, new Card().files()), eye: '1,0.5,3', target: '0,0,0', size: '1920x1080', lights: 1024, atlas: 4096 };
const HEADBOX = { method: 'tight', headbox: 1, headbox_turn: 0 };

/**
 * A frame that shades its atlas takes its pixels' share of `model.wholeFrame`, and one that reads a kept atlas
 * takes 5 ms. The page's own thread loses `model.stall` after it has submitted a frame.
 */
function modelGpu() {
  const model = Object.assign(window.model, { shading: [], kept: 0 });
  let [clock, busyUntil, hasShaded] = [0, 0, false];
  performance.now = () => clock;

  // What is known of each view, encoder, pass and command buffer. Only what is submitted counts, which a pipeline warm-up never is.
  const notes = new WeakMap();
  const watch = (kind, name, note) => {
    const original = kind.prototype[name];
    kind.prototype[name] = function (...given) {
      const result = original.apply(this, given);
      note(this, given[0], result);
      return result;
    };
  };
  watch(GPUTexture, 'createView', (texture, _, view) => notes.set(view, { pixels: texture.width * texture.height }));
  watch(GPUDevice, 'createCommandEncoder', (_, __, encoder) => notes.set(encoder, {}));
  watch(GPUCommandEncoder, 'beginComputePass', (encoder, _, pass) => notes.set(pass, notes.get(encoder)));
  watch(GPUComputePassEncoder, 'setPipeline', (pass, { label }) => (notes.get(pass)[label] = true));
  watch(GPUCommandEncoder, 'beginRenderPass', (encoder, { label, colorAttachments }) => {
    if (label === 'resolve' || label === 'novel view') Object.assign(notes.get(encoder), notes.get([...colorAttachments][0].view));
  });
  watch(GPUCommandEncoder, 'finish', (encoder, _, commands) => notes.set(commands, notes.get(encoder)));
  watch(GPUQueue, 'submit', (_, buffers) => {
    for (const { launch_texels, read_kept_atlas, pixels } of [...buffers].map((commands) => notes.get(commands))) {
      hasShaded ||= launch_texels && !read_kept_atlas;
      if (!pixels) continue;
      const time = hasShaded ? (model.wholeFrame * pixels) / (1920 * 1080) : 5;
      if (hasShaded) model.shading.push(time);
      else model.kept++;
      [busyUntil, hasShaded] = [Math.max(busyUntil, clock) + time, false];
      // Not for ever, so that a page that keeps trying a step that is too long fails the test, and does not hang it.
      if (model.shading.length < 20) clock += model.stall;
    }
  });
  GPUQueue.prototype.onSubmittedWorkDone = async () => {
    const until = busyUntil;
    await new Promise((resume) => setTimeout(resume));
    clock = Math.max(clock, until);
  };
}

function open(settings, wholeFrame, stall = 0) {
  const model = `() => (window.model = ${JSON.stringify({ wholeFrame, stall })})`;
  return site.open(query({ ...HEAVY, ...settings }), { before: all(seemReal, hideTimestamps, drawNothing, model, modelGpu) });
}

/** The times of the frames that have shaded so far, none of which may be too long. */
async function safeTimes(tab) {
  const times = await tab.page.evaluate(() => window.model.shading);
  assert(times.length > 0 && Math.max(...times) <= LONGEST_FRAME, String(times));
  return times;
}

for (const [gpu, wholeFrame, reaches] of [
  ['slow', 5000, false],
  ['quick', 60, true],
]) {
  test(`on a ${gpu} GPU, a heavy link works up to its load in steps that stay far from a watchdog`, IN_FIREFOX, async () => {
    const tab = await open({ atlas: 8192 }, wholeFrame);
    const times = await safeTimes(tab);
    assert(times[0] < wholeFrame / 10, String(times));
    assert(
      times.every((time, index) => index === 0 || time <= 16.1 * times[index - 1]),
      String(times),
    );
    if (!reaches) assert.match(await tab.alert(), /drawn smaller.*fewer lights/);
    else assert(times.length > 1 && times.at(-1) > 3 * times[0], String(times));
    assert.equal((await tab.parameters()).lights, '1024');
    await tab.close();
  });
}

test('the time that a GPU works while the page is stalled counts toward the frame', IN_FIREFOX, async () => {
  for (const settings of [{}, HEADBOX]) {
    // Frames take 141 ms, so the next step would take 563.
    const tab = await open(settings, 9000, 60);
    await safeTimes(tab);
    assert.match(await tab.alert(), /drawn smaller/);
    await tab.close();
  }
});

for (const [name, settings] of [
  ['a headbox', HEADBOX],
  ['reuse', { reuse: 'atlas' }],
  ['a frozen atlas', { freeze: true }],
]) {
  test(`the quick frames of ${name} do not let in a shading that is too long`, IN_FIREFOX, async () => {
    const tab = await open(settings, 9000);
    const shadings = (await safeTimes(tab)).length;
    const kept = await tab.page.evaluate(() => window.model.kept);
    await tab.drag('#frame', 8, 0, { button: 'right' });
    await tab.page.waitForFunction((before) => window.model.kept > before, kept);
    await tab.set({ lights: 1000 });
    assert((await safeTimes(tab)).length > shadings);
    assert.match(await tab.alert(), /drawn smaller/);
    await tab.close();
  });
}

/** Each pass over the scene's triangles takes 30 ms, whatever its size. Keeps each submission's time. */
function modelSlowGeometry() {
  const { beginRenderPass } = GPUCommandEncoder.prototype;
  const [{ finish }, { submit }, times] = [GPUCommandEncoder.prototype, GPUQueue.prototype, new WeakMap()];
  window.submissions = [];
  GPUCommandEncoder.prototype.beginRenderPass = function (descriptor) {
    if (descriptor.depthStencilAttachment?.depthLoadOp === 'clear') times.set(this, (times.get(this) ?? 0) + 30);
    return beginRenderPass.call(this, descriptor);
  };
  GPUCommandEncoder.prototype.finish = function (descriptor) {
    const commands = finish.call(this, descriptor);
    times.set(commands, times.get(this) ?? 0);
    return commands;
  };
  GPUQueue.prototype.submit = function (buffers) {
    window.submissions.push([...buffers].reduce((sum, commands) => sum + times.get(commands), 0));
    submit.call(this, buffers);
  };
}

test('64 views and a headbox all around never hold a slow GPU for long', IN_FIREFOX, async () => {
  const link = query({ ...HEAVY, ...HEADBOX, headbox_turn: 180, views: 64, size: '45x25', lights: 0, atlas: 256 });
  const tab = await site.open(link, { before: all(seemReal, hideTimestamps, drawNothing, modelSlowGeometry) });
  await tab.stats();
  const times = await tab.page.evaluate(() => window.submissions);
  assert(times.reduce((sum, time) => sum + time) >= 30 * (64 + 54) && Math.max(...times) <= LONGEST_FRAME, String(times));
  await tab.close();
});
