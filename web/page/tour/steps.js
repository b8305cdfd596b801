// The tour, whose words are in `chapters/`. Each step starts from the default settings, with its own on top.

import { HOW } from './chapters/how.js';
import { RIVALS } from './chapters/rivals.js';
import { USES } from './chapters/uses.js';
import { WHY } from './chapters/why.js';

/**
 * @typedef {object} Step
 * @property {string} name As in `?tour=`.
 * @property {string} title
 * @property {import('../../api.js').Stage} stage Gives it its colour.
 * @property {string} text
 * @property {string} task
 * @property {string[]} controls
 * @property {string[]} [figures] The live figures that it shows over the frame.
 * @property {string} shader
 * @property {string} [lab] The worked example that has its numbers.
 * @property {import('../engine.js').Values} settings An `atlas` of `snug` is about as large as the frame, and a `cramped` one half as wide.
 * @property {import('../engine.js').Values} [builtIn] More settings, for the built-in scene.
 * @property {string} [sight] What those show.
 * @property {import('../engine.js').Values} [teaching] More settings, for the teaching scene.
 */

export const CHAPTERS = [
  { title: 'Why', steps: WHY },
  { title: 'How it works', steps: HOW },
  { title: 'What it is good for', steps: USES },
  { title: 'Rivals', steps: RIVALS },
];

export const STEPS = CHAPTERS.flatMap(({ steps }) => steps);

/** @param {string | undefined} name */
export const findStep = (name) => STEPS.find((step) => step.name === name);

/** Whether the step starts on the teaching scene. @param {string | undefined} name */
export const isTaught = (name) => HOW.some((step) => step.name === name);
