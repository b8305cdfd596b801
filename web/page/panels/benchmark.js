// Runs the command's benchmark on the user's GPU, and plots it.

import { methodName } from '../settings/controls.js';
import { colored, download, element, find, milliseconds, onClick, reveal, shape, write } from '../dom.js';
import { adapterName } from '../engine.js';
import { STAGES, stageLegend } from './figures.js';
import { concernsUser, reportOf, warningsOf } from '../settings/ignored.js';
import { Task, clearErrors, showError } from '../messages.js';

/** @typedef {import('../../api.js').BenchmarkReport} Report */

const MOST_FRAMES = 10_000;

/**
 * Each frame is drawn with the current settings, and then with forward rendering, so that their ratio comes from one run.
 *
 * @param {import('../main.js').App} app
 * @param {import('../../api.js').Course} course
 * @returns {Promise<Report>}
 */
export async function runBenchmark({ engine, state, loop, scenes }, { path = 'auto', frames = 60, degrees = 360 } = {}) {
  if (!Number.isInteger(frames) || frames < 1 || frames > MOST_FRAMES || !Number.isFinite(degrees)) {
    throw new Error(`A benchmark cannot have ${frames} frames over ${degrees} degrees. Use a whole number from 1 to ${MOST_FRAMES}, and an angle.`);
  }
  loop.motion.endGreeting();
  const chosen = state.settings;
  return loop.runJob(chosen, async (viewer) => {
    const asked = loop.governor.forBenchmark(chosen);
    const settings = { ...asked, path_budget: loop.pathLimit?.budget(asked) ?? asked.path_budget };
    const adapter = adapterName(viewer);
    const stop = new AbortController();
    const task = new Task('Warming up', () => stop.abort(new DOMException('The benchmark was cancelled.', 'AbortError')));
    /** @type {import('../engine.js').Benchmark | undefined} */
    let bench;
    try {
      bench = engine.Benchmark.start(viewer, JSON.stringify(settings), path, frames, degrees);
      for (let done = 0; done < frames; done = await bench.step()) {
        stop.signal.throwIfAborted();
        if (done > 0) task.report(`Benchmark: frame ${done + 1} of ${frames}`, done / frames);
      }
      const report = JSON.parse(bench.report());
      const isShown = concernsUser(state);
      for (const figures of [report, ...report.per_frame]) Object.assign(figures, { adapter, ...reportOf(warningsOf(figures).filter(isShown)) });
      return { ...report, scene: scenes.name, browser: navigator.userAgent };
    } finally {
      bench?.free();
      task.end();
    }
  });
}

/** @param {import('../main.js').App} app */
export function offerBenchmark(app) {
  /** @type {Report | undefined} */
  let report;
  const button = find('#run-benchmark', HTMLButtonElement);
  find('#benchmark').addEventListener('submit', async (event) => {
    event.preventDefault();
    const path = /** @type {import('../../api.js').Course['path']} */ (find('#benchmark-path', HTMLSelectElement).value);
    button.disabled = true;
    clearErrors();
    // The progress shows over the frame.
    find('#frame-pane').scrollIntoView({ block: 'nearest' });
    try {
      report = await runBenchmark(app, { path, frames: find('#benchmark-frames', HTMLInputElement).valueAsNumber });
      showReport(report);
    } catch (error) {
      showError(error);
    }
    button.disabled = false;
  });
  onClick('#save-benchmark', () => download('benchmark.json', new Blob([JSON.stringify(report, null, 2)], { type: 'application/json' })));
}

/** @param {Report} report */
function showReport({ adapter, scene, camera, path, settings, ms, flip, forward_ms: forward, warnings, per_frame: frames }) {
  const compared = forward !== undefined && flip !== undefined;
  const top = 1.05 * Math.max(...frames.map((frame) => Math.max(frame.ms.frame, frame.forward_ms ?? 0)), 1e-3);
  const bars = frames.flatMap((frame, index) => {
    let y = top;
    const parts = frame.ms.shade === undefined ? [{ stage: 'resolve', time: frame.ms.frame }] : STAGES.map((stage) => ({ stage, time: frame.ms[stage] ?? 0 }));
    return parts.map(({ stage, time }) => shape('rect', { x: index + 0.08, y: (y -= time), width: 0.84, height: time, fill: `var(--${stage})` }));
  });
  const points = frames.flatMap(({ forward_ms: time }, index) => (time === undefined ? [] : `${index},${top - time} ${index + 1},${top - time}`));
  const plot = find('#benchmark-plot', SVGSVGElement);
  plot.setAttribute('viewBox', `0 0 ${frames.length} ${top}`);
  plot.replaceChildren(...bars, shape('polyline', { points: points.join(' ') }));
  find('#benchmark-legend').replaceChildren(...stageLegend(ms), compared ? colored(element('li', {}, `forward ${milliseconds(forward)}`), 'ink') : '');
  const comparison = compared ? `, ${(ms.frame / forward).toFixed(2)} times forward rendering’s, at a mean FLIP of ${flip.toFixed(3)}` : '';
  const result = `${methodName(settings.method)} at ${settings.size} on ${adapter}: ${milliseconds(ms.frame)} ms a frame${comparison}.`;
  const [eye, target] = [camera.eye, camera.target].map((point) => point.map((part) => Number(part.toPrecision(4))).join(', '));
  const measured = `It measured ${scene === 'built-in' ? 'the built-in scene' : scene} along the path “${path}”, starting at (${eye}) and looking at (${target}).`;
  write('#benchmark-summary', [result, measured, ...warnings].join(' '));
  find('#benchmark-result').hidden = find('#save-benchmark').hidden = false;
  find('#benchmark-result').scrollIntoView({ block: 'nearest' });
  reveal('#benchmark-summary');
}
