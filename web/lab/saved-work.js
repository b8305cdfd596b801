// A student's work: in the browser's storage, and as the file that is handed in. Both have one format.

import { showErrors } from './alert.js';

/**
 * @typedef {object} Work
 * @property {number} lab The format's version.
 * @property {string} name
 * @property {Record<string, string>} code By exercise.
 * @property {Record<string, string[]>} tables The asked cells, row by row, by the link to their step.
 */

const [KEY, VERSION] = ['fastatlas-lab', 1];
export const MOST_FILE_BYTES = 4 << 20;

/** What is in use while the storage refuses it. @type {Work} */
let unsaved = { lab: VERSION, name: '', code: {}, tables: {} };
let isStored = true;

/** An error starts in lower case, so that a file's name can go before it. @param {string} text @returns {Work} */
export function parseWork(text) {
  let work;
  try {
    work = JSON.parse(text);
  } catch {
    // It is named below, as JSON of another kind is.
  }
  if (typeof work?.lab !== 'number') throw new Error('it is not the lab’s work, or it is damaged. Ask for the file from “Save my work”.');
  if (work.lab !== VERSION) throw new Error(`it is of version ${work.lab}, and this lab reads version ${VERSION}. Open it where it was made.`);
  const isText = (/** @type {unknown} */ value) => typeof value === 'string';
  const [code, tables] = [Object.entries(work.code ?? {}), Object.entries(work.tables ?? {})];
  if (!code.every(([, own]) => isText(own)) || !tables.every(([, cells]) => Array.isArray(cells) && cells.every(isText))) {
    throw new Error('it has been changed by another program. Ask for the file from “Save my work”.');
  }
  return { lab: VERSION, name: isText(work.name) ? work.name : '', code: Object.fromEntries(code), tables: Object.fromEntries(tables) };
}

/** From the storage each time, since another tab may have changed it. */
export function readWork() {
  try {
    const stored = isStored && localStorage.getItem(KEY);
    return stored ? parseWork(stored) : unsaved;
  } catch {
    // What cannot be read may be a later version's, so it is left as it is.
    giveUpStorage();
    return unsaved;
  }
}

/** @param {(work: Work) => void} change */
export function changeWork(change) {
  change((unsaved = readWork()));
  try {
    if (isStored) localStorage.setItem(KEY, JSON.stringify(unsaved));
  } catch {
    giveUpStorage();
  }
}

function giveUpStorage() {
  isStored = false;
  // After whatever is being shown, which clears the messages.
  queueMicrotask(() => showErrors('This browser does not let the lab keep your work. Choose “Hand in and mark”, and save it before you leave.'));
}
