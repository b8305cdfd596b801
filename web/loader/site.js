// Where the site's own files lie. A bundler moves and renames those of the npm package, so there a table names them.

/** @type {Record<string, string> | undefined} */
let files;

/** @param {Record<string, string> | undefined} table From paths in the site to URLs. */
export function useFiles(table) {
  // Some bundlers make them relative. A server that renders an article has no address, and needs none of them.
  const whole = (/** @type {string} */ url) => (globalThis.location ? new URL(url, location.href).href : url);
  files = table && Object.fromEntries(Object.entries(table).map(([path, url]) => [path, whole(url)]));
}

export const siteFiles = () => files;

/** @param {string} path From the site's root. */
export const siteUrl = (path) => files?.[path] ?? new URL(path, new URL('../..', import.meta.url)).href;
