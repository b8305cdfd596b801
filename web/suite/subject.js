// What the suite measures: a scene on the GPU, seen from one camera.

import { listFiles } from '../loader/files.js';
import { loadScene } from '../loader/index.js';
import { siteUrl } from '../loader/site.js';
import { deviceDefaults } from '../page/device.js';
import { find, write } from '../page/dom.js';
import { loadEngine } from '../page/engine.js';
import { Task } from '../page/messages.js';
import { nameOf } from '../page/scenes/model-choice.js';
import { NoWebGpu } from '../page/support.js';

/** The parameters of the address that choose the view, as on the main page. */
const VIEW = ['camera', 'eye', 'target', 'fov'];

export class Subject {
  /** @type {Promise<import('../page/engine.js').Engine> | undefined} */
  #engine;
  /** @type {string | import('../loader/files.js').Listed[]} */
  #source;
  /** @type {Record<string, string>} */
  #chosen;
  #linked;
  /** @type {import('../page/engine.js').Viewer | undefined} */
  #viewer;
  /** Loads wait for each other. @type {Promise<unknown>} */
  #loading = Promise.resolve();

  /** @param {URLSearchParams} query */
  constructor(query) {
    this.#source = query.get('scene') ?? '';
    this.#linked = Object.fromEntries([...query].filter(([name]) => [...VIEW, 'scene_index'].includes(name)));
    // The view of a local model means nothing in the scene that stands in until that model comes.
    this.#chosen = query.has('local') ? {} : this.#linked;
    this.#showName();
  }

  get name() {
    return nameOf(this.#source);
  }

  /** The renderer's settings, as JSON. */
  get view() {
    return viewOf(this.#chosen);
  }

  /** Loads the scene, unless it is on a GPU that still works. */
  ready() {
    return this.#inTurn(async () => ({ engine: await this.#loadEngine(), viewer: this.#viewer ?? (await this.#upload(this.#source, this.#chosen)) }));
  }

  /** The last model stays if this one fails. @param {import('../loader/files.js').Files} files @param {boolean} [keepsView] */
  async open(files, keepsView = false) {
    const [source, chosen] = [await listFiles(files), keepsView ? this.#linked : {}];
    await this.#inTurn(() => this.#upload(source, chosen));
  }

  /** After a fault, the next run starts from the scene's file. */
  forget() {
    this.#viewer = undefined;
  }

  /** @template Outcome @param {() => Promise<Outcome>} work */
  #inTurn(work) {
    const done = this.#loading.then(work);
    this.#loading = done.catch(() => {});
    return done;
  }

  #loadEngine() {
    if (this.#engine) return this.#engine;
    const task = new Task('Fetching the renderer');
    this.#engine = loadEngine((_, share) => task.report('Fetching the renderer', share))
      .catch((error) => {
        this.#engine = undefined;
        throw error instanceof NoWebGpu ? new NoWebGpu(`This device cannot be measured, but results can still be compared. ${error.advice}`) : error;
      })
      .finally(() => task.end());
    return this.#engine;
  }

  /** @param {string | import('../loader/files.js').Listed[]} source @param {Record<string, string>} chosen */
  async #upload(source, chosen) {
    const engine = await this.#loadEngine();
    const loading = new AbortController();
    const task = new Task('Opening the model', () => loading.abort(new DOMException('The load was cancelled.', 'AbortError')));
    try {
      const { scene_index: index } = chosen;
      if (index && !/^\d+$/.test(index)) throw new Error(`scene_index cannot be "${index}". Use a whole number from 0.`);
      const scene = await loadScene(engine, source || siteUrl('assets/hall.glb'), {
        sceneIndex: index ? Number(index) : undefined,
        signal: loading.signal,
        onProgress: ({ done, total }) => task.report('Opening the model', done / total),
      });
      const viewer = await engine.Viewer.open(scene, viewOf(chosen));
      await showPreview(viewer, viewOf(chosen));
      this.#viewer?.free();
      [this.#viewer, this.#source, this.#chosen] = [viewer, source, chosen];
      this.#showName();
      return viewer;
    } finally {
      task.end();
    }
  }

  #showName() {
    write('#scene-name', this.#source ? this.name : 'the built-in one');
  }
}

/** @param {Record<string, string>} chosen */
const viewOf = (chosen) => JSON.stringify({ ...chosen, scene_index: undefined, texture_budget: deviceDefaults().texture_budget });

/** @param {import('../page/engine.js').Viewer} viewer @param {string} view */
async function showPreview(viewer, view) {
  const canvas = find('#preview', HTMLCanvasElement);
  viewer.render(JSON.stringify({ ...JSON.parse(view), method: 'forward', size: `${canvas.width}x${canvas.height}` }));
  const [picture, figures] = await Promise.all([viewer.picture(false), viewer.figures()]);
  if (JSON.parse(figures).covered_pixels === 0)
    throw new Error('The camera sees nothing of the scene, so there is nothing to measure. Aim it at the scene, or use camera=auto.');
  canvas.getContext('2d')?.putImageData(new ImageData(...picture), 0, 0);
  canvas.hidden = false;
}
