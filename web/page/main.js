// Starts the page, and offers it to scripts as `window.fastatlas`.

import { fitAtlasCanvas } from './panels/atlas-window.js';
import { bake, offerBake } from './panels/bake.js';
import { offerBenchmark, runBenchmark } from './panels/benchmark.js';
import { plotCandidates } from './panels/candidates.js';
import { checkDevice, offerCheck } from './panels/check.js';
import { offerClipFigure } from './panels/clip-figure.js';
import { bindControls } from './settings/controls.js';
import { enableWaitingControls, reducedMotion } from './dom.js';
import { readDraft } from './panels/draft.js';
import { offerEditor } from './panels/editor.js';
import { loadEngine } from './engine.js';
import { forScripts, showFigures } from './panels/figures.js';
import { awaitHost } from './hosted.js';
import { offerFollowing } from './panels/follow-pixel.js';
import { offerInside } from './panels/inside.js';
import { Loop } from './frames/loop.js';
import { Task, clearErrors, showError } from './messages.js';
import { warmWhenIdle } from './frames/preparation.js';
import { offerFullScreen } from './panels/presenting.js';
import { supervise } from './frames/recovery.js';
import { Scenes, withoutLocalView } from './scenes/scenes.js';
import { offerSaving } from './panels/save.js';
import { offerSharing } from './panels/share.js';
import { offerSuite } from './panels/suite-link.js';
import { offerSun } from './panels/sun.js';
import { dressStage } from './panels/stage.js';
import { State } from './settings/state.js';
import { hideStills } from './panels/still-pictures.js';
import { tourOnStills } from './tour/stills.js';
import { NoWebGpu } from './support.js';
import { Tour } from './tour/tour.js';

/** @typedef {{engine: import('./engine.js').Engine, state: State, loop: Loop}} Core */
/** @typedef {Core & {scenes: Scenes, tour: Tour}} App */

/** @type {App | undefined} */
let app;

const hosted = awaitHost();

async function start() {
  offerFullScreen();
  const task = new Task('Fetching the renderer');
  const host = await hosted;
  const engine = await loadEngine((bytes, share) => task.report(`Fetching the renderer: ${(bytes / 1e6).toFixed(1)} MB`, share)).finally(() => task.end());
  enableWaitingControls();
  const state = new State(engine);
  const { shader, ...linked } = host ? {} : withoutLocalView(state.readUrl(showError));
  // Only a shader that the user has run in this tab starts by itself.
  const isOwn = Boolean(shader) && shader === readDraft().ran;
  const chosen = host?.begin(state) ?? { ...linked, ...(isOwn && { shader }) };
  const loop = new Loop(engine, state);
  const core = { engine, state, loop };
  const scenes = new Scenes(core);
  app = { ...core, scenes, tour: new Tour({ ...core, scenes }) };
  supervise(loop, state);
  app.tour.resume(chosen);
  const parts = [
    bindControls,
    offerInside,
    dressStage,
    fitAtlasCanvas,
    showFigures,
    plotCandidates,
    offerClipFigure,
    offerFollowing,
    offerSuite,
    offerBenchmark,
    offerBake,
    offerSun,
    offerCheck,
    offerSharing,
    offerSaving,
    warmWhenIdle,
  ];
  for (const part of parts) part(app);
  loop.listen(({ drew, painter }) => drew && document.querySelector('.still') && painter.viewer.finished().then(hideStills));
  offerEditor(core, isOwn ? undefined : shader);
  return { app, loaded: scenes.start(host?.model), greets: !host && Object.keys(chosen).every((name) => name === 'embed') };
}

const started = start();
let scripted = false;
// Until the page can act on a form, the browser would submit it, and so reload the page without its settings.
addEventListener('submit', (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (app || form.method === 'dialog') return;
  event.preventDefault();
  started.then(
    () => form.requestSubmit(),
    () => {},
  );
});
// And it would open a dropped file in the page's place.
addEventListener('dragover', (event) => {
  if (app || !event.dataTransfer) return;
  event.preventDefault();
  event.dataTransfer.dropEffect = 'none';
});
const ready = started.then(async ({ app: { state, loop, scenes }, loaded, greets }) => {
  await loaded;
  await loop.drawn();
  if (greets && !scripted && scenes.isBuiltIn && !state.values.tour && !reducedMotion()) loop.motion.greet();
});
ready.then(
  async () => (await hosted)?.ready(),
  async (error) => {
    const host = await hosted;
    const lacksGpu = error instanceof NoWebGpu;
    if (lacksGpu) {
      enableWaitingControls();
      tourOnStills(error.message, host ? host.step : new URLSearchParams(location.search).get('tour'));
    } else if (!host) {
      showError(error);
    }
    host?.fail(error, lacksGpu);
  },
);

/**
 * Runs at once if it can, since a drop's files are gone after its event.
 *
 * @template Result
 * @param {(app: App) => Promise<Result>} action
 */
async function act(action) {
  scripted = true;
  try {
    const current = app ?? (await started).app;
    current.loop.motion.endGreeting();
    const result = await action(current);
    current.state.flushUrl();
    return result;
  } catch (error) {
    showError(error);
    throw error;
  }
}

/** At once if there is a scene, so that a later change of settings does not reach it. @template Result @param {(app: App) => Promise<Result>} action */
const actOnScene = (action) => act((current) => (current.loop.viewer ? action(current) : ready.then(() => action(current))));

window.fastatlas = {
  ready,

  load: (source) =>
    act(({ scenes }) => {
      clearErrors();
      return scenes.load(source);
    }),

  set: (settings) =>
    act(async ({ state, loop, scenes, tour }) => {
      if (!loop.viewer) await ready;
      clearErrors();
      const spelled = Object.entries(settings).map(([name, value]) => [name, state.spell(name, value)]);
      const { scene, tour: step, ...rest } = Object.fromEntries(spelled);
      if (step !== undefined) tour.go(step);
      if (scene !== undefined) return scenes.load(scene, rest);
      if ('scene_index' in rest) return scenes.reload(rest);
      state.set(rest);
      await loop.drawn(true);
    }),

  async stats({ flip = true } = {}) {
    await ready;
    const { state, loop } = (await started).app;
    const { measures, bandwidth } = await loop.drawn();
    state.flushUrl();
    if (!measures) throw new Error('No frame has been drawn yet. Wait for fastatlas.ready.');
    const [figures, error] = await Promise.all([measures.figures(), flip ? measures.flip() : undefined]);
    return forScripts(state, figures, error, bandwidth);
  },

  benchmark: (course = {}) => actOnScene((current) => runBenchmark(current, course)),

  bake: () => actOnScene(bake),

  check: () => actOnScene(checkDevice),
};
