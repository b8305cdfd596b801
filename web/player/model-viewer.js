// The HTML that shows a bake in Google's <model-viewer>, which ignores a file's camera and would frame the sky.

import { m4, v3 } from 'twgl.js';
import { rotationOf } from './rig.js';

/** @param {number} number */
const short = (number) => Number(number.toPrecision(6));
/** @param {number} angle In radians. */
const degrees = (angle) => `${short((angle * 180) / Math.PI)}deg`;

/** @param {import('./bake-file.js').Description} bake @param {string} source The file's address. */
export function modelViewerSnippet({ kind, origin, camera, center, size, turn, hasGround, background }, source) {
  const forward = m4.transformDirection(rotationOf(camera.rotation), [0, 0, -1]);
  // It can only orbit. Around a point this near, the eye looks around and stays in the box.
  const distance = kind === 'object' ? Math.max(v3.dot(v3.subtract(center, camera.eye), forward), size / 4) : size / 4;
  const target = origin.map((start, axis) => `${Number((start + camera.eye[axis] + forward[axis] * distance).toPrecision(10))}m`);
  const [azimuth, polar, radius] = [Math.atan2(-forward[0], -forward[2]), Math.acos(Math.max(-1, Math.min(-forward[1], 1))), `${short(distance)}m`];
  // It limits the two angles apart, so each gets the side of a square within the turn.
  const within = (/** @type {number} */ sign) => `${degrees(azimuth + sign * turn * Math.SQRT1_2)} ${degrees(polar + sign * turn * Math.SQRT1_2)}`;
  const [least, most] = kind === 'view' ? [within(-1), within(1)] : ['-Infinity 0deg', `Infinity ${hasGround ? degrees(Math.max(polar, 1.52)) : '180deg'}`];
  const attributes = {
    src: source,
    'camera-target': target.join(' '),
    'camera-orbit': `${degrees(azimuth)} ${degrees(polar)} ${radius}`,
    'min-camera-orbit': `${least} ${radius}`,
    'max-camera-orbit': `${most} ${radius}`,
    'field-of-view': degrees(camera.fov),
    'min-field-of-view': degrees(camera.fov / 3),
    'max-field-of-view': degrees(camera.fov),
    'tone-mapping': 'none',
    'interaction-prompt': 'none',
    ...(kind !== 'object' && { 'orbit-sensitivity': '-0.3' }),
    style: `width:100%;height:auto;aspect-ratio:${short(camera.aspect)};background:#${background}`,
  };
  const written = Object.entries(attributes).map(([name, value]) => `${name}="${value.replace(/[&"]/g, (letter) => `&#${letter.charCodeAt(0)};`)}"`);
  return `<model-viewer ${written.join(' ')} camera-controls disable-pan disable-tap></model-viewer>`;
}
