// What a headbox or a row of views means for the page: how large each view is, which one a wiggle shows, and roughly
// how much more there is to shade. Each function takes the values that are in effect, such as `State.inEffect`.

/** @typedef {import('../engine.js').Values} Values */

/** In units of one view's samples, as a typical room has them. */
const BOX_SAMPLES = 1.7;
const ROW_SAMPLES = 1.25;
/** Turning by this many degrees adds about one frame's area, until the faces of a cube cover all directions. */
const DEGREES_AN_AREA = 9;
const ALL_AROUND_AREAS = 12;
/** A wiggle goes from one end of the row to the other in about this time. */
const WIGGLE_MILLISECONDS = [150, 700];

/** How many views the frame shows. @param {Values} values */
export const viewCount = (values) => Number(values.views ?? 1);

/** @param {Values} values */
export const hasHeadbox = (values) => (values.headbox ?? '0') !== '0';

/** Whether one atlas is made for several views. @param {Values} values */
export const hasKeyViews = (values) => hasHeadbox(values) || viewCount(values) > 1;

/** The key views' eyes and faces, and, in frames, their area and all their samples. @param {Values} values */
export function keyViewLoad(values) {
  if (!hasHeadbox(values)) return viewCount(values) > 1 ? { eyes: 3, faces: 1, area: 1, samples: ROW_SAMPLES } : { eyes: 0, faces: 1, area: 1, samples: 1 };
  const area = Math.min(1 + Number(values.headbox_turn) / DEGREES_AN_AREA, ALL_AROUND_AREAS);
  return { eyes: 9, faces: Math.min(Math.floor(area), 6), area, samples: BOX_SAMPLES * area };
}

/** The size of each view, so that together they about fill the canvas. @param {Values} values @param {string} canvas As in `831x518`. */
export function sizeOfView(values, canvas) {
  const views = viewCount(values);
  const columns = views === 2 && values.wiggle === 'true' ? 1 : Math.ceil(Math.sqrt(views));
  const [width, height] = canvas.split('x').map(Number);
  return [width / columns, height / (views === 2 ? 1 : columns)].map((side) => Math.max(Math.floor(side), 1)).join('x');
}

/** @param {Values} values */
export const wiggles = (values) => values.wiggle === 'true' && viewCount(values) > 1;

/** The view that a wiggle shows now, if there is one. It goes along the row and back. @param {Values} values @param {number} now */
export function wiggledView(values, now) {
  if (!wiggles(values)) return undefined;
  const last = viewCount(values) - 1;
  const step = Math.floor((now * last) / WIGGLE_MILLISECONDS[Number(last > 1)]);
  return Math.abs((step % (2 * last)) - last);
}
