// Joins the renderer's and the page's tables of ignored settings, and decides which warnings the user sees.

import { ignoredByPage } from './rules.js';
import { comparedSettings, frameSettings } from '../frames/shot.js';

/** @typedef {import('../engine.js').Values} Values */
/** @typedef {import('./state.js').State} State */
/** @typedef {import('../messages.js').Warning} Warning */
/** @typedef {Pick<import('../../api.js').Figures, 'warnings' | 'warning_kinds'>} Warned */

/** @param {Warned} report @returns {Warning[]} */
export const warningsOf = ({ warnings, warning_kinds: kinds }) => warnings.map((text) => ({ text, ...kinds[text] }));

/** The inverse of `warningsOf`. @param {Warning[]} warnings @returns {Warned} */
export const reportOf = (warnings) => ({
  warnings: warnings.map(({ text }) => text),
  warning_kinds: Object.fromEntries(warnings.flatMap(({ text, kind, setting }) => (kind ? [[text, { kind, ...(setting && { setting }) }]] : []))),
});

/** The setting that a warning calls ignored, if it is that kind of warning. @param {Warning} warning */
const ignoredName = ({ kind, setting }) => (kind === 'ignored' ? setting : undefined);

/** @param {State} state */
function consultTables(state) {
  const { values } = state;
  const settings = frameSettings(state);
  const byRenderer = state.effective(settings).ignored;
  const byCompared = values.compare ? state.effective(comparedSettings(values, settings)).ignored : undefined;
  // The compared frame never gets these settings, so it cannot be using them.
  const withheld = ['packer', 'reuse', ...(values.compare_holds ? ['holds'] : [])];
  const usedByCompared = Object.keys(byRenderer).filter((name) => byCompared && !(name in byCompared) && !withheld.includes(name));
  return { byRenderer, usedByCompared, byPage: ignoredByPage(state, byRenderer) };
}

/** The settings that have no effect whatever their value, each with the sentence that says why. @param {State} state @returns {Values} */
export function ignoredSettings(state) {
  const { byRenderer, usedByCompared, byPage } = consultTables(state);
  return Object.fromEntries([
    ...Object.entries(byRenderer).filter(([name]) => !usedByCompared.includes(name)),
    ...[...byPage].filter(([, { dims }]) => dims).map(([name, { warning }]) => [name, warning]),
  ]);
}

/** Whether the value is the user's, rather than one that the page supplies or is animating. @param {State} state @param {string} name */
function isUsersChoice(state, name) {
  const animated = (name === 'time' && state.isOn('play')) || (name === 'progress' && state.isOn('replay'));
  return Boolean(state.chosen[name]) && !animated;
}

/**
 * Returns a filter for the renderer's warnings. It drops those about a value that the page supplied, that the compared
 * frame uses, or that the page's own table explains.
 *
 * @param {State} state
 * @returns {(warning: Warning) => boolean}
 */
export function concernsUser(state) {
  const { usedByCompared, byPage } = consultTables(state);
  return (warning) => {
    const name = ignoredName(warning);
    return !name || (isUsersChoice(state, name) && !usedByCompared.includes(name) && !byPage.has(name));
  };
}

/**
 * The warnings to show. Those about ignored settings come last, so that they never hide one about the picture.
 *
 * @param {State} state
 * @param {Warning[]} own The main frame's warnings.
 * @param {Warning[]} [compared] The compared frame's. A setting that both frames ignore is already named in `own`.
 */
export function warningsFor(state, own, compared = []) {
  const ofPage = [...consultTables(state).byPage].filter(([name]) => isUsersChoice(state, name) && state.values[name] !== state.defaults[name]);
  /** @type {Warning[]} */
  const all = [
    ...[...own, ...compared].filter((warning) => !ignoredName(warning)),
    ...ofPage.map(([setting, { warning: text }]) => ({ text, kind: /** @type {const} */ ('ignored'), setting })),
    ...own.filter(ignoredName).filter(concernsUser(state)),
  ];
  return [...new Map(all.map((warning) => [warning.text, warning])).values()];
}
