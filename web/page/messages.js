// Errors, warnings and progress.

import { announce } from './announcements.js';
import { element, find, onClick, write } from './dom.js';

/** @typedef {{text: string} & Partial<import('../api.js').WarningKind>} Warning */

const MOST_WARNINGS = 3;

const alert = find('[role="alert"]');
/** @type {string[]} */
let errors = [];
/** @type {Warning[]} */
let warnings = [];
/** The page's own warning, beside those of the renderer. */
let notice = '';
/** @type {Set<string>} */
const dismissed = new Set();

const undismissed = () => [{ text: notice }, ...warnings].filter((warning) => warning.text && !dismissed.has(identify(warning)));

function update() {
  const fresh = undismissed();
  const more = fresh.length > MOST_WARNINGS ? [`There are ${fresh.length - MOST_WARNINGS} more warnings.`] : [];
  const lines = [
    ...errors.map((text) => element('p', {}, text)),
    ...[...fresh.slice(0, MOST_WARNINGS).map(({ text }) => text), ...more].map((text) => element('p', { className: 'warning' }, text)),
  ];
  if (lines.map((line) => line.textContent).join('') !== alert.textContent) alert.replaceChildren(...lines);
  find('#dismiss').hidden = lines.length === 0;
}

/** A warning about a frame comes back with other numbers in the next. @param {Warning} warning */
const identify = ({ text, kind, setting }) => (kind && !setting ? kind : text);

/** @param {unknown} error */
export const isCancelled = (error) => error instanceof Error && error.name === 'AbortError';

/** @param {unknown} error */
export function showError(error) {
  if (isCancelled(error)) return;
  const text = error instanceof Error ? error.message : String(error);
  if (!errors.includes(text)) announce('error', text);
  errors = [...errors.filter((other) => other !== text), text];
  update();
}

export function clearErrors() {
  errors = [];
  update();
}

/** For another scene, or the same one opened anew. */
export function forgetDismissed() {
  dismissed.clear();
}

/** @param {Warning[]} current */
export function showWarnings(current) {
  warnings = current;
  update();
}

/** @param {string} text Empty for none. */
export function showNotice(text) {
  notice = text;
  update();
}

onClick('#dismiss', () => {
  for (const warning of undismissed().slice(0, MOST_WARNINGS)) {
    dismissed.add(identify(warning));
  }
  clearErrors();
});

/** The latest of them is shown. @type {Task[]} */
const tasks = [];

/** Something that takes a while, and may be cancelled. */
export class Task {
  #cancel;

  /** @param {string} text @param {() => void} [cancel] */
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
    find('#cancel').hidden = !Task.#cancellable;
  }

  end() {
    if (tasks.includes(this)) tasks.splice(tasks.indexOf(this), 1);
    find('#progress').hidden = tasks.length === 0;
  }

  /** A step that cannot be cancelled may be part of a task that can. */
  static get #cancellable() {
    return tasks.filter((task) => task.#cancel).at(-1);
  }

  static {
    onClick('#cancel', () => {
      const task = Task.#cancellable;
      if (task) task.#cancel?.();
    });
  }
}
