// Chooses the frame's size: the canvas's at rest, and less while moving if the GPU cannot keep the display's rate.

/** @typedef {{width: number, height: number, pixelRatio: number}} Canvas Its sides are in CSS pixels. */

/** Shares of the canvas's side. There are few, because each change of size makes new buffers. */
const LEVELS = [1, 0.7, 0.5, 0.35, 0.25];
const MOST_PIXELS = 3840 * 2160;
/** Traced light keeps over 100 bytes for each sample. */
const MOST_TRACED_PIXELS = 1920 * 1080;
/** Milliseconds a frame. Past 120 Hz a sharper picture is worth more than a smoother one. */
const SHORTEST_AIM = 1000 / 120;
const LONGEST_AIM = 1000 / 30;
const STALLED = 6000;
/** The share of the aim that a larger frame must be expected to stay under. */
const QUICK_SHARE = 0.7;
const FRAMES_BEFORE_RISING = 15;

/** As in `831x518`. @param {Canvas} canvas @param {number} level @param {boolean} traced */
export function sizeAt({ width, height, pixelRatio }, level, traced) {
  const most = Math.min(Math.sqrt((traced ? MOST_TRACED_PIXELS : MOST_PIXELS) / Math.max(width * height, 1)), 8192 / Math.max(width, height));
  const ratio = Math.min(pixelRatio, most) * LEVELS[level];
  return [width, height].map((side) => Math.max(Math.round(side * ratio), 1)).join('x');
}

export class Resolution {
  #moving = 0;
  #resting = 0;
  /** The first level that has not run out of memory. */
  #largest = 0;
  #aim = 1000 / 60;
  #quickFrames = 0;
  #wasSlow = false;

  /** @param {number} interval The display's, in milliseconds. */
  aimFor(interval) {
    this.#aim = Math.min(Math.max(interval, SHORTEST_AIM), LONGEST_AIM);
  }

  /** In milliseconds a frame. */
  get aim() {
    return this.#aim;
  }

  /** Whether a moving view is drawn nearly as large as a still one. */
  get isSharpInMotion() {
    return this.#moving <= 1;
  }

  /** @param {boolean} moving */
  level(moving) {
    return Math.max(this.#largest, moving ? this.#moving : this.#resting);
  }

  /** Learns from a frame that built no pipelines. @param {number} time In milliseconds. @param {number} level */
  observe(time, level) {
    const [aim, quick] = [this.#aim, QUICK_SHARE * this.#aim];
    const expected = LEVELS.map((share) => time * (share / LEVELS[level]) ** 2);
    const within = (/** @type {number} */ limit) => Math.min(expected.filter((other) => other > limit).length, LEVELS.length - 1);
    const slow = expected[this.#moving] > aim;
    // One slow frame may be the browser's doing, unless it is far too slow.
    if (slow && (this.#wasSlow || time > 4 * aim)) this.#moving = within(aim);
    this.#wasSlow = slow;
    this.#quickFrames = within(quick) < this.#moving ? this.#quickFrames + 1 : 0;
    if (this.#quickFrames >= FRAMES_BEFORE_RISING || (level === 0 && time < quick)) {
      [this.#moving, this.#quickFrames] = [within(quick), 0];
    }
    // A small frame's time is mostly fixed costs, which say little about a large one's.
    if (level <= this.#resting) this.#resting = within(STALLED);
  }

  /** Gives up the largest size. Returns whether there was a smaller one. */
  shrink() {
    if (this.#largest === LEVELS.length - 1) return false;
    this.#largest++;
    return true;
  }
}
