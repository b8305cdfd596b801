// Whether this browser offers WebGPU, and if not, what to do in it.

/** The page then shows stills. */
export class NoWebGpu extends Error {
  /** The cause and the remedy, for a page that has no stills. */
  advice = this.message;
}

/** By the first pattern that the browser's name matches. Every browser on an iPhone is Safari inside. @type {[RegExp, string][]} */
const REMEDIES = [
  [/iPhone|iPad/, 'Update to iOS 26 or later.'],
  [/Firefox/, 'Update Firefox. If that does not help, as on Linux and Android, open about:config, set dom.webgpu.enabled to true, and restart it.'],
  [/Android/, 'Use a current Chrome, on Android 12 or later.'],
  [/Linux.*Chrome/, 'In Chrome on Linux, turn on graphics acceleration in the settings, and Vulkan and Unsafe WebGPU Support in chrome://flags.'],
  [/Chrome/, 'Update Chrome or Edge, and turn on graphics acceleration in its settings, under System.'],
  [/Safari/, 'Update to Safari 26 on macOS 26, or use a current Chrome.'],
];

/** Resolves to `navigator.gpu`. */
export async function requireWebGpu() {
  if (!isSecureContext) throw new NoWebGpu('Browsers offer WebGPU only to secure pages. Open this one through https, or from localhost.');
  const { gpu } = /** @type {{gpu?: {requestAdapter(): Promise<unknown>}}} */ (navigator);
  if (await gpu?.requestAdapter().catch(() => null)) return gpu;
  const remedy = REMEDIES.find(([pattern]) => pattern.test(navigator.userAgent))?.[1] ?? 'Use a current Chrome, Edge, Firefox or Safari.';
  const cause = `This browser has no WebGPU${gpu ? ' adapter' : ''}`;
  throw Object.assign(new NoWebGpu(`${cause}, so the page shows still pictures. ${remedy}`), { advice: `${cause}. ${remedy}` });
}
