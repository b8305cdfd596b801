/**
 * A seeded source of numbers spread evenly from `low` to `high` (a Lehmer generator).
 * @param {number} seed
 */
export function seeded(seed) {
  let state = (seed * 2654435761) % 2147483647;
  return (low = 0, high = 1) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
}

/**
 * Fractal value noise, within -1 to 1, that tiles over the unit square.
 * @param {number} seed
 * @param {number} cells Lattice cells across the coarsest octave.
 * @param {number} octaves
 * @returns {(u: number, v: number) => number}
 */
export function noise(seed, cells, octaves) {
  const random = seeded(seed);
  const lattice = Float32Array.from({ length: 1 << 16 }, () => random(-1, 1));
  const ease = (/** @type {number} */ t) => t * t * (3 - 2 * t);
  return (u, v) => {
    let sum = 0;
    for (let octave = 0, n = cells, weight = 0.4; octave < octaves; octave++, n *= 2, weight *= 0.6) {
      const i = Math.floor(u * n);
      const j = Math.floor(v * n);
      const s = ease(u * n - i);
      const t = ease(v * n - j);
      for (let corner = 0; corner < 4; corner++) {
        const right = corner & 1;
        const below = corner >> 1;
        const value = lattice[(((i + right) % n) + ((j + below) % n) * n + octave * 7919) & 0xffff];
        sum += weight * value * (right ? s : 1 - s) * (below ? t : 1 - t);
      }
    }
    return sum;
  };
}

/**
 * @template T
 * @param {number} count
 * @param {(index: number) => T} make
 */
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
