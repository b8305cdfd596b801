// Follows one pixel through the stages, with the values that the GPU holds, and opens the frame's boxes in the lab.

import { fragmentOf } from '../../lab/link.js';
import { counted, element, find, write } from '../dom.js';

/**
 * @typedef {object} Followed
 * @property {number} id The visibility buffer's, which is the triangle's number plus 1.
 * @property {number} chart
 * @property {number} box_index
 * @property {number[]} bounds
 * @property {number} rank
 * @property {number} ordered
 * @property {number} row
 * @property {number} scale
 * @property {number[]} rect
 * @property {number} turned
 * @property {number[]} texel
 */

const NEEDS =
  'A pixel can be followed in one live view of FastAtlas or Tight, with the fold as its packer. Choose one of those methods, without a headbox, a frozen atlas, reuse or an effect.';

/** @param {import('../main.js').Core} app */
export function offerFollowing({ state, loop }) {
  const drawer = find('#follow-drawer', HTMLDetailsElement);
  const marks = ['#frame', '#atlas'].map(
    (canvas) => /** @type {HTMLElement} */ (find(canvas).insertAdjacentElement('afterend', element('i', { className: 'followed', hidden: true }))),
  );
  /** In fractions of the frame. */
  let point = [0.5, 0.5];
  let [asked, turns] = ['', 0];
  /** @type {import('../frames/shot.js').Measures | undefined} */
  let measured;
  drawer.addEventListener('toggle', () => {
    asked = '';
    marks.forEach((mark) => (mark.hidden = true));
    loop.wake();
  });

  loop.listen(async ({ painter: { viewer, measures }, shot, input, moving }) => {
    if (!drawer.open) return;
    point = input.click ?? point;
    const wanted = [point, input.atlasWindow, moving].join();
    if (wanted === asked && measures === measured) return;
    [asked, measured] = [wanted, measures];
    const [turn, { reuse, effect, method, atlas, scales, rate, layout }] = [++turns, state.inEffect];
    const size = shot.size.split('x').map(Number);
    const pixel = point.map((share, axis) => Math.min(Math.max(Math.floor(share * size[axis]), 0), size[axis] - 1));
    const reading = shot.source === 'live' && reuse === 'off' && effect === 'none' ? viewer.followPixel(pixel[0], pixel[1]) : undefined;
    // All boxes are too much to read for each frame of a moving view.
    const [json, boxes] = await Promise.all([reading, reading && !moving && viewer.boxes()]);
    if ((turn < turns && !moving) || !drawer.open) return;

    /** @type {Followed | undefined} */
    const followed = json ? JSON.parse(json) : undefined;
    const lines = followed?.id ? describe(pixel, followed) : [];
    write('#follow-note', !followed ? NEEDS : followed.id ? '' : `Pixel (${pixel.join(', ')}) shows the background, which needs no texel. Click a surface.`);
    find('#followed').replaceChildren(...lines.map(([name, text]) => element('li', {}, element('b', {}, name), ` ${text}`)));
    place(marks[0], followed && pixel.map((part, axis) => (part + 0.5) / size[axis]));
    const [left, top, side] = input.atlasWindow;
    const { clientWidth, clientHeight } = find('#atlas');
    const [x, y] = followed?.texel.map((part) => part / Number(atlas)) ?? [];
    place(marks[1], followed?.id && layout === 'atlas' ? [(x - left) / side, (((y - top) / side) * clientWidth) / clientHeight] : undefined);

    find('#open-lab').hidden = !boxes;
    if (!boxes) return;
    // The lab numbers Tight's boxes without the empty cells, and folds them as the paper does.
    const box = method === 'fastatlas' && followed?.id ? String(followed.box_index) : '';
    find('#open-lab', HTMLAnchorElement).href = `lab.html${fragmentOf({ example: 'pack', step: 'push', input: boxes, atlas, scales, rate, box })}`;
  });
}

/** @param {HTMLElement} mark @param {number[] | undefined} shares */
function place(mark, shares) {
  mark.hidden = !shares;
  if (shares) [mark.style.left, mark.style.top] = shares.map((share) => `${100 * share}%`);
}

/** @param {number[]} pixel @param {Followed} followed */
function describe(pixel, { id, chart, box_index, bounds, rank, ordered, row, scale, rect, turned, texel }) {
  const [left, top, right, bottom] = bounds;
  return [
    ['Visibility.', `Pixel (${pixel.join(', ')}) shows triangle ${id - 1}.`],
    ['Charts.', `That triangle belongs to chart ${chart}.`],
    ['Boxes.', `The pixel lies in box ${box_index}, which starts at (${left}, ${top}) and has ${right - left} × ${bottom - top} pixels.`],
    ['Order.', `Among ${counted(ordered)} boxes it has rank ${rank}, counted from 0, and it is ${turned ? 'turned by 90°' : 'not turned'}.`],
    ['Pack.', `At a scale of ${scale.toFixed(3)} it takes ${rect[2]} × ${rect[3]} texels, at (${rect[0]}, ${rect[1]}) in row ${row}.`],
    [
      'Resolve.',
      `The pixel’s centre lies at (${texel.map((part) => part.toFixed(2)).join(', ')}) in the atlas, in texel (${texel.map(Math.floor).join(', ')}).`,
    ],
  ];
}
