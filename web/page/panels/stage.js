// What surrounds the canvases: their captions, the wipe, the chart that is pointed at, and which of
// their events the browser keeps.

import { announce } from '../announcements.js';
import { methodName } from '../settings/controls.js';
import { counted, find, write } from '../dom.js';
import { hasHeadbox, viewCount } from '../settings/key-views.js';
import { hasAtlas } from '../settings/options.js';

const SCROLLING_KEYS = ['ArrowUp', 'ArrowDown', 'ArrowLeft', 'ArrowRight', ' '];
/** Each with the `progress` at which `shaders/app/moving_boxes.wesl` starts it. @type {[number, string][]} */
const FOLD_STEPS = [
  [0, 'folding the line into rows'],
  [0.3, 'what is red overflows'],
  [0.38, 'shrinking all boxes until none overflows'],
  [0.53, 'pushing the rows up'],
];

/** @param {import('../main.js').Core} app */
export function dressStage({ state, loop }) {
  for (const pane of ['#frame', '#atlas']) shareEvents(find(pane), state);

  // The tour's buttons have the focus when a step asks the reader to fly.
  addEventListener('keydown', (event) => {
    const isOnButton = event.target === document.body || event.target instanceof HTMLButtonElement;
    if (!state.values.tour || !isOnButton || !/^Key[WASDQE]$/.test(event.code) || event.ctrlKey || event.metaKey || event.altKey) return;
    find('#frame').focus({ preventScroll: true });
    find('#frame').dispatchEvent(new KeyboardEvent('keydown', event));
  });

  const wipe = find('#wipe');
  wipe.addEventListener('pointerdown', (event) => wipe.setPointerCapture(event.pointerId));
  wipe.addEventListener('pointermove', (event) => {
    if (!wipe.hasPointerCapture(event.pointerId)) return;
    const { left, width } = find('#frame').getBoundingClientRect();
    state.set({ wipe: Math.min(Math.max((event.clientX - left) / width, 0), 1).toFixed(3) });
  });

  const arrange = () => {
    const { size, method, compare, view, holds, compare_holds = holds } = state.values;
    document.body.classList.toggle('embedded', state.isOn('embed'));
    const hasRow = viewCount(state.inEffect) > 1;
    write('#atlas-title', method === 'screen' ? 'Screen buffer' : 'Atlas');
    find('.fitted').classList.toggle('shaped', Boolean(size) && !hasRow);
    find('#frame').classList.toggle('quilt', hasRow);
    find('.fitted').style.setProperty('--shape', size ? `(${size.replace('x', ' / ')})` : '');
    find('#no-atlas').hidden = hasAtlas(method);
    wipe.hidden = !compare || view === 'error' || hasRow;
    wipe.classList.toggle('magnified', state.isOn('magnifier'));
    wipe.style.left = `${100 * Number(state.values.wipe)}%`;
    const label = (/** @type {string} */ own, /** @type {string} */ held) =>
      methodName(own) + (hasAtlas(own) && [holds, compare_holds].includes('light') ? `, holding ${held === 'light' ? 'light' : 'colour'}` : '');
    write('#wipe-left', label(method, holds));
    write('#wipe-right', label(compare ?? method, compare_holds));
  };
  state.listen(arrange);
  arrange();

  let [turns, answered] = [0, 0];
  loop.listen(async ({ painter, shot, input, drew, reduced }) => {
    if (!drew) return;
    const zoom = input.atlasWindow[3];
    const { inEffect } = state;
    write('#frame-caption', frameCaption(inEffect, shot) + (reduced ? ', reduced for speed' : ''));
    write('#atlas-caption', hasAtlas(inEffect.method) ? atlasCaption(inEffect, shot, zoom) : '');
    const turn = ++turns;
    const picked = JSON.parse(shot.presentation).pointer && (await painter.viewer.picked());
    // A moving view is answered some frames late. Only an answer that a later one has overtaken is dropped.
    if (turn < answered) return;
    answered = turn;
    showPointed(picked ? JSON.parse(picked) : undefined);
  });
}

/** @param {import('../engine.js').Picked | undefined} picked */
function showPointed(picked) {
  const text = picked ? describe(picked) : '';
  if (text === find('#pointed').textContent) return;
  write('#pointed', text);
  announce(
    'chart',
    picked?.found ? { chart: picked.chart, triangles: picked.triangles, pixels: picked.size, rect: picked.rect, turned: Boolean(picked.turned) } : null,
  );
}

/** @param {import('../engine.js').Values} values @param {import('../frames/shot.js').Shot} shot */
function frameCaption(values, { size, source }) {
  const { method, view, compare } = values;
  const row = viewCount(values) > 1 && view !== 'error' ? `${viewCount(values)} views of ` : '';
  const held = method === 'screen' ? 'screen buffer' : 'atlas';
  const origin = { live: `drawn from the ${held}`, frozen: `from the frozen ${held}; violet was never shaded`, streamed: 'drawn from the decoded atlas' };
  const error = `FLIP against ${methodName(compare ?? 'forward')}: brighter is more different`;
  return `${row}${size.replace('x', ' × ')}, ${view === 'error' ? error : hasAtlas(method) ? origin[source] : 'shaded on the screen'}`;
}

/** @param {import('../engine.js').Values} values @param {import('../frames/shot.js').Shot} shot @param {number} zoom */
function atlasCaption(values, { source }, zoom) {
  const { method, atlas, layout, progress, reuse, effect } = values;
  if (method === 'screen') return 'in the atlas’s place, with no charts';
  const packingStep = {
    order: Number(progress) < 0.4 ? 'boxes turning upright' : 'boxes lining up by height',
    fold: FOLD_STEPS.findLast(([start]) => Number(progress) >= start)?.[1],
    scales: 'a candidate’s layout',
  }[layout];
  const packed = method === 'static' ? 'packed once; only what is visible is shaded' : 'packed every frame';
  const decoupled = effect !== 'none' ? 'with the small atlas inset' : reuse === 'atlas' && 'kept between refreshes';
  const live = hasHeadbox(values) ? 'kept while the eye is in the headbox' : ((method === 'fastatlas' || method === 'tight') && decoupled) || packed;
  const note = zoom > 1 ? `zoomed ${zoom.toFixed(zoom < 10 ? 1 : 0)} times` : { live, frozen: 'frozen', streamed: 'as decoded' }[source];
  return `${atlas} × ${atlas}, ${packingStep ?? note}`;
}

/** @param {import('../engine.js').Picked} picked */
function describe({ found, chart, triangles, size, rect, turned }) {
  if (!found) return '';
  const count = `${counted(triangles)} ${triangles === 1 ? 'triangle' : 'triangles'}`;
  const onScreen = size[0] > 0 ? `${size.join(' × ')} pixels in ` : '';
  return `Chart ${chart}: ${count}, ${onScreen}a box of ${rect[2]} × ${rect[3]} texels, ${turned ? 'turned 90°' : 'not turned'}`;
}

/** @param {HTMLElement} canvas @param {import('../settings/state.js').State} state */
function shareEvents(canvas, state) {
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('keydown', (event) => SCROLLING_KEYS.includes(event.key) && event.preventDefault());
  // Embedded, the wheel scrolls the host page until the canvas is clicked, and again once it is left.
  let engaged = false;
  canvas.addEventListener('pointerdown', () => (engaged = true));
  canvas.addEventListener('pointerleave', () => (engaged = false));
  /** @param {WheelEvent} event */
  const gate = (event) => {
    if (event.target !== canvas) return;
    if (engaged || event.ctrlKey || !state.isOn('embed')) event.preventDefault();
    else event.stopPropagation();
  };
  canvas.parentElement?.addEventListener('wheel', gate, { capture: true, passive: false });
}
