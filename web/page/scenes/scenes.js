// Opens a model from files, a folder, a drop, a URL or the samples. Of two loads, the later wins.

import { listFiles } from '../../loader/files.js';
import { loadScene } from '../../loader/index.js';
import { siteUrl } from '../../loader/site.js';
import { element, find, onClick, reducedMotion, write } from '../dom.js';
import { asEnvironment, environmentAmong } from './environments.js';
import { Task, clearErrors, forgetDismissed, showError } from '../messages.js';
import { filesFor, modelsAmong, nameOf, offerModels } from './model-choice.js';
import { NO_VIEW, cleared, only } from '../settings/options.js';
import { SAMPLES } from './samples.js';

/** @typedef {string | URL | import('../../loader/files.js').Files} Source Empty for the built-in scene. */

const BUILT_IN = 'assets/hall.glb';
const TEACHING = { path: 'assets/blocks.glb', name: 'Blocks' };
/** What means nothing in another scene. */
const OF_THE_SCENE = { ...NO_VIEW, ...cleared('scene_index', 'variant', 'animation', 'time', 'play', 'freeze', 'focus', 'teaching', 'bake_for') };

/** A reload loses a local model, so the settings that were that model's go too. @param {import('../engine.js').Values} linked */
export function withoutLocalView(linked) {
  return history.state?.isLocal ? Object.fromEntries(Object.entries(linked).filter(([name]) => !(name in OF_THE_SCENE))) : linked;
}

/** People leave the scheme out, and a browser would then look on this site. @param {string} typed */
const withScheme = (typed) => (/^[\w-]+(\.[\w-]+)+(:\d+)?\//.test(typed) ? `https://${typed}` : typed);

export class Scenes {
  #app;
  /** @type {AbortController | undefined} */
  #loading;
  /** @type {Source} */
  #source = '';
  #name = 'built-in';
  /** Which of a folder's models is shown. @type {string | undefined} */
  #model;
  /** While its first frame is drawn. @type {Source | undefined} */
  #arriving;
  /** Whether the load under way is of the built-in scene, in place of a first model that failed. */
  #standsIn = false;
  /** @type {((error: unknown) => void) | undefined} */
  #giveUp;
  /** The local model that the teaching scene has taken the place of. @type {{source: Source, settings: Record<string, unknown>} | undefined} */
  #setAside;

  /** @param {import('../main.js').Core} app */
  constructor(app) {
    this.#app = app;
    this.#offerWaysIn();
    app.loop.swapScene = () => this.#swap();
  }

  /** Whether the scene is the user's own files, which no link can restore. */
  get isLocal() {
    return typeof this.#source !== 'string';
  }

  /** The shown model's own files, if it is local. */
  get files() {
    return Array.isArray(this.#source) ? filesFor(this.#source, this.#model) : undefined;
  }

  /** What a report calls the model. */
  get name() {
    return this.#name;
  }

  get isBuiltIn() {
    return (this.#arriving ?? this.#source) === '';
  }

  /** @param {Source} source @param {Record<string, unknown>} [settings] Applied with it. */
  load(source, settings) {
    const environment = asEnvironment(source);
    if (environment) return this.#useEnvironment(environment);
    const beside = environmentAmong(source);
    this.#standsIn = false;
    return this.#load(source, { ...OF_THE_SCENE, ...(beside && { environment: beside }), ...settings });
  }

  /** Whether `teaching` is more than a setting just now, since a local model has to go or to come back. */
  get swapsLocalModel() {
    return this.isLocal || Boolean(this.#setAside);
  }

  /** @param {unknown} teaching */
  async swapLocalModel(teaching) {
    if (this.#setAside) return teaching ? this.#app.state.set({ teaching }) : this.load(this.#setAside.source, this.#setAside.settings);
    const local = { source: this.#source, settings: only(this.#app.state.chosen, Object.keys(OF_THE_SCENE)) };
    await this.load('', { teaching });
    this.#setAside = local;
  }

  /** Lights the scene that is shown with an environment file. @param {string} environment */
  async #useEnvironment(environment) {
    this.#app.state.set({ environment });
    await this.#app.loop.drawn();
  }

  /** Another scene of the same file. @param {Record<string, unknown>} settings */
  reload(settings) {
    return this.#load(this.#source, { ...OF_THE_SCENE, ...settings }, this.#model);
  }

  /** Another model of the same folder. @param {string} model */
  #choose(model) {
    clearErrors();
    const loading = this.#load(this.#source, { ...OF_THE_SCENE, play: !reducedMotion() }, model);
    loading.catch(showError);
    return loading;
  }

  /**
   * Loads the scene that the settings name. Resolves once any scene is drawn, and rejects if not even the built-in one can be.
   *
   * @param {Source} [files] In place of that scene.
   */
  start(files) {
    const { state, loop } = this.#app;
    const { scene = '', scene_index, teaching } = state.chosen;
    this.#load(files ?? scene, { scene_index, teaching }).catch(showError);
    return Promise.race([loop.drawn(), new Promise((_, reject) => (this.#giveUp = reject))]);
  }

  /** @param {Source} source @param {Record<string, unknown>} settings @param {string} [model] */
  async #load(source, settings, model) {
    this.#loading?.abort(new DOMException('A later load took over.', 'AbortError'));
    const loading = (this.#loading = new AbortController());
    try {
      await this.#bring(source, settings, loading, model);
      if (!this.#standsIn) document.body.classList.remove('standing-in');
      this.#standsIn = false;
    } catch (error) {
      // With no last scene to keep, the built-in one stands in.
      if (this.#loading === loading && !this.#app.loop.viewer) {
        this.#standsIn = source !== '' || Boolean(settings.scene_index) || loading.signal.aborted;
        document.body.classList.toggle('standing-in', this.#standsIn);
        if (this.#standsIn) this.#app.state.spareUrl(this.#load('', OF_THE_SCENE)).catch(showError);
        else this.#giveUp?.(error);
      }
      throw error;
    }
  }

  /** @param {Source} given @param {Record<string, unknown>} settings @param {AbortController} loading @param {string} [chosen] */
  async #bring(given, settings, loading, chosen) {
    const { state, loop } = this.#app;
    const { signal } = loading;
    const task = new Task('Opening the model', () => loading.abort(new DOMException('The load was cancelled.', 'AbortError')));
    signal.addEventListener('abort', () => task.end());
    try {
      const source = typeof given === 'string' || given instanceof URL ? String(given) : await listFiles(given, signal);
      const models = typeof source === 'string' ? [] : modelsAmong(source);
      const model = chosen ?? models[0];
      const needed = typeof source === 'string' ? source : filesFor(source, model);
      const viewer = await this.#upload(needed, settings, task, signal);
      if (signal.aborted) viewer.free();
      signal.throwIfAborted();
      task.report('Drawing the first frame');
      await loop.show(viewer, signal, () => {
        forgetDismissed();
        this.#arriving = source;
        loop.panes.showAtlas();
        state.set({ ...settings, scene: typeof source === 'string' ? source : '' });
      });
      [this.#source, this.#name, this.#model, this.#setAside] = [source, nameOf(needed), model, undefined];
      offerModels(models, model, (other) => this.#choose(other));
      history.replaceState({ isLocal: this.isLocal }, '');
      const sample = SAMPLES.find(({ url }) => url === source);
      write('#credit', sample ? `${sample.name}: ${sample.credit}.` : '');
    } finally {
      if (this.#loading === loading) this.#arriving = undefined;
      task.end();
    }
  }

  /** @param {string | import('../../loader/files.js').Files} source @param {Record<string, unknown>} settings @param {Task} task @param {AbortSignal} [signal] */
  async #upload(source, settings, task, signal) {
    const { engine, state } = this.#app;
    /** @param {import('../../loader/index.js').Progress} progress */
    const onProgress = ({ phase, done, total }) =>
      task.report(phase === 'download' ? `Fetching the model: ${(done / 1e6).toFixed(1)} MB` : 'Reading the model', done / total);
    const index = state.spell('scene_index', settings.scene_index);
    const builtIn = siteUrl(state.spell('teaching', settings.teaching) === 'true' ? TEACHING.path : BUILT_IN);
    const scene = await loadScene(engine, source || builtIn, { sceneIndex: index ? Number(index) : undefined, signal, onProgress });
    task.report('Sending it to the GPU');
    // A variant that the scene lacks is refused at its first frame, where the scene itself can stay.
    const texture_budget = state.spell('texture_budget', settings.texture_budget) || state.values.texture_budget;
    return engine.Viewer.open(scene, JSON.stringify({ texture_budget }));
  }

  /** The other of the two built-in scenes, if `teaching` asks for it. No frame is drawn meanwhile, since the settings are that one's. */
  #swap() {
    const { state, loop } = this.#app;
    if (!this.isBuiltIn || state.isOn('teaching') === loop.contents?.scenes.includes(TEACHING.name)) return;
    const task = new Task('Opening the scene');
    return this.#upload('', { teaching: state.values.teaching }, task).finally(() => task.end());
  }

  /** For the user's own choices, whose animations start by themselves. @param {Source} source */
  #open(source) {
    find('#open-menu').hidePopover();
    clearErrors();
    this.#app.loop.motion.endGreeting();
    this.load(source, { play: !reducedMotion() }).catch(showError);
  }

  #offerWaysIn() {
    for (const name of ['files', 'folder', 'environment']) {
      const input = find(`#${name}`, HTMLInputElement);
      onClick(`#pick-${name}`, () => input.click());
      input.addEventListener('change', () => {
        if (input.files?.length) this.#open([...input.files]);
        input.value = '';
      });
    }
    onClick('#open-built-in', () => this.#open(''));
    find('#open-url').addEventListener('submit', (event) => {
      event.preventDefault();
      const typed = find('#url', HTMLInputElement).value.trim();
      if (typed) this.#open(withScheme(typed));
    });
    for (const { name, url, credit } of SAMPLES) {
      const button = element('button', { type: 'button', onclick: () => this.#open(url) }, name, element('span', { className: 'small' }, credit));
      find('#samples').append(element('li', {}, button));
    }

    const carriesModel = (/** @type {DragEvent} */ { dataTransfer }) => ['Files', 'text/uri-list'].some((type) => dataTransfer?.types.includes(type));
    const invite = (/** @type {boolean} */ inviting) => document.body.classList.toggle('dropping', inviting);
    addEventListener('dragover', (event) => invite(carriesModel(event)) && event.preventDefault());
    addEventListener('dragleave', (event) => event.relatedTarget || invite(false));
    addEventListener('drop', (event) => {
      invite(false);
      const dropped = event.dataTransfer;
      if (!dropped || !carriesModel(event)) return;
      event.preventDefault();
      this.#open(dropped.types.includes('Files') ? dropped : dropped.getData('url'));
    });
  }
}
