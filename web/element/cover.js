// The element's shadow tree: its size, and what it shows while it is not live.

import { siteUrl } from '../loader/site.js';
import { element } from '../page/dom.js';

const [DEFAULT_WIDTH, DEFAULT_HEIGHT] = [800, 400];

/** In a window of up to this many pixels, a figure grows taller, so that its parts can stack. */
const NARROW = 560;

/** The widest shape that holds a figure's parts on a phone. @param {HTMLElement} host */
function narrowAspect(host) {
  if (host.hasAttribute('tour')) return 0.52;
  const hasBoth = (host.getAttribute('panes') ?? 'both') === 'both';
  if (host.hasAttribute('controls')) return hasBoth ? 0.6 : 0.9;
  return hasBoth ? 0.8 : Infinity;
}

const STYLE = `
  :host { display: inline-block; position: relative; max-width: 100%; overflow: hidden; vertical-align: bottom; }
  :host([hidden]), [hidden] { display: none !important; }
  iframe, .cover { position: absolute; inset: 0; width: 100%; height: 100%; border: 0; }
  .cover { display: flex; justify-content: center; background: #0b0c0f; color: #eceef2; font: 14px / 1.4 system-ui, sans-serif; text-align: left; }
  img { flex: 1.6 1 0; min-width: 0; height: 100%; object-fit: contain; }
  img + img { flex-grow: 1; }
  p, button { position: absolute; bottom: 10px; max-width: calc(100% - 48px); margin: 0; padding: 6px 12px; border: 1px solid #4c5260; border-radius: 8px; background: #1d2027; color: inherit; font: inherit; overflow-wrap: anywhere; }
  button { cursor: pointer; }
  p:empty, p:not(:empty) ~ button { display: none; }
`;

export class Cover {
  #host;
  #root;
  #size = new CSSStyleSheet();
  #message = element('p', { role: 'alert' });
  #button;
  #cover;
  #shown = '';
  /** Whether it has a picture to show while the page loads. */
  hasPicture = false;

  /** @param {HTMLElement} host @param {() => void} onclick Asks for the figure to be live. */
  constructor(host, onclick) {
    this.#host = host;
    this.#button = element('button', { type: 'button', onclick }, 'Show it live');
    this.#cover = element('div', { className: 'cover' }, this.#message, this.#button);
    // Unlike a style element, these are allowed by a strict content security policy.
    const style = new CSSStyleSheet();
    style.replaceSync(STYLE);
    this.#root = host.attachShadow({ mode: 'open' });
    this.#root.adoptedStyleSheets = [style, this.#size];
    this.#root.append(this.#cover);
  }

  get label() {
    return this.#host.getAttribute('alt') ?? 'FastAtlas';
  }

  /** Follows the attributes. */
  update() {
    const read = (/** @type {string} */ name) => this.#host.getAttribute(name);
    const side = (/** @type {string} */ name) => (/^\s*\d+(\.\d+)?(px)?\s*$/.test(read(name) ?? '') && parseFloat(read(name) ?? '')) || undefined;
    const width = side('width') ?? ((side('height') ?? DEFAULT_HEIGHT) * DEFAULT_WIDTH) / DEFAULT_HEIGHT;
    const height = side('height') ?? (width * DEFAULT_HEIGHT) / DEFAULT_WIDTH;
    const narrow = Math.min(width / height, narrowAspect(this.#host));
    this.#size.replaceSync(`
      :host { width: ${width}px; aspect-ratio: ${width} / ${height}; }
      @media (max-width: ${Math.min(width, NARROW)}px) { :host { aspect-ratio: ${narrow}; } }`);

    // A step's stills show the built-in scene.
    const step = !read('src') && /^\w+$/.exec(read('tour') ?? '')?.[0];
    const panes = ['frame', 'atlas'].filter((pane) => read('panes') !== (pane === 'frame' ? 'atlas' : 'frame'));
    const poster = read('poster');
    const sources = poster ? [poster] : step ? panes.map((pane) => siteUrl(`web/stills/${step}-${pane}.webp`)) : [];
    this.hasPicture = sources.length > 0;
    if (this.#shown === String([this.label, sources])) return;
    this.#shown = String([this.label, sources]);
    this.#cover.querySelectorAll('img').forEach((picture) => picture.remove());
    this.#cover.prepend(...sources.map((src, index) => element('img', { loading: 'lazy', alt: index ? '' : this.label, src })));
  }

  /** Puts the page or the player under the cover. @param {HTMLElement} live */
  cover(live) {
    this.#cover.before(live);
    this.#button.hidden = true;
    this.#message.textContent = '';
  }

  lift() {
    this.#cover.hidden = true;
  }

  /** @param {string} [message] Why the figure cannot be live. */
  show(message) {
    this.#cover.hidden = this.#button.hidden = false;
    if (message) this.#message.textContent = message;
  }
}
