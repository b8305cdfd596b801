// Runs a student's function on the GPU. The wasm module guards the code beforehand, and marks its answers afterwards.

/** WebGPU's flags. */
const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [0x1, 0x4, 0x8, 0x80];
const PATIENCE_MILLISECONDS = 30_000;

/** @type {Promise<any> | undefined} */
let opening;

/** A fault of the device, and not of the code. */
export class GpuFault extends Error {}

async function openDevice() {
  const { gpu } = /** @type {{gpu?: any}} */ (navigator);
  const device = await (await gpu?.requestAdapter().catch(() => null))?.requestDevice().catch(() => null);
  if (!device) {
    opening = undefined;
    throw new GpuFault(
      'The exercises run on WebGPU, which this browser lacks. Your code is kept. Save it under “Hand in and mark”, and go on in a current Chrome, Edge, Firefox or Safari.',
    );
  }
  const own = opening;
  void device.lost.then(() => opening === own && (opening = undefined));
  return device;
}

/**
 * Rejects with the code's error, which has its `line`, or with a `GpuFault`.
 *
 * @param {import('./engine.js').Engine} engine
 * @param {string} exercise
 * @param {string} code
 * @param {string} seed
 */
export async function runExercise(engine, exercise, code, seed) {
  const program = engine.program(exercise, code, seed);
  const device = await (opening ??= openDevice());
  const work = async () => {
    let module;
    for (const shader of program.shaders) {
      device.pushErrorScope('validation');
      module = device.createShaderModule({ code: shader });
      const [failure, { messages }] = await Promise.all([device.popErrorScope(), module.getCompilationInfo()]);
      const first = messages.find((/** @type {{type: string}} */ { type }) => type === 'error');
      if (failure) engine.explain(exercise, code, (first ?? failure).message, first?.lineNum ?? 0);
    }
    return execute(device, module, program).catch((error) => {
      throw new Error(`The GPU could not run the code: ${error.message.split('\n')[0]} Simplify it, and run it again.`);
    });
  };
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => {
      opening = undefined;
      device.destroy();
      reject(new Error('The GPU took over 30 seconds to compile and run the code. Simplify it, and run it again.'));
    }, PATIENCE_MILLISECONDS);
  });
  return engine.mark(exercise, seed, await Promise.race([work(), late]).finally(() => clearTimeout(timer)));
}

/** @param {any} device @param {unknown} module @param {import('./engine.js').Program} program */
async function execute(device, module, { given, workgroups, answer_count }) {
  const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute: { module } });
  const buffers = [
    [given.length, STORAGE | COPY_DST],
    [answer_count, STORAGE | COPY_SRC],
    [answer_count, MAP_READ | COPY_DST],
  ].map(([count, usage]) => device.createBuffer({ size: 4 * count, usage }));
  const [inputs, answers, readable] = buffers;
  try {
    device.queue.writeBuffer(inputs, 0, Float32Array.from(given));
    const entries = [inputs, answers].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(workgroups);
    pass.end();
    encoder.copyBufferToBuffer(answers, 0, readable, 0, 4 * answer_count);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(MAP_READ);
    return new Float32Array(readable.getMappedRange().slice(0));
  } finally {
    buffers.forEach((buffer) => buffer.destroy());
  }
}
