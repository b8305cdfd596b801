// One triangle that can be dragged, from above and on the screen. Its two boxes come from stage 3's own shader.

import { counted, find, shape, write } from '../dom.js';
import { showError } from '../messages.js';

/** @typedef {[number, number, number]} Point To the right, up, and ahead of the eye. The near plane is 1 ahead. */

const [WIDTH, HEIGHT, FOV] = [640, 400, 60];
/** The screen's half-height and half-width, 1 ahead. */
const RISE = Math.tan((FOV * Math.PI) / 360);
const SPREAD = (RISE * WIDTH) / HEIGHT;
/** From the place that the settings give. @type {Point[]} */
const CORNERS = [
  [-1.3, 0.15, 1.3],
  [1.2, 0.5, 0.5],
  [0.2, -0.55, -1.3],
];

/** What lies beyond the near plane, for drawing only. @param {Point[]} corners */
function beyondNear(corners) {
  return corners.flatMap((from, index) => {
    const to = corners[(index + 1) % 3];
    const share = (1 - from[2]) / (to[2] - from[2]);
    const cut = /** @type {Point} */ (from.map((part, axis) => part + share * (to[axis] - part)));
    return [...(from[2] >= 1 ? [from] : []), ...(share > 0 && share < 1 ? [cut] : [])];
  });
}

const onScreen = (/** @type {Point} */ [x, y, ahead]) => [(WIDTH / 2) * (1 + x / ahead / SPREAD), (HEIGHT / 2) * (1 - y / ahead / RISE)];
const fromAbove = (/** @type {Point} */ [x, , ahead]) => [x, -ahead];

/** @param {string} name @param {Point[]} corners @param {(corner: Point) => number[]} place */
const polygon = (name, corners, place) => shape('polygon', { class: name, points: corners.map(place).join(' ') });

/** Whether any of the polygon can be on the screen; the pipeline bounds no other. @param {Point[]} corners */
function touchesScreen(corners) {
  const points = corners.map(onScreen);
  const screen = [
    [0, 0],
    [WIDTH, 0],
    [WIDTH, HEIGHT],
    [0, HEIGHT],
  ];
  const across = points.map(([x, y], index) => [points[(index + 1) % points.length][1] - y, x - points[(index + 1) % points.length][0]]);
  return (
    points.length > 0 &&
    [[1, 0], [0, 1], ...across].every((axis) => {
      const [own, other] = [points, screen].map((all) => all.map(([x, y]) => x * axis[0] + y * axis[1]));
      return Math.max(...own) >= Math.min(...other) && Math.min(...own) <= Math.max(...other);
    })
  );
}

/** @param {import('../main.js').Core} app */
export function offerClipFigure({ state, loop }) {
  const above = find('#clip-above', SVGSVGElement);
  /** From the pointer to the triangle's place. @type {number[]} */
  let grip = [0, 0];
  const pointed = (/** @type {PointerEvent} */ { clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(above.getScreenCTM()?.inverse());
  above.addEventListener('pointerdown', (event) => {
    above.setPointerCapture(event.pointerId);
    grip = [Number(state.values.triangle_x) - pointed(event).x, Number(state.values.triangle_z) + pointed(event).y];
  });
  above.addEventListener('pointermove', (event) => {
    if (!above.hasPointerCapture(event.pointerId)) return;
    const within = (/** @type {number} */ value, /** @type {number} */ least) => Math.min(Math.max(value, least), 5).toFixed(2);
    state.set({ triangle_x: within(grip[0] + pointed(event).x, -5), triangle_z: within(grip[1] - pointed(event).y, -1.5) });
  });

  let asked = '';
  // At once, since the tour measures the frame's canvas as soon as it has changed the settings.
  const arrange = () => document.body.classList.toggle('clipping', state.values.figure === 'clip');
  state.listen(arrange);
  arrange();

  loop.listen(async ({ painter: { viewer } }) => {
    const { figure, triangle_x, triangle_z } = state.values;
    const wanted = [figure, triangle_x, triangle_z].join();
    if (wanted === asked) return;
    asked = wanted;
    if (figure !== 'clip') return;

    const corners = CORNERS.map(([x, y, ahead]) => /** @type {Point} */ ([x + Number(triangle_x), y, ahead + Number(triangle_z)]));
    const kept = beyondNear(corners);
    const numbers = Float32Array.from(corners.flatMap(([x, y, ahead]) => [x, y, -ahead]));
    const bound = (/** @type {string} */ clip) => viewer.boundTriangle(numbers, JSON.stringify({ size: `${WIDTH}x${HEIGHT}`, fov: String(FOV), clip }));
    /** @type {number[][]} */
    const boxes = touchesScreen(kept)
      ? await Promise.all(['false', 'true'].map(bound)).then(
          (all) => all.map((box) => JSON.parse(box)),
          (error) => (showError(error), []),
        )
      : [];
    if (wanted !== asked) return;

    find('#clip-above g', SVGGElement).replaceChildren(polygon('cut', corners, fromAbove), polygon('kept', kept, fromAbove));
    const rects = boxes.map(([x, y, right, bottom], index) =>
      shape('rect', { class: ['clamped', 'clipped'][index], x, y, width: right - x, height: bottom - y }),
    );
    find('#clip-screen g', SVGGElement).replaceChildren(polygon('kept', kept, onScreen), ...rects);
    const [clamped, clipped] = boxes.map(([x, y, right, bottom]) => `${counted((right - x) * (bottom - y))} pixels`);
    write('#clip-areas .clamped', clamped ? `Clamp alone: ${clamped}` : 'It is out of sight, so it gets no box.');
    write('#clip-areas .clipped', clipped ? `Clip, then clamp: ${clipped}` : '');
  });
}
