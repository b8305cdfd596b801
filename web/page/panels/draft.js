// Keeps the user's own shader across reloads. Each tab has its own, and a figure in an article has none.

const KEY = 'fastatlas-shader';

/** @typedef {{text?: string, ran?: string}} Draft What the editor holds, and the last shader that the user ran from it. */

/** @returns {Draft} */
export function readDraft() {
  try {
    const { text, ran } = JSON.parse(sessionStorage.getItem(KEY) ?? '{}');
    return { text: typeof text === 'string' ? text : undefined, ran: typeof ran === 'string' ? ran : undefined };
  } catch {
    return {};
  }
}

/** @param {Draft} changes */
export function saveDraft(changes) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...readDraft(), ...changes }));
  } catch {
    // A browser may refuse a page its storage. The editor works without it.
  }
}
