// Shows a bake in a headset, through WebXR. The head may move, and the scene follows it once it reaches the box's side.

import { m4, v3 } from 'twgl.js';
import { withNearPlane } from './painter.js';
import { clamp } from './rig.js';

/** In metres: an object is shown this large, so far ahead, and the head keeps this far from its centre. */
const OBJECT = { radius: 0.3, distance: 0.8, clearance: 0.4 };
/** In metres: the sides that a box may have. One that does not is in other units, and is taken to have the usual side. */
const BOX = { least: 0.07, most: 3, usual: 0.4 };

/** TypeScript has no types for WebXR. @returns {any} */
const xr = () => /** @type {any} */ (navigator).xr;

/** @returns {Promise<boolean>} */
export const hasVr = async () =>
  (await xr()
    ?.isSessionSupported('immersive-vr')
    .catch(() => false)) ?? false;

/**
 * Resolves once the session has ended.
 *
 * @param {import('./painter.js').Painter} painter
 * @param {import('./bake-file.js').Description} bake
 * @param {import('twgl.js').m4.Mat4} pose That of the flat view, whose heading the headset starts with.
 */
export async function showInVr(painter, bake, pose) {
  const session = await xr().requestSession('immersive-vr');
  const ended = new Promise((resolve) => session.addEventListener('end', resolve));
  try {
    await /** @type {any} */ (painter.gl).makeXRCompatible();
    const layer = new /** @type {any} */ (window).XRWebGLLayer(session, painter.gl);
    session.updateRenderState({ baseLayer: layer });
    const space = await session.requestReferenceSpace('local');
    const heading = m4.rotationY(Math.atan2(pose[8], pose[10]));
    /** @type {number[] | undefined} */
    let firstHead;
    session.requestAnimationFrame(function draw(/** @type {number} */ _, /** @type {any} */ frame) {
      session.requestAnimationFrame(draw);
      const viewer = frame.getViewerPose(space);
      if (!viewer) return;
      const head = [...m4.getTranslation(viewer.transform.matrix)];
      firstHead ??= head;
      const moved = m4.transformDirection(heading, v3.subtract(head, firstHead));
      const eyes = /** @type {any[]} */ ([...viewer.views]);
      const offsets = eyes.map(({ transform }) => m4.transformDirection(heading, v3.subtract(m4.getTranslation(transform.matrix), head)));
      const places = bake.kind === 'object' ? aroundObject(bake, heading, moved, offsets) : inBox(bake, moved, offsets);
      painter.clear(layer.framebuffer);
      for (const [index, eye] of eyes.entries()) {
        const own = m4.setTranslation(m4.multiply(heading, eye.transform.matrix), v3.add(bake.center, places[index]));
        painter.draw(layer.getViewport(eye), withNearPlane(eye.projectionMatrix, bake.camera.near), own);
      }
    });
  } catch (error) {
    await session.end();
    throw error;
  }
  await ended;
}

/** @typedef {import('twgl.js').v3.Vec3} Vec3 */

/** Each eye's place, from the box's middle. @param {import('./bake-file.js').Description} bake @param {Vec3} moved @param {Vec3[]} offsets From the head. */
function inBox({ size }, moved, offsets) {
  const unitsAMetre = size >= BOX.least && size <= BOX.most ? 1 : size / BOX.usual;
  const room = Math.max(size / 2 - unitsAMetre * Math.max(...offsets.map((offset) => v3.length(offset))), 0);
  const head = [...moved].map((metres) => clamp(metres * unitsAMetre, -room, room));
  return offsets.map((offset) => v3.add(head, v3.mulScalar(offset, unitsAMetre)));
}

/** The same from an object's centre. @param {import('./bake-file.js').Description} bake @param {import('twgl.js').m4.Mat4} heading @param {Vec3} moved @param {Vec3[]} offsets */
function aroundObject({ size }, heading, moved, offsets) {
  // A little below the eyes, as on a table.
  const free = v3.add(moved, m4.transformDirection(heading, [0, OBJECT.radius / 2, OBJECT.distance]));
  const head = v3.mulScalar(free, Math.max(1, OBJECT.clearance / (v3.length(free) || 1)));
  return offsets.map((offset) => v3.mulScalar(v3.add(head, offset), size / OBJECT.radius));
}
