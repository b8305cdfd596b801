// Paces the frames. At most one is ever on the GPU: input that comes meanwhile goes into the next.

import { find } from './dom.js';
import { Task } from './messages.js';
import { Motion } from './motion.js';
import { Painter } from './painter.js';
import { Resolution } from './resolution.js';
import { planShot } from './shot.js';

/** @typedef {import('./engine.js').Viewer} Viewer */

/**
 * What listeners are told after each turn.
 *
 * @typedef {object} Turn
 * @property {Painter} painter
 * @property {import('./shot.js').Shot} shot
 * @property {import('./engine.js').Input} input
 * @property {'frame' | 'canvases' | undefined} drew
 * @property {boolean} moving
 * @property {boolean} reduced Whether the frame is smaller than its canvas, for speed.
 */

/**
 * Hears how each frame went.
 *
 * @typedef {object} Supervisor
 * @property {(viewer: Viewer, layers: import('./state.js').Layers) => void} succeeded
 * @property {(viewer: Viewer, error: unknown) => Promise<void>} failed Resolves if the frame is to be tried again.
 */

/** @typedef {{again: boolean, resolve(painter: Painter): void, reject(error: unknown): void}} Waiter */

/** How long after the last movement the view counts as still. */
const REST_MILLISECONDS = 250;
const LONGEST_STEP_SECONDS = 0.25;
/** Settings that change without building pipelines, so that their frames are fair to time. */
const SMOOTH = new Set(['eye', 'target', 'fov', 'camera', 'time', 'focus', 'progress', 'wipe']);

export class Loop {
  #state;
  /** @type {Painter | undefined} */
  #painter;
  /** @type {{viewer: Viewer, prepare(): void} | undefined} */
  #next;
  /** @type {Waiter[]} */
  #waiting = [];
  /** @type {((turn: Turn) => unknown)[]} */
  #listeners = [];
  /** @type {Task | undefined} */
  #preparing;
  /** @type {Promise<void> | undefined} */
  #turning;
  #missed = false;
  #holds = 0;
  #lastTurn = 0;
  #restsAt = 0;
  #rebuilt = true;
  /** @type {import('./engine.js').Spot | null} */
  #fovea = null;
  /** @type {import('./engine.js').Contents | undefined} */
  contents;
  resolution = new Resolution();
  /** @type {Supervisor | undefined} */
  supervisor;

  /** @param {import('./engine.js').Engine} engine @param {import('./state.js').State} state */
  constructor(engine, state) {
    this.#state = state;
    this.motion = new Motion(state);
    // winit is in the middle of an event when it calls, and must not be asked for the next one until it returns.
    const redraw = () => queueMicrotask(() => this.#turn());
    this.panes = new engine.Panes(find('#frame', HTMLCanvasElement), find('#atlas', HTMLCanvasElement), redraw);
    state.listen((changes) => {
      this.#rebuilt ||= Object.keys(changes).some((name) => !SMOOTH.has(name));
      this.wake();
    });
  }

  get viewer() {
    return this.#painter?.viewer;
  }

  /** @param {(turn: Turn) => unknown} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  wake(milliseconds = 0) {
    if (milliseconds > 0) setTimeout(() => this.wake(), milliseconds);
    else this.panes.requestRedraw();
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

  /** Draws another scene from the next frame on. @param {Viewer} viewer @param {() => void} prepare Changes the settings to suit. */
  async show(viewer, prepare) {
    this.#next?.viewer.free();
    this.#next = { viewer, prepare };
    await this.drawn();
  }

  /** Starts afresh with this viewer, between two frames. @param {Viewer} viewer */
  adopt(viewer) {
    this.#painter?.stop();
    this.#painter = new Painter(viewer, this.#state, this.panes, (milliseconds) => this.wake(milliseconds));
    this.contents = JSON.parse(viewer.contents());
    this.#rebuilt = true;
  }

  /** Leaves the GPU to `work` until it is done. @template Result @param {() => Promise<Result>} work */
  async hold(work) {
    this.#holds++;
    try {
      await this.#turning;
      return await work();
    } finally {
      this.#holds--;
      this.wake();
    }
  }

  #turn() {
    this.#missed = Boolean(this.#turning);
    if (this.#turning || this.#holds > 0 || !(this.#painter ?? this.#next)) return;
    const waiting = this.#waiting.splice(0);
    this.#turning = this.#draw(waiting.some(({ again }) => again))
      .then((painter) => (painter ? waiting.forEach(({ resolve }) => resolve(painter)) : this.#defer(waiting)))
      .catch(async (error) => {
        this.#endPreparing();
        await this.supervisor?.failed(/** @type {Viewer} */ (this.viewer), error).then(
          () => this.#defer(waiting),
          (fault) => waiting.forEach(({ reject }) => reject(fault)),
        );
      })
      .finally(() => {
        this.#turning = undefined;
        if (this.#missed) setTimeout(() => this.#turn());
      });
  }

  /** @param {Waiter[]} waiting */
  #defer(waiting) {
    this.#waiting.unshift(...waiting.map((waiter) => ({ ...waiter, again: false })));
  }

  /** Resolves to the painter if what it shows is up to date. @param {boolean} again */
  async #draw(again) {
    if (this.#next) {
      const { viewer, prepare } = this.#next;
      this.#next = undefined;
      this.adopt(viewer);
      prepare();
    }
    const painter = /** @type {Painter} */ (this.#painter);
    const started = performance.now();
    const input = this.#move(painter.viewer, Math.min((started - this.#lastTurn) / 1000, LONGEST_STEP_SECONDS), started);
    const moving = started < this.#restsAt;
    const level = this.resolution.level(moving);
    const resting = this.resolution.size(this.resolution.level(false));
    const atlasSide = Math.min(Math.max(Math.round(find('#atlas').clientWidth * devicePixelRatio), 1), 4096);
    const shot = planShot(this.#state, input, { now: this.resolution.size(level), resting, atlasSide });
    if (!this.#prepare(painter.viewer, shot)) return;

    const drew = painter.paint(shot, again);
    const fair = !this.#rebuilt && drew === 'frame' && moving;
    if (drew) {
      this.#rebuilt = false;
      const layers = this.#state.snapshot();
      await Promise.all([painter.viewer.finished(), painter.measures?.settled()]);
      this.supervisor?.succeeded(painter.viewer, layers);
    }
    const fitted = !this.#state.values.size;
    if (fair && fitted) this.resolution.observe(performance.now() - started, level);
    const turn = { painter, shot, input, drew, moving, reduced: fitted && level > 0 };
    await Promise.all(this.#listeners.map((listener) => listener(turn)));
    if (drew === 'frame' && !moving && fitted) await this.#learnSpeed(painter, level);

    if (this.#restsAt === Infinity) this.#restsAt = performance.now() + REST_MILLISECONDS;
    if (moving) this.wake();
    return painter.isCurrent(shot) || (moving && drew) ? painter : undefined;
  }

  /** Applies what the user and the clock have done since the last frame. @param {Viewer} viewer @param {number} elapsed @param {number} now */
  #move(viewer, elapsed, now) {
    const state = this.#state;
    const replaying = state.isOn('replay');
    // After a rest, the time since the last turn says nothing about how long a key has been down.
    const seconds = now < this.#restsAt || replaying ? elapsed : Math.min(elapsed, 1 / 60);
    this.#lastTurn = now;
    /** @type {import('./engine.js').Input} */
    const input = JSON.parse(viewer.input(this.panes, JSON.stringify(state.settings), seconds, state.values.navigation === 'fly'));
    if (input.camera) state.set({ camera: state.values.camera, ...input.camera, drift: false });

    const { effect } = state.values;
    const following = effect === 'foveated' && String(input.framePointer) !== String(this.#fovea);
    const focus = following ? input.framePointer : effect === 'dof' && input.click;
    this.#fovea = input.framePointer;
    if (focus) state.set({ focus: focus.map((share) => Math.min(Math.max(share, 0), 1).toFixed(3)) });

    if (this.resolution.hopeless) this.motion.endGreeting();
    this.motion.advance(viewer, seconds, this.contents?.animations[Number(state.values.animation ?? 0)]?.duration ?? 0);
    if (input.camera || (following && focus) || this.motion.moves) this.stir();
    if (replaying || input.held) this.wake();
    return input;
  }

  /** Does a little of what some methods need once for a scene. Returns whether they are ready. @param {Viewer} viewer @param {import('./shot.js').Shot} shot */
  #prepare(viewer, shot) {
    const share = viewer.prepare(shot.shading) ?? (shot.compared ? viewer.prepare(shot.compared) : undefined);
    if (share === undefined) return this.#endPreparing();
    const text = 'Preparing the scene for this method';
    this.#preparing ??= new Task(text, () => this.#state.set({ method: '', packer: '', compare: '' }));
    this.#preparing.report(text, share);
    this.#missed = true;
    return false;
  }

  #endPreparing() {
    this.#preparing?.end();
    this.#preparing = undefined;
    return true;
  }

  /** The GPU's own times leave out the building of pipelines, so they serve for any frame. @param {Painter} painter @param {number} level */
  async #learnSpeed(painter, level) {
    const ms = (await painter.measures?.figures())?.ms;
    if (ms?.shade !== undefined) this.resolution.observe(ms.frame, level);
  }
}
