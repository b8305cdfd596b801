// Starts the suite's page. Its address's query names the scene and the view, and its fragment holds the results.

import { copyWith, enableWaitingControls, find, onClick } from '../page/dom.js';
import { clearErrors, showError } from '../page/messages.js';
import { loadJudge } from './judge.js';
import { measure } from './measuring.js';
import { showResults } from './report.js';
import { Subject } from './subject.js';

const MOST_RESULTS = 50;
const MOST_FILE_BYTES = 1 << 20;

async function start() {
  const judge = await loadJudge();
  const query = new URLSearchParams(location.search);
  const subject = new Subject(query);
  /** @type {import('./judge.js').Result[]} */
  let results = [];
  let isRunning = false;

  /** @param {import('./judge.js').Result[]} all */
  function show(all) {
    const distinct = new Map(all.map((result) => [judge.fragment([result]), result]));
    if (distinct.size > MOST_RESULTS) throw new Error(`that would make over ${MOST_RESULTS} results. Remove some first.`);
    results = [...distinct.values()];
    showResults(results, judge.compare(results), (index) => keep(results.filter((_, other) => other !== index)));
  }

  /** In the address too, so that a reload loses none. @param {import('./judge.js').Result[]} all */
  function keep(all) {
    show(all);
    history.replaceState(null, '', `#${judge.fragment(results)}`);
  }

  /** Returns whether it was read. @param {string} name @param {string | Uint8Array} content */
  function add(name, content) {
    try {
      keep([...results, ...judge.read(typeof content === 'string' ? new TextEncoder().encode(content) : content)]);
      return true;
    } catch (error) {
      showError(`${name} cannot be added: ${/** @type {Error} */ (error).message}`);
      return false;
    }
  }

  /** @param {File[]} files */
  async function addFiles(files) {
    clearErrors();
    // One byte more than a result may have is enough to refuse it.
    for (const file of files) add(file.name, new Uint8Array(await file.slice(0, MOST_FILE_BYTES + 1).arrayBuffer()));
  }

  /** @param {import('../loader/files.js').Files} files @param {boolean} [keepsView] */
  function openModel(files, keepsView) {
    clearErrors();
    if (isRunning) return showError('The suite is running. Wait for it or cancel it, and then open the model.');
    subject.open(files, keepsView).catch(showError);
  }

  onClick('#run', async () => {
    if (isRunning) return;
    [isRunning, find('#run').ariaDisabled] = [true, 'true'];
    clearErrors();
    try {
      const result = await measure(judge, subject, { label: find('#label', HTMLInputElement).value, quick: query.has('quick') });
      keep([result, ...results.slice(0, MOST_RESULTS - 1)]);
      find('#result-0').focus();
    } catch (error) {
      showError(error);
    }
    [isRunning, find('#run').ariaDisabled] = [false, null];
  });

  find('#lights').addEventListener('change', () => show(results));
  const page = location.origin + location.pathname;
  onClick('#copy-markdown', () => copy('#copy-markdown', judge.markdown(results, page)));
  onClick('#copy-link', () => copy('#copy-link', `${page}#${judge.fragment(results)}`));
  find('#add').addEventListener('submit', (event) => {
    event.preventDefault();
    clearErrors();
    const field = find('#pasted', HTMLInputElement);
    if (add('That text', field.value)) field.value = '';
  });
  addEventListener('paste', ({ target, clipboardData }) => {
    const text = clipboardData?.getData('text');
    if (text && !(target instanceof HTMLInputElement)) add('That text', text);
  });
  offerPicker('#pick-model', '#model-files', openModel);
  offerPicker('#pick-results', '#result-files', addFiles);
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => {
    event.preventDefault();
    const dropped = /** @type {DataTransfer} */ (event.dataTransfer);
    const files = [...dropped.files];
    if (files.length === 0) add('That text', dropped.getData('text'));
    else if (files.every(({ name }) => /\.(json|md|txt)$/i.test(name))) void addFiles(files);
    else openModel(dropped);
  });

  const follow = () => location.hash.length > 1 && add('The link’s result', location.hash);
  addEventListener('hashchange', follow);
  follow();
  enableWaitingControls();
  if (query.has('local')) askOpenerForModel(openModel);
  // Someone who has come to read a result need not fetch the renderer.
  else if (results.length === 0) subject.ready().catch(showError);
}

/** No link can carry a local model, so the main page hands its files over. @param {(files: import('../loader/files.js').Listed[], keepsView: boolean) => void} open */
function askOpenerForModel(open) {
  const lacking = setTimeout(() => showError('A link cannot carry your model. Drop it on this page, or the built-in scene is measured.'), 2000);
  addEventListener('message', ({ source, origin, data }) => {
    if (source !== window.opener || origin !== location.origin || data?.type !== 'fastatlas-model') return;
    clearTimeout(lacking);
    open(data.files, true);
  });
  window.opener?.postMessage({ type: 'fastatlas-suite' }, location.origin);
}

/** @param {string} button @param {string} selector @param {(files: File[]) => unknown} open */
function offerPicker(button, selector, open) {
  const input = find(selector, HTMLInputElement);
  onClick(button, () => input.click());
  input.addEventListener('change', () => {
    if (input.files?.length) open([...input.files]);
    input.value = '';
  });
}

/** Where the clipboard is refused, the text is shown and selected. @param {string} button @param {string} text */
async function copy(button, text) {
  const field = find('#to-copy', HTMLTextAreaElement);
  field.value = text;
  field.hidden = await copyWith(find(button), text);
  field.select();
}

start().catch(showError);
