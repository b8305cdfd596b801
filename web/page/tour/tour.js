// Walks through the steps. Leaving the tour brings back the settings from before it.

import { showValues } from '../settings/controls.js';
import { find, reducedMotion } from '../dom.js';
import { only } from '../settings/options.js';
import { findStep, isTaught } from './steps.js';
import { TourPanel } from './tour-panel.js';

/** @typedef {import('../engine.js').Values} Values */

/** What the user has chosen that carries over from step to step. All else is the step's own, and comes back when the tour is left. */
const CARRIED = ['scene', 'scene_index', 'embed', 'size', 'navigation', 'animation', 'time', 'play'];
const POSE = ['camera', 'eye', 'target'];
const VIEW = [...POSE, 'fov'];

export class Tour {
  #app;
  #panel = new TourPanel(
    (name) => this.go(name),
    () => this.#app.state.flushUrl(),
  );
  /** @type {Values} */
  #before = {};
  #wasOnBuiltIn = true;
  /** The view from before a step that moved the camera, and the scene that it is of. @type {{view: Values, scene: unknown} | undefined} */
  #displaced;

  /** @param {import('../main.js').Core & {scenes: import('../scenes/scenes.js').Scenes}} app */
  constructor(app) {
    this.#app = app;
    app.state.listen((changes) => {
      if (['tour', 'scene', 'teaching'].some((name) => name in changes)) this.#show();
      // What a step asks of one scene means nothing in the other.
      if ('teaching' in changes && !('tour' in changes) && app.state.values.tour) {
        app.state.restore({ staged: this.#staged(app.state.values, app.scenes.isBuiltIn), chosen: app.state.chosen });
      }
    });
  }

  /** Starts with the URL's settings, on top of those of the step that they name. @param {Values} given */
  resume(given) {
    // A link that names a view, and not the teaching scene, means a view of the full one.
    const taught = isTaught(given.tour) && !['scene', ...POSE].some((name) => given[name]);
    const chosen = { ...(taught && { teaching: 'true' }), ...given };
    this.#before = only(chosen, [...CARRIED, 'lights', 'shader', ...(chosen.teaching === 'true' ? [] : VIEW)]);
    this.#wasOnBuiltIn = !given.scene;
    const { state, loop } = this.#app;
    const staged = this.#enter(chosen, !given.scene);
    // `arrival.js` has laid the page out for any step that the address names, even one that does not exist.
    if (!given.tour) this.#show();
    if (staged.freeze && !state.values.eye)
      loop.drawn().then(
        () => this.#stepAside({}),
        () => {},
      );
  }

  /** @param {string} name Empty to leave the tour. */
  go(name) {
    const { state, loop, scenes } = this.#app;
    loop.motion.endGreeting();
    loop.panes.showAtlas();
    if (!state.values.tour) [this.#before, this.#wasOnBuiltIn] = [{ ...state.chosen }, scenes.isBuiltIn];
    const teaching = this.#teachingFor(name);
    const view = this.#viewFor(name);
    const staged = this.#staged({ tour: name, teaching, size: state.values.size }, scenes.isBuiltIn);
    const moves = POSE.some((part) => part in staged);
    this.#displaced = moves || staged.freeze ? { view, scene: loop.contents } : undefined;

    const kept = name ? {} : Object.fromEntries(Object.entries(this.#before).filter(([part]) => ![...CARRIED, ...VIEW].includes(part)));
    this.#enter({ ...kept, ...only(state.chosen, CARRIED), ...(moves ? {} : view), teaching, tour: name }, scenes.isBuiltIn);
    if (staged.freeze && !moves) this.#stepAside(view);
  }

  /** Returns the step's own settings. @param {Values} chosen @param {boolean} builtIn */
  #enter(chosen, builtIn) {
    // A step's atlas follows the frame's canvas, which has its size only once the page is laid out for that step.
    this.#app.state.restore({ staged: this.#staged(chosen, builtIn), chosen });
    const staged = this.#staged(chosen, builtIn);
    this.#app.state.restore({ staged, chosen });
    return staged;
  }

  /** The setting `teaching` for a step. Within its chapter, the user's choice holds. @param {string} name */
  #teachingFor(name) {
    const { state, scenes } = this.#app;
    if (!name) return this.#before.teaching ?? '';
    if (!scenes.isBuiltIn || !isTaught(name)) return '';
    return isTaught(state.values.tour) ? state.values.teaching : 'true';
  }

  /** The view to go on with. The steps know no good views of the user's own model, so there the user's holds. @param {string} name */
  #viewFor(name) {
    const { state, loop, scenes } = this.#app;
    if (scenes.isBuiltIn) return !name && this.#wasOnBuiltIn ? only(this.#before, VIEW) : {};
    return this.#displaced && this.#displaced.scene === loop.contents ? this.#displaced.view : only(state.chosen, VIEW);
  }

  /** Leaves the frozen atlas with `view`. @param {Values} view */
  #stepAside(view) {
    const { state, loop } = this.#app;
    const aside = loop.viewer?.nudged(JSON.stringify(state.settings), 0.13, 0.05, -0.3);
    state.set({ frozen_eye: view.eye, frozen_target: view.target, ...JSON.parse(aside ?? '{}') });
  }

  /** @param {Values} values Of these, `size` is the frame's if it is fixed. @param {boolean} builtIn */
  #staged({ tour, teaching, size }, builtIn) {
    const step = findStep(tour);
    const staged = { ...step?.settings, ...(builtIn && (teaching === 'true' ? step?.teaching : step?.builtIn)) };
    const octaves = { snug: 0.3, cramped: -0.7 }[staged.atlas];
    if (octaves !== undefined) {
      // On the small side, so that the packer has work to do and its layout fills the canvas.
      const [width, height] = (size || this.#app.loop.governor.fullSize()).split('x').map(Number);
      staged.atlas = String(2 ** Math.min(Math.max(Math.round(Math.log2(width * height) / 2 + octaves), 8), 13));
    }
    if (reducedMotion() && staged.replay) staged.progress = '1';
    for (const moving of reducedMotion() ? ['drift', 'replay'] : []) delete staged[moving];
    return staged;
  }

  #show() {
    const { state, scenes } = this.#app;
    const step = findStep(state.values.tour);
    const candidates = find('#candidates');
    find(step ? '#tour .try' : '#tour').after(candidates);
    const controls = step?.controls.map((name) => find(`:is(.quick, .drawers) label:has(> [name="${name}"])`).cloneNode(true));
    this.#panel.show(step, !state.values.scene && scenes.isBuiltIn, controls);
    showValues(state);
  }
}
