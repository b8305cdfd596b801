// Saves a student's work as one file, and marks such files again for the teacher.

import { download, element, find, onClick } from '../page/dom.js';
import { readable } from '../page/panels/code-field.js';
import { showErrors } from './alert.js';
import { fragmentOf, readLink } from './link.js';
import { GpuFault, runExercise } from './runner.js';
import { MOST_FILE_BYTES, changeWork, parseWork, readWork } from './saved-work.js';
import { fillTable } from '../page/panels/table.js';
import { answersOf, isRight } from './cells.js';

/** @typedef {import('./saved-work.js').Work} Work */
/** @typedef {{title: string, link?: string, right: number, all: number}} TableMark */
/** @typedef {{file: string, work: Work, tables: TableMark[], verdicts: Record<string, {passed: boolean, message: string}>}} Submission */

/** A class's homework has a few, and each takes a moment to mark. */
const MOST_TABLES = 200;

export class MarkingView {
  #engine;
  /** @type {Submission[]} */
  #submissions = [];

  /** @param {import('./engine.js').Engine} engine */
  constructor(engine) {
    this.#engine = engine;
    const [student, picker] = [find('#student', HTMLInputElement), find('#work-files', HTMLInputElement)];
    student.addEventListener('input', () => changeWork((work) => (work.name = student.value)));
    onClick('#hand-in', () => {
      const work = readWork();
      const name = ['fastatlas-lab', ...(work.name.match(/[\p{L}\p{N}]+/gu) ?? [])].join('-').slice(0, 80);
      download(`${name}.json`, new Blob([JSON.stringify(work, null, 2)], { type: 'application/json' }));
    });
    onClick('#pick-work', () => picker.click());
    picker.addEventListener('change', () => this.open([...(picker.files ?? [])]).finally(() => (picker.value = '')));
    onClick('#mark-all', () => this.#markAll());
    onClick('#save-marks', () => download('marks.csv', new Blob([csv(this.#marks())], { type: 'text/csv' })));
  }

  show() {
    find('#student', HTMLInputElement).value = readWork().name;
  }

  /** A bad file is named, and the others open. No code runs. @param {File[]} files */
  async open(files) {
    const errors = [];
    for (const file of files) {
      try {
        if (file.size > MOST_FILE_BYTES) throw new Error('it is over 4 MiB, which no work of the lab is. Ask for the file from “Save my work”.');
        const work = parseWork(this.#engine.decode(await file.arrayBuffer()));
        if (Object.keys(work.tables).length > MOST_TABLES) throw new Error(`it has over ${MOST_TABLES} tables. Ask for one with only the homework's.`);
        const isKnown = this.#submissions.some((other) => other.file === file.name && JSON.stringify(other.work) === JSON.stringify(work));
        const tables = Object.entries(work.tables).map((entry) => this.#markTable(...entry));
        if (!isKnown) this.#submissions.push({ file: file.name, work, tables, verdicts: {} });
      } catch (error) {
        errors.push(`${file.name} cannot be marked: ${/** @type {Error} */ (error).message}`);
      }
    }
    showErrors(...errors);
    this.#list();
  }

  /** @param {string} fragment @param {string[]} typed @returns {TableMark} */
  #markTable(fragment, typed) {
    try {
      const link = readLink(fragment);
      const { steps, index, step } = this.#engine.lesson(link);
      const answers = answersOf(step.table);
      const input = link.input ? 'an input of its own' : link.seed ? `the seed “${link.seed}”` : 'the usual input';
      const right = answers.filter((answer, cell) => isRight(typed[cell] ?? '', answer)).length;
      return { title: `${steps[index][1]}, on ${input}`, link: fragmentOf(link), right, all: answers.length };
    } catch {
      return { title: 'A table of no step', right: 0, all: 0 };
    }
  }

  async #markAll() {
    const button = find('#mark-all');
    if (button.ariaDisabled === 'true') return;
    button.ariaDisabled = 'true';
    // Cases that no student has seen, so that answers cannot be listed in the code.
    const seed = String(Math.random());
    try {
      for (const { work, verdicts } of this.#submissions) {
        for (const { name } of this.#engine.exercises.filter((own) => work.code[own.name] !== undefined && !verdicts[own.name])) {
          verdicts[name] = await runExercise(this.#engine, name, readable(work.code[name]), seed).catch((error) => {
            if (error instanceof GpuFault) throw error;
            return { passed: false, message: error.message };
          });
          this.#list();
        }
      }
    } catch (error) {
      showErrors(error);
    }
    button.ariaDisabled = null;
  }

  /** The titles come first. */
  #marks() {
    const { exercises } = this.#engine;
    const row = (/** @type {Submission} */ { file, work, tables, verdicts }) => [
      work.name || 'No name',
      file,
      ...exercises.map(({ name }) => (work.code[name] === undefined ? 'not tried' : !verdicts[name] ? 'not run' : verdicts[name].passed ? 'passed' : 'failed')),
      ...[tables.reduce((sum, { right }) => sum + right, 0), tables.reduce((sum, { all }) => sum + all, 0)].map(String),
    ];
    return [['Student', 'File', ...exercises.map(({ title }) => title), 'Right cells', 'All cells'], ...this.#submissions.map(row)];
  }

  #list() {
    const [titles, ...rows] = this.#marks();
    fillTable(find('#class-marks'), titles, rows);
    for (const part of ['#marks-box', '#mark-all', '#save-marks']) find(part).hidden = rows.length === 0;
    const opened = [...find('#handed-in').querySelectorAll('details')].map(({ open }) => open);
    find('#handed-in').replaceChildren(...this.#submissions.map((submission, index) => this.#details(submission, opened[index])));
  }

  /** @param {Submission} submission @param {boolean} [open] */
  #details({ file, work, tables, verdicts }, open = false) {
    const code = this.#engine.exercises
      .filter(({ name }) => work.code[name] !== undefined)
      .flatMap(({ name, title }) => [
        element('h3', {}, title),
        element('pre', { tabIndex: 0 }, readable(work.code[name])),
        element('p', {}, verdicts[name]?.message ?? 'It has not run.'),
      ]);
    const marks = tables.map(({ title, link, right, all }) =>
      element('li', {}, link ? element('a', { href: link }, title) : title, `: ${right} of ${all} cells are right.`),
    );
    const adopt = () => {
      if (!confirm('Replace your own code and tables with those that this file has?')) return;
      changeWork((own) => Object.assign(own, { name: work.name, code: { ...own.code, ...work.code }, tables: { ...own.tables, ...work.tables } }));
      this.show();
    };
    const button = element('button', { type: 'button', onclick: adopt }, 'Go on with this as my own work');
    return element('details', { open }, element('summary', {}, `${work.name || 'No name'} (${file})`), ...code, element('ul', {}, ...marks), button);
  }
}

/** A spreadsheet would run a student's name that starts as a formula does. The mark makes Excel read UTF-8. @param {string[][]} rows */
const csv = (rows) =>
  `\ufeff${rows.map((row) => row.map((cell) => `"${cell.replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`).join(',')).join('\r\n')}\r\n`;
