// Asks what to bake, bakes it, and shows the result in the player. The scene stays open behind that.

import { LoaderWorker } from '../../loader/job.js';
import { largestAtlas } from '../device.js';
import { counted, download, element, find, onClick, write } from '../dom.js';
import { Task, clearErrors, showError } from '../messages.js';
import { warningsOf } from '../settings/ignored.js';
import { only } from '../settings/options.js';

/** @typedef {{glb: File, page: File, title: string, kind: string, density: number, warnings: string[]}} Result */

const NAME = 'baked';
/** The command's. A bake must not be blurred by a small window. */
const ROWS = 720;
/** The settings that a bake takes. The others were chosen for the live frame. */
const TAKEN = `size atlas rate lighting paths shader part headbox headbox_turn effect environment sun sun_from exposure background variant
  camera eye target fov lights animation time texture_budget`.split(/\s+/);
const IN_WORDS = { room: 'a room', object: 'an object', view: 'one view' };

const loadPlayer = () =>
  import('../../../assets/player.js').catch(() => {
    throw new Error('The player could not be fetched. Check the connection, and reload the page.');
  });

/** @param {import('../main.js').Core} app @returns {import('../engine.js').Values} */
function bakeSettings({ state, loop }) {
  const [width, height] = loop.governor.fullSize().split('x').map(Number);
  const size = `${Math.round(ROWS * Math.min(Math.max(width / height, 0.5), 2.4))}x${ROWS}`;
  // The page's own choice of atlas suits one view, and a bake takes only as much of a larger one as it needs.
  const atlas = state.chosen.atlas || String(2 * largestAtlas());
  const { paths, ...taken } = only(state.values, TAKEN);
  return { size, ...taken, ...(taken.lighting === 'traced' && { paths }), atlas, bake_for: state.values.bake_for };
}

/** Rejects with an `AbortError` if it is cancelled. @param {import('../main.js').App} app @returns {Promise<Result>} */
async function makeBake(app) {
  const { engine, state, loop, scenes } = app;
  loop.motion.endGreeting();
  const [asked, { headbox_turn: turn, atlas }] = [bakeSettings(app), state.chosen];
  const [title, credit] = [scenes.isBuiltIn ? 'The built-in scene' : scenes.name, find('#credit').textContent || undefined];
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
    const [packed, report] = await loop.runJob({ size: loop.governor.fullSize(), ...state.settings }, (viewer) => {
      const budget = loop.pathLimit && asked.lighting === 'traced' && { path_budget: loop.pathLimit.budget(asked) };
      return viewer.bake(JSON.stringify({ ...asked, ...budget }), Boolean(turn), Boolean(atlas), progress);
    });
    progress('Writing the file', NaN);
    const { glb, page } = await worker.run({ job: 'bake', packed, title, credit }, undefined, [packed.buffer]);
    const { bake_for: kind, texels_a_degree: density, ...warned } = JSON.parse(report);
    // A headbox is there for the live frame too, so the user need not hear that an object has none.
    const isMeant = (/** @type {import('../messages.js').Warning} */ { kind, setting = '' }) =>
      kind !== 'ignored' || (Boolean(state.chosen[setting]) && !setting.startsWith('headbox'));
    return {
      glb: new File([glb], `${NAME}.glb`, { type: 'model/gltf-binary' }),
      page: new File([page], `${NAME}.html`, { type: 'text/html' }),
      title,
      kind,
      density,
      warnings: warningsOf(warned)
        .filter(isMeant)
        .map(({ text }) => text),
    };
  } catch (error) {
    throw stop.signal.aborted ? stop.signal.reason : error;
  } finally {
    worker.stop();
    task.end();
  }
}

/** @param {import('../main.js').App} app */
export const bake = async (app) => (await makeBake(app)).glb;

/** @param {number} bytes */
const fileSize = (bytes) => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`);

/** @param {Result} result */
async function show({ glb, page, title, kind, density, warnings }) {
  const { Player, modelViewerSnippet, readBake } = await loadPlayer();
  const [dialog, bytes] = [find('#bake-result', HTMLDialogElement), new Uint8Array(await glb.arrayBuffer())];
  const baked = readBake(bytes);
  write('#bake-title', `${title}, baked as ${IN_WORDS[/** @type {keyof IN_WORDS} */ (kind)]}`);
  const sizes = `The web page takes ${fileSize(page.size)} and the glTF ${fileSize(glb.size)}`;
  write('#bake-summary', `${sizes}, with ${counted(baked.triangles)} triangles and ${density.toFixed(1)} texels a degree.`);
  find('#bake-warnings').replaceChildren(...warnings.map((text) => element('p', {}, text)));
  find('#bake-snippet', HTMLInputElement).value = modelViewerSnippet(baked, glb.name);

  const player = new Player();
  find('#bake-player').replaceChildren(player.element);
  dialog.addEventListener('close', () => player.close(), { once: true });
  dialog.showModal();
  find('#save-bake-page').focus();
  // The player shows what goes wrong, and the files can still be saved.
  await player.open(Promise.resolve(bytes)).catch(() => {});
}

/** @param {import('../main.js').App} app */
export function offerBake(app) {
  const [menu, button] = [find('#bake-menu'), find('#bake', HTMLButtonElement)];
  /** @type {Result | undefined} */
  let last;
  menu.addEventListener('beforetoggle', () => {
    app.loop.motion.endGreeting();
    try {
      const kind = app.loop.viewer?.bakeKind(JSON.stringify(bakeSettings(app)), Boolean(app.state.chosen.headbox_turn));
      if (kind) find(`[name="bake_for"][value=${kind}]`, HTMLInputElement).checked = true;
    } catch (error) {
      showError(error);
    }
  });
  onClick('#bake', async () => {
    menu.hidePopover();
    button.disabled = true;
    clearErrors();
    try {
      last = await makeBake(app);
      find('#show-bake').hidden = false;
      await show(last);
    } catch (error) {
      showError(error);
    }
    button.disabled = false;
  });
  onClick('#show-bake', () => last && show(last).catch(showError));
  onClick('#save-bake', () => last && download(last.glb.name, last.glb));
  onClick('#save-bake-page', () => last && download(last.page.name, last.page));
}
