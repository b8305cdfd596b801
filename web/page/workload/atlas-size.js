// Chooses the atlas's size where nobody has named one.

import { keyViewLoad, sizeOfView } from '../settings/key-views.js';

const SMALLEST_ATLAS = 256;
/** An effect packs for an atlas that is up to eight times smaller, where a few hundred boxes must still fit. */
const SMALLEST_FOR_EFFECTS = 1024;
/** Boxes hold hidden texels and leave gaps, so the atlas needs more texels than the frame has pixels. */
const TEXELS_A_PIXEL = 2;

/**
 * The smallest side with room for the frame. A larger atlas would be mostly empty.
 *
 * @param {import('../engine.js').Values} values
 * @param {string} canvas The frame's size at rest, as in `831x518`.
 * @param {number} largest The device's largest side.
 */
export function suitedAtlas(values, canvas, largest) {
  const { size, rate, method, compare, effect } = values;
  // A frame of a named size is the one that the command draws, and a static atlas holds the whole scene.
  if (size || method === 'static' || compare === 'static') return String(largest);
  const [width, height] = sizeOfView(values, canvas).split('x').map(Number);
  // A low rate keeps the atlas, so that its slider is seen to shrink the charts.
  const texels = TEXELS_A_PIXEL * keyViewLoad(values).samples * width * height * Math.max(Number(rate), 1) ** 2;
  return String(Math.min(Math.max(2 ** Math.ceil(Math.log2(texels) / 2), effect === 'none' ? SMALLEST_ATLAS : SMALLEST_FOR_EFFECTS), largest));
}
