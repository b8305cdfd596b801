// The settings that only the page has. The renderer's own are in `src/settings/table.rs`.

import { STEPS } from '../tour/steps.js';

/**
 * @typedef {object} Option
 * @property {string} [initial]
 * @property {string} [like] The renderer's setting whose values it takes.
 * @property {string} [expected]
 * @property {boolean} [keepsPipelines] Whether a change needs no new pipelines, so that the next frame is fair to time.
 * @property {(text: string) => string | undefined} [spell] Undefined for a value that is refused.
 */

/** @param {string[]} names @returns {Option} */
const choice = (...names) => ({ initial: names[0], expected: `one of ${names.join(', ')}`, spell: (text) => names.find((name) => name === text) });

/** @param {number} least @param {number} most @param {number} initial @returns {Option} */
const number = (least, most, initial) => ({
  initial: String(initial),
  expected: `a number from ${least} to ${most}`,
  spell: (text) => (Number(text) >= least && Number(text) <= most ? String(Number(text)) : undefined),
});

const off = { like: 'weld', initial: 'false' };
/** @type {Option} */
const index = { expected: 'a whole number from 0', spell: (text) => (/^\+?\d+$/.test(text) ? String(Number(text)) : undefined) };

/** @type {Map<string, Option>} */
export const PAGE_OPTIONS = new Map(
  Object.entries({
    scene: { spell: (/** @type {string} */ text) => text },
    scene_index: index,
    view: choice('shaded', 'triangles', 'charts', 'texels', 'error', 'links', 'folds', 'eyes'),
    teaching: off,
    fit: { ...off, initial: 'true' },
    figure: choice('none', 'clip'),
    triangle_x: { ...number(-5, 5, 0.3), keepsPipelines: true },
    triangle_z: { ...number(-1.5, 5, 1), keepsPipelines: true },
    boxes: off,
    layout: choice('atlas', 'order', 'fold', 'scales'),
    progress: { ...number(0, 1, 0), keepsPipelines: true },
    replay: off,
    candidate: index,
    compare: { like: 'method' },
    compare_holds: { like: 'holds' },
    same_rays: off,
    wipe: { ...number(0, 1, 0.5), keepsPipelines: true },
    magnifier: off,
    flip: off,
    freeze: off,
    frozen_eye: { like: 'eye' },
    frozen_target: { like: 'eye' },
    bake_for: { like: 'bake_for', initial: 'auto', keepsPipelines: true },
    wiggle: off,
    stream: off,
    bitrate: number(0.1, 100, 8),
    updates: number(1, 60, 10),
    navigation: choice('orbit', 'fly'),
    drift: off,
    play: off,
    tour: { ...choice(...STEPS.map((step) => step.name)), initial: undefined },
    embed: off,
  }),
);

/** Settings that go back to their defaults. @param {string[]} names @returns {import('../engine.js').Values} */
export const cleared = (...names) => Object.fromEntries(names.map((name) => [name, '']));

export const NO_VIEW = cleared('eye', 'target', 'fov', 'camera');

/** The buffer of `screen` counts as one. @param {string} method */
export const hasAtlas = (method) => method !== 'forward' && method !== 'upsample';

/** @param {import('../engine.js').Values} values @param {string[]} names */
export const only = (values, names) => Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
