// What moves by itself: the drifting camera, the scene's animation, and the replay of the packer.

/** @typedef {import('../engine.js').Values} Values */

const DRIFT_SECONDS = 26;
const REPLAY_SECONDS = 7;
/** The fold has four things to show in turn. */
const FOLD_SECONDS = 14;

export class Motion {
  #state;
  /** The view that the drift swings about, and for how long it has. @type {{center: Values, seconds: number} | undefined} */
  #drift;
  #steering = false;
  /** Whether the drift is the one that plays when the page opens. */
  #greeting = false;

  /** @param {import('../settings/state.js').State} state */
  constructor(state) {
    this.#state = state;
    state.listen((changes) => {
      const moved = ['eye', 'target', 'camera', 'drift'].some((name) => name in changes);
      if (moved && !this.#steering) this.#drift = undefined;
      if ('drift' in changes) this.#greeting = false;
      if (changes.replay === 'true' && state.values.progress === '1') state.set({ progress: 0 });
    });
  }

  greet() {
    this.#state.pass({ drift: 'true' });
    this.#greeting = true;
  }

  /** Puts the camera back where it started. */
  endGreeting() {
    if (this.#greeting) this.#state.pass({ drift: '', eye: '', target: '', camera: '' });
  }

  /** Whether the picture changes from frame to frame. */
  get moves() {
    return this.#state.isOn('drift') || this.#state.isOn('play');
  }

  /** @param {import('../engine.js').Viewer} viewer @param {number} seconds @param {number} duration The animation's. */
  advance(viewer, seconds, duration) {
    const state = this.#state;
    if (state.isOn('drift')) {
      const drift = (this.#drift ??= { center: state.settings, seconds: 0 });
      drift.seconds += seconds;
      const angle = (2 * Math.PI * drift.seconds) / DRIFT_SECONDS;
      const view = viewer.nudged(JSON.stringify(drift.center), 0.08 * Math.sin(angle), 0.008 * Math.sin(2 * angle), 0);
      this.#steering = true;
      state.pass(JSON.parse(view));
      this.#steering = false;
    }
    if (state.isOn('play')) {
      state.set(duration > 0 ? { time: ((Number(state.values.time) + seconds) % duration).toFixed(3) } : { play: false });
    }
    if (state.isOn('replay')) {
      const progress = Math.min(Number(state.values.progress) + seconds / (state.values.layout === 'fold' ? FOLD_SECONDS : REPLAY_SECONDS), 1);
      state.set({ progress: progress.toFixed(4), replay: progress < 1 });
    }
  }
}
