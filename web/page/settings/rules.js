// The table of the page's own settings that do not combine. The renderer's table is `src/settings/rules.rs`.

import { hasKeyViews, viewCount } from './key-views.js';
import { hasAtlas } from './options.js';

/** @typedef {import('../engine.js').Values} Values */

/**
 * @typedef {object} Rule
 * @property {string[]} names The settings that are ignored.
 * @property {(values: Values, inEffect: Values, byRenderer: Values) => boolean} when It also gets the values that the renderer's rules leave, and the settings that they ignore.
 * @property {string} why The reason, and what to do about it.
 * @property {boolean} [onlyThisValue] Whether the setting's other values still work, so that its control is not dimmed.
 */

/** Whether the frame is drawn from a frozen or streamed atlas. @param {Values} values */
export const isDecoupled = ({ method, freeze, stream }) => hasAtlas(method) && (freeze === 'true' || (stream === 'true' && method !== 'screen'));

/** Light needs materials at the pixels, which a stream's receiver lacks, and so does the frozen atlas of one view. @param {Values} inEffect */
export const holdsOnlyColor = (inEffect) => isDecoupled(inEffect) && !(inEffect.freeze === 'true' && hasKeyViews(inEffect));

/** Reuse and the effects leave parts of the atlas unshaded, so they are off while all of it is needed. @param {Values} values */
export const needsWholeAtlas = (values) => isDecoupled(values) || (hasAtlas(values.method) && values.layout !== 'atlas');

const WHOLE_ATLAS = 'freezing, streaming and the packer’s stages need a fully shaded atlas. Turn off freeze and stream, and use layout=atlas.';

/** The first rule that applies to a setting words its warning. @type {Rule[]} */
const RULES = [
  {
    names: ['boxes', 'freeze', 'stream', 'bitrate', 'updates', 'layout', 'candidate', 'fit'],
    when: ({ method }) => !hasAtlas(method),
    why: 'this method has no atlas. Use a method that has one, such as fastatlas.',
  },
  {
    names: ['stream', 'bitrate', 'updates'],
    when: ({ method }) => method === 'screen',
    why: 'a screen buffer changes its size with the frame, and a video cannot. Use a method with charts, such as fastatlas.',
  },
  {
    names: ['layout', 'candidate'],
    when: (_values, _inEffect, byRenderer) => 'scales' in byRenderer,
    why: 'only the fold packer has stages to show. Use method=tight, or fastatlas or meshlet with packer=fold.',
  },
  { names: ['stream', 'bitrate', 'updates'], when: ({ freeze }) => freeze === 'true', why: 'a frozen atlas is not streamed. Turn off freeze.' },
  { names: ['bitrate', 'updates'], when: ({ stream }) => stream !== 'true', why: 'the atlas is not being streamed. Turn on stream.' },
  { names: ['frozen_eye', 'frozen_target'], when: ({ freeze }) => freeze !== 'true', why: 'the atlas is not frozen. Turn on freeze.' },
  {
    names: ['holds'],
    when: (_, inEffect) => holdsOnlyColor(inEffect),
    why: 'a frozen or streamed atlas is drawn without materials, so it holds colour. Turn off freeze and stream.',
  },
  { names: ['reuse', 'effect'], when: needsWholeAtlas, why: WHOLE_ATLAS },
  { names: ['refresh', 'tint_reused'], when: (values) => needsWholeAtlas(values) && values.reuse !== 'off', why: WHOLE_ATLAS },
  { names: ['focus'], when: (values) => needsWholeAtlas(values) && values.effect !== 'none', why: WHOLE_ATLAS },
  {
    names: ['progress', 'replay'],
    when: ({ layout, view }) => layout !== 'order' && layout !== 'fold' && view !== 'links',
    why: 'no animated stage is shown. Use layout=order, layout=fold or view=links.',
  },
  { names: ['candidate'], when: ({ layout }) => layout !== 'scales', why: 'the candidate scales are not shown. Use layout=scales.' },
  {
    names: ['view'],
    when: ({ view, method }) => view === 'folds' && method !== 'meshlet_uv',
    why: 'only the charts of meshlet_uv can fold over. Use method=meshlet_uv, or another view.',
    onlyThisValue: true,
  },
  {
    names: ['view'],
    when: ({ view }, inEffect) => view === 'eyes' && !hasKeyViews(inEffect),
    why: 'this atlas is made for one eye. Use tight or fastatlas with a headbox or several views.',
    onlyThisValue: true,
  },
  {
    names: ['view'],
    when: ({ view }, inEffect) => view === 'links' && hasKeyViews(inEffect),
    why: 'union-find is shown for one view. Use headbox=0 and views=1.',
    onlyThisValue: true,
  },
  { names: ['wiggle'], when: (_, inEffect) => viewCount(inEffect) === 1, why: 'there is only one view. Use tight or fastatlas with views=2.' },
  { names: ['compare'], when: (_, inEffect) => viewCount(inEffect) > 1, why: 'the wipe compares single views. Use views=1.' },
  { names: ['teaching'], when: ({ scene }) => Boolean(scene), why: 'a model is open in place of the built-in scenes. Open the built-in scene.' },
  { names: ['triangle_x', 'triangle_z'], when: ({ figure }) => figure !== 'clip', why: 'the single triangle is not shown. Use figure=clip.' },
  { names: ['wipe', 'compare_holds', 'same_rays'], when: ({ compare }) => !compare, why: 'no second method is shown. Choose one with compare.' },
  { names: ['wipe'], when: ({ view }) => view === 'error', why: 'the FLIP map covers both sides. Use another view.' },
  { names: ['compare_holds'], when: ({ compare }) => !hasAtlas(compare), why: 'the second method has no atlas. Compare with a method that has one.' },
  { names: ['same_rays'], when: ({ lighting }) => lighting !== 'traced', why: 'direct lighting casts no rays. Use lighting=traced.' },
];

/**
 * The settings that the page ignores, each with its warning.
 *
 * @param {import('./state.js').State} state
 * @param {Values} byRenderer The settings that the renderer ignores in the main frame.
 */
export function ignoredByPage({ values, inEffect }, byRenderer) {
  /** @type {Map<string, {warning: string, dims: boolean}>} */
  const ignored = new Map();
  for (const { names, why, onlyThisValue } of RULES.filter(({ when }) => when(values, inEffect, byRenderer))) {
    for (const name of names) if (!ignored.has(name)) ignored.set(name, { warning: `${name} is ignored: ${why}`, dims: !onlyThisValue });
  }
  return ignored;
}
