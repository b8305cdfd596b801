// An exercise: its task, the student's code, and the smallest case that it fails.

import { element, find, onClick, write } from '../page/dom.js';
import { numberLines, readable, replaceText } from '../page/panels/code-field.js';
import { showFigure } from './figure.js';
import { fragmentOf } from './link.js';
import { runExercise } from './runner.js';
import { changeWork, readWork } from './saved-work.js';
import { fillTable } from '../page/panels/table.js';

export class ExerciseView {
  #engine;
  #exercise;
  #seed = '';
  #field = find('#code', HTMLTextAreaElement);
  /** Counts the changes, so that a verdict on older code is dropped. */
  #changes = 0;

  /** @param {import('./engine.js').Engine} engine */
  constructor(engine) {
    this.#engine = engine;
    this.#exercise = engine.exercises[0];
    this.#field.addEventListener('input', () => this.#save());
    this.#field.addEventListener('keydown', (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && this.#run());
    onClick('#run', () => this.#run());
    onClick('#restart', () => this.#replace(this.#exercise.starter));
    onClick('#take-code', () => {
      this.#replace(find('#offer pre').textContent ?? '');
      find('#offer').hidden = true;
    });
  }

  /** Throws, and changes nothing, if the link is bad. @param {import('./link.js').Link} link */
  show({ exercise: name, code = '', seed = '' }) {
    const { exercises } = this.#engine;
    const exercise = exercises.find((own) => own.name === name);
    if (!exercise) throw new Error(`There is no exercise "${name.slice(0, 40)}". Use one of ${exercises.map((own) => own.name).join(', ')}.`);
    [this.#exercise, this.#seed] = [exercise, seed];
    write('#exercise-title', `${exercises.indexOf(exercise) + 1}. ${exercise.title}`);
    write('#task', exercise.task);
    find('#explanation', HTMLAnchorElement).href = fragmentOf({ example: exercise.lesson[0], step: exercise.lesson[1], seed });
    this.#field.value = readable(readWork().code[name] ?? exercise.starter);
    write('#offer pre', readable(code));
    find('#offer').hidden = !code || readable(code) === this.#field.value;
    this.#report('');
  }

  /** @param {string} code */
  #replace(code) {
    replaceText(this.#field, code);
    this.#save();
  }

  #save() {
    changeWork(({ code }) => (code[this.#exercise.name] = this.#field.value));
    // The failing case stays in view while the student mends it.
    this.#report(find('#failure').hidden ? '' : 'This text has not run yet. The case below is from the last run.', { keepsCase: true });
  }

  /** @param {string} text @param {{outcome?: 'passed' | 'failed', line?: number, keepsCase?: boolean}} [details] */
  #report(text, { outcome, line, keepsCase } = {}) {
    this.#changes++;
    write('#verdict', text);
    find('#verdict').className = outcome ?? '';
    if (!keepsCase) find('#failure').hidden = true;
    numberLines(this.#field, line);
    if (outcome) find('#verdict').scrollIntoView({ block: 'nearest' });
  }

  async #run() {
    const code = readable(this.#field.value);
    if (code !== this.#field.value) this.#field.value = code;
    this.#save();
    this.#report('It is running.', { keepsCase: true });
    const changes = this.#changes;
    try {
      const { passed, message, failure } = await runExercise(this.#engine, this.#exercise.name, code, this.#seed);
      if (changes !== this.#changes) return;
      this.#report(message, { outcome: passed ? 'passed' : 'failed' });
      if (failure) showFailure(failure);
    } catch (error) {
      const { message, line } = /** @type {Error & {line?: number}} */ (error);
      if (changes === this.#changes) this.#report(message, { outcome: 'failed', line });
    }
  }
}

/** @param {NonNullable<import('./engine.js').Verdict['failure']>} failure */
function showFailure({ table: { given, asked, rows }, answers, figures }) {
  ['#found', '#expected'].forEach((holder, index) => showFigure(find(holder), figures[index]));
  const cells = (/** @type {string[]} */ row, /** @type {number} */ index) =>
    row.map((text, column) => {
      if (column < given.length) return text;
      const found = answers[index]?.[column - given.length];
      return element('td', { className: found === text ? 'asked' : 'asked wrong' }, found === text ? text : `${found}, but should be ${text}`);
    });
  fillTable(find('#failing-case'), [...given, ...asked], rows.map(cells));
  find('#failure').hidden = false;
}
