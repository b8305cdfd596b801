// The page's end of `worker.js`.

import { siteFiles, siteUrl } from './site.js';

/** @type {((relay: MessagePort) => void) | undefined} */
let offerRelay;

/** From now on, each download goes through whoever `offer` gives its port to. @param {(relay: MessagePort) => void} offer */
export function relayFetches(offer) {
  offerRelay = offer;
}

/** Runs one job at a time. */
export class LoaderWorker {
  #worker = new Worker(siteUrl('web/loader/worker.js'), { type: 'module' });
  #bindings;
  /** @type {((reason: unknown) => void) | undefined} */
  #reject;

  /** @param {string} bindings The URL of the app's bindings. */
  constructor(bindings) {
    this.#bindings = bindings;
  }

  /**
   * @param {object} request
   * @param {(progress: import('./index.js').Progress) => void} [onProgress]
   * @param {Transferable[]} [transfer]
   * @returns {Promise<any>}
   */
  run(request, onProgress, transfer = []) {
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#worker.onmessage = ({ data }) => {
        if ('progress' in data) onProgress?.(data.progress);
        else if ('error' in data) reject(new Error(data.error));
        else resolve(data.result);
      };
      this.#worker.onerror = this.#worker.onmessageerror = (/** @type {Event} */ event) => {
        event.preventDefault();
        reject(new Error('The loader did not start. Check the connection, and reload the page.'));
      };
      const channel = offerRelay && 'url' in request ? new MessageChannel() : undefined;
      if (channel) offerRelay?.(channel.port1);
      const relay = channel?.port2;
      this.#worker.postMessage({ ...request, bindings: this.#bindings, siteFiles: siteFiles(), relay }, relay ? [...transfer, relay] : transfer);
    });
  }

  /** @param {unknown} [reason] What a running job rejects with. */
  stop(reason) {
    this.#worker.terminate();
    this.#reject?.(reason);
  }
}
