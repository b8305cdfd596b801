// Draws a frame when something has changed and the GPU has room. Input that comes meanwhile goes into the next.

import { isSoftware } from '../device.js';
import { find } from '../dom.js';
import { durationOf } from '../engine.js';
import { fetchEnvironment } from '../scenes/environments.js';
import { Governor } from './governor.js';
import { wiggles } from '../settings/key-views.js';
import { Motion } from './motion.js';
import { Pacer } from './pacer.js';
import { Painter } from './painter.js';
import { PathLimit } from '../workload/path-limit.js';
import { Preparation } from './preparation.js';
import { planShot } from './shot.js';
import { buildBvh } from './bvh.js';

/** @typedef {import('../engine.js').Viewer} Viewer */

/**
 * What listeners are told as soon as a turn's work is submitted. No frame waits for them.
 *
 * @typedef {object} Turn
 * @property {Painter} painter
 * @property {import('./shot.js').Shot} shot
 * @property {import('../engine.js').Input} input
 * @property {'frame' | 'canvases' | undefined} drew
 * @property {boolean} moving
 * @property {boolean} cold Whether its times include compiling. Another frame follows.
 * @property {boolean} reduced Whether the frame is smaller than its canvas, for speed.
 */

/**
 * Hears how each frame went.
 *
 * @typedef {object} Supervisor
 * @property {(viewer: Viewer, layers: import('../settings/state.js').Layers) => void} succeeded
 * @property {(viewer: Viewer, error: unknown) => Promise<void>} failed Resolves if the frame is to be tried again.
 */

/** @typedef {{again: boolean, resolve(painter: Painter): void, reject(error: unknown): void}} Waiter */

/** How long after the last movement the view counts as still. */
const REST_MILLISECONDS = 250;
const LONGEST_STEP_SECONDS = 0.25;

export class Loop {
  #engine;
  #state;
  /** @type {Painter | undefined} */
  #painter;
  /** @type {{viewer: Viewer, prepare(): void} | undefined} */
  #next;
  /** @type {Waiter[]} */
  #waiting = [];
  /** @type {((turn: Turn) => unknown)[]} */
  #listeners = [];
  /** Those whose frames are on the GPU. @type {Set<Waiter>} */
  #watching = new Set();
  #pacer = new Pacer();
  #preparation;
  /** While a turn has yet to submit its work, or a fault is being dealt with. @type {Promise<unknown> | undefined} */
  #turning;
  /** Settles once all that was submitted is shown. @type {Promise<unknown>} */
  #shown = Promise.resolve();
  /** Counts the faults, so that the frames behind one that failed are ignored. */
  #faults = 0;
  #missed = false;
  #holds = 0;
  #lastTurn = 0;
  #restsAt = 0;
  #rebuilt = true;
  /** Whether the last frame was timed beside another while its pipelines were new, and so must be drawn again. */
  #cold = false;
  /** Settles once the jobs so far have. @type {Promise<unknown>} */
  #jobs = Promise.resolve();
  /** The pixels of the atlas's canvas to a CSS pixel, in place of the display's. @type {number | undefined} */
  atlasPixelRatio;
  #sampleRatio = 0;
  /** The last that the compiler has passed. @type {string | undefined} */
  #goodShader;
  /** Gives another viewer if the settings ask for another scene. @type {(() => Promise<Viewer> | undefined) | undefined} */
  swapScene;
  /** @type {import('../engine.js').Point | null} */
  #fovea = null;
  /** @type {import('../engine.js').Contents | undefined} */
  contents;
  governor;
  /** None on a software adapter, which has no watchdog. @type {PathLimit | undefined} */
  pathLimit;
  /** @type {Supervisor | undefined} */
  supervisor;

  /** @param {import('../engine.js').Engine} engine @param {import('../settings/state.js').State} state */
  constructor(engine, state) {
    this.#engine = engine;
    this.#state = state;
    this.motion = new Motion(state);
    this.governor = new Governor(state, this.#pacer);
    this.#preparation = new Preparation(state);
    // winit is in the middle of an event when it calls, and must not be asked for the next one until it returns.
    const redraw = () => queueMicrotask(() => this.#turn());
    this.panes = new engine.Panes(find('#frame', HTMLCanvasElement), find('#atlas', HTMLCanvasElement), redraw);
    state.listen((changes) => {
      this.#rebuilt ||= Object.keys(changes).some((name) => state.rebuilds(name));
      this.wake();
    });
  }

  get viewer() {
    return this.#painter?.viewer;
  }

  /** Whether nothing is being drawn or prepared. */
  get idle() {
    return !this.#turning && this.#holds === 0 && this.#pacer.idle;
  }

  /** @param {(turn: Turn) => unknown} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  wake(milliseconds = 0) {
    if (milliseconds > 0) setTimeout(() => this.wake(), milliseconds);
    else this.panes.requestRedraw();
  }

  /** The last frame's samples over those of the frame beyond the wipe, which `same_rays` goes by. @param {number} sampleRatio */
  noteSampleRatio(sampleRatio) {
    if (sampleRatio !== this.#sampleRatio && this.#state.isOn('same_rays')) this.wake();
    this.#sampleRatio = sampleRatio;
  }

  /** Counts as movement, which may be drawn smaller. */
  stir() {
    this.#restsAt = Infinity;
  }

  /**
   * Resolves once a frame shows the settings as they are now.
   *
   * @param {boolean} [again] Whether to draw one even if the last does.
   * @returns {Promise<Painter>}
   */
  drawn(again = false) {
    // By the clock too, since a hidden page gets no frames from the display.
    setTimeout(() => this.#turn());
    return new Promise((resolve, reject) => this.#waiting.push({ again, resolve, reject }));
  }

  /**
   * Draws another scene from the next frame on, unless `signal` aborts before that frame starts.
   *
   * @param {Viewer} viewer
   * @param {AbortSignal} signal
   * @param {() => void} prepare Changes the settings to suit.
   */
  async show(viewer, signal, prepare) {
    this.#next?.viewer.free();
    const next = (this.#next = { viewer, prepare });
    const withdrawn = new Promise((_, reject) =>
      signal.addEventListener('abort', () => {
        if (this.#next !== next) return;
        this.#next = undefined;
        viewer.free();
        reject(signal.reason);
      }),
    );
    await Promise.race([this.drawn(), withdrawn]);
  }

  /** Starts afresh with this viewer, between two frames. @param {Viewer} viewer */
  adopt(viewer) {
    this.#painter?.stop();
    this.#state.useScene(viewer);
    this.#painter = new Painter(viewer, this.#state, this.panes, (milliseconds) => this.wake(milliseconds));
    this.contents = JSON.parse(viewer.contents());
    this.#rebuilt = true;
    this.governor.restart(viewer, this.contents?.triangles ?? 0);
    this.pathLimit = isSoftware(viewer) ? undefined : new PathLimit();
  }

  /** Leaves the GPU to `work` until it is done. @template Result @param {() => Promise<Result>} work */
  async hold(work) {
    this.#holds++;
    try {
      while (this.#turning || !this.#pacer.idle) await Promise.all([this.#turning, this.#shown]);
      return await work();
    } finally {
      this.#holds--;
      this.wake();
    }
  }

  /**
   * Holds the GPU for one job at a time, with all that the job's own settings need, whatever is chosen meanwhile.
   *
   * @template Result
   * @param {import('../engine.js').Values} settings
   * @param {(viewer: Viewer) => Promise<Result>} work
   * @returns {Promise<Result>}
   */
  runJob(settings, work) {
    const start = async () => {
      while (!(await this.#obtain(/** @type {Viewer} */ (this.viewer), JSON.stringify(settings)))) this.#rebuilt = true;
      return work(/** @type {Viewer} */ (this.viewer));
    };
    const job = this.#jobs.then(() => this.drawn()).then(() => this.hold(start));
    this.#jobs = job.catch(() => {});
    return job;
  }

  #turn() {
    if (this.#holds > 0 || !(this.#painter ?? this.#next)) return;
    const now = performance.now();
    this.#missed = Boolean(this.#turning) || !(this.#next ? this.#pacer.idle : this.#pacer.hasRoom(now));
    if (this.#missed) {
      if (this.#pacer.presumes(now)) this.wake();
      return;
    }

    const [waiting, faults, before] = [this.#waiting.splice(0), this.#faults, this.#shown];
    waiting.forEach((waiter) => this.#watching.add(waiter));
    const submitted = this.#submit(waiting.some(({ again }) => again));
    this.#occupy(submitted);
    this.#shown = submitted
      .then(async (turn) => (await Promise.all([turn?.shown, before]))[0])
      .then((painter) => faults === this.#faults && this.#answer(waiting, painter))
      .catch((error) => faults === this.#faults && this.fail(error));
  }

  /** No turn starts until this has settled. @param {Promise<unknown>} work */
  #occupy(work) {
    const turning = Promise.allSettled([work, this.#turning]).then(() => {
      if (this.#turning === turning) this.#turning = undefined;
      this.#resume();
    });
    this.#turning = turning;
  }

  /** Takes the turn that was missed, at once if a script waits for it. */
  #resume() {
    if (this.#missed && this.#waiting.length > 0) setTimeout(() => this.#turn());
    else if (this.#missed) this.wake();
  }

  /** Without a painter they wait for a later frame. @param {Waiter[]} waiting @param {Painter} [painter] */
  #answer(waiting, painter) {
    waiting.forEach((waiter) => this.#watching.delete(waiter));
    if (painter) waiting.forEach(({ resolve }) => resolve(painter));
    else this.#waiting.unshift(...waiting.map((waiter) => ({ ...waiter, again: false })));
    this.#resume();
  }

  /** Hands a fault to the supervisor. The frames in flight are ignored. @param {unknown} error */
  fail(error) {
    this.#faults++;
    const recovered = Promise.resolve(this.#turning).then(async () => {
      const waiting = [...this.#watching];
      this.#watching.clear();
      this.#preparation.end();
      await this.supervisor?.failed(/** @type {Viewer} */ (this.viewer), error).then(
        () => this.#answer(waiting),
        (fault) => waiting.forEach(({ reject }) => reject(fault)),
      );
    });
    this.#occupy(recovered);
  }

  /**
   * Resolves once the turn's work is submitted, or to nothing if it only prepared. `shown` then resolves to the
   * painter if what it shows is up to date.
   *
   * @param {boolean} again
   * @returns {Promise<{shown: Promise<Painter | undefined>} | void>}
   */
  async #submit(again) {
    if (this.#next) {
      const { viewer, prepare } = this.#next;
      this.#next = undefined;
      this.adopt(viewer);
      prepare();
    }
    for (let swapping; (swapping = this.swapScene?.());) this.adopt(await swapping);
    const painter = /** @type {Painter} */ (this.#painter);
    const started = performance.now();
    const input = this.#move(painter.viewer, Math.min((started - this.#lastTurn) / 1000, LONGEST_STEP_SECONDS), started);
    const moving = started < this.#restsAt;
    const step = this.governor.plan(moving);
    const { clientWidth, clientHeight } = find('#atlas');
    const atlasSize = [clientWidth, clientHeight].map((side) => Math.min(Math.max(Math.round(side * (this.atlasPixelRatio ?? devicePixelRatio)), 1), 4096));
    const shot = planShot(this.#state, input, { ...step, atlasSize, sampleRatio: this.#sampleRatio }, this.pathLimit);
    const layers = this.#state.snapshot();
    const [rebuilt, repeats] = [this.#rebuilt, this.#cold];
    this.#cold = false;
    if (rebuilt && !(await this.#prepare(painter.viewer, shot))) {
      this.#missed = true;
      return;
    }

    const begun = performance.now();
    const drew = painter.paint(shot, again || repeats, moving);
    // Traced light goes on by itself, and another frame of a stream or of reuse would be another picture.
    this.#cold &&= shot.source === 'live' && !painter.settling && this.#state.values.reuse === 'off';
    const cold = this.#cold;
    const confirm = drew && this.#pacer.submit({ begun, submitted: performance.now(), shades: Boolean(painter.shaded) });
    const finished =
      confirm &&
      painter.viewer.finished().finally(() => {
        confirm(performance.now(), drew === 'frame');
        this.#resume();
      });
    const learnt = finished && drew === 'frame' && this.governor.learn(painter, step, finished, rebuilt);
    const { measures, settling } = painter;
    const counted = measures && settling && drew === 'frame' && this.pathLimit?.learn(() => measures.figures(), performance.now());
    const turn = { painter, shot, input, drew, moving, reduced: step.reduced, cold };
    const heard = this.#listeners.map((listener) => listener(turn));
    if (this.#restsAt === Infinity) this.#restsAt = performance.now() + REST_MILLISECONDS;
    if (moving || settling) this.wake();

    const shown = Promise.all([learnt, counted, finished, measures?.settled(), ...heard]).then(([climbing]) => {
      if (drew && painter === this.#painter) this.supervisor?.succeeded(painter.viewer, layers);
      if (climbing || cold) this.#missed = true;
      return !climbing && !cold && (painter.isCurrent(shot) || (moving && drew)) ? painter : undefined;
    });
    return { shown };
  }

  /** Fetches or builds one thing that these settings lack. Resolves to whether they lacked nothing. @param {Viewer} viewer @param {string} settings */
  async #obtain(viewer, settings) {
    const [environment, { shader }] = [viewer.lackedEnvironment(settings), JSON.parse(settings)];
    if (!viewer.isUploadedFor(settings)) {
      this.adopt(await viewer.reopen(settings));
    } else if (environment) {
      viewer.surround(environment, await fetchEnvironment(this.#engine, environment));
    } else if (shader && shader !== this.#goodShader) {
      await viewer.checkShader(shader);
      this.#goodShader = shader;
    } else if (viewer.lacksBvh(settings)) {
      await buildBvh(this.#engine, viewer);
    } else {
      return true;
    }
    return false;
  }

  /** Resolves to whether the shot can be drawn now. @param {Viewer} viewer @param {import('./shot.js').Shot} shot */
  async #prepare(viewer, shot) {
    if (!(await this.#obtain(viewer, shot.shading))) return false;
    const frames = [shot.shading, shot.compared ?? []].flat();
    if (!this.#preparation.cutCharts(viewer, frames)) return false;
    this.#rebuilt = false;
    if (await this.#preparation.compile(viewer, frames)) {
      this.#pacer.forget(performance.now());
      this.#cold = Boolean(shot.compared);
    }
    return true;
  }

  /** Applies what the user and the clock have done since the last frame. @param {Viewer} viewer @param {number} elapsed @param {number} now */
  #move(viewer, elapsed, now) {
    const state = this.#state;
    const replaying = state.isOn('replay');
    // After a rest, the time since the last turn says nothing about how long a key has been down.
    const seconds = now < this.#restsAt || replaying ? elapsed : Math.min(elapsed, 1 / 60);
    this.#lastTurn = now;
    /** @type {import('../engine.js').Input} */
    const input = JSON.parse(viewer.input(this.panes, JSON.stringify(state.settings), seconds, state.values.navigation === 'fly'));
    if (input.camera) state.set({ camera: state.values.camera, ...input.camera, drift: false });

    const { effect } = state.values;
    const following = effect === 'foveated' && String(input.framePointer) !== String(this.#fovea);
    const focus = following ? input.framePointer : effect === 'dof' && input.click;
    this.#fovea = input.framePointer;
    if (focus) state.set({ focus: focus.map((share) => Math.min(Math.max(share, 0), 1).toFixed(3)) });

    // A visitor has not asked for motion, so it must not cost the picture its sharpness.
    if (!this.governor.isSharpInMotion) this.motion.endGreeting();
    this.motion.advance(viewer, seconds, durationOf(this.contents, state.values.animation));
    if (input.camera || (following && focus) || this.motion.moves) this.stir();
    if (replaying || input.held || wiggles(state.inEffect)) this.wake();
    return input;
  }
}
