// The tour's words and buttons. It needs no GPU: whoever makes it shows what a step is about.

import { colored, element, find, onClick, write } from '../dom.js';
import { clearErrors, showError } from '../messages.js';
import { showSource } from '../panels/source-dialog.js';
import { CHAPTERS, STEPS, findStep } from './steps.js';

export class TourPanel {
  #index = -1;
  #go;

  /**
   * @param {(name: string) => void} go Gets a step's name, or an empty one to leave the tour.
   * @param {() => void} [writeUrl] Brings the address bar up to date.
   */
  constructor(go, writeUrl) {
    // An iframe shares its history with the article around it.
    const ownsHistory = window.parent === window;
    this.#go = (/** @type {import('./steps.js').Step | undefined} */ step) => {
      clearErrors();
      if (ownsHistory && step !== STEPS[this.#index]) {
        writeUrl?.();
        history.pushState(history.state, '');
      }
      go(step?.name ?? '');
      writeUrl?.();
    };
    addEventListener('popstate', () => {
      const step = findStep(new URLSearchParams(location.search).get('tour') ?? '');
      if (step !== STEPS[this.#index]) go(step?.name ?? '');
    });
    for (const { title, steps } of CHAPTERS) {
      find('#tour-chapters').append(element('li', {}, element('button', { type: 'button', onclick: () => this.#go(steps[0]) }, title)));
    }
    onClick('#start-tour', () => {
      this.#go(STEPS[0]);
      find('#tour-next').focus({ preventScroll: true });
    });
    onClick('#tour-back', () => this.#go(STEPS[Math.max(this.#index - 1, 0)]));
    onClick('#tour-next', () => this.#go(STEPS[this.#index + 1]));
    onClick('#tour-leave', () => this.#go(undefined));
    addEventListener('keydown', (event) => this.#followClicker(event));
    find('#tour-source').addEventListener('click', (event) => {
      event.preventDefault();
      showSource(find('#tour-source', HTMLAnchorElement)).catch(showError);
    });
  }

  /** A presenter's clicker sends Page Up and Page Down. @param {KeyboardEvent} event */
  #followClicker(event) {
    const next = STEPS[this.#index + ({ PageDown: 1, PageUp: -1 }[event.key] ?? NaN)];
    const typing = event.target instanceof HTMLTextAreaElement || (event.target instanceof HTMLInputElement && event.target.type === 'text');
    // A figure shows one step, and leaves these keys to scroll its article.
    if (document.body.classList.contains('hosted')) return;
    if (this.#index < 0 || !next || typing || find('#source', HTMLDialogElement).open) return;
    event.preventDefault();
    this.#go(next);
  }

  /** @param {import('./steps.js').Step | undefined} step @param {boolean} onBuiltIn Whether the built-in scene is in sight. @param {Node[]} controls */
  show(step, onBuiltIn, controls = []) {
    const hadFocus = find('#tour').contains(document.activeElement);
    const isNew = STEPS[this.#index] !== step;
    this.#index = step ? STEPS.indexOf(step) : -1;
    document.body.classList.toggle('touring', Boolean(step));
    find('#tour').hidden = !step;
    if (isNew) find('#tour-controls').replaceChildren(...controls);
    if (!step) {
      if (hadFocus) find('#start-tour').focus();
      return;
    }

    write('#tour-sight', (onBuiltIn && step.sight) || '');
    if (!isNew) return;
    const place = this.#showPlace(step);
    write('#tour-title', document.body.classList.contains('hosted') ? step.title : `${place + 1}. ${step.title}`);
    write('#tour-text', step.text);
    write('#tour-task', step.task);
    write('#tour-next', step === STEPS.at(-1) ? 'Finish' : 'Next');
    write('#tour-source', `${step.shader}.wesl`);
    find('#tour-source', HTMLAnchorElement).href = `shaders/${step.shader}.wesl`;
    find('#tour-lab').hidden = !step.lab;
    find('#tour-lab a', HTMLAnchorElement).href = `lab.html#v=1&example=${step.lab ?? 'pack'}`;
    // On a phone, the last step's words were scrolled under the pictures.
    if (find('#tour-title').getBoundingClientRect().top < find('.stage').getBoundingClientRect().bottom) find('#tour-title').scrollIntoView();
    if (hadFocus && !find('#tour').contains(document.activeElement)) find('#tour-next').focus({ preventScroll: true });
  }

  /** Marks the step's chapter, and lists that one's steps. Returns its place among them. @param {import('./steps.js').Step} step */
  #showPlace(step) {
    const chapter = CHAPTERS.findIndex(({ steps }) => steps.includes(step));
    find('#tour-chapters')
      .querySelectorAll('button')
      .forEach((button, index) => (button.ariaCurrent = index === chapter ? 'true' : null));
    const { steps } = CHAPTERS[chapter];
    const items = steps.map((own, index) => {
      const label = `${index + 1}. ${own.title}`;
      const button = element('button', {
        type: 'button',
        title: label,
        ariaLabel: label,
        ariaCurrent: own === step ? 'step' : null,
        onclick: () => this.#go(own),
      });
      return element('li', {}, colored(button, own.stage));
    });
    find('#tour-steps').replaceChildren(...items);
    return steps.indexOf(step);
  }
}
