// The suite's two charts. Both have the time, as a ratio to forward rendering's, along a logarithmic axis.

import { colored, element, shape } from '../page/dom.js';

/** @typedef {import('./judge.js').Point} Point */

/** Each family has a mark of its own, so that colour is not needed. @type {Record<string, [string, string]>} */
const MARKS = { forward: ['✚', 'resolve'], upsample: ['▼', 'order'], screen: ['■', 'visibility'], atlas: ['●', 'shade'], headbox: ['◆', 'charts'] };
const AXIS_HEIGHT = 44;

/** @param {string} words @param {number} x @param {number} y @param {string} [anchor] */
function text(words, x, y, anchor = 'middle') {
  const made = shape('text', { x, y, 'text-anchor': anchor, 'dominant-baseline': 'central' });
  made.textContent = words;
  return made;
}

/** @param {Point} point @param {number} x @param {number} y @param {string} note */
function mark({ family, name, ratio, is_best }, x, y, note) {
  const made = text(MARKS[family][0], x, y);
  made.setAttribute('class', is_best ? 'mark' : 'mark faint');
  made.setAttribute('font-size', '18');
  made.style.setProperty('--color', `var(--${MARKS[family][1]})`);
  made.append(Object.assign(shape('title', {}), { textContent: `${name}: ${ratio.toFixed(2)} times forward's time${note}` }));
  return made;
}

/** Returns the chart, and what places a ratio in it. @param {number[]} ratios @param {{left: number, width: number, height: number, label: string}} layout */
function chart(ratios, { left, width, height, label }) {
  const octaves = [1, ...ratios].map((ratio) => Math.log2(ratio));
  const [least, most] = [Math.floor(Math.min(...octaves) - 0.1), Math.ceil(Math.max(...octaves) + 0.1)];
  const place = (/** @type {number} */ ratio) => left + ((width - left - 20) * (Math.log2(ratio) - least)) / (most - least);
  const svg = shape('svg', { class: 'chart', viewBox: `0 0 ${width} ${height + AXIS_HEIGHT}`, role: 'img', 'aria-label': label });
  const stride = Math.ceil((most - least) / 8);
  for (let octave = Math.ceil(least / stride) * stride; octave <= most; octave += stride) {
    const x = place(2 ** octave);
    svg.append(
      shape('line', { x1: x, x2: x, y1: 0, y2: height, class: octave === 0 ? 'marked' : '' }),
      text(octave < 0 ? `1/${2 ** -octave}` : String(2 ** octave), x, height + 12),
    );
  }
  svg.append(text('Time, as a multiple of forward’s. Left is quicker.', (left + width) / 2, height + 32));
  return { svg, place };
}

/** @param {import('./judge.js').Comparison} comparison */
export const legend = ({ families }) =>
  element(
    'ul',
    { className: 'marks' },
    ...families.map(([family, name]) => colored(element('li', {}, element('b', {}, MARKS[family][0]), ` ${name}`), MARKS[family][1])),
  );

/** @param {(Point & {flip: number})[]} points @param {number} mostError */
export function errorAgainstTime(points, mostError) {
  const [left, width, height] = [62, 440, 240];
  const { svg, place } = chart(
    points.map(({ ratio }) => ratio),
    { left, width, height, label: 'Each method’s error against its time' },
  );
  const top = Math.ceil(Math.max(mostError, ...points.map(({ flip }) => flip)) / mostError + 0.2);
  const level = (/** @type {number} */ flip) => height - 10 - ((height - 20) * flip) / (top * mostError);
  for (let step = 0; step <= top; step += step === 0 ? 1 : Math.ceil(top / 8)) {
    const y = level(step * mostError);
    svg.append(
      shape('line', { x1: left, x2: width - 20, y1: y, y2: y, class: step === 1 ? 'marked' : '' }),
      text((step * mostError).toFixed(2), left - 8, y, 'end'),
    );
  }
  const title = text('FLIP error', 0, 0);
  title.setAttribute('transform', `translate(9 ${height / 2}) rotate(-90)`);
  svg.append(title, ...points.map((point) => mark(point, place(point.ratio), level(point.flip), `, at an error of ${point.flip}`)));
  return svg;
}

/** A line for each device, with the quickest row of each family. @param {{title: string, points: Point[]}[]} devices */
export function devicesChart(devices) {
  const [left, width, pitch] = [20, 560, 52];
  const ratios = devices.flatMap(({ points }) => points.map(({ ratio }) => ratio));
  const { svg, place } = chart(ratios, { left, width, height: pitch * devices.length, label: 'The quickest method of each kind, on each device' });
  devices.forEach(({ title, points }, index) => {
    const y = pitch * (index + 0.7);
    svg.append(text([...title].slice(0, 70).join(''), left + 4, y - 22, 'start'), shape('line', { x1: left, x2: width - 20, y1: y, y2: y }));
    svg.append(...points.map((point) => mark(point, place(point.ratio), y, '')));
  });
  return svg;
}
