// The page inside a <fastatlas-viewer>. `web/element/live-page.js` is the other half.

import { relayFetches } from '../loader/job.js';
import { useFiles } from '../loader/site.js';
import { hearAnnouncements } from './announcements.js';
import { releaseGpu } from './device.js';
import { find } from './dom.js';
import { asEnvironment, isDropped } from './scenes/environments.js';
import { showError } from './messages.js';

/** @typedef {Record<string, string | null>} Attributes By the names of their settings. One that was removed is null. */
/** @typedef {{panes: string, controls: boolean, aspect?: string | null}} Layout */

/**
 * @typedef {object} Start
 * @property {Attributes} attributes
 * @property {import('./engine.js').Values} kept What was chosen before the figure was last stopped.
 * @property {import('../loader/files.js').Listed[]} [model] Files that a script had opened by then.
 * @property {Layout} layout
 */

const PANES = ['both', 'frame', 'atlas'];
const MEMBERS = ['load', 'set', 'stats', 'benchmark', 'bake', 'check'];

/** Resolves once the element has spoken, or at once to nothing on a page that no element embeds. @returns {Promise<Host | undefined>} */
export async function awaitHost() {
  if (window.parent === window || window.name !== 'fastatlas-viewer') return;
  document.body.classList.add('embedded', 'hosted');
  return new Promise((resolve) => {
    addEventListener('message', function greet({ source, data, ports, origin }) {
      // All that follows comes through the port, which no other window has.
      if (source !== window.parent || data?.type !== 'fastatlas-start') return;
      removeEventListener('message', greet);
      resolve(new Host(data, ports[0], origin));
    });
  });
}

class Host {
  #port;
  #start;
  #origin;
  #panes = '';
  /** Whether a script has opened files, which no link can carry. */
  #hasFiles = false;
  /** @type {import('./settings/state.js').State | undefined} */
  #state;
  /** Changes that wait for those before them to be drawn. @type {Attributes} */
  #queued = {};
  /** @type {Promise<unknown>} */
  #applying = Promise.resolve();

  /** @param {Start & {files?: Record<string, string>}} start @param {MessagePort} port @param {string} origin The article's. */
  constructor(start, port, origin) {
    this.#origin = origin;
    this.#start = start;
    this.#port = port;
    this.#hasFiles = Boolean(start.model);
    hearAnnouncements((type, value) => this.#send(type, value));
    // The table names scripts, so only the npm package's page takes one, and only for files of its own origin.
    if ('packed' in document.documentElement.dataset) {
      useFiles(Object.fromEntries(Object.entries(start.files ?? {}).filter(([, url]) => url.startsWith(`${location.origin}/`))));
    }
    relayFetches((relay) => port.postMessage({ type: 'relay' }, [relay]));
    addEventListener('pagehide', ({ persisted }) => persisted || releaseGpu());
    port.onmessage = ({ data }) => this.#hear(data);
    this.#arrange(start.layout);
    this.#send('started');
  }

  get model() {
    return this.#start.model;
  }

  get step() {
    return this.#start.attributes.tour;
  }

  /** @param {string} type @param {unknown} [value] @param {number} [id] */
  #send(type, value, id) {
    this.#port.postMessage({ type, value, id });
  }

  /** Returns the settings to start with. A shader among them is the author's own, so it runs. @param {import('./settings/state.js').State} state */
  begin(state) {
    this.#state = state;
    const lasts = (/** @type {[string, string]} */ [name, value]) => name !== 'scene' && !(name === 'environment' && isDropped(value));
    state.listen(() => this.#send('chosen', Object.fromEntries(Object.entries(state.chosen).filter(lasts))));
    // The article fetches its own files for the figure. The full page could do that only if they had a CORS header.
    const isArticles = (/** @type {string} */ address = '') => this.#origin !== location.origin && address.startsWith(`${this.#origin}/`);
    state.listen(() => {
      const { scene, environment } = state.values;
      find('#open-full').hidden = isArticles(scene) || isArticles(environment) || isDropped(environment) || this.#hasFiles;
    });
    return { ...this.#spell(this.#start.attributes, showError), ...this.#start.kept, embed: 'true' };
  }

  ready() {
    this.#send('ready');
  }

  /** @param {unknown} error @param {boolean} lacksGpu */
  fail(error, lacksGpu) {
    this.#send('failed', { message: error instanceof Error ? error.message : String(error), lacksGpu, showsStep: lacksGpu && Boolean(this.step) });
  }

  /** Leaves the bad ones out. @param {Attributes} attributes @param {(error: Error) => void} report */
  #spell(attributes, report) {
    const state = /** @type {import('./settings/state.js').State} */ (this.#state);
    /** @type {import('./engine.js').Values} */
    const values = {};
    for (const [name, value] of Object.entries(attributes)) {
      try {
        if (state.knows(name)) values[name] = state.spell(name, value === '' && state.isSwitch(name) ? 'true' : value);
        else if (value !== null) console.warn(`<fastatlas-viewer> has no attribute ${name.replaceAll('_', '-')}, and ignores it.`);
      } catch (error) {
        if (value !== null) report(new Error(`The attribute ${name.replaceAll('_', '-')} was ignored: ${/** @type {Error} */ (error).message}`));
      }
    }
    return values;
  }

  /** @param {Layout} layout */
  #arrange({ panes, controls, aspect }) {
    document.body.classList.toggle('keeps-aspect', Number(aspect) > 0);
    document.body.style.setProperty('--shape', String(Number(aspect)));
    document.body.classList.toggle('controlled', controls);
    if (panes === this.#panes) return;
    this.#panes = panes;
    if (PANES.includes(panes)) document.body.dataset.panes = panes;
    else showError(`The attribute panes was ignored: it cannot be "${panes}". Use one of ${PANES.join(', ')}.`);
  }

  /** @param {{type: string, id: number, member: string, value: any}} message */
  #hear({ type, id, member, value }) {
    if (type === 'attributes') {
      this.#arrange(value.layout);
      this.#change(value.changes);
    } else if (type === 'stop') {
      void releaseGpu().then(() => this.#send('stopped'));
    } else if (MEMBERS.includes(member)) {
      this.#call(member, value).then(
        (result) => this.#send('resolved', result, id),
        (error) => this.#send('rejected', { name: error?.name ?? 'Error', message: error?.message ?? String(error) }, id),
      );
    }
  }

  /** `load` resolves to whether it has opened a model. @param {string} member @param {any} value */
  async #call(member, value) {
    await this.#applying;
    if (member !== 'load') return /** @type {any} */ (window.fastatlas)[member](value);
    const environment = asEnvironment(value.length === 1 && value[0].file ? value[0].file : value);
    if (!environment) this.#hasFiles = typeof value !== 'string';
    await (environment ? window.fastatlas.set({ environment }) : window.fastatlas.load(value));
    return !environment;
  }

  /** @param {Attributes} changes */
  #change(changes) {
    this.#queued = { ...this.#queued, ...changes };
    this.#hasFiles &&= !('scene' in changes);
    // Another model must not wait for one that may never come.
    const turn = 'scene' in changes ? window.fastatlas.ready : Promise.all([window.fastatlas.ready, this.#applying]);
    // The page has shown and announced whatever goes wrong.
    this.#applying = turn.then(() => this.#applyQueued()).catch(() => {});
  }

  async #applyQueued() {
    /** @type {Error[]} */
    const errors = [];
    const values = this.#spell(this.#queued, (error) => errors.push(error));
    this.#queued = {};
    // This clears the page's errors, so the new ones come after it.
    const applied = Object.keys(values).length > 0 && window.fastatlas.set(values);
    errors.forEach(showError);
    await applied;
    if ('scene' in values) this.ready();
  }
}
