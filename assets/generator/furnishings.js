import { at, BAY, COURT, everyWing, OUTER, WALK } from './model.js';
import { arc, around, grid, lathe, merge, panel, prism, project, TURN } from './shapes.js';

function vase() {
  const body = [
    [0.13, 0],
    [0.12, 0.03],
    [0.07, 0.07],
    [0.09, 0.13],
    [0.17, 0.25],
    [0.235, 0.4],
    [0.25, 0.5],
    [0.225, 0.59],
    [0.15, 0.66],
    [0.09, 0.71],
    [0.075, 0.79],
    [0.095, 0.86],
    [0.135, 0.9],
    [0.11, 0.9],
    [0, 0.7],
  ];
  const handle = lathe(arc(0.095, 0, 0.014, 0, 360, 5), 12)
    .rotateX(TURN / 4)
    .translate(0.17, 0.72, 0);
  const pedestal = [
    [0.28, 0],
    [0.28, 0.1],
    [0.21, 0.16],
    [0.21, 0.62],
    [0.27, 0.68],
    [0.27, 0.74],
    [0, 0.74],
  ];
  return { azulejos: lathe(body, 24).translate(0, 0.74, 0), brass: around(2, handle).translate(0, 0.74, 0), carved: prism(pedestal) };
}

function lantern() {
  const bar = grid(3, 1, (u, v) => [0.012 * Math.sin(u * TURN), 0.38 * v, 0.127 + 0.058 * v + 0.012 * Math.cos(u * TURN), u, v]);
  return {
    dark: merge(
      prism(
        [
          [0, -0.09],
          [0.03, -0.04],
          [0.125, -0.02],
          [0.125, 0],
          [0, 0],
        ],
        6,
      ),
      prism(
        [
          [0, 0.38],
          [0.19, 0.38],
          [0.06, 0.5],
          [0.008, 0.58],
          [0.008, 1.6],
        ],
        6,
      ),
      around(6, bar).rotateY(TURN / 12),
    ),
    glass: prism(
      [
        [0.11, 0],
        [0.16, 0.38],
      ],
      6,
    ),
    flame: project(
      lathe(
        [
          [0.03, 0],
          [0.06, 0.1],
          [0.045, 0.2],
          [0, 0.29],
        ],
        8,
      ),
      ({ y }) => [0.5, 1 - y / 0.29],
    ),
  };
}

function banner() {
  const cloth = grid(12, 8, (u, v) => {
    const hang = 1 - v;
    const tail = 0.22 * hang * (1 - Math.abs(2 * u - 1));
    const fold = 0.05 * Math.sqrt(hang) * Math.sin(u * 13 + hang * 2.5);
    return [(u - 0.5) * 0.9, -1.7 * hang - tail, fold, u, hang];
  });
  const pole = lathe(
    [
      [0, -0.6],
      [0.04, -0.5],
      [0.016, -0.46],
      [0.016, 0.46],
      [0.04, 0.5],
      [0, 0.6],
    ],
    8,
  ).rotateZ(TURN / 4);
  return { banner: cloth, brass: pole };
}

function bench() {
  const leg = prism([
    [0.17, 0],
    [0.11, 0.12],
    [0.17, 0.38],
  ]);
  const seat = prism([
    [0, 0.38],
    [0.22, 0.38],
    [0.25, 0.42],
    [0.25, 0.47],
    [0, 0.47],
  ]).scale(3.6, 1, 1);
  return {
    carved: merge(
      around(2, leg.translate(0.6, 0, 0)),
      project(seat, ({ x, y, z }) => [x, y + z]),
    ),
  };
}

function plaque() {
  const frame = prism([
    [0.68, 0],
    [0.68, 0.06],
    [0.64, 0.07],
    [0.6, 0.03],
  ])
    .rotateX(TURN / 4)
    .scale(1.5, 1, 1);
  return { plaque: panel(1.8, 1.2).translate(0, -0.6, 0.03), carved: frame };
}

/** @returns {import("./model.js").Model[]} */
export function furnishings() {
  return [
    { name: 'vase', surfaces: vase(), places: everyWing(at(-BAY, 0, 0.55 - OUTER), at(BAY, 0, 0.55 - OUTER)) },
    { name: 'lantern', surfaces: lantern(), places: everyWing(...[-3, -1, 1].map((i) => at(i * BAY, 2.9, -WALK))) },
    { name: 'banner', surfaces: banner(), places: everyWing(...[-BAY, BAY].map((x) => at(x, 7.62, 0.3 - COURT))) },
    { name: 'bench', surfaces: bench(), places: everyWing(at(-2 * BAY, 0, 0.45 - OUTER), at(2 * BAY, 0, 0.45 - OUTER)) },
    { name: 'plaque', surfaces: plaque(), places: everyWing(at(0, 2.1, -OUTER)) },
  ];
}
