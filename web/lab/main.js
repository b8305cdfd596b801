// Starts the lab, and shows the view that its link names.

import { element, find } from '../page/dom.js';
import { showErrors } from './alert.js';
import { loadEngine } from './engine.js';
import { ExampleView } from './example.js';
import { ExerciseView } from './exercise.js';
import { fragmentOf, readLink } from './link.js';
import { MarkingView } from './marking.js';

/** @typedef {import('./link.js').Link} Link */
/** @typedef {(link: Link, entry?: 'push' | 'replace') => void} Go Shows a link, and enters it in the browser's history. */

const FIRST = { example: 'charts' };
/** Safari refuses a history that changes too often, as it would during a drag. */
const URL_MILLISECONDS = 350;

async function start() {
  const engine = await loadEngine();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  /** What the address bar has yet to be given. @type {string | undefined} */
  let unwritten;
  const writeUrl = () => {
    if (unwritten) history.replaceState(null, '', unwritten);
    [timer, unwritten] = [unwritten ? setTimeout(writeUrl, URL_MILLISECONDS) : undefined, undefined];
  };

  /** @type {Go} */
  function go(given, entry) {
    const name = given.exercise ? 'exercise' : given.view === 'work' ? 'work' : 'example';
    const link = name === 'example' ? { ...FIRST, ...given } : given;
    views[name].show(link);
    showErrors();
    for (const own of Object.keys(views)) find(`#${own}`).hidden = own !== name;
    markContents(link);
    if (entry === 'replace') unwritten = fragmentOf(link);
    if (entry === 'push' || !timer) writeUrl();
    if (entry === 'push') history.pushState(null, '', fragmentOf(link));
  }

  const views = { example: new ExampleView(engine, go), exercise: new ExerciseView(engine), work: new MarkingView(engine) };
  find('#exercise-links').append(
    ...engine.exercises.map(({ name }) => element('a', { href: fragmentOf({ exercise: name }) }, name[0].toUpperCase() + name.slice(1))),
  );

  const follow = () => {
    unwritten = undefined;
    try {
      go(readLink(location.hash));
    } catch (error) {
      if (!document.querySelector('main > section:not([hidden])')) go(FIRST);
      showErrors(`The link cannot be opened. ${/** @type {Error} */ (error).message}`);
    }
  };
  addEventListener('hashchange', follow);
  follow();

  addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
  addEventListener('drop', (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    if (find('#work').hidden && !/\.json$/i.test(files[0].name)) return void views.example.openBoxes(files[0]);
    if (find('#work').hidden) go({ view: 'work' }, 'push');
    void views.work.open(files);
  });
}

/** A student's seed, and the hiding of answers, go along to the other examples. @param {Link} link */
function markContents(link) {
  for (const anchor of find('#contents').querySelectorAll('a')) {
    const { example, exercise, view } = readLink(anchor.hash);
    const isShown = link.exercise ? exercise === link.exercise : link.view === 'work' ? view === 'work' : example === link.example;
    anchor.ariaCurrent = isShown ? 'page' : null;
    anchor.href = fragmentOf({ example, exercise, view, seed: link.seed, hide: link.hide });
  }
}

start().catch(showErrors);
