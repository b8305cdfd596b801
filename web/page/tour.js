// Walks through the steps. Leaving the tour brings back the settings from before it.

import { showValues } from './controls.js';
import { element, find, onClick, reducedMotion, write } from './dom.js';
import { colored } from './figures.js';
import { clearErrors, showError } from './messages.js';
import { STEPS } from './steps.js';

/** @typedef {import('./engine.js').Values} Values */

/** What the user has chosen that carries over from step to step. */
const CARRIED = ['scene', 'scene_index', 'embed', 'size', 'lights', 'navigation', 'animation', 'time', 'play', 'fov'];
const VIEW = ['camera', 'eye', 'target'];

/** @param {Values} values @param {string[]} names */
const only = (values, names) => Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));

export class Tour {
  #app;
  /** @type {Values} */
  #before = {};
  /** The view from before a step that moved the camera, and the scene that it is of. @type {{view: Values, scene: unknown} | undefined} */
  #displaced;

  /** @param {import('./main.js').Core & {scenes: import('./scenes.js').Scenes}} app */
  constructor(app) {
    this.#app = app;
    const go = (/** @type {number} */ index) => {
      clearErrors();
      this.go(STEPS[index]?.name ?? '');
    };
    STEPS.forEach(({ title, stage }, index) => {
      const label = `${index + 1}. ${title}`;
      const button = element('button', { type: 'button', title: label, ariaLabel: label, onclick: () => go(index) });
      find('#tour-steps').append(element('li', {}, colored(button, stage)));
    });
    onClick('#start-tour', () => {
      go(0);
      find('#tour-next').focus({ preventScroll: true });
    });
    onClick('#tour-back', () => go(Math.max(this.#index - 1, 0)));
    onClick('#tour-next', () => go(this.#index + 1));
    onClick('#tour-leave', () => go(-1));
    // What a presenter's clicker sends.
    addEventListener('keydown', (event) => {
      const next = this.#index + ({ PageDown: 1, PageUp: -1 }[event.key] ?? NaN);
      if (this.#index < 0 || !STEPS[next] || event.target instanceof HTMLInputElement || find('#source', HTMLDialogElement).open) return;
      event.preventDefault();
      go(next);
    });
    find('#tour-source').addEventListener('click', (event) => {
      event.preventDefault();
      showSource(find('#tour-source', HTMLAnchorElement)).catch(showError);
    });
    app.state.listen((changes) => ('tour' in changes || 'scene' in changes) && this.#show());
  }

  get #index() {
    return STEPS.findIndex(({ name }) => name === this.#app.state.values.tour);
  }

  /** Starts with the URL's settings, on top of those of the step that they name. @param {Values} chosen */
  resume(chosen) {
    this.#before = only(chosen, [...CARRIED, ...VIEW]);
    const { state, loop } = this.#app;
    const staged = this.#staged(chosen.tour, !chosen.scene, chosen.size);
    state.restore({ staged, chosen });
    if (staged.freeze && !state.values.eye) loop.drawn().then(() => this.#stepAside({}), () => {});
  }

  /** @param {string} name Empty to leave the tour. */
  go(name) {
    const { state, loop, scenes } = this.#app;
    loop.motion.endGreeting();
    loop.panes.showAtlas(0, 0, 1);
    if (this.#index < 0) this.#before = { ...state.chosen };
    const view = this.#displaced && this.#displaced.scene === loop.contents ? this.#displaced.view : only(state.chosen, VIEW);
    const staged = this.#staged(name, scenes.isBuiltIn, state.values.size);
    const moves = VIEW.some((part) => part in staged);
    this.#displaced = moves || staged.freeze ? { view, scene: loop.contents } : undefined;

    const kept = name ? {} : Object.fromEntries(Object.entries(this.#before).filter(([part]) => ![...CARRIED, ...VIEW].includes(part)));
    state.restore({ staged, chosen: { ...kept, ...only(state.chosen, CARRIED), ...(moves ? {} : view), tour: name } });
    if (staged.freeze && !moves) this.#stepAside(view);
  }

  /** Leaves the frozen atlas with `view`. @param {Values} view */
  #stepAside(view) {
    const { state, loop } = this.#app;
    const aside = loop.viewer?.nudged(JSON.stringify(state.settings), 0.13, 0.05, -0.3);
    state.set({ frozen_eye: view.eye, frozen_target: view.target, ...JSON.parse(aside ?? '{}') });
  }

  /** @param {string | undefined} name @param {boolean} builtIn @param {string | undefined} size The frame's, if it is fixed. */
  #staged(name, builtIn, size) {
    const step = STEPS.find((other) => other.name === name);
    const staged = { ...step?.settings, ...(builtIn && step?.builtIn) };
    const octaves = { snug: 0.3, cramped: -0.7 }[staged.atlas];
    if (octaves !== undefined) {
      // On the small side, so that the packer has work to do and its layout fills the canvas.
      const [width, height] = (size ?? this.#app.loop.load.resolution.size(0)).split('x').map(Number);
      staged.atlas = String(2 ** Math.min(Math.max(Math.round(Math.log2(width * height) / 2 + octaves), 8), 13));
    }
    if (reducedMotion() && staged.replay) staged.progress = '1';
    for (const moving of reducedMotion() ? ['drift', 'replay'] : []) delete staged[moving];
    return staged;
  }

  #show() {
    const index = this.#index;
    const step = STEPS[index];
    const hadFocus = find('#tour').contains(document.activeElement);
    const candidates = find('#candidates');
    document.body.classList.toggle('touring', index >= 0);
    find('#tour').hidden = !step;
    find(step ? '#tour-controls' : '#tour').after(candidates);
    find('#tour-controls').replaceChildren();
    if (!step) return void (hadFocus && find('#start-tour').focus());

    find('#tour-steps').querySelectorAll('button').forEach((button, other) => (button.ariaCurrent = other === index ? 'step' : null));
    write('#tour-title', `${index + 1}. ${step.title}`);
    write('#tour-text', step.text);
    write('#tour-sight', (!this.#app.state.values.scene && !this.#app.scenes.isLocal && step.sight) || '');
    write('#tour-task', step.task);
    write('#tour-next', index === STEPS.length - 1 ? 'Finish' : 'Next');
    write('#tour-source', `${step.shader}.wesl`);
    find('#tour-source', HTMLAnchorElement).href = `shaders/${step.shader}.wesl`;
    find('#tour-controls').append(...step.controls.map((name) => find(`label:has(> [name="${name}"])`).cloneNode(true)));
    showValues(this.#app.state.values);
    if (hadFocus && !find('#tour').contains(document.activeElement)) find('#tour-next').focus();
  }
}

/** Servers do not know WGSL's type, so a plain link would download it. @param {HTMLAnchorElement} link */
async function showSource({ href, textContent: name }) {
  const response = await fetch(href).catch(() => undefined);
  if (!response?.ok) throw new Error(`${name} could not be fetched. Check the connection, and try again.`);
  const parts = (await response.text()).split(/(\/\/.*)/);
  write('#source-title', `shaders/${name}`);
  find('#source pre').replaceChildren(...parts.map((part, index) => (index % 2 ? element('span', {}, part) : part)));
  find('#source', HTMLDialogElement).showModal();
}
