// Plays a bake in an element of any page, with WebGL alone.

import { m4 } from 'twgl.js';
import { element } from '../page/dom.js';
import { readBake } from './bake-file.js';
import { download } from './download.js';
import { listen } from './input.js';
import { Painter, withNearPlane } from './painter.js';
import { Rig } from './rig.js';
import { hasVr, showInVr } from './vr.js';

/** A phone has three, and the third adds nothing that a bake's texels could show. */
const MOST_PIXEL_RATIO = 2;
const HINTS = { view: 'Drag to sway', room: 'Drag to look around', object: 'Drag to turn it' };
const KEYS = 'The arrow keys turn, W, A, S and D move, + and − zoom, and Home goes back to the start.';

const STYLE = `
  :host, img, canvas { position: absolute; inset: 0; width: 100%; height: 100%; }
  :host { color: #eceef2; font: 14px / 1.4 system-ui, sans-serif; }
  [hidden], p:empty { display: none; }
  canvas { touch-action: none; cursor: grab; outline-offset: -3px; }
  p, button { margin: 0; padding: 10px 14px; border: 0; border-radius: 8px; background: #14161bdd; color: inherit; font: inherit; }
  p { position: absolute; bottom: 12px; left: 50%; width: max-content; max-width: calc(100% - 52px); transform: translateX(-50%); pointer-events: none; overflow-wrap: anywhere; }
  div { position: absolute; top: 12px; right: 12px; display: flex; gap: 8px; }
  button { cursor: pointer; }`;

export class Player {
  /** It fills the nearest positioned element around it. */
  element = element('div');
  #poster = element('img', { alt: '', hidden: true });
  #canvas = element('canvas', { tabIndex: 0, hidden: true, role: 'application' });
  #status = element('p', { role: 'status' });
  #vrButton = element('button', { type: 'button', hidden: true }, 'Enter VR');
  #fullButton = element('button', { type: 'button', hidden: true }, 'Full screen');
  #closed = new AbortController();
  /** @type {Painter | undefined} */
  #painter;
  #frame = 0;

  constructor() {
    // Unlike a style element, this is allowed by a strict content security policy.
    const style = new CSSStyleSheet();
    style.replaceSync(STYLE);
    const root = this.element.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [style];
    root.append(this.#poster, this.#canvas, this.#status, element('div', {}, this.#vrButton, this.#fullButton));
    this.#fullButton.onclick = () => void (this.element.matches(':fullscreen') ? document.exitFullscreen() : this.element.requestFullscreen()).catch(() => {});
  }

  /**
   * Resolves once it is drawn. Otherwise it shows what went wrong, over the poster if there is one, and rejects. A player opens one bake.
   *
   * @param {string | Promise<Uint8Array<ArrayBuffer>>} source Its address, or its bytes.
   */
  async open(source) {
    try {
      const progress = (/** @type {number} */ bytes) => this.say(`Loading: ${(bytes / 1e6).toFixed(1)} MB`);
      const bake = readBake(await (typeof source === 'string' ? download(source, (start) => this.#showPoster(start), progress, this.#closed.signal) : source));
      this.#showPoster(bake);
      await this.#play(bake);
      return bake;
    } catch (error) {
      this.say(error instanceof Error ? error.message : String(error));
      throw error;
    }
  }

  /** @param {string} text */
  say(text) {
    this.#status.textContent = text;
  }

  /** Frees its WebGL context, of which a page may have only a few. */
  close() {
    this.#closed.abort();
    cancelAnimationFrame(this.#frame);
    URL.revokeObjectURL(this.#poster.src);
    this.#painter?.gl.getExtension('WEBGL_lose_context')?.loseContext();
    this.element.remove();
  }

  /** @param {import('./bake-file.js').Description & {poster?: Blob}} bake */
  #showPoster({ poster, kind, background }) {
    if (!poster || !this.#poster.hidden) return;
    Object.assign(this.#poster, { src: URL.createObjectURL(poster), hidden: false });
    Object.assign(this.#poster.style, { objectFit: kind === 'object' ? 'contain' : 'cover', background: `#${background}` });
  }

  /** @param {import('./bake-file.js').Bake} bake */
  async #play(bake) {
    const [canvas, rig, { signal }] = [this.#canvas, new Rig(bake), this.#closed];
    const draw = () => {
      const ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(Math.round(side * ratio), 1));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      const projection = m4.perspective(2 * Math.atan(rig.spread(width / height)), width / height, 1, 2);
      this.#painter?.clear(null);
      this.#painter?.draw({ x: 0, y: 0, width, height }, withNearPlane(projection, bake.camera.near), rig.pose());
    };
    const redraw = () => {
      cancelAnimationFrame(this.#frame);
      this.#frame = requestAnimationFrame(draw);
    };
    const start = async () => {
      const bitmaps = await Promise.all(bake.images.map(decode));
      try {
        signal.throwIfAborted();
        this.#painter = new Painter(canvas, bake, bitmaps);
      } finally {
        bitmaps.forEach((bitmap) => bitmap.close());
      }
      canvas.hidden = false;
      draw();
    };
    await start();

    // A phone takes the context away from a tab in the background. The poster stands in until it is back.
    const lose = (/** @type {Event} */ event) => {
      event.preventDefault();
      [canvas.hidden, this.#painter] = [true, undefined];
    };
    canvas.addEventListener('webglcontextlost', lose, { signal });
    canvas.addEventListener('webglcontextrestored', () => void start().catch(({ message }) => this.say(message)), { signal });
    const sizes = new ResizeObserver(redraw);
    sizes.observe(canvas);
    signal.addEventListener('abort', () => sizes.disconnect());
    listen(canvas, rig, bake.kind, () => {
      this.say('');
      redraw();
    });
    canvas.ariaLabel = `${HINTS[bake.kind]}. ${KEYS}`;
    this.say(HINTS[bake.kind]);
    this.#fullButton.hidden = !document.fullscreenEnabled;
    this.#vrButton.onclick = async () => {
      if (!this.#painter) return;
      await showInVr(this.#painter, bake, rig.pose()).catch(({ message }) => this.say(`VR did not start: ${message} Check the headset, and try again.`));
      redraw();
    };
    void hasVr().then((isOffered) => (this.#vrButton.hidden = !isOffered));
  }
}

/** @param {Blob} image */
const decode = (image) =>
  createImageBitmap(image, { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }).catch(() => {
    throw new Error('A texture of the bake could not be decoded. Close other tabs and reload, or upload the file again.');
  });
