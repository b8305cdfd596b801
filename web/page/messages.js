// Errors, warnings and progress.

import { element, find, onClick, write } from './dom.js';

const MOST_WARNINGS = 3;

const alert = find('[role="alert"]');
/** @type {string[]} */
let errors = [];
/** @type {string[]} */
let warnings = [];
/** @type {Set<string>} */
const dismissed = new Set();

function update() {
  const fresh = warnings.filter((warning) => !dismissed.has(gist(warning)));
  const more = fresh.length > MOST_WARNINGS ? [`There are ${fresh.length - MOST_WARNINGS} more warnings.`] : [];
  const lines = [
    ...errors.map((text) => element('p', {}, text)),
    ...[...fresh.slice(0, MOST_WARNINGS), ...more].map((text) => element('p', { className: 'warning' }, text)),
  ];
  if (lines.map((line) => line.textContent).join('') !== alert.textContent) alert.replaceChildren(...lines);
  find('#dismiss').hidden = lines.length === 0;
}

/** A warning about a frame comes back with other numbers in the next. @param {string} warning */
const gist = (warning) => warning.replace(/^\D{0,16}\d+ /, '');

/** @param {unknown} error */
export function showError(error) {
  if (error instanceof Error && error.name === 'AbortError') return;
  const text = error instanceof Error ? error.message : String(error);
  errors = [...errors.filter((other) => other !== text), text];
  update();
}

export function clearErrors() {
  errors = [];
  update();
}

/** @param {string[]} current */
export function showWarnings(current) {
  warnings = current;
  update();
}

onClick('#dismiss', () => {
  for (const warning of warnings.filter((other) => !dismissed.has(gist(other))).slice(0, MOST_WARNINGS)) {
    dismissed.add(gist(warning));
  }
  clearErrors();
});

/** The latest of them is shown. @type {Task[]} */
const tasks = [];

/** Something that takes a while, and can be cancelled. */
export class Task {
  #cancel;

  /** @param {string} text @param {() => void} cancel */
  constructor(text, cancel) {
    this.#cancel = cancel;
    tasks.push(this);
    this.report(text);
  }

  /** @param {string} text @param {number} [share] Left out if it is not known. */
  report(text, share) {
    if (tasks.at(-1) !== this) return;
    const bar = find('#progress progress', HTMLProgressElement);
    if (share === undefined || !Number.isFinite(share)) bar.removeAttribute('value');
    else bar.value = share;
    write('#progress-text', text);
    find('#progress').hidden = false;
  }

  end() {
    if (tasks.includes(this)) tasks.splice(tasks.indexOf(this), 1);
    find('#progress').hidden = tasks.length === 0;
  }

  static {
    onClick('#cancel', () => {
      const task = tasks.at(-1);
      if (task) task.#cancel();
    });
  }
}
