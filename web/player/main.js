// The entry of `assets/player.js`. On `play.html`, and on a saved page, it also starts the player.

import { find, write } from '../page/dom.js';
import { Player } from './player.js';

export { NotABake, readBake } from './bake-file.js';
export { modelViewerSnippet } from './model-viewer.js';
export { Player };

/** The bake that a saved page holds, as gzip in Base64. @param {string} text */
async function unpack(text) {
  const letters = atob(text);
  const packed = new Uint8Array(letters.length);
  for (let index = 0; index < packed.length; index++) packed[index] = letters.charCodeAt(index);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function playOnPage() {
  const player = new Player();
  find('#player').append(player.element);
  const [held, address] = [document.querySelector('#bake')?.textContent, new URLSearchParams(location.search).get('src')];
  const damaged = () => Promise.reject(new Error('The bake in this page cannot be unpacked. Save the page again, or use a current browser.'));
  const source = held ? unpack(held).catch(damaged) : address;
  if (!source) return player.say('This page plays a bake. Add ?src= and the address of its .glb to this page’s address.');
  // The player shows what went wrong.
  player.open(source).then(
    ({ credit }) => write('#credit', credit),
    () => {},
  );
}

if (globalThis.document?.body?.hasAttribute('data-plays-bake')) playOnPage();
