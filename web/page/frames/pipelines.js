// Builds pipelines in parallel. A browser does that only for `createComputePipelineAsync` and `createRenderPipelineAsync`, which wgpu
// never calls. So wgpu asks for each pipeline twice: its first request starts the asynchronous call, and its second gets the result.

/** @typedef {Record<string, (descriptor: object) => unknown>} Methods */

/** Runs `work` while these stand in for the device's own methods. @param {Methods} device @param {Methods} methods @param {() => void} work */
function intercept(device, methods, work) {
  Object.assign(device, methods);
  try {
    work();
  } finally {
    Object.keys(methods).forEach((name) => delete device[name]);
  }
}

/** Builds one of the pipelines that `planWarmUp` has listed. @param {import('../engine.js').Viewer} viewer @param {number} index */
export async function buildPipeline(viewer, index) {
  const device = /** @type {any} */ (viewer.device());
  const createModule = device.createShaderModule.bind(device);
  /** @type {unknown[]} */
  const modules = [];
  /** @type {Promise<unknown> | undefined} */
  let building;
  const start = (/** @type {string} */ name) => (/** @type {object} */ descriptor) => (building = device[name](descriptor));
  const starting = {
    createShaderModule: (/** @type {object} */ descriptor) => modules[modules.push(createModule(descriptor)) - 1],
    createComputePipeline: start('createComputePipelineAsync'),
    createRenderPipeline: start('createRenderPipelineAsync'),
  };
  intercept(device, starting, () => viewer.describePipeline(index));

  const pipeline = await building?.catch(() => {});
  const finishing = { createShaderModule: () => modules.shift(), createComputePipeline: () => pipeline, createRenderPipeline: () => pipeline };
  // One that failed is built again in the usual way, which reports its fault as any other is reported.
  intercept(device, pipeline ? finishing : {}, () => viewer.buildPipeline(index));
}
