// Ties each control to the setting that it is named after, in both directions.

import { element, find, onClick } from './dom.js';
import { shortName } from './environments.js';
import { clearErrors, showError } from './messages.js';
import { NO_VIEW, hasAtlas } from './options.js';

/** @typedef {import('./engine.js').Values} Values */
/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

const isTight = (/** @type {Values} */ { method, compare }) => method === 'tight' || compare === 'tight';
const usesAtlas = (/** @type {Values} */ { method, compare }) => hasAtlas(method) || hasAtlas(compare ?? method);
const isFlying = (/** @type {Values} */ { layout, view }) => layout === 'order' || layout === 'fold' || view === 'links';
const needsNoWholeAtlas = (/** @type {Values} */ { freeze, stream, layout }) => freeze !== 'true' && stream !== 'true' && layout === 'atlas';

/** When a control means something. @type {Record<string, (values: Values) => boolean>} */
const APPLIES = {
  ...Object.fromEntries(['pixel_boxes', 'cell', 'exact_fold', 'sparse', 'guided'].map((name) => [name, isTight])),
  ...Object.fromEntries(['atlas', 'holds', 'filter', 'scales', 'weld', 'clip'].map((name) => [name, usesAtlas])),
  ...Object.fromEntries(['boxes', 'freeze', 'stream', 'layout'].map((name) => [name, ({ method }) => hasAtlas(method)])),
  packer: ({ method }) => method === 'fastatlas' || method === 'meshlet',
  ...Object.fromEntries(['refresh', 'tint_reused'].map((name) => [name, ({ reuse }) => reuse !== 'off'])),
  ...Object.fromEntries(['reuse', 'effect'].map((name) => [name, needsNoWholeAtlas])),
  paths: ({ lighting }) => lighting === 'traced',
  progress: isFlying,
  replay: isFlying,
  teaching: ({ scene }) => !scene,
  ...Object.fromEntries(['triangle_x', 'triangle_z'].map((name) => [name, ({ figure }) => figure === 'clip'])),
  same_rays: ({ compare, lighting }) => Boolean(compare) && lighting === 'traced',
  wipe: ({ compare }) => Boolean(compare),
  compare_holds: ({ compare }) => Boolean(compare) && hasAtlas(compare),
};

/** What else changes when the user changes a control. @type {Record<string, Record<string, unknown>>} */
const ALONG_WITH = {
  camera: { ...NO_VIEW, drift: false },
  teaching: { ...NO_VIEW, drift: false },
  animation: { time: 0 },
  time: { play: false },
  progress: { replay: false },
};

/** Menus whose settings have more values than they list. */
const OPEN_ENDED = new Set(['size', 'environment', 'background', 'variant', 'paths']);

/** @returns {Control[]} */
const controls = () => [.../** @type {NodeListOf<Control>} */ (document.querySelectorAll('main [name]'))];

/** @param {import('./main.js').App} app */
export function bindControls({ state, loop, scenes }) {
  find('[name="compare"]').append(...[...find('[name="method"]').children].map((option) => option.cloneNode(true)));

  /** @param {Event} event */
  function apply({ target: control, type }) {
    if (!(control instanceof HTMLInputElement || control instanceof HTMLSelectElement) || !control.name) return;
    const { name } = control;
    const sliding = control.type === 'range';
    if (sliding !== (type === 'input')) return;
    clearErrors();
    try {
      if (name === 'teaching' && scenes.isLocal) scenes.load('', { teaching: read(control) }).catch(fail);
      else if (name === 'scene_index') scenes.reload({ scene_index: control.value }).catch(fail);
      else state.set({ ...ALONG_WITH[name], ...(name === 'freeze' && { drift: false }), [name]: read(control) });
      if (name === 'time' || name === 'fov' || name === 'exposure' || name === 'rate') loop.stir();
    } catch (error) {
      fail(error);
    }
  }
  /** @param {unknown} error */
  function fail(error) {
    showError(error);
    showValues(state.values);
  }
  document.addEventListener('input', apply);
  document.addEventListener('change', apply);
  onClick('#auto-exposure', () => state.set({ exposure: '' }));
  onClick('#reset-view', () => state.set({ ...NO_VIEW, drift: false }));

  state.listen((changes) => showValues(state.values, Object.keys(changes)));
  /** @type {import('./engine.js').Contents | undefined} */
  let offered;
  loop.listen(() => {
    if (!loop.contents) return;
    const { duration } = loop.contents.animations[Number(state.values.animation ?? 0)] ?? {};
    const time = find('[name="time"]', HTMLInputElement);
    if (offered === loop.contents && time.max === String(duration ?? 0)) return;
    offered = loop.contents;
    time.max = String(duration ?? 0);
    offerContents(offered);
    showValues(state.values);
  });
  showValues(state.values);
}

/** @param {Control} control */
function read(control) {
  if (control instanceof HTMLInputElement && control.type === 'checkbox') return control.dataset.on ? (control.checked ? control.dataset.on : '') : control.checked;
  return 'octaves' in control.dataset ? Number((2 ** Number(control.value)).toPrecision(3)) : control.value;
}

/** @param {Values} values @param {string[]} [changed] The others are left alone, since one may be being typed in. */
export function showValues(values, changed) {
  for (const control of controls()) {
    control.disabled = APPLIES[control.name]?.(values) === false;
    if (!changed || changed.includes(control.name)) show(control, values[control.name] ?? control.dataset.default ?? '');
  }
}

/** @param {Control} control @param {string} value */
function show(control, value) {
  if (control instanceof HTMLSelectElement) {
    const listed = [...control.options].some((option) => option.value === value);
    if (!listed && value && OPEN_ENDED.has(control.name)) control.add(new Option(shortName(value), value));
    control.value = value;
  } else if (control.type === 'checkbox') {
    control.checked = value === (control.dataset.on ?? 'true');
  } else {
    control.value = 'octaves' in control.dataset ? String(Math.log2(Number(value))) : value.replace('auto', '0');
    const output = control.parentElement?.querySelector('output');
    if (output) output.value = control.ariaValueText = value === 'auto' ? 'automatic' : `${Number(Number(value).toPrecision(3))}${output.dataset.unit ?? ''}`;
  }
}

/** @param {import('./engine.js').Contents} contents */
function offerContents({ scenes, sceneIndex, cameras, variants, animations }) {
  /** @param {string} name @param {string} kind @param {string[]} names @param {number} least @param {number} initial */
  const offer = (name, kind, names, least, initial = 0) => {
    const select = find(`[name="${name}"]`, HTMLSelectElement);
    select.replaceChildren(...names.map((text, index) => element('option', { value: String(index) }, text || `${kind} ${index}`)));
    select.dataset.default = String(initial);
    /** @type {HTMLElement} */ (select.parentElement).hidden = names.length < least;
  };
  offer('scene_index', 'Scene', scenes, 2, sceneIndex);
  offer('camera', 'Camera', cameras, 1);
  find('[name="camera"]').append(new Option('Frame the scene', 'auto'));
  const variant = find('[name="variant"]');
  variant.replaceChildren(new Option('Default', ''), ...variants.map((name) => new Option(name, name.trim())));
  /** @type {HTMLElement} */ (variant.parentElement).hidden = variants.length === 0;
  offer('animation', 'Animation', animations.map(({ name }) => name), 2);
  find('#playback').hidden = !animations.some(({ duration }) => duration > 0);
}

/** What the method menu calls a method. @param {string} method */
export const methodName = (method) => find(`[name="method"] [value="${method}"]`).textContent ?? method;
