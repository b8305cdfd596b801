// One run of the suite on this device: the check, and then the trials that the judge asks for.

import { isHandheld, isSoftware } from '../page/device.js';
import { adapterName } from '../page/engine.js';
import { Task, showError } from '../page/messages.js';

/** The first pattern that matches names the browser. @type {[string, RegExp][]} */
const BROWSERS = [
  ['Firefox', /Firefox\/(\d+)/],
  ['Edge', /Edg\w*\/(\d+)/],
  ['Chrome', /(?:Chrome|CriOS)\/(\d+)/],
  ['Safari', /Version\/(\d+)/],
];

function browserName() {
  const named = BROWSERS.flatMap(([name, pattern]) => pattern.exec(navigator.userAgent)?.[1].replace(/^/, `${name} `) ?? []);
  const system = /Android|iPhone|iPad|Windows|Mac|CrOS|Linux(?!.*Android)/.exec(navigator.userAgent)?.[0];
  return `${named[0] ?? 'a browser'}${system ? ` on ${system}` : ''}`;
}

/**
 * Resolves to the result, with the rows that were finished if the run is cancelled or the GPU fails.
 *
 * @param {import('./judge.js').Judge} judge
 * @param {import('./subject.js').Subject} subject
 * @param {{label: string, quick: boolean}} options
 * @returns {Promise<import('./judge.js').Result>}
 */
export async function measure(judge, subject, { label, quick }) {
  const { engine, viewer } = await subject.ready();
  const trials = new engine.SuiteTrials(viewer, subject.view);
  const about = {
    ...{ suite: 0, product: '', software: false },
    date: new Date().toISOString().slice(0, 10),
    label,
    adapter: adapterName(viewer),
    browser: browserName(),
    scene: subject.name,
    triangles: trials.triangles(),
    camera: trials.camera(),
    check: { passed: false, stages: 0, failure: /** @type {string | null} */ (null) },
  };
  let [ended, hidden] = ['finished', document.hidden];
  const stop = new AbortController();
  document.addEventListener('visibilitychange', () => (hidden ||= document.hidden), { signal: stop.signal });
  const task = new Task('Checking this device', () => stop.abort());
  // The check cannot be interrupted, so a cancel leaves it to end by itself.
  const cancelled = new Promise((resolve) => stop.signal.addEventListener('abort', () => resolve(undefined)));
  // A phone that went to sleep would hide the tab.
  const awake = navigator.wakeLock?.request().catch(() => undefined);
  const started = performance.now();
  const start = () => judge.start({ software: isSoftware(viewer), handheld: isHandheld(), quick }, performance.now() - started);

  /** @type {import('./judge.js').Run | undefined} */
  let run;
  try {
    /** @type {import('../api.js').CheckReport | null} */
    const report = JSON.parse((await Promise.race([viewer.check(), cancelled])) ?? 'null');
    const wrong = report?.results.find(({ difference }) => difference);
    if (report) about.check = { passed: report.passed, stages: report.results.length, failure: wrong ? `the stage “${wrong.stage}” of ${wrong.method}` : null };
    run = start();
    for (let next; !stop.signal.aborted && (next = JSON.parse(run.task()));) {
      task.report(next.doing, next.share);
      run.record(await trials.run(JSON.stringify(next.trial)), performance.now() - started);
    }
    if (stop.signal.aborted) ended = 'cancelled';
    trials.free();
  } catch (error) {
    ended = 'failed';
    subject.forget();
    showError(`The run has stopped, and the rows that were finished are kept. ${/** @type {Error} */ (error).message}`);
  }
  stop.abort();
  task.end();
  void awake?.then((lock) => lock?.release());
  run ??= start();
  const result = JSON.parse(run.result(JSON.stringify(about), JSON.stringify(ended), hidden));
  run.free();
  return result;
}
