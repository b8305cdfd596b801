// What the page tells a <fastatlas-viewer> that embeds it.

/** @type {((type: string, value?: unknown) => void) | undefined} */
let listener;

/** @param {(type: string, value?: unknown) => void} own */
export function hearAnnouncements(own) {
  listener = own;
}

/** @param {'error' | 'figures' | 'chart'} type @param {unknown} value */
export const announce = (type, value) => listener?.(type, value);
