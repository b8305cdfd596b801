// Keeps up with the display's rate. Safari halves it in Low Power Mode, under heat, and in a cross-origin frame until that is touched.

const REFRESH_MILLISECONDS = 2000;

export class DisplayRate {
  #measure;
  #report;
  #interval = Infinity;
  #measuredAt = -Infinity;
  #isMeasuring = false;
  #hasMoved = false;

  /** @param {() => Promise<number>} measure @param {(interval: number) => void} report Both are in milliseconds a frame. */
  constructor(measure, report) {
    this.#measure = measure;
    this.#report = report;
  }

  /** Call it for each frame. @param {number} now @param {boolean} moving */
  refresh(now, moving) {
    this.#hasMoved ||= moving;
    if (this.#isMeasuring || now - this.#measuredAt < REFRESH_MILLISECONDS) return;
    [this.#measuredAt, this.#isMeasuring, this.#hasMoved] = [now, true, moving];
    void this.#measure().then((interval) => {
      this.#isMeasuring = false;
      // Our own slow frames delay the display's, so only a still view can show that it has slowed.
      if (this.#hasMoved && interval >= this.#interval) return;
      this.#interval = interval;
      this.#report(interval);
    });
  }
}
