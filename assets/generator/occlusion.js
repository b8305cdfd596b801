// Bakes ambient occlusion by ray casting, since the renderer's sky light casts no shadows.
import { DoubleSide, Quaternion, Ray, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { MEDALLION, OUTER } from './model.js';
import { compute } from './paint.js';
import { times } from './random.js';
import { merge } from './shapes.js';

const RAYS = 96;
const UP = new Vector3(0, 1, 0);
/** The share of the sky's light that a surface passes on, when near and from `FAR` metres away. */
const BOUNCE = { near: 0.28, far: 0.9 };
const FAR = 3;

/** The floor map covers this many metres each way from the centre. */
export const FLOOR_REACH = OUTER + 0.3;

const hemisphere = times(RAYS, (i) => new Vector3().setFromSphericalCoords(1, Math.asin(Math.sqrt((i + 0.5) / RAYS)), i * 2.39996));

/** @typedef {{ light: number, buried: boolean }} Sample */

/**
 * A vertex inside another solid would smear black over the visible part of its triangles,
 * so it takes a little less than the light of its open neighbours.
 * @param {Sample[]} samples
 * @param {ArrayLike<number>} indices
 */
function unbury(samples, indices) {
  const neighbours = samples.map(() => /** @type {number[]} */ ([]));
  for (let first = 0; first < indices.length; first += 3) {
    const corners = times(3, (i) => indices[first + i]);
    const open = corners.filter((i) => !samples[i].buried).map((i) => samples[i].light);
    for (const i of corners) neighbours[i].push(...open);
  }
  return samples.map(({ light, buried }, i) =>
    buried && neighbours[i].length ? (0.85 * neighbours[i].reduce((a, b) => a + b)) / neighbours[i].length : light,
  );
}

/**
 * @param {import("./model.js").Model[]} models
 * @param {(material: string) => boolean} blocksLight
 */
export function occlusionBaker(models, blocksLight) {
  const blockers = models.flatMap(({ surfaces, places }) =>
    Object.entries(surfaces)
      .filter(([material]) => blocksLight(material))
      .flatMap(([, surface]) => places.map((place) => surface.clone().applyMatrix4(place))),
  );
  const tree = new MeshBVH(merge(...blockers));
  const ray = new Ray();

  /** @type {(point: Vector3, normal: Vector3) => Sample} */
  function sample(point, normal) {
    const turn = new Quaternion().setFromUnitVectors(UP, normal);
    let light = 0;
    let backFaces = 0;
    for (const direction of hemisphere) {
      ray.direction.copy(direction).applyQuaternion(turn);
      ray.origin.copy(point).addScaledVector(normal, 0.012).addScaledVector(ray.direction, 0.01);
      const hit = tree.raycastFirst(ray, DoubleSide);
      if (hit?.face && hit.face.normal.dot(ray.direction) > 0) backFaces++;
      light += hit ? BOUNCE.near + (BOUNCE.far - BOUNCE.near) * Math.min(1, hit.distance / FAR) : 1;
    }
    return { light: light / RAYS, buried: backFaces > 0.4 * RAYS };
  }

  return {
    /** @type {(surface: import("three").BufferGeometry, place: import("three").Matrix4) => number[]} */
    vertices(surface, place) {
      const { position, normal } = surface.clone().applyMatrix4(place).attributes;
      const samples = times(position.count, (i) => sample(new Vector3().fromBufferAttribute(position, i), new Vector3().fromBufferAttribute(normal, i)));
      return unbury(samples, surface.index?.array ?? []);
    },

    /** The plan has fourfold symmetry, so one quadrant of rays serves the whole floor. */
    floorMap() {
      const half = 144;
      const metres = (/** @type {number} */ i) => ((i + 0.5) / half) * FLOOR_REACH;
      const quadrant = times(half, (j) =>
        times(half, (i) => {
          const [x, z] = [metres(i), metres(j)];
          return 255 * sample(new Vector3(x, Math.hypot(x, z) < MEDALLION.radius ? MEDALLION.height : 0, z), UP).light;
        }),
      );
      return compute({ width: 2 * half, height: 2 * half }, (u, v) => {
        const [i, j] = [u, v].map((t) => Math.floor(Math.abs(2 * t - 1) * half));
        return Array(3).fill(u > 0.5 === v > 0.5 ? quadrant[j][i] : quadrant[i][j]);
      });
    },
  };
}
