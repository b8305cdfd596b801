// Shows results: each one's verdict, plot and rows, and a chart and a table of those that can be compared.

import { download, element, find, milliseconds, percent } from '../page/dom.js';
import { fillTable } from '../page/panels/table.js';
import { devicesChart, errorAgainstTime, legend } from './charts.js';

/** @typedef {import('./judge.js').Result} Result */
/** @typedef {import('./judge.js').Member} Member */
/** @typedef {import('./judge.js').Comparison} Comparison */

/** As in the paper. */
const USUAL_LIGHTS = 100;

/** @param {string} scene */
const sceneName = (scene) => (scene === 'built-in' ? 'the built-in scene' : scene);

/** @param {string} label @param {string[]} titles @param {string[][]} rows */
function table(label, titles, rows) {
  const own = element('table');
  fillTable(own, titles, rows);
  return element('div', { className: 'scrolls', tabIndex: 0, role: 'group', ariaLabel: label }, own);
}

/** @param {Result[]} results @param {Comparison} comparison @param {(index: number) => void} remove */
export function showResults(results, comparison, remove) {
  const menu = find('#lights', HTMLSelectElement);
  const levels = [...new Set(comparison.groups.flatMap(({ members }) => members.flatMap(({ points }) => points.map(({ lights }) => lights))))].sort(
    (a, b) => a - b,
  );
  const wanted = menu.value ? Number(menu.value) : USUAL_LIGHTS;
  const lights = levels.findLast((level) => level <= wanted) ?? levels[0];
  menu.replaceChildren(...levels.map((level) => new Option(String(level), String(level), false, level === lights)));
  find('#results').hidden = results.length === 0;

  const group = (/** @type {Comparison['groups'][number]} */ { reason, members }) =>
    element(
      'div',
      { className: 'group' },
      reason ? element('h2', {}, `Kept apart: ${reason}`) : '',
      ...(members.length > 1 ? devices(members, results, comparison, lights) : []),
      ...members.map((member) => single(member, results[member.index], comparison, lights, () => remove(member.index))),
    );
  find('#groups').replaceChildren(...comparison.groups.map(group));
}

/** @param {Member[]} members @param {Result[]} results @param {Comparison} comparison @param {number} lights */
function devices(members, results, comparison, lights) {
  const best = members.map(({ title, points }) => ({ title, points: points.filter((point) => point.lights === lights && point.is_best) }));
  const row = (/** @type {Member} */ { index, title, answer, points }) => {
    const { size, rows } = results[index];
    const time = (/** @type {string} */ family) =>
      rows.find((_, own) => points[own].lights === lights && points[own].is_best && points[own].family === family)?.ms;
    return [title, answer, size, ...comparison.families.map(([family]) => time(family)).map((ms) => (ms === undefined ? '–' : milliseconds(ms)))];
  };
  const sizes =
    new Set(members.map(({ index }) => results[index].size)).size > 1
      ? ' The devices drew at different sizes, so compare the ratios, and not the milliseconds.'
      : '';
  return [
    element('h2', {}, `${members.length} devices on ${sceneName(results[members[0].index].scene)}`),
    element(
      'p',
      { className: 'small' },
      `The quickest method of each kind within a FLIP error of ${comparison.most_error}, with ${lights} extra lights. A kind is missing if none of its rows was measured or accurate enough.${sizes}`,
    ),
    devicesChart(best),
    legend(comparison),
    table('The devices', ['Device', 'Does an atlas pay?', 'Size', ...comparison.families.map(([, name]) => `${name}, ms`)], members.map(row)),
  ];
}

/** @param {Member} member @param {Result} result @param {Comparison} comparison @param {number} lights @param {() => void} remove */
function single({ index, title, points }, result, comparison, lights, remove) {
  const { adapter, browser, date, scene, size, seconds, verdict, rows } = result;
  const plotted = points.map((point, own) => ({ ...point, flip: rows[own].flip })).filter((point) => point.lights === lights);
  const cells = rows.map(({ ms, spread, flip, samples }, own) => {
    const { name, lights: count, ratio } = points[own];
    return [name, String(count), milliseconds(ms), ratio.toFixed(2), spread === null ? '–' : percent(spread), flip.toFixed(3), String(samples)];
  });
  const note = `With ${lights} extra lights. A strong mark is the quickest of its kind within the dashed error.`;
  const save = () => download('suite.json', new Blob([JSON.stringify(result, null, 2)], { type: 'application/json' }));
  return element(
    'article',
    {},
    element('h2', { id: `result-${index}`, tabIndex: -1 }, title),
    element('p', { className: 'small' }, `It drew ${sceneName(scene)} at ${size}, on ${adapter}, in ${browser}. It ran for ${seconds} s on ${date}.`),
    element(
      'div',
      { className: 'findings' },
      element('ul', { className: 'verdict' }, ...verdict.map((sentence, own) => element('li', { className: own === 1 ? 'answer' : '' }, sentence))),
      plotted.length > 0
        ? element('figure', {}, errorAgainstTime(plotted, comparison.most_error), legend(comparison), element('figcaption', { className: 'small' }, note))
        : '',
    ),
    element(
      'details',
      {},
      element('summary', {}, `All ${rows.length} rows`),
      table(`The rows of result ${index + 1}`, ['Method', 'Lights', 'ms', 'Times forward’s', 'Spread', 'FLIP', 'Samples'], cells),
    ),
    element(
      'div',
      { className: 'controls' },
      element('button', { type: 'button', onclick: save }, 'Save JSON'),
      element('button', { type: 'button', onclick: remove }, 'Remove'),
    ),
  );
}
