// The element's API. article.html describes its attributes.

import type { FastAtlas, Figures } from '../api.js';

export type * from '../api.js';

export interface Chart {
  /** Its number in this frame. */
  chart: number;
  triangles: number;
  /** The width and height of its box on the screen, in pixels. */
  pixels: [number, number];
  /** The x, y, width and height of its box in the atlas, in texels. */
  rect: [number, number, number, number];
  /** Whether the box is turned by 90° in the atlas. */
  turned: boolean;
}

export interface FastAtlasViewerEventMap extends HTMLElementEventMap {
  /** The first frame is drawn: at the start, after a stop, and after `src` has changed. */
  ready: Event;
  /** Its `message` names the cause and the remedy. */
  error: ErrorEvent;
  figures: CustomEvent<Figures>;
  /** The chart under the pointer has changed. `detail` is null if there is none. */
  chart: CustomEvent<Chart | null>;
}

/** A call waits until the figure is live, which it is only near the viewport. */
export interface FastAtlasViewer extends HTMLElement, FastAtlas {
  src: string;
  addEventListener<Type extends keyof FastAtlasViewerEventMap>(
    type: Type,
    listener: (this: FastAtlasViewer, event: FastAtlasViewerEventMap[Type]) => unknown,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(type: string, listener: EventListenerOrEventListenerObject, options?: boolean | AddEventListenerOptions): void;
  removeEventListener<Type extends keyof FastAtlasViewerEventMap>(
    type: Type,
    listener: (this: FastAtlasViewer, event: FastAtlasViewerEventMap[Type]) => unknown,
    options?: boolean | EventListenerOptions,
  ): void;
  removeEventListener(type: string, listener: EventListenerOrEventListenerObject, options?: boolean | EventListenerOptions): void;
}

export declare const FastAtlasViewer: { prototype: FastAtlasViewer; new (): FastAtlasViewer };

declare global {
  interface HTMLElementTagNameMap {
    'fastatlas-viewer': FastAtlasViewer;
  }
}
