// Holds every setting in four layers, of which the later wins: the defaults, the tour's step, the user's choices,
// which the URL holds, and transient values.

import { deviceDefaults } from '../device.js';
import { closestName } from './misspelling.js';
import { PAGE_OPTIONS } from './options.js';

/** @typedef {import('../engine.js').Values} Values */
/** @typedef {{staged: Values, chosen: Values}} Layers */
/** @typedef {{changed: Values, ignored: Values}} Effective The values that the renderer's rules change, and the settings that they ignore, each with its warning. */

/** Browsers refuse a history that changes too often. */
const URL_MILLISECONDS = 400;

export class State {
  #engine;
  /** Applies the renderer's rules, to the open scene once there is one. @type {Pick<import('../engine.js').Viewer, 'effectiveSettings'>} */
  #rules;
  /** What they have answered since the last change, as a frame asks many times. @type {Map<string, Effective>} */
  #effective = new Map();
  /** The frame's size, unless the settings name one. @type {string | undefined} */
  #size;
  /** @type {string[]} */
  #names;
  /** The renderer's settings that may change a frame's pipelines. @type {string[]} */
  #rebuilding;
  /** @type {Values} */
  #defaults;
  /** @type {Values} */
  #staged = {};
  /** An empty value hides a staged one. @type {Values} */
  #chosen = {};
  /** @type {Values} */
  #passing = {};
  /** @type {((changes: Values) => void)[]} */
  #listeners = [];
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #urlTimer;
  /** Says of an address whether the one in the bar is to stay in its place. @type {((address: string) => boolean) | undefined} */
  #spares;
  /** All layers in one. A setting without a value is left out. @type {Readonly<Values>} */
  values = {};

  /** @param {import('../engine.js').Engine} engine */
  constructor(engine) {
    const { names, defaults, rebuild } = JSON.parse(engine.settingsTable());
    this.#engine = this.#rules = engine;
    this.#names = [...names, ...PAGE_OPTIONS.keys()];
    this.#rebuilding = rebuild;
    this.#defaults = { ...defaults, ...deviceDefaults() };
    for (const [name, { initial }] of PAGE_OPTIONS) if (initial) this.#defaults[name] = initial;
    this.#merge();
  }

  /** @param {(changes: Values) => void} listener Gets the values that changed; empty for those that went. With none, only their effect may have changed. */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** @param {string} name */
  isOn(name) {
    return this.values[name] === 'true';
  }

  /** Whether the setting is either on or off. @param {string} name */
  isSwitch(name) {
    try {
      return this.spell(name, 'on') === 'true';
    } catch {
      return false;
    }
  }

  /** The renderer's share of `values`. */
  get settings() {
    return Object.fromEntries(Object.entries(this.values).filter(([name]) => !PAGE_OPTIONS.has(name)));
  }

  /** `values`, as the renderer's rules leave them. @returns {Values} */
  get inEffect() {
    return { ...this.values, ...this.effective(this.settings).changed };
  }

  /** What the renderer's rules make of these settings, in the open scene. @param {Record<string, string | undefined>} settings @returns {Effective} */
  effective(settings) {
    const json = JSON.stringify({ size: this.#size, ...settings });
    try {
      const effective = this.#effective.get(json) ?? JSON.parse(this.#rules.effectiveSettings(json));
      this.#effective.set(json, effective);
      return effective;
    } catch (error) {
      // Settings that the renderer refuses are reported when their frame is drawn.
      if (!(/** @type {import('../engine.js').Fault} */ (error).kind)) throw error;
      return { changed: {}, ignored: {} };
    }
  }

  /** Some of the rules depend on the scene. @param {import('../engine.js').Viewer} viewer */
  useScene(viewer) {
    this.#rules = viewer;
    this.#announce({});
  }

  /** And one depends on the frame's size. @param {string} size */
  useSize(size) {
    if (size === this.#size) return;
    this.#size = size;
    this.#announce({});
  }

  /** Whether a change of this setting may need other pipelines. @param {string} name */
  rebuilds(name) {
    const option = PAGE_OPTIONS.get(name);
    return option ? !option.keepsPipelines : this.#rebuilding.includes(name);
  }

  /** @returns {Readonly<Values>} */
  get defaults() {
    return this.#defaults;
  }

  /** @returns {Readonly<Values>} */
  get chosen() {
    return this.#chosen;
  }

  /** The value's one spelling, empty for the default. Throws what is wrong with it. @param {string} name @param {unknown} value */
  spell(name, value) {
    const text = String(value ?? '').trim();
    const option = PAGE_OPTIONS.get(name);
    if (option && !text) return '';
    if (option?.spell) {
      const spelled = option.spell(text);
      if (spelled === undefined) throw new Error(`${name} cannot be "${text}". Use ${option.expected}.`);
      return spelled;
    }
    const spelled = this.#engine.spellSetting(name, option?.like ?? name, text);
    return text && (spelled ?? '');
  }

  /** Applies all of the changes, or throws and applies none. @param {Record<string, unknown>} changes */
  set(changes) {
    const spelled = Object.fromEntries(Object.entries(changes).map(([name, value]) => [name, this.spell(name, value)]));
    if (spelled.freeze === 'true' && !this.isOn('freeze')) {
      spelled.frozen_eye ??= spelled.eye ?? this.values.eye ?? '';
      spelled.frozen_target ??= spelled.target ?? this.values.target ?? '';
    } else if ('freeze' in spelled && spelled.freeze !== 'true') {
      spelled.frozen_eye = spelled.frozen_target = '';
    }
    for (const name in spelled) delete this.#passing[name];
    this.#chosen = { ...this.#chosen, ...spelled };
    this.#merge();
  }

  /** Changes what holds unless something else is chosen. @param {Values} values */
  suggest(values) {
    this.#defaults = { ...this.#defaults, ...values };
    this.#merge();
  }

  /** Values that are shown but kept out of the URL. An empty one is withdrawn. @param {Values} values */
  pass(values) {
    this.#passing = Object.fromEntries(Object.entries({ ...this.#passing, ...values }).filter(([, value]) => value));
    this.#merge();
  }

  /** Replaces all layers but the defaults. @param {Layers} layers */
  restore({ staged, chosen }) {
    [this.#staged, this.#chosen, this.#passing] = [staged, { ...chosen }, {}];
    this.#merge();
  }

  snapshot() {
    return { staged: this.#staged, chosen: this.#chosen };
  }

  /** The address that restores what is shown. @param {Values} [extra] */
  link(extra) {
    return this.#address({ ...this.#chosen, ...this.#passing, ...extra });
  }

  /** @param {Values} values */
  #address(values) {
    const url = new URL(location.href);
    const differing = Object.entries(values).filter((entry) => !this.#isImplied(...entry));
    url.search = String(new URLSearchParams(differing)).replace(/%(2C|2F|3A)/g, decodeURIComponent);
    return url.href;
  }

  /** @param {string} name @param {string} value */
  #isImplied(name, value) {
    // This default follows the GPU, so a link must keep what was chosen.
    if (name === 'samples') return !value;
    // This one follows the canvas. An empty value still hides the step's.
    if (name === 'atlas') return !value && !this.#staged.atlas;
    // And this one follows the step.
    if (name === 'teaching') return !value || (value === 'false' && !this.values.tour);
    return (value || this.#defaults[name]) === (this.#staged[name] ?? this.#defaults[name]);
  }

  #merge() {
    const before = this.values;
    const layered = Object.entries({ ...this.#defaults, ...this.#staged, ...this.#chosen, ...this.#passing });
    const filled = layered.map(([name, value]) => [name, value || this.#defaults[name]]);
    this.values = Object.fromEntries(filled.filter(([, value]) => value).sort());
    const names = Object.keys({ ...before, ...this.values }).filter((name) => before[name] !== this.values[name]);
    const changes = Object.fromEntries(names.map((name) => [name, this.values[name] ?? '']));
    if (names.length > 0) this.#announce(changes);
    this.#writeUrl();
  }

  /** @param {Values} changes */
  #announce(changes) {
    this.#effective.clear();
    for (const listener of this.#listeners) listener(changes);
  }

  /** At once, and then at most every so often. */
  #writeUrl() {
    if (this.#listeners.length === 0 || this.#urlTimer) return;
    const address = this.#address(this.#chosen);
    if (address === location.href || this.#spares?.(address)) return;
    this.#spares = undefined;
    history.replaceState(history.state, '', address);
    this.#urlTimer = setTimeout(() => {
      this.#urlTimer = undefined;
      this.#writeUrl();
    }, URL_MILLISECONDS);
  }

  /** Leaves the address bar as it is until a setting changes after `work`, so that a reload tries the same link again. @param {Promise<unknown>} work */
  async spareUrl(work) {
    this.#spares = () => true;
    try {
      await work;
    } finally {
      const resting = this.#address(this.#chosen);
      this.#spares = (address) => address === resting;
    }
  }

  /** Whether the name is a setting's. Throws if it seems to be a misspelt one. @param {string} name */
  knows(name) {
    if (this.#names.includes(name)) return true;
    const meant = closestName(name, this.#names);
    if (meant) throw new Error(`"${name}" is not a setting. Did you mean ${meant}?`);
    return false;
  }

  /** Brings the address bar up to date now. */
  flushUrl() {
    clearTimeout(this.#urlTimer);
    this.#urlTimer = undefined;
    this.#writeUrl();
  }

  /** The URL's parameters, less the bad ones. @param {(error: Error) => void} report */
  readUrl(report) {
    /** @type {Values} */
    const values = {};
    for (const [name, value] of new URLSearchParams(location.search)) {
      try {
        if (this.knows(name)) values[name] = this.spell(name, value);
      } catch (error) {
        report(new Error(`Part of the address was ignored: ${/** @type {Error} */ (error).message}`));
      }
    }
    return values;
  }
}
