import { at } from './model.js';
import { arc, around, grid, lathe, merge, prism, project, TURN } from './shapes.js';

/** @type {(radius: number, halfWidth: number) => import("three").BufferGeometry} */
const hoop = (radius, halfWidth) =>
  lathe(
    [
      [radius, -halfWidth],
      [radius, halfWidth],
      [radius - 0.028, halfWidth],
      [radius - 0.028, -halfWidth],
      [radius, -halfWidth],
    ],
    36,
  );

function armillary() {
  const upright = (/** @type {number} */ radius) => hoop(radius, 0.026).rotateX(TURN / 4);
  const parallel = (/** @type {number} */ latitude) => hoop(0.62 * Math.cos(latitude), 0.018).translate(0, 0.62 * Math.sin(latitude), 0);
  const sphere = merge(
    upright(0.64).rotateY(TURN / 8),
    upright(0.64).rotateY(-TURN / 8),
    ...[-0.95, -0.41, 0, 0.41, 0.95].map(parallel),
    hoop(0.665, 0.06).rotateX(0.41),
    lathe(
      [
        [0, -0.9],
        [0.014, -0.88],
        [0.014, 0.86],
        [0.055, 0.84],
        [0, 1.05],
      ],
      8,
    ),
    lathe(arc(0, 0, 0.15, -90, 90, 10), 20),
  );
  return merge(
    sphere.rotateZ(-0.5),
    upright(0.72),
    lathe(
      [
        [0.17, -0.95],
        [0.15, -0.9],
        [0.06, -0.85],
        [0.04, -0.78],
        [0.08, -0.71],
        [0, -0.7],
      ],
      16,
    ),
  );
}

/** A jet that falls from the rim of the bowl to the pool. */
const jet = () =>
  grid(5, 10, (u, v) => {
    const fall = 1 - v;
    const radius = 0.016 - 0.006 * fall;
    return [
      radius * Math.sin(u * TURN),
      1.6 - 1.15 * fall ** 2 + radius * v * Math.cos(u * TURN),
      1.03 + 0.4 * fall + radius * fall * Math.cos(u * TURN),
      u,
      v,
    ];
  });

/** @returns {import("./model.js").Model[]} */
export function fountain() {
  const bowl = [[0.2, 1.12], [0.45, 1.17], [0.72, 1.28], [0.9, 1.42], [0.97, 1.53], ...arc(1, 1.58, 0.045, -80, 170, 4), [0.85, 1.48], [0, 1.42]];
  const stem = [
    [0.5, 0.1],
    [0.5, 0.52],
    [0.42, 0.58],
    [0.26, 0.64],
    [0.2, 0.72],
    [0.28, 0.84],
    [0.29, 0.93],
    [0.18, 1.04],
    [0.24, 1.1],
    [0.2, 1.13],
  ];
  const finial = [
    [0.24, 1.42],
    [0.22, 1.62],
    [0.12, 1.7],
    [0.1, 1.78],
    [0.17, 1.9],
    [0.15, 2],
    [0.11, 2.08],
    [0.21, 2.14],
    [0.21, 2.18],
    [0, 2.18],
  ];
  /** @type {(piece: import("three").BufferGeometry) => import("three").BufferGeometry} */
  const ripples = (piece) => project(piece, ({ x, z }) => [0.5 + x / 4, 0.5 + z / 4]);
  const pool = merge(
    lathe(
      [
        [1.97, 0.46],
        [1, 0.46],
        [0, 0.46],
      ],
      32,
    ),
    lathe(
      [
        [0.96, 1.57],
        [0, 1.57],
      ],
      32,
    ),
  );
  return [
    {
      name: 'fountain',
      surfaces: {
        carved: merge(
          prism(
            [
              [2.08, 0.07],
              [2.08, 0.14],
              [2, 0.2],
            ],
            8,
          ),
          prism(
            [
              [2, 0.5],
              [2.08, 0.54],
              [2.08, 0.61],
              [1.76, 0.61],
              [1.76, 0.54],
              [1.8, 0.52],
            ],
            8,
          ),
          lathe(bowl, 96, (angle, y) => 1 + (y < 1.5 ? 0.07 * Math.abs(Math.sin(12 * angle)) - 0.03 : 0)),
          lathe(finial, 24),
        ),
        marble: lathe(stem, 32),
        azulejos: merge(
          prism(
            [
              [2, 0.2],
              [2, 0.5],
            ],
            8,
          ),
          prism(
            [
              [1.8, 0.52],
              [1.8, 0.2],
              [1.2, 0.2],
              [0, 0.2],
            ],
            8,
          ),
        ),
      },
      places: [at(0, 0, 0)],
    },
    { name: 'water', surfaces: { water: ripples(pool), glass: around(12, jet()) }, places: [at(0, 0, 0)] },
    { name: 'armillary sphere', surfaces: { brass: armillary() }, places: [at(0, 3.35, 0, 0.6, 1.25)] },
  ];
}
