// Fills a table with text.

import { element } from '../dom.js';

/**
 * @param {HTMLElement} table
 * @param {string[]} titles
 * @param {(string | HTMLTableCellElement)[][]} rows The first cell of each heads it.
 */
export function fillTable(table, titles, rows) {
  const cell = (/** @type {string | HTMLTableCellElement} */ own, /** @type {number} */ column) =>
    typeof own !== 'string' ? own : column === 0 ? element('th', { scope: 'row' }, own) : element('td', {}, own);
  table.replaceChildren(
    element('thead', {}, element('tr', {}, ...titles.map((title) => element('th', { scope: 'col' }, title)))),
    element('tbody', {}, ...rows.map((row) => element('tr', {}, ...row.map(cell)))),
  );
}
