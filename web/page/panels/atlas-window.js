// Fits the atlas's canvas to the part of the atlas that is in use, and says how much of the whole that is.

import { find, onClick, percent, write } from '../dom.js';
import { hasAtlas } from '../settings/options.js';

/** @typedef {import('../engine.js').Point} Point */

/** @type {Point} */
const WHOLE = [1, 1];
/** The canvas's least height over its width. */
const FLATTEST = 0.25;
/** A moving view keeps its window until less than this share of it is in use, so that it does not jitter. */
const SLACK = 0.7;

/** To one of eight steps an octave. @param {number} share */
function roundedUp(share) {
  const step = 2 ** Math.floor(Math.log2(Math.max(share, 1 / 64))) / 8;
  return Math.max(Math.ceil(share / step) * step, 1 / 64);
}

/** @param {import('../main.js').Core} app */
export function fitAtlasCanvas({ state, loop }) {
  let shown = WHOLE;
  let isMeasuring = false;
  onClick('#zoom-out', () => {
    loop.panes.showAtlas();
    loop.wake();
    find('#atlas').focus();
  });

  /** @param {Point} next The window's width and height, as shares of the atlas's side. */
  function fit(next) {
    if (String(next) === String(shown)) return;
    shown = next;
    loop.panes.showAtlas(next[0]);
    find('.stage').style.setProperty('--atlas-shape', String(next[1] / next[0]));
    loop.wake();
  }

  // The packer's stages, and an effect's inset, need the whole square.
  const wantsWhole = () =>
    !state.isOn('fit') || state.values.layout !== 'atlas' || state.values.effect !== 'none' || state.values.figure !== 'none' || !hasAtlas(state.values.method);
  state.listen(() => wantsWhole() && fit(WHOLE));

  loop.listen(async ({ painter, input, drew, moving }) => {
    const isZoomed = input.atlasWindow[3] > 1;
    find('#zoom-out').hidden = !isZoomed;
    if (moving && isMeasuring) return;
    isMeasuring = drew === 'frame';
    const used = await painter.measures?.extent().finally(() => (isMeasuring = false));
    // A static atlas is always full, of what is mostly out of sight.
    find('#atlas-use').hidden =
      !used || ['static', 'screen'].includes(state.values.method) || state.values.layout !== 'atlas' || state.values.figure !== 'none';
    if (!used) return;
    used.forEach((share, axis) => find('#atlas-use').style.setProperty(`--used-${'xy'[axis]}`, percent(share)));
    write('#atlas-use span', `${percent(used[0] * used[1])} in use`);
    if (isZoomed || wantsWhole()) return;

    const height = roundedUp(used[1]);
    const width = Math.max(roundedUp(used[0]), height);
    /** @type {Point} */
    const next = [width, Math.max(height, FLATTEST * width)];
    if (!moving || next.some((share, axis) => share > shown[axis] || share < SLACK * shown[axis])) fit(next);
  });
}
