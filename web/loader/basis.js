// Transcodes KTX2 textures in a worker, which lives only while there is work.

import { LoaderWorker } from './job.js';

const IDLE_MILLISECONDS = 2000;

/**
 * @param {string} bindings The URL of the app's bindings.
 * @returns {(bytes: Uint8Array, maxSide: number, format?: number) => Promise<unknown>} Resolves to a `Transcoded` of `src/scene/web/decoders.rs`.
 */
export function basisDecoder(bindings) {
  /** @type {LoaderWorker | undefined} */
  let worker;
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let idle;

  const retire = () => {
    worker?.stop();
    worker = undefined;
  };
  return (bytes, maxSide, format) => {
    const transcoded = queue.then(() => {
      clearTimeout(idle);
      worker ??= new LoaderWorker(bindings);
      return worker.run({ job: 'basis', bytes, maxSide, format });
    });
    // A decoder that failed may be left in any state, so the next texture gets a new one.
    queue = transcoded.then(() => (idle = setTimeout(retire, IDLE_MILLISECONDS)), retire);
    return transcoded;
  };
}
