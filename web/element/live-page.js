// The page in an iframe, and the messages to and from it. `web/page/hosted.js` is the other half.

import { answerFetches } from '../loader/relay.js';
import { siteFiles, siteUrl } from '../loader/site.js';

/** How long the page may take to answer, once its iframe has loaded or it was told to stop. */
const [START_MILLISECONDS, STOP_MILLISECONDS] = [20_000, 3000];

/** What is wrong with the page at this address. An iframe would show it in silence, even if it were the article itself. @param {URL} address */
async function faultOf(address) {
  // A policy may forbid this fetch and yet allow the frame.
  const response = await fetch(address).catch(() => undefined);
  const text = await response?.text().catch(() => undefined);
  if (!response || text === undefined) return;
  if (!response.ok || !text.includes('<meta name="application-name" content="FastAtlas">')) {
    const remedy = siteFiles()
      ? "Your bundler has not copied the package's files. In Vite 7, set optimizeDeps.exclude to ['fastatlas-viewer']. With esbuild, copy the files of node_modules/fastatlas-viewer/packed beside your bundle."
      : 'Host the whole site beside viewer.js.';
    return `The viewer's page is not at ${address.href}. ${remedy}`;
  }
  const type = response.headers.get('content-type') ?? '';
  if (!type.includes('html')) return `The server sends ${address.href} as ${type} and not as HTML, as some CDNs do. Host the viewer's files yourself.`;
}

/** The package's page holds its script and its styles. Where a policy has blocked those, it gets them as files. @param {HTMLIFrameElement} iframe */
async function supplyBlockedFiles({ contentDocument: page }) {
  if (!page || !siteFiles() || page.defaultView?.fastatlas) return;
  const script = Object.assign(page.createElement('script'), { type: 'module', src: siteUrl('page.js') });
  page.head.append(Object.assign(page.createElement('link'), { rel: 'stylesheet', href: siteUrl('page.css') }), script);
  await new Promise((resolve) => (script.onload = script.onerror = resolve));
}

export class LivePage {
  iframe = document.createElement('iframe');
  #channel = new MessageChannel();
  #ended = new AbortController();
  /** @type {Map<number, {resolve(result: any): void, reject(error: unknown): void}>} */
  #calls = new Map();
  #lastCall = 0;
  #hasAnswered = false;
  /** @type {(() => void) | undefined} */
  #confirmStop;

  /** @param {import('../page/hosted.js').Start} start @param {(type: string, value: any) => void} hear */
  constructor(start, hear) {
    const address = new URL(siteUrl('index.html'));
    Object.assign(this.iframe, { name: 'fastatlas-viewer', allow: 'fullscreen' });
    this.#channel.port1.onmessage = ({ data: { type, id, value }, ports }) => {
      this.#hasAnswered = true;
      if (type === 'relay') answerFetches(ports[0], this.#ended.signal);
      else if (type === 'stopped') this.#confirmStop?.();
      else if (id) this.#settle(id, type, value);
      else if (!this.#confirmStop) hear(type, value);
    };
    const greet = async () => {
      await supplyBlockedFiles(this.iframe);
      this.iframe.contentWindow?.postMessage({ ...start, type: 'fastatlas-start', files: siteFiles() }, address.origin, [this.#channel.port2]);
      const message = `The viewer did not start. Check the connection, and that this page may show ${address.href} in a frame.`;
      setTimeout(() => this.#hasAnswered || this.#confirmStop || hear('failed', { message }), START_MILLISECONDS);
    };
    void faultOf(address).then((message) => {
      if (this.#confirmStop) return;
      if (message) return hear('failed', { message });
      this.iframe.src = address.href;
      this.iframe.addEventListener('load', greet, { once: true });
    });
  }

  get isBusy() {
    return this.#calls.size > 0;
  }

  /** @param {string} type @param {unknown} [value] */
  send(type, value) {
    this.#channel.port1.postMessage({ type, value });
  }

  /** Calls a member of its `window.fastatlas`. @param {string} member @param {unknown} value @returns {Promise<any>} */
  call(member, value) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastCall;
      this.#channel.port1.postMessage({ type: 'call', id, member, value });
      this.#calls.set(id, { resolve, reject });
    });
  }

  /** @param {number} id @param {string} type @param {any} value */
  #settle(id, type, value) {
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    if (type === 'resolved') call?.resolve(value);
    else call?.reject(Object.assign(new Error(value.message), { name: value.name }));
  }

  /** Resolves once its device is destroyed and its iframe gone. */
  async stop() {
    await new Promise((resolve) => {
      this.#confirmStop = () => resolve(undefined);
      this.send('stop');
      // An iframe that has left the document, or has not started, cannot answer. It destroys its device as it goes.
      setTimeout(resolve, this.#hasAnswered && this.iframe.isConnected ? STOP_MILLISECONDS : 0);
    });
    this.iframe.remove();
    this.#ended.abort();
    this.#channel.port1.close();
    for (const { reject } of this.#calls.values()) reject(new DOMException('The figure was stopped.', 'AbortError'));
    this.#calls.clear();
  }
}
