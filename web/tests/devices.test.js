// What real GPUs, drivers and browsers do that a software adapter does not. Each is mocked.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, displayFrames, gpuWork, query, sharedSite, spyOnGpu } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { all, answerOnTimer, seemReal, throwOnLoss } from './mocks.js';
import { colors } from './pictures.js';

const site = await sharedSite(IN_FIREFOX);
const CARD = { ...SMALL, scene: serve(site, new Card().files()), eye: '1,0.5,3', target: '0,0,0' };
const LIGHT = { ...CARD, size: '64x48', method: 'forward', lights: 0 };

test('when the browser answers only every 100 ms, frames keep the pace of the display', IN_FIREFOX, async () => {
  const tab = await site.open(query(LIGHT), { before: all(answerOnTimer), viewport: { width: 400, height: 300 } });
  await tab.page.evaluate(() => void (window.polling = true));
  await tab.choose('drift', true);
  const { share, late } = await tab.page.evaluate(async () => {
    let frames = 0;
    const { beginRenderPass } = GPUCommandEncoder.prototype;
    GPUCommandEncoder.prototype.beginRenderPass = function (descriptor) {
      if (descriptor.label === 'forward') frames++;
      return beginRenderPass.call(this, descriptor);
    };
    const ticks = async (count) => {
      for (let tick = 0; tick < count; tick++) await new Promise(requestAnimationFrame);
    };
    await ticks(40);
    const before = frames;
    await ticks(120);
    const [drawn, waits] = [frames - before, []];
    for (const width of [62, 60, 58, 56, 54]) {
      void fastatlas.set({ size: `${width}x48`, drift: true });
      let waited = 0;
      for (; document.querySelector('#frame').width !== width; waited++) await ticks(1);
      waits.push(waited);
      await ticks(7);
    }
    return { share: drawn / 120, late: waits.sort((a, b) => a - b)[2] };
  });
  assert(share >= 0.7 && late <= 3, JSON.stringify({ share, late }));
  await tab.close();
});

test('a browser is not asked for limits that it does not know', IN_FIREFOX, async () => {
  const before = () => {
    const unknown = Object.getOwnPropertyNames(GPUSupportedLimits.prototype).filter((name) => /In(Vertex|Fragment)Stage$/.test(name));
    for (const name of unknown) delete GPUSupportedLimits.prototype[name];
    const { requestDevice } = GPUAdapter.prototype;
    GPUAdapter.prototype.requestDevice = async function (descriptor) {
      window.asked = Object.keys(descriptor.requiredLimits);
      if (window.asked.some((name) => !(name in this.limits))) throw new DOMException('Unknown limit', 'OperationError');
      return requestDevice.call(this, descriptor);
    };
  };
  const tab = await site.open(query(LIGHT), { before });
  assert((await tab.page.evaluate(() => window.asked)).includes('maxBufferSize') && colors(await tab.picture()) > 4);
  await tab.close();
});

test('compiling shows its progress, and what comes next is built while the page is idle', IN_FIREFOX, async () => {
  const watchBuilds = () => {
    Object.assign(window, { built: [], shown: new Set(), asked: 0, mostAtOnce: 0 });
    const note = () => window.shown.add(document.querySelector('#progress:not([hidden]) #progress-text')?.textContent);
    for (const name of ['createComputePipeline', 'createRenderPipeline']) {
      const createAsync = GPUDevice.prototype[`${name}Async`];
      GPUDevice.prototype[`${name}Async`] = function (descriptor) {
        window.built.push(descriptor.label);
        window.mostAtOnce = Math.max(window.mostAtOnce, ++window.asked);
        return createAsync.call(this, descriptor).finally(() => (window.asked--, note()));
      };
      const create = GPUDevice.prototype[name];
      GPUDevice.prototype[name] = function (descriptor) {
        window.built.push(descriptor.label);
        return create.call(this, descriptor);
      };
    }
  };
  const tab = await site.open(query(CARD), { before: all(seemReal, watchBuilds) });
  const shown = await tab.page.evaluate(() => [...window.shown]);
  assert(shown.filter((text) => /^Compiling shaders: \d+ of \d+$/.test(text)).length >= 3, String(shown));
  assert((await tab.page.evaluate(() => window.mostAtOnce)) > 15, 'they are built in parallel');
  await tab.page.waitForFunction(() => window.built.some((label) => /forward/.test(label)));
  await tab.page.evaluate(async () => {
    for (let count; count !== window.built.length; await new Promise((resume) => setTimeout(resume, 600))) count = window.built.length;
    window.built = [];
  });
  await tab.point('#frame');
  await tab.page.getByText(/2 triangles/).waitFor();
  await tab.page.mouse.move(0, 0);
  await tab.stats();
  for (const method of ['tight', 'forward']) await tab.set({ method });
  assert.deepEqual(await tab.page.evaluate(() => window.built), []);
  await tab.close();
});

test('a browser that throws on a lost device, as WebKit does, goes on with the same scene', IN_FIREFOX, async () => {
  const tab = await site.open(query(CARD), { before: all(spyOnGpu, throwOnLoss) });
  const { triangles } = await tab.stats();
  await displayFrames(tab, 30);
  await tab.page.evaluate(() => void (window.losesDevice = true));
  await tab.set({ eye: '-1,0.5,3' });
  assert.equal(await tab.page.evaluate(() => window.gpu.devices.length), 2);
  assert((await tab.page.evaluate(() => window.thrown)) > 2);
  assert((await tab.stats()).triangles === triangles && colors(await tab.picture()) > 20);
  await tab.close(/[Dd]evice.*(lost|destroyed)/);
});

test('the first lost device brings lighter settings', IN_FIREFOX, async () => {
  const tab = await site.open(query({ ...LIGHT, lights: 400, rate: 2, method: 'forward', views: 2, headbox: 0.1, headbox_turn: 0 }), { before: spyOnGpu });
  // Firefox stops all animation frames for good if a device is destroyed while its canvas is on its way to the screen.
  await displayFrames(tab, 30);
  await tab.page.evaluate(() => window.gpu.devices[0].destroy());
  await tab.page.waitForFunction(() => window.gpu.devices.length === 2);
  const { lights, rate, views, headbox, headbox_turn } = await tab.parameters();
  assert.deepEqual([lights, rate, views, headbox, headbox_turn], ['100', ...Array(4)]);
  assert.match(await tab.alert(), /GPU was reset.*lighter settings for .*lights/);
  await tab.close(/[Dd]evice.*(lost|destroyed)/);
});

test('the time that the page goes by includes the frame that is compared', IN_FIREFOX, async () => {
  const tab = await site.open(query(LIGHT));
  await tab.page.evaluate(async () => {
    const { prototype } = (await import(new URL('fastatlas.js', location.href))).Viewer;
    const { times } = prototype;
    prototype.times = async function () {
      return (window.timed = await times.call(this));
    };
  });
  const packingTime = async (settings) => {
    await tab.set(settings);
    return JSON.parse(await tab.page.evaluate(() => window.timed)).pack;
  };
  assert((await packingTime({ compare: 'fastatlas', lights: 1 })) > 0);
  assert.equal(await packingTime({ compare: null, lights: 2 }), 0);
  await tab.close();
});

test('timestamps that cannot be true are dropped', IN_FIREFOX, async () => {
  const before = () => void (GPUCommandEncoder.prototype.resolveQuerySet = () => {});
  const tab = await site.open(query(LIGHT), { before });
  const { ms } = await tab.stats();
  assert(Object.keys(ms).join() === 'frame' && ms.frame > 0, JSON.stringify(ms));
  await tab.close();
});

test('a video decoder that holds its frames back does not stall the stream', IN_FIREFOX, async () => {
  const holdBack = () => {
    window.VideoDecoder = class extends VideoDecoder {
      constructor({ output, error }) {
        const held = [];
        super({ output: (frame) => held.push(frame), error });
        this.flush = () => super.flush().then(() => held.splice(0).forEach((frame) => output(frame)));
      }
    };
  };
  const tab = await site.open(query(CARD), { before: holdBack });
  await tab.set({ stream: true });
  await tab.set({ eye: '-1,0.5,3' });
  assert((await tab.stats()).bandwidth > 0 && colors(await tab.picture()) > 20);
  await tab.close();
});

test('while the GPU is stuck, controls answer and frames stop queueing up', IN_FIREFOX, async () => {
  const tab = await site.open(query(LIGHT), { before: spyOnGpu });
  await tab.set({});
  await tab.page.evaluate(() => {
    const stuck = new Promise((resume) => (window.gpu.resume = resume));
    window.gpu.pause = () => stuck;
  });
  await tab.choose('drift', true);
  await tab.page.waitForTimeout(400);
  const waiting = await gpuWork(tab, async () => {
    await tab.drag('#frame', 60, 0);
    await tab.choose('lights', 3);
    await tab.page.waitForURL(/lights=[1-9]/);
    await displayFrames(tab, 5);
  });
  assert.equal(waiting.submitted, 0);
  await tab.page.evaluate(() => window.gpu.resume((window.gpu.pause = undefined)));
  assert.notEqual((await tab.parameters()).eye, CARD.eye);
  await tab.close();
});
