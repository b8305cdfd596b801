import { at, BAY, COURT, everyWing, OUTER, SPRING, UPPER_FLOOR, UPPER_SPRING } from './model.js';
import { times } from './random.js';
import { arc, around, grid, lathe, merge, prism, TURN } from './shapes.js';

/**
 * A ring of leaves that curl outwards from the bell of a capital. They meet at their roots, so a ring is one chart.
 * @type {(bottom: number, height: number, reach: number) => import("three").BufferGeometry}
 */
function leaves(bottom, height, reach) {
  const leaf = grid(2, 4, (u, v) => {
    const angle = ((u - 0.5) * (1 - 0.75 * v ** 3) * TURN) / 8;
    const radius = 0.18 + reach * v ** 2.2 + (u === 0.5 ? 0.018 : 0);
    return [radius * Math.sin(angle), bottom + height * Math.sin(v * 2), radius * Math.cos(angle), u / 7, v / 4];
  });
  return around(8, leaf);
}

function column() {
  const neck = SPRING - 0.52;
  const scroll = lathe(
    [
      [0, -0.02],
      [0.04, -0.045],
      [0.062, -0.03],
      [0.062, 0.03],
      [0.04, 0.045],
      [0, 0.02],
    ],
    6,
  )
    .rotateZ(TURN / 4)
    .translate(0, neck + 0.34, 0.32);
  const shaft = times(4, (i) => [0.205 - 0.035 * (i / 3) ** 1.7, 0.52 + ((neck - 0.52) * i) / 3]);
  return {
    marble: lathe(shaft, 20),
    carved: merge(
      prism([
        [0.33, 0],
        [0.33, 0.08],
        [0.3, 0.11],
        [0.3, 0.32],
        [0, 0.32],
      ]),
      lathe([...arc(0.245, 0.365, 0.045, -90, 90, 3), [0.225, 0.44], ...arc(0.22, 0.49, 0.03, -60, 90, 2), [0.19, 0.52]], 16),
      lathe([...arc(0.17, neck, 0.035, -90, 90, 3), [0.175, neck + 0.22], [0.25, neck + 0.4]], 12),
      leaves(neck + 0.02, 0.17, 0.1),
      leaves(neck + 0.04, 0.28, 0.13).rotateY(TURN / 16),
      around(4, scroll).rotateY(TURN / 8),
      prism([
        [0, neck + 0.4],
        [0.27, neck + 0.4],
        [0.32, neck + 0.47],
        [0.32, SPRING],
        [0, SPRING],
      ]),
    ),
  };
}

function colonnette() {
  const top = UPPER_SPRING - UPPER_FLOOR;
  const profile = [
    [0.14, 0],
    [0.13, 0.1],
    [0.09, 0.14],
    [0.088, 0.7],
    [0.075, top - 0.3],
    [0.1, top - 0.27],
    [0.08, top - 0.24],
    [0.15, top - 0.07],
  ];
  return merge(
    lathe(profile, 8),
    prism([
      [0, top - 0.07],
      [0.17, top - 0.07],
      [0.17, top],
      [0, top],
    ]),
  );
}

/** @returns {import("./model.js").Model[]} */
export function columns() {
  const pilaster = prism([
    [0.27, 0],
    [0.27, 0.3],
    [0.21, 0.36],
    [0.21, 1.2],
    [0.21, 2.72],
    [0.24, 2.75],
    [0.22, 2.8],
    [0.3, 2.93],
    [0.3, SPRING],
    [0, SPRING],
  ]);
  const baluster = lathe(
    [
      [0.055, 0],
      [0.03, 0.08],
      [0.068, 0.2],
      [0.026, 0.5],
      [0.05, 0.66],
    ],
    6,
  );
  return [
    { name: 'column', surfaces: column(), places: everyWing(...times(5, (i) => at(COURT - (i + 1) * BAY, 0, -COURT))) },
    { name: 'pilaster', surfaces: { stone: pilaster }, places: everyWing(...times(7, (i) => at(COURT - i * BAY, 0, -OUTER))) },
    { name: 'colonnette', surfaces: { carved: colonnette() }, places: everyWing(...times(10, (i) => at(COURT - ((i + 1) * BAY) / 2, UPPER_FLOOR, -COURT))) },
    {
      name: 'balusters',
      surfaces: { carved: merge(...times(4, (i) => baluster.clone().translate((i - 1.5) * 0.28, 0, 0))) },
      places: everyWing(...times(10, (i) => at(((i - 4.5) * BAY) / 2, UPPER_FLOOR, -COURT))),
    },
  ];
}
