// Functions that run in the page before it starts, and make its adapter behave as other devices do.

/** Joins them for `site.open`'s `before`. */
export const all = (...mocks) => mocks.map((mock) => `(${mock})();`).join('\n');

/** The page then takes the adapter for a GPU, and the work is cut as for one. */
export function seemReal() {
  Object.defineProperty(GPUAdapterInfo.prototype, 'isFallbackAdapter', { get: () => false });
}

/** With the GPU's times, the page would shrink its frame whenever the machine is busy. */
export function hideTimestamps() {
  const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, 'features');
  Object.defineProperty(GPUAdapter.prototype, 'features', {
    get() {
      return new Set([...get.call(this)].filter((name) => name !== 'timestamp-query'));
    },
  });
}

/** For a mock that models a frame's time, and has no use for its pixels. */
export function drawNothing() {
  for (const name of ['dispatchWorkgroups', 'dispatchWorkgroupsIndirect']) GPUComputePassEncoder.prototype[name] = () => {};
  for (const name of ['draw', 'drawIndexed', 'drawIndirect', 'drawIndexedIndirect']) GPURenderPassEncoder.prototype[name] = () => {};
}

/** As an idle Firefox does, over a GPU that is never the reason for a wait. It starts with `window.polling`. */
export function answerOnTimer() {
  const waiting = [];
  setInterval(() => waiting.splice(0).forEach((answer) => answer()), 100);
  const nextPoll = () => new Promise((answer) => waiting.push(answer));
  const [{ mapAsync }, { onSubmittedWorkDone }] = [GPUBuffer.prototype, GPUQueue.prototype];
  GPUBuffer.prototype.mapAsync = function (...given) {
    return mapAsync.apply(this, given).then(nextPoll);
  };
  GPUQueue.prototype.onSubmittedWorkDone = function () {
    return window.polling ? nextPoll() : onSubmittedWorkDone.call(this);
  };
}

/** Keeps `window.liveBytes()`: what has been created and not destroyed. */
export function countMemory() {
  const live = new Map();
  const texelBytes = (format) =>
    /^(bc|astc|etc)/.test(format) ? 1 : format === 'depth16unorm' ? 2 : /^rgba32/.test(format) ? 16 : /^(rg32|rgba16)/.test(format) ? 8 : 4;
  const levels = ({ width, height, mipLevelCount }) =>
    Array.from({ length: mipLevelCount }, (_, level) => Math.max(width >> level, 1) * Math.max(height >> level, 1));
  const sizes = {
    Buffer: (buffer) => buffer.size,
    QuerySet: (set) => 8 * set.count,
    Texture: (texture) => levels(texture).reduce((sum, texels) => sum + texels) * texture.depthOrArrayLayers * texture.sampleCount * texelBytes(texture.format),
  };
  for (const [kind, size] of Object.entries(sizes)) {
    const [create, { destroy }] = [GPUDevice.prototype[`create${kind}`], window[`GPU${kind}`].prototype];
    GPUDevice.prototype[`create${kind}`] = function (descriptor) {
      const made = create.call(this, descriptor);
      live.set(made, size(made));
      return made;
    };
    window[`GPU${kind}`].prototype.destroy = function () {
      live.delete(this);
      destroy.call(this);
    };
  }
  window.liveBytes = () => [...live.values()].reduce((sum, bytes) => sum + bytes, 0);
  window.liveObjects = () => [...live.keys()];
}

/** As WebKit does. Setting `window.losesDevice` loses the next device that records a pass, and the page hears of it a little later. */
export function throwOnLoss() {
  const [lost, owners] = [new WeakSet(), new WeakMap()];
  const { createCommandEncoder } = GPUDevice.prototype;
  GPUDevice.prototype.createCommandEncoder = function (descriptor) {
    const encoder = createCommandEncoder.call(this, descriptor);
    owners.set(encoder, this);
    return encoder;
  };
  window.thrown = 0;
  for (const name of ['beginRenderPass', 'beginComputePass', 'finish']) {
    const original = GPUCommandEncoder.prototype[name];
    GPUCommandEncoder.prototype[name] = function (descriptor) {
      const device = owners.get(this);
      if (window.losesDevice) {
        window.losesDevice = false;
        lost.add(device);
        device.destroy();
      }
      if (!lost.has(device)) return original.call(this, descriptor);
      window.thrown++;
      throw new DOMException(`GPUCommandEncoder.${name}: Unable to go on.`, 'InvalidStateError');
    };
  }
}
