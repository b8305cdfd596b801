// Has a worker build the BVH that traced light needs.

import { LoaderWorker } from '../../loader/job.js';
import { blaming } from '../engine.js';
import { Task } from '../messages.js';

/** Rejects with an `AbortError` if it is cancelled. @param {import('../engine.js').Engine} engine @param {import('../engine.js').Viewer} viewer */
export async function buildBvh(engine, viewer) {
  const worker = new LoaderWorker(engine.loaderProgram()[0]);
  const text = 'Preparing the scene for tracing';
  const task = new Task(text, () => worker.stop(blaming(['lighting'], new DOMException('Traced lighting was cancelled.', 'AbortError'))));
  try {
    const soup = viewer.soup();
    /** @type {[Uint32Array, Uint32Array]} */
    const shape = await worker.run(
      { job: 'bvh', soup },
      ({ done }) => task.report(text, done),
      soup.map(({ buffer }) => buffer),
    );
    viewer.useBvh(...shape);
  } finally {
    worker.stop();
    task.end();
  }
}
