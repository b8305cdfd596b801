// <fastatlas-viewer>: runs the page in an iframe while it is near the viewport, and offers that page's API.

import { listFiles } from '../loader/files.js';
import { absolute, changesBetween, settingsOf, withAbsoluteUrls } from './attributes.js';
import { choose, review, unwatch, watch } from './budget.js';
import { Cover } from './cover.js';
import { LivePage } from './live-page.js';

/** @typedef {import('../api.js').FastAtlas} FastAtlas */

/** A promise with its two ends. Nobody need wait for it, so its rejection counts as handled. */
function deferred() {
  /** @type {{resolve(): void, reject(error: Error): void}} */
  let ends = { resolve() {}, reject() {} };
  /** @type {Promise<void>} */
  const promise = new Promise((resolve, reject) => (ends = { resolve, reject }));
  promise.catch(() => {});
  return { promise, ...ends, isSettled: false };
}

/** A server that renders an article imports this module too, and has no elements. @type {typeof HTMLElement} */
const Base = globalThis.HTMLElement ?? Object;

/** @implements {FastAtlas} */
export class FastAtlasViewer extends Base {
  #cover = new Cover(this, () => choose(this));
  /** @type {LivePage | undefined} */
  #page;
  /** Shows a bake where the page cannot run. @type {import('../player/player.js').Player | undefined} */
  #player;
  /** Why it cannot, once it has said so. */
  #lacking = '';
  #ready = deferred();
  /** The attributes as the page has last been given them. @type {Record<string, string>} */
  #applied = {};
  /** What the reader and scripts have chosen, to go on with after a stop. @type {Record<string, string>} */
  #chosen = {};
  /** The model that a script has opened in place of `src`. @type {string | import('../loader/files.js').Listed[] | undefined} */
  #source;
  /** @type {import('./budget.js').Figure} */
  #figure = { start: () => this.#start(), stop: () => this.#stop(), isBusy: () => Boolean(this.#page?.isBusy) };

  constructor() {
    super();
    // Only the page knows the settings' names, so all attributes are observed.
    new MutationObserver(() => this.#followAttributes()).observe(this, { attributes: true });
  }

  connectedCallback() {
    this.#cover.update();
    watch(this, this.#figure);
  }

  disconnectedCallback() {
    unwatch(this);
  }

  get src() {
    return this.getAttribute('src') ?? '';
  }

  set src(address) {
    this.setAttribute('src', address);
  }

  get ready() {
    return this.#ready.promise;
  }

  /** @type {FastAtlas['load']} */
  async load(source) {
    const given = typeof source === 'string' || source instanceof URL ? absolute(source) : await listFiles(source);
    if (await this.#call('load', given)) this.#source = given;
  }

  /** @type {FastAtlas['set']} */
  async set(settings) {
    const given = withAbsoluteUrls(settings);
    await this.#call('set', given);
    if (given.scene !== undefined) this.#source = given.scene ?? '';
  }

  /** @type {FastAtlas['stats']} */
  stats(options) {
    return this.#call('stats', options);
  }

  /** @type {FastAtlas['benchmark']} */
  benchmark(course) {
    return this.#call('benchmark', course);
  }

  /** @type {FastAtlas['bake']} */
  bake() {
    return this.#call('bake');
  }

  /** @type {FastAtlas['check']} */
  check() {
    return this.#call('check');
  }

  /** Waits until the figure is live. @param {string} member @param {unknown} [value] */
  async #call(member, value) {
    choose(this);
    await this.ready;
    while (!this.#page) await this.ready;
    if (this.#player) throw new Error(this.#lacking);
    this.#followAttributes();
    return this.#page.call(member, value).finally(review);
  }

  #layout() {
    return { panes: this.getAttribute('panes') ?? 'both', controls: this.hasAttribute('controls'), aspect: this.getAttribute('aspect') };
  }

  /** Returns what has changed since the page was last told. */
  #takeChanges() {
    const now = settingsOf(this);
    const changes = changesBetween(this.#applied, now);
    this.#applied = now;
    if ('scene' in changes) this.#source = undefined;
    return changes;
  }

  #followAttributes() {
    this.#cover.update();
    if (!this.#page) return;
    this.#page.iframe.title = this.#cover.label;
    const changes = this.#takeChanges();
    if (this.#lacking && 'scene' in changes) void this.#playBake(false);
    this.#page.send('attributes', { changes, layout: this.#layout() });
  }

  #start() {
    const changes = this.#takeChanges();
    const chosen = 'scene' in changes || 'tour' in changes ? {} : this.#chosen;
    const attributes = { ...this.#applied, ...changes };
    const kept = Object.fromEntries(Object.entries(chosen).filter(([name]) => !(name in changes)));
    if (typeof this.#source === 'string') kept.scene = this.#source;
    const model = Array.isArray(this.#source) ? this.#source : undefined;
    this.#page = new LivePage({ attributes, kept, model, layout: this.#layout() }, (type, value) => this.#hear(type, value));
    this.#page.iframe.title = this.#cover.label;
    this.#cover.cover(this.#page.iframe);
  }

  async #stop() {
    const page = this.#page;
    this.#player?.close();
    [this.#page, this.#player, this.#lacking] = [undefined, undefined, ''];
    if (this.#ready.isSettled) this.#ready = deferred();
    this.#cover.show();
    await page?.stop();
  }

  /** @param {string} type @param {any} value */
  #hear(type, value) {
    if (type === 'chosen') {
      this.#chosen = value;
    } else if (type === 'started') {
      if (!this.#cover.hasPicture) this.#cover.lift();
    } else if (type === 'ready') {
      this.#succeed();
    } else if (type === 'failed' && value.lacksGpu) {
      this.#lacking = value.message;
      void this.#playBake(value.showsStep);
    } else if (type === 'failed') {
      this.#fail(value.message, value.showsStep);
    } else if (type === 'error') {
      this.dispatchEvent(new ErrorEvent('error', { message: value }));
    } else {
      this.dispatchEvent(new CustomEvent(type, { detail: value }));
    }
  }

  #succeed() {
    this.#cover.lift();
    this.#ready.isSettled = true;
    this.#ready.resolve();
    this.dispatchEvent(new Event('ready'));
  }

  /** A bake needs only WebGL. Any other model fails for want of WebGPU. @param {boolean} showsStep */
  async #playBake(showsStep) {
    this.#player?.close();
    this.#player = undefined;
    const [page, address] = [this.#page, this.src];
    const module = address ? await import('../../assets/player.js').catch(() => undefined) : undefined;
    if (page !== this.#page || address !== this.src) return;
    if (!module) return this.#fail(this.#lacking, showsStep);
    const player = (this.#player = new module.Player());
    this.#cover.cover(player.element);
    const error = await player.open(absolute(address)).then(
      () => undefined,
      (/** @type {Error} */ own) => own,
    );
    if (player !== this.#player) return;
    if (!error) return this.#succeed();
    player.close();
    this.#player = undefined;
    this.#fail(error instanceof module.NotABake ? this.#lacking : `${this.#lacking} ${error.message}`, showsStep);
  }

  /** Nothing can be drawn. @param {string} message @param {boolean} showsStep Whether the page has a step's words and stills. */
  #fail(message, showsStep) {
    if (showsStep && !this.hasAttribute('poster') && !this.src) this.#cover.lift();
    else this.#cover.show(message);
    this.#ready.isSettled = true;
    this.#ready.reject(new Error(message));
    this.dispatchEvent(new ErrorEvent('error', { message }));
  }
}

// React sets a property where an element has one of that name, and `focus` is both a method and a setting.
Object.defineProperty(FastAtlasViewer.prototype, 'focus', {
  get: () => HTMLElement.prototype.focus,
  set(value) {
    if (value === undefined || value === null) this.removeAttribute('focus');
    else this.setAttribute('focus', value);
  },
});

export function defineViewer() {
  if (!globalThis.customElements) return;
  // An article may load the script once for each figure that was pasted into it.
  if (!customElements.get('fastatlas-viewer')) customElements.define('fastatlas-viewer', FastAtlasViewer);
}
