// A worked example: its step's figure, words and table, and the input that the reader edits.

import { copyWith, download, element, find, onClick, write } from '../page/dom.js';
import { showSource } from '../page/panels/source-dialog.js';
import { showErrors } from './alert.js';
import { offerDragging, showFigure } from './figure.js';
import { fragmentOf } from './link.js';
import { Quiz } from './quiz.js';
import { fillTable } from '../page/panels/table.js';

/** @typedef {import('./link.js').Link} Link */

const BOXES = 'Each line is a box’s width and height, in pixels. Edit them, or drop a CSV file on the page.';
/** @type {Record<string, string>} */
const INPUT_HELP = {
  charts: 'Each line is a visible triangle, as three of the figure’s letters. Triangles are numbered from 0.',
  box: 'Each line is a corner: how far it lies to the right, up and ahead of the eye. With this camera, those are its clip coordinates x, y and w. You can also drag the triangle or a corner.',
  order: BOXES,
  pack: BOXES,
};
const MOST_FILE_BYTES = 1 << 20;

export class ExampleView {
  #engine;
  #go;
  /** @type {Link} */
  #link = {};
  /** @type {import('./engine.js').Lesson | undefined} */
  #lesson;
  #figure = '';
  #input = find('#input', HTMLTextAreaElement);
  #quiz = new Quiz((isSolved) => this.#reveal(isSolved));

  /** @param {import('./engine.js').Engine} engine @param {import('./main.js').Go} go */
  constructor(engine, go) {
    this.#engine = engine;
    this.#go = go;
    const value = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (find(`#${name}`)).value;
    find('#atlas').append(...Array.from({ length: 11 }, (_, octave) => new Option(String(8 << octave))));
    onClick('#back', () => this.#turn(-1));
    onClick('#next', () => this.#turn(1));
    find('#step').addEventListener('change', () => go({ ...this.#link, step: value('step') }, 'push'));
    // The whole text is often selected and deleted before another is typed, which must not bring the usual input back.
    this.#input.addEventListener('input', () => this.#input.value.trim() && this.#edit({ input: this.#input.value, seed: '' }));
    find('#seed').addEventListener('input', () => this.#edit({ seed: value('seed'), input: '', candidate: '' }));
    find('#atlas').addEventListener('change', () => this.#edit({ atlas: value('atlas') }));
    find('#scales').addEventListener('input', () => this.#edit({ scales: value('scales'), candidate: '' }));
    find('#candidate').addEventListener('input', () => this.#edit({ candidate: value('candidate') }));
    find('#hide').addEventListener('change', () => this.#edit({ hide: find('#hide', HTMLInputElement).checked ? '1' : '' }));
    offerDragging(
      find('#figure'),
      () => this.#lesson?.input ?? '',
      (input) => {
        this.#input.value = input;
        this.#edit({ input, seed: '' });
      },
    );
    const picker = find('#boxes', HTMLInputElement);
    onClick('#pick-boxes', () => picker.click());
    picker.addEventListener('change', () => this.openBoxes(picker.files?.[0]).finally(() => (picker.value = '')));
    onClick('#save-figure', () => download(`${this.#link.example}-${this.#stepName()}.svg`, new Blob([this.#figure], { type: 'image/svg+xml' })));
    onClick('#copy-link', () => this.#copyLink());
    find('#shader').addEventListener('click', (event) => {
      event.preventDefault();
      showSource(find('#shader', HTMLAnchorElement)).catch(showErrors);
    });
    // A presenter's clicker sends these.
    addEventListener('keydown', (event) => {
      const by = { PageDown: 1, PageUp: -1 }[event.key];
      if (!by || find('#example').hidden || event.target === this.#input || find('#source', HTMLDialogElement).open) return;
      event.preventDefault();
      this.#turn(by);
    });
  }

  /** Throws, and changes nothing, if the link is bad. @param {Link} link */
  show(link) {
    const { steps, index, step, input, warnings } = (this.#lesson = this.#engine.lesson(link));
    this.#link = link;
    write('#step-title', `${index + 1}. ${steps[index][1]}`);
    find('#step').replaceChildren(...steps.map(([name, title], own) => new Option(`${own + 1}. ${title}`, name, false, own === index)));
    // A disabled button would lose the keyboard's focus.
    find('#back').ariaDisabled = String(index === 0);
    find('#next').ariaDisabled = String(index === steps.length - 1);
    write('#rule', step.rule);
    write('#departure', step.departure && `Beside the paper: ${step.departure}`);
    write('#shader', `${step.shader[1]} in ${step.shader[0]}.wesl`);
    find('#shader', HTMLAnchorElement).href = `shaders/${step.shader[0]}.wesl#${step.shader[1]}`;
    write('#input-help', INPUT_HELP[link.example]);
    write('#warnings', warnings.join(' '));
    for (const control of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('[data-of]')))
      control.hidden = !control.dataset.of?.includes(link.example);
    const fields = { input, atlas: link.atlas || '32', scales: link.scales, candidate: link.candidate, seed: link.seed };
    for (const [name, text = ''] of Object.entries(fields)) {
      const field = /** @type {HTMLInputElement} */ (find(`#${name}`));
      if (field.value !== text) field.value = text;
    }

    const hides = Boolean(link.hide) && !['0', 'false'].includes(link.hide);
    find('#hide', HTMLInputElement).checked = hides;
    const { given, asked, rows } = step.table;
    const fieldFor = this.#quiz.start(hides ? fragmentOf({ ...link, step: this.#stepName(), hide: '', box: '' }) : '', step.table);
    const cells = (/** @type {string[]} */ row, /** @type {number} */ own) =>
      row.map((text, column) => (column < given.length ? text : element('td', { className: 'asked' }, hides ? fieldFor(own, column - given.length) : text)));
    fillTable(find('#numbers'), [...given, ...asked], rows.map(cells));
    const followed = given[0] === 'Box' ? rows.findIndex(([box]) => box === link.box) : -1;
    const row = find('#numbers tbody').children[followed];
    row?.classList.add('followed');
    if (row instanceof HTMLElement) find('#answers .scrolls').scrollTop = row.offsetTop - 100;
    this.#reveal(!hides);
  }

  /** @param {File | undefined} file */
  async openBoxes(file) {
    if (!file) return;
    try {
      if (file.size > MOST_FILE_BYTES) throw new Error('It is over 1 MiB. Give a list of fewer boxes.');
      const input = this.#engine.decode(await file.arrayBuffer());
      if (!input.trim()) throw new Error('It is empty. Write each box as width,height, on a line of its own.');
      const link = { ...(['order', 'pack'].includes(this.#link.example) ? this.#link : { example: 'pack' }), input, seed: '', box: '' };
      this.#engine.lesson(link);
      this.#go(link, 'push');
    } catch (error) {
      showErrors(`${file.name} cannot be used. ${/** @type {Error} */ (error).message}`);
    }
  }

  #stepName() {
    return this.#lesson?.steps[this.#lesson.index][0] ?? '';
  }

  /** The step's figure and its outcome would give its answers away. @param {boolean} isShown */
  #reveal(isShown) {
    if (!this.#lesson) return;
    this.#figure = isShown ? this.#lesson.figure : this.#lesson.figure_before;
    showFigure(find('#figure'), this.#figure);
    write('#outcome', isShown ? this.#lesson.step.outcome : 'Fill in the table. The figure shows how things stand before this step.');
  }

  /** @param {number} by */
  #turn(by) {
    const step = this.#lesson?.steps[this.#lesson.index + by]?.[0];
    if (step) this.#go({ ...this.#link, step }, 'push');
  }

  /** @param {Link} changes */
  #edit(changes) {
    const link = { ...this.#link, ...changes };
    try {
      // A mesh that has lost triangles has lost their steps too.
      const { steps } = this.#engine.lesson({ ...link, step: '' });
      this.#go({ ...link, step: !link.step || steps.some(([name]) => name === link.step) ? link.step : steps[steps.length - 1][0] }, 'replace');
    } catch (error) {
      showErrors(error);
    }
  }

  async #copyLink() {
    await copyWith(find('#copy-link'), new URL(fragmentOf(this.#link), location.href).href, 'Copy the address bar');
  }
}
