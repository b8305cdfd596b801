// Error against a cost, as SVG.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './lab.js';

/** @typedef {{name: string, color: string, points: [number, number][]}} Series Each point is a cost and an error. */
/** @typedef {{title: string, axis?: string, mostError?: number, series: Series[]}} Panel */

const [WIDTH, HEIGHT, LEFT, TOP, GAP] = [250, 190, 48, 52, 52];

/** The first round number that is no less. @param {number} value */
function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 1.2, 1.6, 2, 2.4, 3.2, 4, 6, 8].find((step) => step * unit >= value) ?? 10);
}

/** @param {number} x @param {number} y @param {string | number} words @param {string} [more] */
const text = (x, y, words, more = '') => `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" ${more}>${words}</text>`;

/** @param {Panel} panel @param {number} index */
function draw({ title, axis = 'time, where forward is 1', mostError = 0, series }, index) {
  const [time, error] = [0, 1].map((axis) => roundUp(Math.max(axis * mostError, ...series.flatMap(({ points }) => points.map((point) => point[axis])))));
  const grid = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    `<path d="M${share * WIDTH} 0V${HEIGHT}M0 ${share * HEIGHT}H${WIDTH}" stroke="#ddd"/>`,
    text(share * WIDTH, HEIGHT + 15, Number((share * time).toPrecision(3)), 'text-anchor="middle"'),
    text(-5, (1 - share) * HEIGHT + 4, Number((share * error).toPrecision(3)), 'text-anchor="end"'),
  ]);
  const lines = series.flatMap(({ color, points }) => {
    const places = points.map(([x, y]) => [(x / time) * WIDTH, (1 - y / error) * HEIGHT].map((part) => part.toFixed(1)));
    const dots = places.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3.5" fill="${color}"/>`);
    return [`<polyline points="${places.join(' ')}" fill="none" stroke="${color}" stroke-width="2"/>`, ...dots];
  });
  const labels = [text(0, -8, title, 'font-weight="bold"'), text(WIDTH / 2, HEIGHT + 32, axis, 'text-anchor="middle"')];
  return [`<g transform="translate(${LEFT + index * (WIDTH + GAP)} ${TOP})">`, ...grid, ...lines, ...labels, '</g>'].join('\n');
}

/** The panels side by side, under the first one's legend. @param {Panel[]} panels */
function plot(panels) {
  const [width, height] = [panels.length * (WIDTH + GAP) + 12, TOP + HEIGHT + 42];
  const legend = panels[0].series.map(({ name, color }) => `<tspan dx="14" fill="${color}" font-weight="bold">● ${name}</tspan>`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(8, 18, `FLIP; lower left is better${legend.join('')}`),
    ...panels.map(draw),
    '</svg>\n',
  ].join('\n');
}

/** Writes it to `docs/images/`, and returns the Markdown that shows it in `docs/`. @param {string} name @param {string} caption @param {Panel[]} panels */
export function savePlot(name, caption, panels) {
  writeFileSync(join(ROOT, `docs/images/${name}.svg`), plot(panels));
  return `![${caption}](images/${name}.svg)`;
}
