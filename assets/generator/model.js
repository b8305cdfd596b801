// The scene's plan, in metres, and the types that the other modules share.
import { Matrix4, Vector3 } from 'three';
import { times } from './random.js';

/**
 * A mesh, as one surface for each material, and the places where it stands.
 * Occlusion is baked at the first place.
 * @typedef {object} Model
 * @property {string} name
 * @property {Record<string, import("three").BufferGeometry>} surfaces
 * @property {Matrix4[]} places
 */

export const BAY = 3;
/** From the centre to the line of columns. */
export const COURT = 7.5;
/** From the centre to the outer walls. */
export const OUTER = COURT + BAY;
/** From the centre to the middle of a covered walk. */
export const WALK = COURT + BAY / 2;
/** The height from which the lower arches and the vaults spring. */
export const SPRING = 3;
export const WALL_TOP = 4.65;
export const UPPER_FLOOR = 5.55;
export const UPPER_SPRING = 7.1;
export const EAVES = 7.95;
/** The round step under the fountain. */
export const MEDALLION = { radius: 3.5, height: 0.07 };

/** @type {(x: number, y: number, z: number, turn?: number, scale?: number) => Matrix4} */
export const at = (x, y, z, turn = 0, scale = 1) => new Matrix4().makeRotationY(turn).scale(new Vector3().setScalar(scale)).setPosition(x, y, z);

/**
 * Repeats places in the north (-Z) wing in all four wings: north, west, south, east.
 * @param {Matrix4[]} places
 */
export const everyWing = (...places) => times(4, (wing) => places.map((place) => at(0, 0, 0, (wing * Math.PI) / 2).multiply(place))).flat();
