// Error against a cost, as SVG.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PAGES } from './lab.js';

/** @typedef {{name: string, color: string, points: [number, number][]}} Series Each point is a cost and an error. */
/** @typedef {{title: string, axis?: string, mostError?: number, isLogarithmic?: boolean, series: Series[]}} Panel Only its cost can be logarithmic. */

const [WIDTH, HEIGHT, LEFT, TOP, GAP] = [250, 190, 48, 52, 52];

/** The first round number that is no less. @param {number} value */
function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 1.2, 1.6, 2, 2.4, 3.2, 4, 6, 8].find((step) => step * unit >= value) ?? 10);
}

/** @param {number} x @param {number} y @param {string | number} words @param {string} [more] */
const text = (x, y, words, more = '') => `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" ${more}>${words}</text>`;

/** Its marks, and where a value lies along it, from 0 to 1. @param {number[]} values */
function linearAxis(values) {
  const most = roundUp(Math.max(...values));
  return { marks: [0, 0.25, 0.5, 0.75, 1].map((share) => share * most), share: (/** @type {number} */ value) => value / most };
}

/** The same, with marks at powers of 2. @param {number[]} values */
function logarithmicAxis(values) {
  const [least, most] = [Math.floor(Math.log2(Math.min(...values))), Math.ceil(Math.log2(Math.max(...values)) + 1e-9)];
  const marks = Array.from({ length: most - least + 1 }, (_, step) => 2 ** (least + step));
  return { marks, share: (/** @type {number} */ value) => (Math.log2(value) - least) / (most - least) };
}

/** @param {Panel} panel @param {number} index */
function draw({ title, axis = 'time, where forward is 1', mostError = 0, isLogarithmic = false, series }, index) {
  const [costs, errors] = [0, 1].map((part) => series.flatMap(({ points }) => points.map((point) => point[part])));
  const [cost, error] = [(isLogarithmic ? logarithmicAxis : linearAxis)(costs), linearAxis([mostError, ...errors])];
  const [toX, toY] = [(/** @type {number} */ value) => cost.share(value) * WIDTH, (/** @type {number} */ value) => (1 - error.share(value)) * HEIGHT];
  const spelled = (/** @type {number} */ mark) => (isLogarithmic && mark < 1 ? `1/${1 / mark}` : Number(mark.toPrecision(3)));
  const grid = [
    ...cost.marks.flatMap((mark) => [
      `<path d="M${toX(mark).toFixed(1)} 0V${HEIGHT}" stroke="#ddd"/>`,
      text(toX(mark), HEIGHT + 15, spelled(mark), 'text-anchor="middle"'),
    ]),
    ...error.marks.flatMap((mark) => [
      `<path d="M0 ${toY(mark).toFixed(1)}H${WIDTH}" stroke="#ddd"/>`,
      text(-5, toY(mark) + 4, Number(mark.toPrecision(3)), 'text-anchor="end"'),
    ]),
  ];
  const lines = series.flatMap(({ color, points }) => {
    const places = points.map(([x, y]) => [toX(x), toY(y)].map((part) => part.toFixed(1)));
    const dots = places.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3.5" fill="${color}"/>`);
    return [`<polyline points="${places.join(' ')}" fill="none" stroke="${color}" stroke-width="2"/>`, ...dots];
  });
  const labels = [text(0, -8, title, 'font-weight="bold"'), text(WIDTH / 2, HEIGHT + 32, axis, 'text-anchor="middle"')];
  return [`<g transform="translate(${LEFT + index * (WIDTH + GAP)} ${TOP})">`, ...grid, ...lines, ...labels, '</g>'].join('\n');
}

/** The panels side by side, under the first one's legend. @param {Panel[]} panels */
function plot(panels) {
  // The legend needs the room of three panels if it is long.
  const [width, height] = [Math.max(panels.length, panels[0].series.length > 6 ? 3 : 1) * (WIDTH + GAP) + 12, TOP + HEIGHT + 42];
  const legend = panels[0].series.map(({ name, color }) => `<tspan dx="8" fill="${color}" font-weight="bold">● ${name}</tspan>`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(8, 18, `FLIP; lower left is better${legend.join('')}`),
    ...panels.map(draw),
    '</svg>\n',
  ].join('\n');
}

/** Writes it to `images/` beside the results page, and returns the Markdown that shows it there. @param {string} name @param {string} caption @param {Panel[]} panels */
export function savePlot(name, caption, panels) {
  mkdirSync(join(PAGES.folder, 'images'), { recursive: true });
  writeFileSync(join(PAGES.folder, `images/${name}.svg`), plot(panels));
  return `![${caption}](images/${name}.svg)`;
}
