// Decides when the GPU has room for another frame.
//
// A browser may say late that a frame is done: an idle Firefox looks only every 100 ms. So a frame also counts
// as done once the quickest of the recent frames would have been.

const MOST_IN_FLIGHT = 3;
/** The longest that a browser takes to tell, with a margin. A frame that is later than this is really late. */
const PATIENCE_MILLISECONDS = 150;
/** Frames that take longer gain nothing from overlapping, and would only make input late. */
const SLOWEST_OVERLAPPED = 120;
const REMEMBERED_FRAMES = 24;

/** @typedef {{begun: number, submitted: number, shades: boolean}} Frame Its times are from before and after it was recorded. */
/** @typedef {{submitted: number, expected: number}} Flight */

export class Pacer {
  /** The frames that the browser has not confirmed. @type {Flight[]} */
  #flights = [];
  /** @type {(Frame & {confirmed: number})[]} */
  #recent = [];
  #forgotAt = -Infinity;

  get idle() {
    return this.#flights.length === 0;
  }

  /** How long frames are taking, in milliseconds; Infinity until one is confirmed. */
  get frameTime() {
    return this.#timeSince('submitted');
  }

  /**
   * The most that a frame that shades can be taking. The GPU is already at work if the page stalls between two submissions,
   * so this counts from before the first. It is Infinity after frames that drew from kept shading, which are far quicker.
   */
  get shadingTime() {
    return this.#recent.every(({ shades }) => shades) ? this.#timeSince('begun') : Infinity;
  }

  /** @param {'begun' | 'submitted'} start */
  #timeSince(start) {
    const [first, last] = [this.#recent[0], this.#recent.at(-1)];
    if (!last) return Infinity;
    // A frame that waits behind others takes longer to confirm than to draw; then the rate tells.
    const interval = (last.confirmed - first[start]) / this.#recent.length;
    return Math.min(interval, this.#quickestSince(start));
  }

  /** @param {'begun' | 'submitted'} start */
  #quickestSince(start) {
    return Math.min(...this.#recent.map((frame) => frame.confirmed - frame[start]));
  }

  get #quickest() {
    return this.#quickestSince('submitted');
  }

  /** @param {number} now */
  hasRoom(now) {
    const busy = this.#flights.filter(({ expected }) => expected > now || !this.presumes(now));
    return busy.length < (this.#quickest > SLOWEST_OVERLAPPED ? 1 : MOST_IN_FLIGHT);
  }

  /** Whether time alone can still make room. @param {number} now */
  presumes(now) {
    return !this.idle && this.#quickest <= SLOWEST_OVERLAPPED && now - this.#flights[0].submitted < PATIENCE_MILLISECONDS;
  }

  /** Returns what to call when the frame is confirmed, or has failed. @param {Frame} frame */
  submit(frame) {
    const { submitted } = frame;
    const flight = { submitted, expected: Math.max(submitted, this.#flights.at(-1)?.expected ?? 0) + this.#quickest };
    this.#flights.push(flight);
    /** @param {number} confirmed @param {boolean} typical Whether it was a whole frame like those to come. */
    return (confirmed, typical) => {
      this.#flights = this.#flights.filter((other) => other !== flight);
      if (!typical || submitted < this.#forgotAt) return;
      this.#recent = [...this.#recent.slice(1 - REMEMBERED_FRAMES), { ...frame, confirmed }];
    };
  }

  /** For when frames may have become much slower. @param {number} now */
  forget(now) {
    [this.#recent, this.#forgotAt] = [[], now];
  }
}
