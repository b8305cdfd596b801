// What the page can tell of the device that it runs on.

/** In CSS pixels: a phone's shorter side is below this, and a tablet's is not. */
const PHONE_SIDE = 600;
const DISPLAY_SAMPLES = 9;

export const isHandheld = () => matchMedia('(pointer: coarse)').matches;
const isPhone = () => isHandheld() && Math.min(screen.width, screen.height) < PHONE_SIDE;

/** The frame's pixels to a CSS pixel. A phone's third would more than double the frame's memory, and can hardly be seen. */
export const framePixelRatio = () => Math.min(devicePixelRatio, isPhone() ? 2 : Infinity);

/** The side of the largest atlas that the page chooses by itself. */
export const largestAtlas = () => (isPhone() ? 1024 : 2048);

/** The defaults that follow the device. Phones end a tab that takes too much memory, without an error. @returns {import('./engine.js').Values} */
export function deviceDefaults() {
  if (isPhone()) return { texture_budget: '50', atlas: String(largestAtlas()) };
  const { deviceMemory: gigabytes = Infinity } = /** @type {{deviceMemory?: number}} */ (navigator);
  return { texture_budget: isHandheld() || gigabytes <= 4 ? '400' : '1000' };
}

/** Resolves to the milliseconds between two of the display's frames. */
export async function displayInterval() {
  /** @type {number[]} */
  const ticks = [];
  while (ticks.length <= DISPLAY_SAMPLES) ticks.push(await new Promise(requestAnimationFrame));
  // A busy page skips frames, so one of the shortest is nearest to the truth.
  return ticks
    .slice(1)
    .map((tick, index) => tick - ticks[index])
    .sort((a, b) => a - b)[1];
}

/** Whether a CPU stands in for the GPU. It has no watchdog, and compiling takes the page's own cores. @param {import('./engine.js').Viewer} viewer */
export const isSoftware = (viewer) => Boolean(viewer.device().adapterInfo?.isFallbackAdapter);

/** @type {Promise<{destroy(): void}>[]} */
const devices = [];
let isReleased = false;

/** Destroys the page's devices, and opens no other in their place. */
export async function releaseGpu() {
  isReleased = true;
  await Promise.allSettled(devices.splice(0).map((opening) => opening.then((device) => device.destroy())));
}

/**
 * wgpu asks for every limit that it knows, and a browser must refuse a device if it does not know one of them.
 * Firefox also never confirms the work that a device had when it was lost, which would leave the page waiting.
 *
 * @param {any} gpu
 */
export function evenOutBrowsers(gpu) {
  recordNothingOnLoss();
  const requestAdapter = gpu.requestAdapter.bind(gpu);
  gpu.requestAdapter = async (/** @type {object} */ options) => {
    const adapter = await requestAdapter(options);
    if (!adapter) return adapter;
    const requestDevice = adapter.requestDevice.bind(adapter);
    adapter.requestDevice = async (/** @type {{requiredLimits?: object}} */ descriptor = {}) => {
      const known = Object.entries(descriptor.requiredLimits ?? {}).filter(([name]) => adapter.limits[name] !== undefined);
      if (isReleased) await new Promise(() => {});
      const opening = requestDevice({ ...descriptor, requiredLimits: Object.fromEntries(known) });
      devices.push(opening);
      const device = await opening;
      confirmWorkOnLoss(device);
      return device;
    };
    return adapter;
  };
}

/** @param {{queue: {onSubmittedWorkDone(): Promise<unknown>}, lost: Promise<unknown>}} device */
function confirmWorkOnLoss({ queue, lost }) {
  /** @type {Set<(value?: unknown) => void> | undefined} */
  let waiting = new Set();
  // A little later, so that wgpu has heard of the loss first.
  void lost.then(() =>
    setTimeout(() => {
      waiting?.forEach((confirm) => confirm());
      waiting = undefined;
    }),
  );
  queue.onSubmittedWorkDone = () =>
    new Promise((confirm, fail) => {
      if (!waiting) return confirm(undefined);
      waiting.add(confirm);
      Object.getPrototypeOf(queue)
        .onSubmittedWorkDone.call(queue)
        .then(confirm, fail)
        .finally(() => waiting?.delete(confirm));
    });
}

/** WebKit throws from these three calls once a device is lost, where the specification returns an invalid object. wgpu would panic. */
function recordNothingOnLoss() {
  const { GPUCommandEncoder: encoder, GPUQueue: queue } = /** @type {any} */ (globalThis);
  if (!encoder) return;
  const inert = new Proxy({}, { get: () => () => {} });
  for (const name of ['beginRenderPass', 'beginComputePass', 'finish']) {
    const original = encoder.prototype[name];
    encoder.prototype[name] = function (/** @type {object} */ descriptor) {
      try {
        return original.call(this, descriptor);
      } catch (error) {
        if (Object(error).name === 'InvalidStateError') return inert;
        throw error;
      }
    };
  }
  const { submit } = queue.prototype;
  queue.prototype.submit = function (/** @type {Iterable<object>} */ buffers) {
    return submit.call(
      this,
      [...buffers].filter((commands) => commands !== inert),
    );
  };
}
