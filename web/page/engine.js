// The wasm module, and the shapes of what crosses its border. `src/app` is the other half.

import { siteUrl } from '../loader/site.js';
import { evenOutBrowsers } from './device.js';
import { requireWebGpu } from './support.js';

/** @typedef {Record<string, string>} Values Settings, spelled as in the URL. */
/** @typedef {[number, number]} Point A point of a canvas, in fractions of it. */

/**
 * @typedef {object} Input
 * @property {Values | null} camera
 * @property {Point | null} framePointer
 * @property {Point | null} atlasPointer
 * @property {Point | null} click
 * @property {boolean} held Whether a key is down.
 * @property {[number, number, number, number]} atlasWindow The corner and the width of what the atlas's canvas shows, and its zoom.
 */

/**
 * @typedef {object} Contents
 * @property {string[]} scenes
 * @property {number} sceneIndex
 * @property {string[]} cameras
 * @property {string[]} variants
 * @property {{name: string, duration: number}[]} animations
 */

/** @typedef {{found: number, chart: number, triangles: number, turned: number, size: Point, rect: number[]}} Picked */
/** @typedef {{chosen: number, all: {tried: number, scale: number, height: number | null}[]}} Candidates */

/**
 * @typedef {object} Panes
 * @property {() => void} requestRedraw
 * @property {(width?: number) => void} showAtlas
 */

/**
 * @typedef {object} Viewer Settings go in, and structured results come out, as JSON.
 * @property {(settings: string) => Promise<Viewer>} reopen
 * @property {(settings: string) => boolean} isUploadedFor
 * @property {(settings: string) => string | undefined} lackedEnvironment
 * @property {(name: string, values: Float32Array) => void} surround
 * @property {(settings: string) => boolean} lacksBvh
 * @property {() => (Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>)[]} soup
 * @property {(children: Uint32Array, levelEnds: Uint32Array) => void} useBvh
 * @property {() => Float32Array} settled
 * @property {() => {lost: Promise<unknown>, adapterInfo?: Record<string, string | boolean>}} device
 * @property {() => void} reset
 * @property {() => void} free
 * @property {() => string} contents
 * @property {(panes: Panes, settings: string, seconds: number, flying: boolean) => string} input
 * @property {(settings: string, right: number, down: number, zoom: number) => string} nudged
 * @property {(settings: string) => number | undefined} prepare
 * @property {(settings: string | undefined) => number} planWarmUp
 * @property {(count: number) => number} compile
 * @property {(settings: string) => boolean} render
 * @property {(settings: string) => void} freeze
 * @property {(settings: string) => void} drawNovelView
 * @property {(settings: string | undefined) => void} compare
 * @property {(panes: Panes, request: string) => void} present
 * @property {() => Promise<void>} finished
 * @property {() => Promise<string>} figures
 * @property {() => Promise<string>} times
 * @property {() => Promise<string>} check
 * @property {() => Promise<string> | undefined} comparedFigures
 * @property {(settings: string) => Promise<number>} error
 * @property {() => Promise<number> | undefined} difference
 * @property {() => Promise<string> | undefined} picked
 * @property {() => Promise<string> | undefined} extent
 * @property {(corners: Float32Array, settings: string) => Promise<string>} boundTriangle
 * @property {(source: string) => Promise<void>} checkShader
 * @property {() => Promise<string> | undefined} candidates
 * @property {(ofAtlas: boolean) => Promise<[Uint8ClampedArray<ArrayBuffer>, number, number]>} picture
 * @property {() => string} quiltSuffix
 * @property {(settings: string, progress: (step: string, share: number) => void) => Promise<[Uint8Array<ArrayBuffer>, string]>} bake
 * @property {() => Promise<string>} boxes
 * @property {(settings: string, canvas: OffscreenCanvas) => void} send
 * @property {(decoded: ImageBitmap) => void} receive
 */

/** @typedef {{step(): Promise<void>, report(): string, free(): void}} Benchmark */

/**
 * @typedef {object} Exports
 * @property {() => string} defaultSettings
 * @property {(settings: string) => string} ignoredSettings
 * @property {(name: string, value: string) => string | undefined} spellSetting
 * @property {new (frame: HTMLCanvasElement, atlas: HTMLCanvasElement, redraw: () => void) => Panes} Panes
 * @property {{open(scene: unknown, settings: string): Promise<Viewer>}} Viewer
 * @property {{start(viewer: Viewer, settings: string, path: string, frames: number, degrees: number): Promise<Benchmark>}} Benchmark
 */

/** @typedef {Exports & import('../loader/index.js').Bindings<unknown>} Engine */

/** @returns {Promise<Engine>} */
export async function loadEngine() {
  const gpu = await requireWebGpu();
  evenOutBrowsers(gpu);
  try {
    const module = await import(siteUrl('fastatlas.js'));
    await module.default({ module_or_path: siteUrl('fastatlas_bg.wasm') });
    return module;
  } catch {
    throw new Error('The renderer could not be fetched. Check the connection, and reload the page.');
  }
}

/** Browsers keep the adapter's full name to themselves, but give its make. @param {Viewer} viewer */
export function adapterName(viewer) {
  const { vendor, architecture, device, description } = viewer.device().adapterInfo ?? {};
  return [vendor, architecture, device, description].filter(Boolean).join(' ') || 'unnamed adapter';
}
