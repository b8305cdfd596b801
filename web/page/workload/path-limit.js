// Keeps traced light away from the GPU's watchdog. A view of the sky traces nothing, so it is quick with any path
// budget, and the next view may use all of that budget. The limit therefore rises only with the rays that were cast.

import { LONGEST_FRAME } from './ramp.js';

/** Paths a frame: what any GPU follows in time, and what is left however slow it is. */
const [FIRST_LIMIT, LEAST_LIMIT] = [2 ** 18, 2 ** 12];
/** A path casts a ray at the sun, and two at each of its three vertices. A smooth surface's reflection takes six more. */
const MOST_RAYS_A_PATH = 13;
const MOST_GROWTH = 4;
/** In milliseconds: what the paths may take, which leaves time for the rest of the frame. */
const LONGEST_TRACING = 0.8 * LONGEST_FRAME;
/** Counting a frame's rays is work too, so it is rare while the limit holds nothing back. */
const COUNT_MILLISECONDS = 400;

export class PathLimit {
  #paths = FIRST_LIMIT;
  #binds = false;
  #counting = false;
  #countedAt = -Infinity;

  /**
   * The `path_budget` that is safe, which is never more than the one that was asked for.
   *
   * @param {import('../engine.js').Values} settings
   * @param {number} [views] How many views the frame traces, each with this budget.
   */
  budget({ lighting, path_budget: asked }, views = 1) {
    const most = Math.max(Math.floor(this.#paths / views), LEAST_LIMIT);
    this.#binds = lighting === 'traced' && Number(asked) > most;
    return this.#binds ? String(most) : asked;
  }

  /**
   * Call it as soon as a frame that traces is submitted.
   *
   * @param {() => Promise<{rays?: number, ms: {frame: number}}>} figures Counts that frame.
   * @param {number} now In milliseconds.
   */
  async learn(figures, now) {
    if (this.#counting || (!this.#binds && now - this.#countedAt < COUNT_MILLISECONDS)) return;
    [this.#counting, this.#countedAt] = [true, now];
    const { rays = 0, ms } = await figures().finally(() => (this.#counting = false));
    // The time includes the frame's fixed costs, so a frame with few rays understates the speed, and lowers nothing.
    const fitting = (rays / MOST_RAYS_A_PATH) * (LONGEST_TRACING / Math.max(ms.frame, 1));
    if (ms.frame > LONGEST_FRAME) this.#paths = Math.max((this.#paths * LONGEST_TRACING) / ms.frame, LEAST_LIMIT);
    else this.#paths = Math.max(this.#paths, Math.min(fitting, MOST_GROWTH * this.#paths));
    // As a power of two it seldom changes, so the noise of a moving view stays even.
    this.#paths = 2 ** Math.floor(Math.log2(this.#paths));
  }
}
