// A step's table with its answers hidden: the student fills it in, and is told which cells are wrong.

import { element, find, write } from '../page/dom.js';
import { changeWork, readWork } from './saved-work.js';
import { answersOf, isRight } from './cells.js';

const MOST_NAMED = 4;

export class Quiz {
  /** @type {HTMLInputElement[]} */
  #fields = [];
  /** @type {string[]} */
  #answers = [];
  #key = '';

  /** @param {(isSolved: boolean) => void} hear */
  constructor(hear) {
    find('#answers').addEventListener('submit', (event) => {
      event.preventDefault();
      hear(this.#check());
    });
    find('#answers').addEventListener('input', ({ target }) => {
      /** @type {HTMLElement} */ (target).ariaInvalid = null;
      changeWork(({ tables }) => (tables[this.#key] = this.#fields.map(({ value }) => value)));
    });
  }

  /** Returns what makes the field of each asked cell. @param {string} key The link to the step, or empty for no quiz. @param {import('./engine.js').Table} table */
  start(key, table) {
    [this.#key, this.#answers, this.#fields] = [key, answersOf(table), []];
    const typed = (key && readWork().tables[key]) || [];
    find('#check').hidden = !key;
    write('#marks', '');
    return (/** @type {number} */ row, /** @type {number} */ column) => {
      const ariaLabel = `${table.asked[column]}, for ${table.given[0].toLowerCase()} ${table.rows[row][0]}`;
      const field = element('input', { type: 'text', autocapitalize: 'off', ariaLabel, value: typed[this.#fields.length] ?? '' });
      this.#fields.push(field);
      return field;
    };
  }

  #check() {
    const filled = this.#fields.filter(({ value }) => value.trim());
    this.#fields.forEach((field, index) => (field.ariaInvalid = field.value.trim() ? String(!isRight(field.value, this.#answers[index])) : null));
    const [wrong, empty] = [filled.filter(({ ariaInvalid }) => ariaInvalid === 'true'), this.#fields.length - filled.length];
    const more = wrong.length > MOST_NAMED ? `; and ${wrong.length - MOST_NAMED} more` : '';
    const named = wrong.slice(0, MOST_NAMED).map(({ ariaLabel }) => ariaLabel);
    const sentences = [
      wrong.length > 0
        ? `${wrong.length === 1 ? 'This cell is' : 'These cells are'} wrong: ${named.join('; ')}${more}.`
        : empty > 0
          ? 'No cell is wrong so far.'
          : 'All cells are right.',
      empty > 0 ? `${empty} ${empty === 1 ? 'is' : 'are'} still empty.` : '',
    ];
    write('#marks', sentences.join(' ').trim());
    return wrong.length + empty === 0;
  }
}
