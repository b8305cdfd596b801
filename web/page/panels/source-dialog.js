// Shows a shader's source. Servers do not know WGSL's type, so a plain link would download it.

import { element, find, write } from '../dom.js';

/** @param {string} text */
const withComments = (text) => text.split(/(\/\/.*)/).map((part, index) => (index % 2 ? element('span', {}, part) : part));

/** The link's fragment may name a function, which is then marked. @param {HTMLAnchorElement} link */
export async function showSource({ href, hash, pathname }) {
  const name = pathname.slice(pathname.lastIndexOf('shaders/'));
  const response = await fetch(href).catch(() => undefined);
  if (!response?.ok) throw new Error(`${name} could not be fetched. Check the connection, and try again.`);
  const text = await response.text();
  // With the comments and the attributes above it.
  const found = hash && new RegExp(`^(?:(?://|@).*\\r?\\n)*fn ${hash.slice(1)}\\([^]*?^\\}\\r?\\n`, 'm').exec(text);
  const [start, end] = found ? [found.index, found.index + found[0].length] : [text.length, text.length];
  const marked = found ? element('mark', {}, ...withComments(found[0])) : undefined;
  write('#source-title', name);
  find('#source pre').replaceChildren(...withComments(text.slice(0, start)), marked ?? '', ...withComments(text.slice(end)));
  find('#source', HTMLDialogElement).showModal();
  marked?.scrollIntoView({ block: 'center', inline: 'start' });
}
