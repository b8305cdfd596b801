// Bakes what can be seen from the headbox into a glTF file, and offers to save it and to open it.

import { LoaderWorker } from '../../loader/job.js';
import { largestAtlas } from '../device.js';
import { counted, download, element, find, onClick, write } from '../dom.js';
import { concernsUser, warningsOf } from '../settings/ignored.js';
import { Task, clearErrors, showError } from '../messages.js';
import { cleared } from '../settings/options.js';

const NAME = 'baked.glb';
/** A bake has its light already, and is drawn as any viewer would draw it. */
const FOR_VIEWING = {
  ...cleared('lighting', 'holds', 'lights', 'shader', 'part', 'headbox', 'headbox_turn', 'views', 'stream', 'rate', 'drift'),
  navigation: 'fly',
};

/** @type {File | undefined} */
let lastFile;

/** Rejects with an `AbortError` if it is cancelled. @param {import('../main.js').Core} app @returns {Promise<File>} */
export async function bake({ engine, state, loop }) {
  loop.motion.endGreeting();
  const asked = { size: loop.governor.fullSize(), ...state.settings };
  // The page's own choice of atlas suits one view, and a bake takes only as much of a larger one as it needs.
  const atlas = state.chosen.atlas || String(largestAtlas());
  const stop = new AbortController();
  const worker = new LoaderWorker(engine.loaderProgram()[0]);
  const task = new Task('Baking', () => {
    stop.abort(new DOMException('The bake was cancelled.', 'AbortError'));
    worker.stop(stop.signal.reason);
  });
  /** @param {string} step @param {number} share */
  const progress = (step, share) => {
    stop.signal.throwIfAborted();
    task.report(step, share);
  };
  try {
    const [packed, report] = await loop.runJob(asked, (viewer) =>
      viewer.bake(JSON.stringify({ ...asked, atlas, ...(loop.pathLimit && { path_budget: loop.pathLimit.budget(asked) }) }), progress),
    );
    progress('Writing the file', NaN);
    lastFile = new File([await worker.run({ job: 'bake', packed }, undefined, [packed.buffer])], NAME, { type: 'model/gltf-binary' });
    const { triangles, texels_a_degree: density, ...warned } = JSON.parse(report);
    write(
      '#bake-summary',
      `${NAME} takes ${(lastFile.size / 1e6).toFixed(1)} MB, with ${counted(triangles)} triangles and ${density.toFixed(1)} texels a degree.`,
    );
    find('#bake-warnings').replaceChildren(
      ...warningsOf(warned)
        .filter(concernsUser(state))
        .map(({ text }) => element('p', {}, text)),
    );
    return lastFile;
  } catch (error) {
    throw stop.signal.aborted ? stop.signal.reason : error;
  } finally {
    worker.stop();
    task.end();
  }
}

/** @param {import('../main.js').App} app */
export function offerBake(app) {
  const [button, result] = [find('#bake', HTMLButtonElement), find('#bake-result')];
  onClick('#bake', async () => {
    button.disabled = true;
    clearErrors();
    await bake(app).then(() => {
      result.showPopover();
      find('#save-bake').focus();
    }, showError);
    button.disabled = false;
  });
  onClick('#save-bake', () => lastFile && download(NAME, lastFile));
  onClick('#open-bake', () => {
    result.hidePopover();
    if (lastFile) app.scenes.load(lastFile, FOR_VIEWING).catch(showError);
  });
}
