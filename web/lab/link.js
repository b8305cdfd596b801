// The lab's links. All is in the fragment, which has room for a frame's boxes. `docs/teaching.md` has the format.

/** @typedef {Record<string, string>} Link */

const VERSION = '1';
const NAMES = ['example', 'step', 'input', 'seed', 'atlas', 'scales', 'rate', 'candidate', 'box', 'hide', 'exercise', 'code', 'view'];
const MOST_LETTERS = 1 << 20;

/** @param {string} fragment @returns {Link} */
export function readLink(fragment) {
  if (fragment.length > MOST_LETTERS) throw new Error('The link is over 1 MiB long. Give a smaller input.');
  const given = new URLSearchParams(fragment.replace(/^#/, ''));
  const version = given.get('v') ?? VERSION;
  if (version !== VERSION) throw new Error(`The link is of version ${version.slice(0, 20)}, and this lab reads version ${VERSION}. Open it where it was made.`);
  return Object.fromEntries([...given].filter(([name]) => NAMES.includes(name)));
}

/** Empty values are left out. @param {Link} link */
export function fragmentOf(link) {
  const pairs = NAMES.filter((name) => link[name]).map((name) => [name, link[name]]);
  return `#${String(new URLSearchParams([['v', VERSION], ...pairs])).replaceAll('%2C', ',')}`;
}
