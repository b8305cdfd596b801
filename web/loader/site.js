// Where the site's own files lie. A bundler moves and renames those of the npm package, so there a table names them.

/** @type {Record<string, string> | undefined} */
let files;

/** @param {Record<string, string> | undefined} table From paths in the site to whole URLs. */
export function useFiles(table) {
  files = table;
}

export const siteFiles = () => files;

/** @param {string} path From the site's root. */
export const siteUrl = (path) => files?.[path] ?? new URL(path, new URL('../..', import.meta.url)).href;
