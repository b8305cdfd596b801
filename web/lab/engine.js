// The lab's wasm module, and the shapes of what it replies. `src/lab` is the other half.

import { siteUrl } from '../loader/site.js';

/** @typedef {{given: string[], asked: string[], rows: string[][]}} Table */
/** @typedef {{rule: string, outcome: string, departure: string, shader: [string, string], table: Table}} Step */
/** @typedef {{input: string, steps: [string, string][], index: number, step: Step, figure: string, figure_before: string, warnings: string[]}} Lesson */
/** @typedef {{name: string, title: string, task: string, starter: string, lesson: [string, string]}} Exercise */
/** @typedef {{shaders: [string, string], workgroups: number, given: number[], answer_count: number}} Program */
/** @typedef {{passed: boolean, message: string, failure?: {table: Table, answers: string[][], figures: [string, string]}}} Verdict */
/** @typedef {Awaited<ReturnType<typeof loadEngine>>} Engine */

/** Throws the error that the reply holds, with its line. @param {string} reply */
function unwrap(reply) {
  const { result, error, line } = JSON.parse(reply);
  if (error) throw Object.assign(new Error(error), { line });
  return result;
}

export async function loadEngine() {
  /** @type {Record<string, (...given: unknown[]) => string>} */
  let wasm;
  try {
    wasm = await import(siteUrl('fastatlas-lab.js'));
    await wasm.default({ module_or_path: siteUrl('fastatlas-lab_bg.wasm') });
  } catch {
    throw new Error('The lab could not be fetched. Check the connection, and reload the page.');
  }
  return {
    /** @type {Exercise[]} */
    exercises: unwrap(wasm.exercises()),
    /** @type {(link: import('./link.js').Link) => Lesson} */
    lesson: (link) => unwrap(wasm.lesson(JSON.stringify(link))),
    /** @type {(bytes: ArrayBuffer) => string} */
    decode: (bytes) => wasm.decode(new Uint8Array(bytes)),
    /** @type {(exercise: string, code: string, seed: string) => Program} */
    program: (...given) => unwrap(wasm.program(...given)),
    /** Throws a compiler's message in the student's terms. @type {(exercise: string, code: string, message: string, line: number) => void} */
    explain: (...given) => unwrap(wasm.explain(...given)),
    /** @type {(exercise: string, seed: string, answers: Float32Array) => Verdict} */
    mark: (...given) => unwrap(wasm.mark(...given)),
  };
}
