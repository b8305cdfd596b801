// Fits the atlas's canvas to the part of the atlas that is in use, and says how much of what it shows is shaded.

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

/** The window's width and height, as shares of the atlas's side. */
let shown = WHOLE;
/** The share of the whole atlas that is shaded. @type {number | undefined} */
let occupancy;

/** @param {number | undefined} [share] Of the whole atlas, if it has changed. */
export function showShadedShare(share = occupancy) {
  occupancy = share;
  write('#atlas-use span', share === undefined ? '' : `${percent(Math.min(share / (shown[0] * shown[1]), 1))} shaded`);
}

/** @param {import('../main.js').Core} app */
export function fitAtlasCanvas({ state, loop }) {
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
    showShadedShare();
    next.forEach((share, axis) => find('#atlas-use').style.setProperty(`--used-${'xy'[axis]}`, percent(share)));
    find('#atlas-use').title = `The canvas shows ${percent(next[0] * next[1])} of the atlas, and the rest is empty.`;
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
    const { layout, figure, reuse, stream } = state.values;
    // These show another picture than the one whose texels are counted.
    find('#atlas-use').hidden = !used || isZoomed || layout !== 'atlas' || figure !== 'none' || reuse === 'atlas' || stream === 'true';
    if (!used || isZoomed || wantsWhole()) return;

    const height = roundedUp(used[1]);
    const width = Math.max(roundedUp(used[0]), height);
    /** @type {Point} */
    const next = [width, Math.max(height, FLATTEST * width)];
    if (!moving || next.some((share, axis) => share > shown[axis] || share < SLACK * shown[axis])) fit(next);
  });
}
