// Submits whatever differs between the shot that is wanted and the one that was last drawn.

import { Measures } from './shot.js';
import { Stream } from './stream.js';

/** @typedef {import('./shot.js').Shot} Shot */

/** The number of paths a frame changes by itself, and is no reason to draw. @param {string} [settings] @param {string} [others] */
function differ(settings, others) {
  const [own, other] = [settings, others].map((json) => json?.replace(/"path_budget":"\d+"/, ''));
  return own !== other;
}

export class Painter {
  #state;
  #panes;
  #wake;
  /** @type {Shot | undefined} */
  #last;
  /** @type {{key: string, stream: Stream, shown?: string, arrived?: {atlas?: ImageBitmap, settings: string, error?: unknown}} | undefined} */
  #link;
  #lacksHeadbox = false;
  /** Of the last frame. @type {Measures | undefined} */
  measures;
  /** The settings that the last frame shaded with. None if it drew from kept shading, so that its time says nothing of them. @type {string | undefined} */
  shaded;
  /** Whether traced light that is on show needs further frames. */
  settling = false;

  /**
   * @param {import('../engine.js').Viewer} viewer
   * @param {import('../settings/state.js').State} state
   * @param {import('../engine.js').Panes} panes
   * @param {(milliseconds: number) => void} wake Asks for another call of `paint`.
   */
  constructor(viewer, state, panes, wake) {
    this.viewer = viewer;
    this.#state = state;
    this.#panes = panes;
    this.#wake = wake;
  }

  /** In Mbit/s, while streaming. */
  get bandwidth() {
    return this.#link?.stream.bandwidth;
  }

  /** Whether the atlas on show was shaded for this shot, which a streamed one, or a headbox's, may not be yet. @param {Shot} shot */
  isCurrent(shot) {
    return this.#link ? this.#link.shown === shot.shading : !this.#lacksHeadbox;
  }

  /**
   * @param {Shot} shot
   * @param {boolean} again Whether to draw a frame even if nothing has changed.
   * @param {boolean} moving
   * @returns {'frame' | 'canvases' | undefined} What was submitted.
   */
  paint(shot, again, moving) {
    const { viewer } = this;
    const last = again || this.#last?.source !== shot.source || this.#last.wiggles !== shot.wiggles ? undefined : this.#last;
    const changes = (/** @type {'shading' | 'view' | 'compared'} */ part) => differ(shot[part], last?.[part]);
    viewer.wiggle(shot.wiggles);
    const [ownLight, comparedLight, referenceLight] = viewer.settled();
    // A frame from an unchanged camera makes the headbox at once, which in the middle of a drag would be a stall.
    let shaded = viewer.lacksHeadbox() ? !moving || changes('shading') : changes('shading') || ownLight < 1;
    let readsKeptShading = false;
    this.settling = false;
    if (shot.source === 'streamed') {
      shaded = this.#stream(shot);
      if (!this.#link?.shown) return;
    } else {
      this.stop();
      if (shaded && shot.source === 'frozen') viewer.freeze(shot.shading);
      else if (shaded) readsKeptShading = !viewer.render(shot.shading);
    }

    this.#lacksHeadbox = viewer.lacksHeadbox();
    if (this.#lacksHeadbox) this.#wake(0);
    this.shaded = shaded && !readsKeptShading ? (this.#link?.shown ?? shot.shading) : undefined;
    const moved = shaded || (!this.#lacksHeadbox && changes('view'));
    if (moved && shot.source !== 'live') viewer.drawNovelView(this.#novelView(shot));
    const compared = !last || changes('compared') || comparedLight < 1;
    if (compared) viewer.compare(shot.compared);
    const showsError = this.#state.values.view === 'error';
    const hasReference = (showsError && !shot.compared) || (this.#state.isOn('flip') && this.#state.values.lighting === 'traced');
    const changed = moved || compared || (hasReference && referenceLight < 1);
    if (!changed && shot.presentation === last?.presentation) return;

    if (changed || !this.measures) this.measures = new Measures(viewer, shot);
    if (hasReference) void this.measures.flip();
    if (showsError && shot.compared) void this.measures.difference();
    this.settling =
      shot.source !== 'streamed' &&
      viewer
        .settled()
        .slice(0, hasReference ? 3 : 2)
        .some((share) => share < 1);
    viewer.present(this.#panes, shot.presentation);
    this.#last = shot;
    return changed ? 'frame' : 'canvases';
  }

  stop() {
    this.#link?.stream.close();
    this.#link?.arrived?.atlas?.close();
    this.#link = undefined;
  }

  /** A streamed scene moves only when an atlas arrives. @param {Shot} shot */
  #novelView(shot) {
    const shown = this.#link?.shown;
    return shown ? JSON.stringify({ ...JSON.parse(shot.view), time: JSON.parse(shown).time }) : shot.view;
  }

  /** Takes in the atlas that has arrived, and sends the next when it is due. Returns whether one arrived. @param {Shot} shot */
  #stream(shot) {
    const [{ atlas: side }, { bitrate, updates }] = [JSON.parse(shot.shading), this.#state.values];
    const key = [side, bitrate, updates].join();
    if (this.#link?.key !== key) this.stop();
    const link = (this.#link ??= { key, stream: new Stream(Number(side), Number(bitrate), Number(updates)) });
    const { stream, arrived } = link;
    if (arrived) {
      [link.arrived, stream.busy] = [undefined, false];
      if (arrived.error) throw arrived.error;
      if (arrived.atlas) {
        this.viewer.receive(arrived.atlas);
        arrived.atlas.close();
        link.shown = arrived.settings;
      }
    }

    const settings = shot.shading;
    const wait = stream.busy ? Infinity : stream.wait(settings);
    if (wait === 0) {
      const arrive = (/** @type {{atlas?: ImageBitmap, error?: unknown}} */ outcome) => {
        link.arrived = { ...outcome, settings };
        this.#wake(0);
      };
      stream.transmit(this.viewer, settings).then(
        (atlas) => arrive({ atlas }),
        (error) => arrive({ error }),
      );
    } else if (wait < Infinity) {
      this.#wake(wait);
    }
    return Boolean(arrived?.atlas);
  }
}
