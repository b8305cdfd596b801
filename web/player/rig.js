// Where the eye is. It never leaves what the bake holds: the box and its turn, or the space around an object.

import { m4, v3 } from 'twgl.js';

/** @typedef {import('twgl.js').m4.Mat4} Mat4 */

/** In radians. Just short of straight up, so that the horizon stays level. */
const STEEPEST = 1.5;
/** In radians: an eye stays this far above an object's ground. */
const ABOVE_GROUND = 0.05;
/** As factors on half of the frame's size at a distance of 1. */
const [NARROWEST, WIDEST_AROUND_OBJECT] = [0.3, 2];
/** Half of the frame's height at a distance of 1, for 100°. */
const WIDEST_IN_ROOM = 1.2;
/** The share of an object's bounding sphere that fits the frame's height while the eye goes around it. */
const ORBIT_FIT = 0.85;
/** A view that may hardly turn still sways, by half of the box for a drag of this angle. */
const SWAY_ANGLE = 0.25;

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** The rotation of a glTF quaternion. @param {number[]} quaternion */
export function rotationOf([x, y, z, w]) {
  const sine = Math.hypot(x, y, z);
  return sine > 0 ? m4.axisRotation([x, y, z], 2 * Math.atan2(sine, w)) : m4.identity();
}

export class Rig {
  #bake;
  #start;
  #yaw = 0;
  #pitch = 0;
  #zoom = 1;
  /** From the box's middle. @type {import('twgl.js').v3.Vec3} */
  #offset = [0, 0, 0];

  /** @param {import('./bake-file.js').Description} bake */
  constructor(bake) {
    this.#bake = bake;
    this.#start = rotationOf(bake.camera.rotation);
  }

  reset() {
    [this.#yaw, this.#pitch, this.#zoom, this.#offset] = [0, 0, 1, [0, 0, 0]];
  }

  /** Turns the view to the left and upward, or carries the eye around an object so that it turns so. @param {number} left @param {number} up In radians. */
  turn(left, up) {
    const { kind, turn, size, hasGround } = this.#bake;
    [this.#yaw, this.#pitch] = [this.#yaw + left, this.#pitch + up];
    if (kind === 'view') {
      const share = Math.min(1, Math.max(turn, SWAY_ANGLE) / Math.hypot(this.#yaw, this.#pitch));
      [this.#yaw, this.#pitch] = [this.#yaw * share, this.#pitch * share];
      const reach = size / 2 / Math.max(turn, SWAY_ANGLE);
      this.#offset = m4.transformDirection(this.#start, [this.#yaw * reach, -this.#pitch * reach, 0]);
    } else {
      const rising = Math.asin(clamp(this.#sight()[1], -1, 1));
      const highest = hasGround ? -ABOVE_GROUND : STEEPEST;
      this.#pitch = clamp(this.#pitch, Math.min(-STEEPEST - rising, 0), Math.max(highest - rising, 0));
    }
  }

  /** Moves the eye within the box, along the view's own axes. @param {number[]} steps In sides of the box. */
  move(steps) {
    const { kind, size } = this.#bake;
    if (kind === 'object') return this.zoom(Math.exp(steps[2]));
    const moved = v3.add(this.#offset, m4.transformDirection(this.pose(), v3.mulScalar(steps, size)));
    this.#offset = [...moved].map((value) => clamp(value, -size / 2, size / 2));
  }

  /** @param {number} factor Below 1 zooms in. */
  zoom(factor) {
    const { kind, camera } = this.#bake;
    const widest = { view: 1, room: Math.max(WIDEST_IN_ROOM / Math.tan(camera.fov / 2), 1), object: WIDEST_AROUND_OBJECT }[kind];
    this.#zoom = clamp(this.#zoom * factor, NARROWEST, widest);
  }

  /** Half of the frame's height at a distance of 1. A view shows no more than its camera did, and an object no less. @param {number} aspect */
  spread(aspect) {
    const { kind, camera } = this.#bake;
    const fit = (kind === 'object' ? Math.max : Math.min)(1, camera.aspect / aspect);
    return Math.tan(camera.fov / 2) * fit * this.#zoom;
  }

  /** From the camera's space to the bake's. @returns {Mat4} */
  pose() {
    const { kind, turn, center } = this.#bake;
    const share = kind === 'view' ? Math.min(1, turn / SWAY_ANGLE) : 1;
    const level = v3.cross(this.#sight(), [0, 1, 0]);
    const right = v3.length(level) > 1e-4 ? level : m4.transformDirection(this.#start, [1, 0, 0]);
    const turned = m4.axisRotate(m4.rotationY(this.#yaw * share), right, this.#pitch * share);
    const fromCenter = kind === 'object' ? m4.transformDirection(turned, this.#backedOff()) : this.#offset;
    return m4.setTranslation(m4.multiply(turned, this.#start), v3.add(center, fromCenter));
  }

  /** From an object's centre to its camera. That may frame one side tightly, so the eye backs off as it goes around. */
  #backedOff() {
    const { camera, center, size } = this.#bake;
    const start = v3.subtract(camera.eye, center);
    const needed = (ORBIT_FIT * size) / Math.sin(camera.fov / 2) / v3.length(start);
    return v3.mulScalar(start, 1 + Math.max(needed - 1, 0) * Math.min(Math.hypot(this.#yaw, this.#pitch), 1));
  }

  /** The direction that the bake's camera looks in, or for an object the one toward its centre. */
  #sight() {
    const { kind, camera, center } = this.#bake;
    return v3.normalize(kind === 'object' ? v3.subtract(center, camera.eye) : m4.transformDirection(this.#start, [0, 0, -1]));
  }
}
