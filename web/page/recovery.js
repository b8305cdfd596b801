// Keeps a picture on the page when a frame fails: by going back to the last scene and settings that
// worked, or by rebuilding a device that was lost.

import { showError } from './messages.js';
import { PAGE_OPTIONS, cleared } from './options.js';

/** @typedef {import('./engine.js').Viewer} Viewer */

const LOSS_MILLISECONDS = 60_000;
const MOST_LOSSES = 4;

/** @param {string} name */
const affectsFrames = (name) => !PAGE_OPTIONS.has(name) || ['stream', 'compare', 'freeze'].includes(name);

/** @param {import('./loop.js').Loop} loop @param {import('./state.js').State} state */
export function supervise(loop, state) {
  /** @type {{viewer: Viewer, layers: import('./state.js').Layers} | undefined} */
  let good;
  /** @type {WeakMap<object, {lost: boolean}>} */
  const devices = new WeakMap();
  /** @type {number[]} */
  let losses = [];

  /** @param {Viewer} viewer */
  function watch(viewer) {
    const device = viewer.device();
    const known = devices.get(device) ?? { lost: false };
    if (!devices.has(device)) {
      devices.set(device, known);
      void device.lost.then(() => {
        known.lost = true;
        loop.drawn(true).catch(() => {});
      });
    }
    return known;
  }

  /** @param {Viewer} viewer @param {import('./state.js').Layers} layers */
  function succeed(viewer, layers) {
    if (good?.viewer !== viewer) good?.viewer.free();
    good = { viewer, layers };
    watch(viewer);
  }

  /** @param {Viewer} viewer @param {unknown} error */
  async function rebuild(viewer, error) {
    losses = [...losses.filter((time) => performance.now() - time < LOSS_MILLISECONDS), performance.now()];
    if (losses.length > MOST_LOSSES) throw error;
    const reopened = await viewer.reopen();
    loop.adopt(reopened);
    if (viewer !== good?.viewer) viewer.free();
    // Settings that cost two devices in a row may be the cause.
    if (losses.length > 1 && good?.viewer === viewer) state.restore(good.layers);
    succeed(reopened, good?.viewer === viewer ? good.layers : state.snapshot());
  }

  /** Returns whether there was anything to go back to. @param {Viewer} viewer @param {string} message */
  function retreat(viewer, message) {
    const now = state.snapshot();
    if (good && (good.viewer !== viewer || JSON.stringify(good.layers) !== JSON.stringify(now))) {
      loop.adopt(good.viewer);
      if (good.viewer !== viewer) viewer.free();
      state.restore(good.layers);
      return true;
    }
    // Before the first frame, the settings of the URL go: those that the message names, or else all.
    const own = good ? [] : Object.keys(now.chosen).filter((name) => now.chosen[name] && affectsFrames(name));
    const named = own.filter((name) => message.includes(name));
    const dropped = named.length > 0 ? named : own;
    state.set(cleared(...dropped));
    return dropped.length > 0 || (message.includes('memory') && loop.resolution.shrink());
  }

  /** Resolves if those who wait for a frame should go on waiting. @param {Viewer} viewer @param {unknown} error */
  async function fail(viewer, error) {
    const device = watch(viewer);
    // One fault brings others, and the news of a lost device may come after them.
    await viewer.finished().catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 50));
    if (device.lost) {
      await rebuild(viewer, error);
      return loop.wake();
    }
    const first = !good;
    viewer.reset();
    loop.adopt(viewer);
    const retreated = retreat(viewer, String(error));
    if (retreated) loop.wake();
    if (!(retreated && first)) throw error;
    showError(error);
  }

  loop.supervisor = {
    succeeded: succeed,
    failed: (viewer, error) =>
      fail(viewer, error).catch((fault) => {
        showError(fault);
        throw fault;
      }),
  };
}
