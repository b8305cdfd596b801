// Fits the paths that a frame follows to the GPU's speed.

/** These count paths per frame. The first is about 400,000 rays, which any GPU casts in time. */
const [FIRST_BUDGET, LEAST_BUDGET, MOST_BUDGET] = [2 ** 17, 2 ** 15, 2 ** 23];
/** While the view is still, a frame may take this many of the display's. */
const STILL_FRAMES = 3;

export class PathBudget {
  paths = FIRST_BUDGET;

  /**
   * Learns from a frame that traced. Returns the part of its time that only a smaller frame would save.
   *
   * @param {import('../../api.js').Figures['ms']} ms
   * @param {number} aim Milliseconds a frame.
   * @param {boolean} moving
   */
  observe({ frame, shade = frame }, aim, moving) {
    // Where the rest of a frame is slow anyway, tracing may take as long again.
    const allowed = Math.max(moving ? aim / 2 : STILL_FRAMES * aim, frame - shade);
    if (shade > allowed) this.paths = Math.max(this.paths / 2, LEAST_BUDGET);
    else if (2 * shade < allowed) this.paths = Math.min(this.paths * 2, MOST_BUDGET);
    return this.paths === LEAST_BUDGET ? frame : Math.min(frame, Math.max(frame - shade, aim / 2));
  }
}
