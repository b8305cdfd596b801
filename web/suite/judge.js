// The suite's own wasm module, which plans a run and judges its figures. It needs no WebGPU. `src/suite` is the other half.

import { siteUrl } from '../loader/site.js';

/** @typedef {{settings: Record<string, string>, ms: number, forward_ms: number, spread: number | null, flip: number, samples: number}} Row */

/**
 * What the page reads of a result. `docs/suite.md` has all of its keys.
 *
 * @typedef {object} Result
 * @property {string} label
 * @property {string} adapter
 * @property {string} browser
 * @property {string} date
 * @property {string} scene
 * @property {string} size
 * @property {number} seconds
 * @property {string[]} verdict
 * @property {Row[]} rows
 */

/** @typedef {{name: string, family: string, lights: number, ratio: number, is_best: boolean}} Point One for each row. */
/** @typedef {{index: number, title: string, answer: string, points: Point[]}} Member */
/** @typedef {{most_error: number, families: [string, string][], groups: {reason: string, members: Member[]}[]}} Comparison */

/**
 * Its arguments and replies are JSON.
 *
 * @typedef {object} Run
 * @property {() => string} task
 * @property {(sample: string, now: number) => void} record
 * @property {(about: string, ended: string, hidden: boolean) => string} result
 * @property {() => void} free
 */

/** @typedef {Awaited<ReturnType<typeof loadJudge>>} Judge */

export async function loadJudge() {
  const wasm = await import(siteUrl('fastatlas-suite.js')).catch(refuse);
  await wasm.default({ module_or_path: siteUrl('fastatlas-suite_bg.wasm') }).catch(refuse);
  return {
    /** `now` is in milliseconds since the check began. @type {(options: {software: boolean, handheld: boolean, quick: boolean}, now: number) => Run} */
    start: (options, now) => new wasm.Run(JSON.stringify(options), now),
    /** An error starts in lower case. @type {(bytes: Uint8Array) => Result[]} */
    read: (bytes) => JSON.parse(wasm.read(bytes)),
    /** @type {(results: Result[]) => string} */
    fragment: (results) => wasm.fragment(JSON.stringify(results)),
    /** @type {(results: Result[], page: string) => string} */
    markdown: (results, page) => wasm.markdown(JSON.stringify(results), page),
    /** @type {(results: Result[]) => Comparison} */
    compare: (results) => JSON.parse(wasm.compare(JSON.stringify(results))),
  };
}

/** @returns {never} */
function refuse() {
  throw new Error('The suite could not be fetched. Check the connection, and reload the page.');
}
