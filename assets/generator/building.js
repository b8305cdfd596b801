// The cloister. Each part is modelled in the north wing and repeated in the others.
import { at, BAY, COURT, EAVES, everyWing, MEDALLION, OUTER, SPRING, UPPER_FLOOR, UPPER_SPRING, WALK, WALL_TOP } from './model.js';
import { times } from './random.js';
import { arc, archBand, around, grid, lathe, merge, panel, project, spandrel, sweep, TURN } from './shapes.js';

/** @typedef {import("three").BufferGeometry} Geometry */

const HALF_WALL = 0.25;

/**
 * A moulding along the whole wing, mitred at the corners.
 * @param {number[][]} profile Distance from the line of columns towards the court, and height.
 */
const course = (profile) =>
  project(
    sweep(profile, 10, 1, (out, y, t) => [(2 * t - 1) * (COURT - out), y, out - COURT]),
    ({ x, y, z }) => [x, z - y],
  );

/** @type {(count: number, spacing: number, piece: Geometry) => Geometry} */
const row = (count, spacing, piece) => merge(...times(count, (i) => piece.clone().translate((i - (count - 1) / 2) * spacing, 0, 0)));

/** @type {(piece: Geometry) => Geometry} */
const bothFaces = (piece) => merge(piece, piece.clone().rotateY(TURN / 2));

/** @type {(piece: Geometry) => Geometry} */
const onWall = (piece) => project(piece, ({ x, y }) => [x, -y]);

function lowerArcade() {
  const face = spandrel({ width: BAY, height: WALL_TOP - SPRING, radius: 1.25, steps: 20 }).translate(0, 0, HALF_WALL);
  const arch = archBand(
    [
      [1.44, -0.25],
      [1.44, -0.28],
      [1.22, -0.28],
      [1.22, 0],
      [1.22, 0.28],
      [1.44, 0.28],
    ],
    20,
  );
  const hood = archBand(
    [
      [1.44, 0.28],
      [1.45, 0.32],
      [1.49, 0.32],
      [1.5, 0.25],
    ],
    20,
  );
  const wreath = lathe([...arc(0.245, 0, 0.05, 0, 180, 3)], 16).rotateX(TURN / 4);
  const roundel = project(
    lathe(
      [
        [0.2, 0.01],
        [0.1, 0.03],
        [0, 0.04],
      ],
      16,
    ),
    ({ x, z }) => [0.5 + x / 0.4, 0.5 + z / 0.4],
  ).rotateX(TURN / 4);
  return {
    stone: onWall(row(5, BAY, bothFaces(face))).translate(0, SPRING, -COURT),
    voussoirs: row(5, BAY, arch).translate(0, SPRING, -COURT),
    carved: merge(
      row(5, BAY, hood).translate(0, SPRING, -COURT),
      row(4, BAY, wreath).translate(0, 4.2, HALF_WALL - COURT),
      course([
        [0.25, WALL_TOP],
        [0.29, WALL_TOP],
        [0.29, 4.73],
        [0.33, 4.77],
        [0.33, 4.8],
        [0.27, 4.8],
      ]),
      course([
        [0.27, 5.27],
        [0.31, 5.27],
        [0.33, 5.34],
        [0.39, 5.39],
        [0.47, 5.39],
        [0.47, 5.47],
        [0.52, 5.53],
        [0.52, UPPER_FLOOR],
        [-0.2, UPPER_FLOOR],
      ]),
    ),
    rosette: row(4, BAY, roundel).translate(0, 4.2, HALF_WALL - COURT),
  };
}

function upperStorey() {
  const face = spandrel({ width: BAY / 2, height: EAVES - UPPER_SPRING, radius: 0.6, steps: 12 }).translate(0, 0, 0.14);
  const arch = archBand(
    [
      [0.7, -0.14],
      [0.59, -0.16],
      [0.59, 0.16],
      [0.72, 0.16],
      [0.72, 0.14],
    ],
    12,
  );
  const rail = UPPER_FLOOR + 0.66;
  const ridge = EAVES + 1.25;
  return {
    stone: onWall(row(10, BAY / 2, bothFaces(face))).translate(0, UPPER_SPRING, -COURT),
    voussoirs: row(10, BAY / 2, arch).translate(0, UPPER_SPRING, -COURT),
    carved: merge(
      course([
        [-0.08, rail],
        [0.08, rail],
        [0.11, rail + 0.09],
        [-0.11, rail + 0.09],
        [-0.08, rail],
      ]),
      course([
        [0.14, EAVES - 0.06],
        [0.2, EAVES - 0.06],
        [0.24, EAVES + 0.03],
        [0.42, EAVES + 0.06],
        [0.42, EAVES + 0.12],
      ]),
    ),
    plaster: merge(
      course([
        [-BAY, UPPER_FLOOR],
        [-BAY, 6.6],
        [-BAY, EAVES],
        [-1.5, EAVES],
        [0.14, EAVES],
      ]),
      course([
        [-BAY - 0.3, ridge],
        [-BAY - 0.3, WALL_TOP],
      ]),
    ),
    terracotta: course([
      [-0.2, UPPER_FLOOR],
      [-1.5, UPPER_FLOOR],
      [-BAY, UPPER_FLOOR],
    ]),
    roof: course([
      [0.4, EAVES + 0.11],
      [0.52, EAVES + 0.11],
      [0.52, EAVES + 0.17],
      [-BAY - 0.3, ridge],
    ]),
  };
}

/**
 * One wing's inscription: four rows of the frieze texture, end to end.
 * @param {number} sentence
 */
function frieze(sentence) {
  const half = COURT - 0.27;
  const quarter = (/** @type {number} */ i) => grid(2, 1, (u, v) => [half * ((i + u) / 2 - 1), 4.8 + 0.47 * v, -half, u, (sentence * 4 + i + 1 - v) / 8]);
  return merge(...times(4, quarter));
}

function vault() {
  const radius = BAY / 2;
  const web = grid(12, 2, (u, v) => {
    const x = -radius * Math.cos(u * Math.PI);
    const z = -radius + v * (radius - Math.abs(x));
    return [x, radius * Math.sin(u * Math.PI), z, u * Math.PI * radius, z];
  });
  const rib = archBand(
    [
      [1.5, -0.06],
      [1.43, 0],
      [1.5, 0.06],
    ],
    12,
  ).scale(Math.SQRT2, 1, 1);
  const halfBand = archBand(
    [
      [1.39, 0],
      [1.39, 0.12],
      [1.51, 0.12],
    ],
    12,
  ).translate(0, 0, -radius);
  return { stars: around(4, web), carved: merge(rib.clone().rotateY(TURN / 8), rib.rotateY(-TURN / 8), around(4, halfBand)) };
}

/** A bay of the outer wall, with a tiled dado and a latticed lunette. */
function outerBay() {
  const radius = 0.95;
  const dado = 1.2;
  const lunette = spandrel({ width: BAY, height: WALL_TOP - SPRING, radius, steps: 12 }).translate(0, SPRING, 0);
  // The wall's columns line up with the lunette's lowest vertices.
  const edges = [-1.5, -(1.5 + radius) / 2, -radius, 0, radius, (1.5 + radius) / 2, 1.5];
  /** @type {(bottom: number, top: number) => Geometry} */
  const band = (bottom, top) => onWall(grid(6, 3, (u, v) => [edges[Math.round(u * 6)], bottom + v * (top - bottom), 0, 0, 0]));
  /** @type {(y: number) => Geometry} */
  const ledge = (y) =>
    sweep(
      [
        [0, y - 0.08],
        [0.06, y - 0.03],
        [0.06, y],
        [-0.3, y],
      ],
      2,
      BAY,
      (z, height, t) => [(t - 0.5) * BAY, height, z],
    );
  const outside = merge(lunette, band(0, SPRING))
    .rotateY(TURN / 2)
    .translate(0, 0, -0.3);
  return {
    plaster: onWall(merge(lunette, band(dado, SPRING), outside)),
    azulejos: band(0, dado),
    carved: merge(
      ledge(dado + 0.08),
      ledge(SPRING),
      archBand(
        [
          [radius, -0.3],
          [radius, 0.04],
          [radius + 0.13, 0.04],
          [radius + 0.13, 0],
        ],
        12,
      ).translate(0, SPRING, 0),
    ),
    lattice: panel(2 * radius, radius).translate(0, SPRING, -0.15),
  };
}

function floor() {
  /** @type {(piece: Geometry) => Geometry} */
  const fromAbove = (piece) => project(piece, ({ x, z }) => [x, z]);
  /** @type {(from: number, to: number) => Geometry} */
  const ring = (from, to) =>
    fromAbove(
      around(
        4,
        course([
          [from, 0],
          [to, 0],
        ]),
      ),
    );
  const { radius, height } = MEDALLION;
  const medallion = lathe(
    [
      [radius, 0],
      [radius, height],
      [0, height],
    ],
    64,
  );
  return {
    paving: ring(COURT, 0.4),
    kerb: ring(0.4, -0.4),
    chequer: ring(-0.4, -BAY - 0.3),
    medallion: project(medallion, ({ x, z }) => [x, z].map((metres) => 0.5 + metres / (2 * radius))),
  };
}

/** @returns {import("./model.js").Model[]} */
export function building() {
  const wings = everyWing(at(0, 0, 0));
  return [
    { name: 'floor', surfaces: floor(), places: [at(0, 0, 0)] },
    { name: 'arcade', surfaces: lowerArcade(), places: wings },
    { name: 'loggia', surfaces: upperStorey(), places: wings },
    ...times(2, (i) => ({ name: `frieze ${i + 1}`, surfaces: { frieze: frieze(i) }, places: [wings[i], wings[i + 2]] })),
    { name: 'vault', surfaces: vault(), places: everyWing(...times(6, (i) => at((2 - i) * BAY, SPRING, -WALK))) },
    { name: 'wall', surfaces: outerBay(), places: everyWing(...[0, -1, 1, -2, 2, -3, 3].map((i) => at(i * BAY, 0, -OUTER))) },
  ];
}
