// Prepares charts and warms up pipelines before a frame with new settings, in steps that leave the page responsive and show progress.

import { isSoftware } from '../device.js';
import { Task } from '../messages.js';
import { buildPipeline } from './pipelines.js';

/** @typedef {import('../engine.js').Viewer} Viewer */

/** Pipelines that are built at a time while the page is idle. */
const IDLE_BATCH = 3;
const IDLE_MILLISECONDS = 300;

export class Preparation {
  #state;
  /** @type {Task | undefined} */
  #cutting;

  /** @param {import('../settings/state.js').State} state */
  constructor(state) {
    this.#state = state;
  }

  /** Does a little of what some methods need once for a scene. Returns whether they are ready. @param {Viewer} viewer @param {string[]} frames */
  cutCharts(viewer, frames) {
    const share = frames.map((settings) => viewer.prepare(settings)).find((done) => done !== undefined);
    if (share === undefined) {
      this.end();
      return true;
    }
    const text = 'Preparing the scene for this method';
    this.#cutting ??= new Task(text, () => this.#state.set({ method: '', packer: '', compare: '' }));
    this.#cutting.report(text, share);
    return false;
  }

  end() {
    this.#cutting?.end();
    this.#cutting = undefined;
  }

  /** Builds the pipelines that these frames lack. Resolves to whether they lacked any. @param {Viewer} viewer @param {string[]} frames */
  async compile(viewer, frames) {
    /** @type {Task | undefined} */
    let task;
    try {
      for (const settings of frames) {
        const total = viewer.planWarmUp(settings);
        if (total === 0) continue;
        task ??= new Task('Compiling shaders');
        let done = 0;
        const report = () => task?.report(`Compiling shaders: ${done} of ${total}`, done++ / total);
        report();
        const building = Array.from({ length: total }, (_, index) => buildPipeline(viewer, index).then(report));
        // Firefox never answers for a device that is lost.
        await Promise.race([Promise.all(building), viewer.device().lost]);
        await viewer.finished();
      }
      return Boolean(task);
    } finally {
      task?.end();
    }
  }
}

/** Warms up pipelines while the page is idle: those for picking, and for the two other main methods. @param {import('../main.js').Core} app */
export function warmWhenIdle({ state, loop }) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  /** The devices that have it all. @type {WeakSet<object>} */
  const warm = new WeakSet();
  const step = () => {
    const { viewer } = loop;
    if (!viewer || warm.has(viewer.device()) || isSoftware(viewer)) return;
    if (loop.idle) {
      const methods = ['tight', 'forward'].map((method) => JSON.stringify({ ...state.settings, method }));
      try {
        if (![undefined, ...methods].some((settings) => viewer.planWarmUp(settings) > 0)) {
          warm.add(viewer.device());
          return;
        }
        for (let index = 0; index < IDLE_BATCH; index++) viewer.buildPipeline(index);
      } catch {
        // Settings that cannot be drawn are reported when they are chosen.
        return;
      }
    }
    timer = setTimeout(step, IDLE_MILLISECONDS / 10);
  };
  loop.listen(() => {
    clearTimeout(timer);
    timer = setTimeout(step, IDLE_MILLISECONDS);
  });
}
