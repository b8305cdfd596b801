// Ties each control to the setting that it is named after, in both directions.

import { element, find, onClick } from '../dom.js';
import { durationOf } from '../engine.js';
import { hasFailed, shortName } from '../scenes/environments.js';
import { ignoredSettings } from './ignored.js';
import { clearErrors, showError } from '../messages.js';
import { NO_VIEW, cleared } from './options.js';

/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

/** What else changes when the user changes a control. @type {Record<string, Record<string, unknown>>} */
const ALONG_WITH = {
  camera: { ...NO_VIEW, drift: false },
  teaching: { ...NO_VIEW, drift: false },
  animation: { time: 0 },
  time: { play: false },
  progress: { replay: false },
};

/** The settings that the pointer or a replay writes for a menu. They are cleared once its choice ignores them. @type {Record<string, string[]>} */
const WRITTEN_FOR = { effect: ['focus'], layout: ['progress', 'replay', 'candidate'], view: ['progress', 'replay'] };

/** Menus whose settings have more values than they list. */
const OPEN_ENDED = new Set(['size', 'environment', 'background', 'variant', 'paths', 'headbox', 'views', 'baseline']);

// At once, since a link to a step of the tour copies this menu.
find('[name="compare"]').append(...[...find('[name="method"]').children].map((option) => option.cloneNode(true)));

/** @returns {Control[]} */
const controls = () => [.../** @type {NodeListOf<Control>} */ (document.querySelectorAll('main [name], #bake-menu [name="lighting"]'))];

/** @param {import('../main.js').App} app */
export function bindControls({ state, loop, scenes }) {
  /** @param {Event} event */
  function apply({ target: control, type }) {
    if (!(control instanceof HTMLInputElement || control instanceof HTMLSelectElement) || !control.name) return;
    const { name } = control;
    const sliding = control.type === 'range';
    if (sliding !== (type === 'input')) return;
    clearErrors();
    try {
      if (name === 'teaching' && scenes.swapsLocalModel) scenes.swapLocalModel(read(control)).catch(fail);
      else if (name === 'scene_index') scenes.reload({ scene_index: control.value }).catch(fail);
      else state.set({ ...ALONG_WITH[name], ...(['freeze', 'drift'].includes(name) && state.isOn('drift') && stopDrift(state)), [name]: read(control) });
      // A row of views is drawn without the eyes' colours.
      if (name === 'views' && control.value !== '1' && state.values.view === 'eyes') state.set({ view: 'shaded' });
      const leftOver = WRITTEN_FOR[name]?.filter((other) => (state.chosen[other] || state.isOn(other)) && other in ignoredSettings(state));
      if (leftOver?.length) state.set(cleared(...leftOver));
      if (name === 'time' || name === 'fov' || name === 'exposure' || name === 'rate') loop.stir();
    } catch (error) {
      fail(error);
    }
  }
  /** @param {unknown} error */
  function fail(error) {
    showError(error);
    showValues(state);
  }
  document.addEventListener('input', apply);
  document.addEventListener('change', apply);
  onClick('#auto-exposure', () => state.set({ exposure: '' }));
  onClick('#reset-view', () => state.set({ ...NO_VIEW, drift: false }));

  state.listen((changes) => showValues(state, Object.keys(changes)));
  /** @type {import('../engine.js').Contents | undefined} */
  let offered;
  loop.listen(() => {
    if (!loop.contents) return;
    const duration = String(durationOf(loop.contents, state.values.animation));
    const time = find('[name="time"]', HTMLInputElement);
    if (offered === loop.contents && time.max === duration) return;
    offered = loop.contents;
    time.max = duration;
    offerContents(offered);
    showValues(state);
  });
  showValues(state);
}

/** The view that the drift has reached becomes the user's own. @param {import('./state.js').State} state */
const stopDrift = ({ values: { eye, target, camera } }) => ({ drift: false, eye, target, camera });

/** @param {Control} control */
const labelOf = (control) => [...(control.parentElement?.childNodes ?? [])].find((node) => node instanceof Text)?.textContent?.trim();

/** A label names its first field, which beside a slider is the output. @param {Control} slider @param {string} text Its value, in words. */
export function showBesideSlider(slider, text) {
  const output = slider.parentElement?.querySelector('output');
  if (output) [output.value, slider.ariaValueText, slider.ariaLabel] = [text, text, labelOf(slider) ?? null];
}

/** @param {Control} control */
function read(control) {
  if (control instanceof HTMLInputElement && control.type === 'checkbox')
    return control.dataset.on ? (control.checked ? control.dataset.on : '') : control.checked;
  return 'octaves' in control.dataset ? Number((2 ** Number(control.value)).toPrecision(3)) : control.value;
}

/** @param {import('./state.js').State} state @param {string[]} [changed] The other controls keep their values, since the user may be typing in one. */
export function showValues(state, changed) {
  const { values, chosen } = state;
  const ignored = ignoredSettings(state);
  for (const control of controls()) {
    dim(control, ignored[control.name], Boolean(chosen[control.name]));
    if (!changed || changed.includes(control.name)) show(control, values[control.name] ?? control.dataset.default ?? '');
  }
  for (const group of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('.drawers .controls'))) {
    const members = [.../** @type {NodeListOf<Control>} */ (group.querySelectorAll('input, select, button'))];
    // What follows the colon of a warning is its reason and its remedy.
    const needs = () => `“${labelOf(members[0])}” and the rest do not apply: ${members[0].title.replace(/^.*?: /, '')}`;
    if (members.every(({ disabled, name }) => disabled && name)) group.dataset.needs = needs();
    else delete group.dataset.needs;
  }
}

/**
 * A control that holds a chosen value stays enabled, so that the user can clear its warning.
 *
 * @param {Control} control
 * @param {string | undefined} reason Why its setting is ignored, if it is.
 * @param {boolean} isChosen
 */
function dim(control, reason, isChosen) {
  control.disabled = Boolean(reason) && !isChosen;
  if (control.title === (reason ?? '')) return;
  const label = /** @type {HTMLElement} */ (control.parentElement);
  label.classList.toggle('ignored', Boolean(reason));
  control.title = label.title = reason ?? '';
}

/** @param {Control} control @param {string} value */
function show(control, value) {
  if (control instanceof HTMLSelectElement) {
    if (control.name === 'environment')
      [...control.options].filter((option) => option.value !== value && hasFailed(option.value)).forEach((option) => option.remove());
    const listed = [...control.options].some((option) => option.value === value);
    if (!listed && value && OPEN_ENDED.has(control.name)) control.add(new Option(shortName(value), value));
    control.value = value;
  } else if (control.type === 'checkbox') {
    control.checked = value === (control.dataset.on ?? 'true');
  } else {
    control.value = 'octaves' in control.dataset ? String(Math.log2(Number(value))) : value.replace('auto', '0');
    const unit = control.parentElement?.querySelector('output')?.dataset.unit ?? '';
    showBesideSlider(control, value === 'auto' ? 'automatic' : `${Number(Number(value).toPrecision(3))}${unit}`);
  }
}

/** @param {import('../engine.js').Contents} contents */
function offerContents({ scenes, sceneIndex, cameras, openingCamera, insideCamera, variants, animations }) {
  /** @param {string} name @param {string} kind @param {string[]} names @param {number} least @param {number | string} initial */
  const offer = (name, kind, names, least, initial = 0) => {
    const select = find(`[name="${name}"]`, HTMLSelectElement);
    select.replaceChildren(...names.map((text, index) => element('option', { value: String(index) }, text || `${kind} ${index}`)));
    select.dataset.default = String(initial);
    /** @type {HTMLElement} */ (select.parentElement).hidden = names.length < least;
  };
  offer('scene_index', 'Scene', scenes, 2, sceneIndex);
  offer('camera', 'Camera', cameras, insideCamera ? 0 : 1, openingCamera);
  find('[name="camera"]').append(new Option('Frame the scene', 'auto'), insideCamera ? new Option('Inside the scene', 'inside') : '');
  const variant = find('[name="variant"]');
  variant.replaceChildren(new Option('Default', ''), ...variants.map((name) => new Option(name, name.trim())));
  /** @type {HTMLElement} */ (variant.parentElement).hidden = variants.length === 0;
  offer(
    'animation',
    'Animation',
    animations.map(({ name }) => name),
    2,
  );
  find('[name="animation"]').append(new Option('All at once', 'all'));
  find('#playback').hidden = !animations.some(({ duration }) => duration > 0);
}

/** What the method menu calls a method. @param {string} method */
export const methodName = (method) => find(`[name="method"] [value="${method}"]`).textContent ?? method;
