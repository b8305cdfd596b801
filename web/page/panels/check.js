// "Check this device": the stages against their known answers, and a short benchmark, as one report to paste into
// a bug report. Nothing is sent anywhere.

import { runBenchmark } from './benchmark.js';
import { find, onClick, reveal, write } from '../dom.js';
import { adapterName } from '../engine.js';
import { Task, clearErrors, isCancelled, showError } from '../messages.js';

const BENCHMARK_FRAMES = 6;

/** @param {import('../main.js').App} app @returns {Promise<import('../../api.js').CheckReport>} */
export async function checkDevice(app) {
  const { loop } = app;
  await loop.drawn();
  const task = new Task('Checking this device');
  const report = await loop
    .hold(async () => {
      const viewer = /** @type {import('../engine.js').Viewer} */ (loop.viewer);
      return { ...JSON.parse(await viewer.check()), adapter: adapterName(viewer), browser: navigator.userAgent };
    })
    .finally(() => task.end());
  if (!report.passed) return report;
  try {
    const { settings, ms, forward_ms, flip } = await runBenchmark(app, { frames: BENCHMARK_FRAMES });
    return { ...report, benchmark: { settings, ms, forward_ms, flip } };
  } catch (error) {
    if (isCancelled(error)) return report;
    throw error;
  }
}

/** @param {import('../main.js').App} app */
export function offerCheck(app) {
  const [button, text] = [find('#check-device', HTMLButtonElement), find('#check-report', HTMLTextAreaElement)];
  text.addEventListener('focus', () => text.select());
  onClick('#check-device', async () => {
    button.disabled = true;
    clearErrors();
    try {
      const report = await checkDevice(app);
      const failure = report.results.find(({ difference }) => difference);
      const wrong = `On this device, the stage “${failure?.stage}” of ${failure?.method} is wrong: ${failure?.difference}. Update the browser and the driver, and send us the report below.`;
      write('#check-summary', failure ? wrong : `All ${report.results.length} stages give their known answers on ${report.adapter}.`);
      text.value = JSON.stringify(report, null, 2);
      text.hidden = find('#copy-check').hidden = false;
      text.scrollIntoView({ block: 'nearest' });
      reveal('#check-summary');
    } catch (error) {
      showError(error);
    }
    button.disabled = false;
  });
}
