// The page's end of `worker.js`.

/** Runs one job at a time. */
export class LoaderWorker {
  #worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  #bindings;
  /** @type {((reason: unknown) => void) | undefined} */
  #reject;

  /** @param {string} bindings The URL of the app's bindings; the other modules lie beside them. */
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
      this.#worker.postMessage({ ...request, bindings: this.#bindings }, transfer);
    });
  }

  /** @param {unknown} [reason] What a running job rejects with. */
  stop(reason) {
    this.#worker.terminate();
    this.#reject?.(reason);
  }
}
