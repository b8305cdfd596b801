// Passes atlases through a video encoder and decoder, as a server and a thin client would.

import { blaming } from '../engine.js';

/** In the order of how promptly their decoders give a frame back. */
const CODECS = ['vp09.00.61.08', 'vp8', 'av01.0.16M.08', 'avc1.42003c'];
/** A still view is sent a few more times, in which the encoder adds the detail that it left out. */
const REPEATS = 4;
const REMEMBERED_SIZES = 20;
const PATIENCE_MILLISECONDS = 60_000;
/** A decoder that has taken a chunk and gives nothing for this long is waiting for more. */
const HELD_MILLISECONDS = 1500;

/** @type {OffscreenCanvas | undefined} */
let canvas;

export class Stream {
  #config;
  /** @type {{encoder: VideoEncoder, decoder: VideoDecoder} | undefined} */
  #codec;
  /** @type {{resolve(frame?: VideoFrame): void, reject(error: Error): void} | undefined} */
  #receiver;
  /** @type {number[]} */
  #sizes = [];
  #frames = 0;
  #repeats = 0;
  #sentSettings = '';
  #sentAt = -Infinity;
  #closed = false;
  /** Whether the decoder keeps frames until it is flushed, as hardware ones may. Only a key frame can follow a flush. */
  #holdsBack = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #held;
  /** Whether an atlas is on its way. */
  busy = false;

  /** @param {number} side The atlas's. @param {number} bitrate In Mbit/s. @param {number} updates A second. */
  constructor(side, bitrate, updates) {
    this.#config = { width: side, height: side, bitrate: Math.round(bitrate * 1e6), framerate: updates };
  }

  /** In Mbit/s, were the recent atlases sent one after another. There is none before the first. */
  get bandwidth() {
    if (this.#sizes.length === 0) return undefined;
    const sum = (/** @type {number[]} */ terms) => terms.reduce((total, term) => total + term, 0);
    return (8 * sum(this.#sizes)) / (1000 * sum(this.#sizes.map((bytes) => this.#interval(bytes))));
  }

  /** Milliseconds from an atlas of this size to the next. An encoder may overshoot its bitrate, but the line cannot. @param {number} bytes */
  #interval(bytes) {
    return 1000 * Math.max(1 / this.#config.framerate, (8 * bytes) / this.#config.bitrate);
  }

  /** Milliseconds until an atlas with these settings should be sent. @param {string} settings */
  wait(settings) {
    if (settings === this.#sentSettings && this.#repeats >= REPEATS) return Infinity;
    return Math.max(this.#sentAt + this.#interval(this.#sizes.at(-1) ?? 0) - performance.now(), 0);
  }

  /**
   * Resolves to the decoded atlas, or to nothing if the encoder skipped it to keep to its bitrate.
   *
   * @param {import('../engine.js').Viewer} viewer
   * @param {string} settings
   */
  async transmit(viewer, settings) {
    this.busy = true;
    const { encoder } = (this.#codec ??= await this.#open());
    if (this.#closed) {
      this.close();
      return;
    }
    const repeated = settings === this.#sentSettings;
    [this.#repeats, this.#sentSettings, this.#sentAt] = [repeated ? this.#repeats + 1 : 0, settings, performance.now()];

    viewer.send(settings, (canvas ??= new OffscreenCanvas(1, 1)));
    const atlas = new VideoFrame(canvas, { timestamp: Math.round((1e6 * this.#frames++) / this.#config.framerate) });
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    /** @type {VideoFrame | undefined} */
    const decoded = await new Promise((resolve, reject) => {
      this.#receiver = { resolve, reject };
      timer = setTimeout(() => reject(failure('it stopped answering')), PATIENCE_MILLISECONDS);
      const before = this.#sizes;
      encoder.encode(atlas, { keyFrame: this.#holdsBack });
      // A failure reaches the encoder's own handler too.
      encoder.flush().then(
        () => this.#sizes === before && resolve(undefined),
        () => {},
      );
    }).finally(() => {
      clearTimeout(timer);
      clearTimeout(this.#held);
      this.#receiver = undefined;
      atlas.close();
    });
    if (decoded) return createImageBitmap(decoded).finally(() => decoded.close());
    this.#repeats = 0;
  }

  close() {
    this.#closed = true;
    for (const end of Object.values(this.#codec ?? {})) if (end.state !== 'closed') end.close();
    this.#receiver?.resolve();
  }

  async #open() {
    const config = await supportedConfig(this.#config);
    const error = (/** @type {Error} */ cause) => this.#receiver?.reject(failure(cause.message));
    const decoder = new VideoDecoder({ output: (frame) => (this.#receiver ? this.#receiver.resolve(frame) : frame.close()), error });
    const flush = () => {
      this.#holdsBack = true;
      // A failure reaches the decoder's own handler too.
      if (decoder.state === 'configured') decoder.flush().catch(() => {});
    };
    decoder.addEventListener('dequeue', () => {
      clearTimeout(this.#held);
      if (this.#receiver) this.#held = setTimeout(flush, this.#holdsBack ? 0 : HELD_MILLISECONDS);
    });
    /** @type {EncodedVideoChunkOutputCallback} */
    const output = (chunk, metadata) => {
      if (metadata?.decoderConfig && chunk.type === 'key') decoder.configure({ ...metadata.decoderConfig, optimizeForLatency: true });
      this.#sizes = [...this.#sizes.slice(1 - REMEMBERED_SIZES), chunk.byteLength];
      decoder.decode(chunk);
    };
    const encoder = new VideoEncoder({ output, error });
    encoder.configure(config);
    return { encoder, decoder };
  }
}

/** @param {string} cause */
const failure = (cause) => blaming(['atlas'], new Error(`Streaming has stopped, because the video codec failed: ${cause}. Try a smaller atlas.`));

/** @param {Omit<VideoEncoderConfig, 'codec'>} wanted @returns {Promise<VideoEncoderConfig>} */
async function supportedConfig(wanted) {
  if (!globalThis.VideoEncoder || !globalThis.VideoDecoder) {
    throw blaming(
      ['stream'],
      new Error('This browser has no video codecs for pages (WebCodecs), so it cannot stream the atlas. Use a current Chrome or Edge.'),
    );
  }
  for (const codec of CODECS) {
    const config = { ...wanted, codec, latencyMode: /** @type {const} */ ('realtime') };
    const ends = await Promise.all([VideoEncoder.isConfigSupported(config), VideoDecoder.isConfigSupported({ codec })]);
    if (ends.every((end) => end.supported)) return config;
  }
  throw blaming(
    ['atlas'],
    new Error(`This browser has no video codec for an atlas of ${wanted.width}. Choose a smaller atlas, or use a current Chrome or Edge.`),
  );
}
