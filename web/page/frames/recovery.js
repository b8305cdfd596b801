// Keeps a picture on the page when a frame fails: by going back to the last scene and settings that
// worked, or by opening a new device, with lighter settings, for one that was lost.

import { showError } from '../messages.js';
import { PAGE_OPTIONS, cleared } from '../settings/options.js';

/** @typedef {import('../engine.js').Viewer} Viewer */

const LOSS_MILLISECONDS = 60_000;
const MOST_LOSSES = 4;

/** @param {string} name */
const affectsFrames = (name) => !PAGE_OPTIONS.has(name) || ['stream', 'compare', 'freeze'].includes(name);

const COSTLY = ['method', 'lights', 'atlas', 'rate', 'size', 'samples', 'lighting', 'shader', 'compare', 'flip', 'views', 'headbox', 'headbox_turn'];

/** Keeps a quarter of the lights, and caps the other expensive settings at their defaults. @param {import('../engine.js').Values} values */
function lighter({ lights, atlas, rate, size = '0x0' }) {
  const [width, height] = size.split('x').map(Number);
  const excess = {
    atlas: Number(atlas) > 2048,
    rate: Number(rate) > 1,
    size: width * height > 1920 * 1080,
    samples: true,
    lighting: true,
    shader: true,
    compare: true,
    flip: true,
    views: true,
    headbox: true,
    headbox_turn: true,
  };
  return { lights: Number(lights) >> 2, ...cleared(...Object.entries(excess).flatMap(([name, over]) => (over ? name : []))) };
}

/** @param {import('./loop.js').Loop} loop @param {import('../settings/state.js').State} state */
export function supervise(loop, state) {
  /** @type {{viewer: Viewer, layers: import('../settings/state.js').Layers} | undefined} */
  let good;
  /** @type {WeakMap<object, {lost: boolean}>} */
  const devices = new WeakMap();
  /** @type {number[]} */
  let losses = [];
  let recovering = false;

  /** @param {Viewer} viewer */
  function watch(viewer) {
    const device = viewer.device();
    const known = devices.get(device) ?? { lost: false };
    if (!devices.has(device)) {
      devices.set(device, known);
      void device.lost.then(() => {
        known.lost = true;
        // Without drawing again: Firefox stops all animation frames if a lost device is given a canvas.
        if (!recovering && loop.viewer?.device() === device) loop.fail(new Error('The GPU was lost. Try again, with a smaller size or fewer lights.'));
      });
    }
    return known;
  }

  /** @param {Viewer} viewer @param {import('../settings/state.js').Layers} layers */
  function succeed(viewer, layers) {
    if (good?.viewer !== viewer) good?.viewer.free();
    good = { viewer, layers };
    watch(viewer);
  }

  /** @param {Viewer} viewer @param {unknown} error */
  async function rebuild(viewer, error) {
    losses = [...losses.filter((time) => performance.now() - time < LOSS_MILLISECONDS), performance.now()];
    if (losses.length > MOST_LOSSES) throw error;
    // Chrome blocks a site that loses two devices, so the same load is not tried again.
    const before = state.values;
    if (good?.viewer === viewer) state.restore(good.layers);
    state.set(lighter(state.values));
    loop.governor.forgoSamples();
    if (!state.values.size) loop.governor.shrink();
    const changed = Object.keys({ ...before, ...state.values }).filter((name) => before[name] !== state.values[name] && COSTLY.includes(name));
    if (changed.length > 0) {
      showError(
        `The GPU was reset, perhaps by too heavy a frame. The page goes on with lighter settings for ${changed.join(', ')}; raise them in small steps.`,
      );
    }
    const reopened = await viewer.reopen(JSON.stringify(state.settings));
    loop.adopt(reopened);
    if (viewer !== good?.viewer) viewer.free();
    succeed(reopened, state.snapshot());
  }

  /** Returns whether there was anything to go back to. @param {Viewer} viewer @param {import('../engine.js').Fault} fault */
  function retreat(viewer, { kind, settings: blamed = [] }) {
    const now = state.snapshot();
    if (good && (good.viewer !== viewer || JSON.stringify(good.layers) !== JSON.stringify(now))) {
      loop.adopt(good.viewer);
      if (good.viewer !== viewer) viewer.free();
      state.restore(good.layers);
      return true;
    }
    // Before the first frame, the settings of the URL go: those that the fault blames, or else all.
    const own = good ? [] : Object.keys(now.chosen).filter((name) => now.chosen[name] && affectsFrames(name));
    const named = own.filter((name) => blamed.includes(name));
    const dropped = named.length > 0 ? named : own;
    state.set(cleared(...dropped));
    return dropped.length > 0 || (kind === 'out_of_memory' && loop.governor.shrink());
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
    const retreated = retreat(viewer, Object(error));
    if (retreated) loop.wake();
    if (!(retreated && first)) throw error;
    showError(error);
  }

  loop.supervisor = {
    succeeded: succeed,
    async failed(viewer, error) {
      recovering = true;
      try {
        await fail(viewer, error);
      } catch (fault) {
        showError(fault);
        throw fault;
      } finally {
        recovering = false;
      }
    },
  };
}
