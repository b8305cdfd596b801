import { Quaternion, Vector3 } from 'three';
import { at, COURT, everyWing, UPPER_FLOOR } from './model.js';
import { seeded, times } from './random.js';
import { arc, grid, lathe, merge, project, TURN } from './shapes.js';

const UP = new Vector3(0, 1, 0);

/**
 * Directions spread evenly over the sphere.
 * @param {number} count
 */
const directions = (count) => times(count, (i) => new Vector3().setFromSphericalCoords(1, Math.acos(1 - (2 * i + 1) / count), i * 2.39996));

function orangeTree() {
  const random = seeded(7);
  const crown = 2.15;
  // A tuft is a low cone of many leaves: one chart, where a card for each leaf would make thousands.
  /** @type {(direction: Vector3, distance: number) => import("three").BufferGeometry} */
  const tuft = (direction, distance) => {
    const facing = new Vector3(random(-1, 1), random(-0.4, 1), random(-1, 1)).multiplyScalar(0.55).add(direction).normalize();
    return project(
      lathe(
        [
          [0.44, -0.13],
          [0, 0.04],
        ],
        7,
      ),
      ({ x, z }) => [0.5 + x / 0.8, 0.5 + z / 0.8],
    )
      .rotateY(random(0, TURN))
      .applyQuaternion(new Quaternion().setFromUnitVectors(UP, facing))
      .translate(...direction.clone().multiplyScalar(distance).toArray());
  };
  const fruit = directions(15).map((direction) => {
    const jitter = new Vector3(random(-1, 1), random(-1, 1), random(-1, 1)).multiplyScalar(0.25);
    return lathe(arc(0, 0, 0.056, -90, 90, 4), 7).translate(...jitter.add(direction).setLength(0.76).toArray());
  });
  const trunk = grid(7, 7, (u, v) => {
    const radius = 0.035 + 0.03 * (1 - v) ** 3;
    return [radius * Math.sin(u * TURN) + 0.03 * Math.sin(v * 7), 0.6 + 1.5 * v, radius * Math.cos(u * TURN), u, v];
  });
  const pot = [
    [0.27, 0],
    [0.29, 0.05],
    [0.26, 0.08],
    [0.35, 0.25],
    [0.4, 0.45],
    [0.425, 0.48],
    [0.405, 0.51],
    [0.41, 0.62],
    ...arc(0.42, 0.67, 0.045, -70, 180, 4),
    [0.37, 0.6],
  ];
  return {
    leaves: merge(
      ...directions(34).map((direction) => tuft(direction, random(0.56, 0.76))),
      ...directions(8).map((direction) => tuft(direction, 0.36)),
    ).translate(0, crown, 0),
    orange: merge(...fruit).translate(0, crown, 0),
    dark: merge(
      trunk,
      lathe(
        [
          [0.38, 0.61],
          [0, 0.64],
        ],
        20,
      ),
    ),
    terracotta: lathe(pot, 20),
  };
}

/** Two layers of a flowering climber that spill over the upper rail. */
function climber() {
  const layer = (/** @type {number} */ i) =>
    grid(6, 6, (u, v) => {
      const drop = 1 - v;
      const bulge = Math.sin(Math.min(1, drop * 1.8) * (TURN / 4)) * (0.52 + 0.14 * i) + 0.05 * Math.sin(u * 11 + i * 2);
      return [(u - 0.5) * (2.7 - 0.6 * i), 1.15 - drop * (1.9 - 0.5 * i), 0.1 + 0.04 * i + bulge, i ? 1 - u : u, drop];
    });
  return merge(...times(2, layer));
}

/** @returns {import("./model.js").Model[]} */
export function plants() {
  return [
    { name: 'orange tree', surfaces: orangeTree(), places: everyWing(at(-4.5, 0, -6.1), at(4.5, 0, -6.1, 2, 0.92)) },
    {
      name: 'climber',
      surfaces: { blossom: climber() },
      places: everyWing(at(-5.4, UPPER_FLOOR, -COURT), at(0, UPPER_FLOOR + 0.15, -COURT, 0, 0.85), at(5.5, UPPER_FLOOR, -COURT, 0, 1.1)),
    },
  ];
}
