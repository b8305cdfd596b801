// Fetches a model and the files that it names, and says plainly why one did not come.

import { fetchThrough } from './relay.js';

const AT_ONCE = 16;
const ABSENT = 'absent';

export class Downloads {
  #url;
  #limit;
  #onProgress;
  #relay;
  #done = 0;
  #total = 0;
  /** @type {Map<string, Uint8Array | Error>} */
  #files = new Map();

  /**
   * @param {string} url The model's.
   * @param {number} limit The most bytes of all files together.
   * @param {(done: number, total: number) => void} onProgress
   * @param {MessagePort} [relay] To the article that embeds the page, if there is one.
   */
  constructor(url, limit, onProgress, relay) {
    this.#relay = relay;
    this.#url = url;
    this.#limit = limit;
    this.#onProgress = onProgress;
  }

  /** Its files are then sought beside the address that it came from, after any redirects. */
  model() {
    return this.#download(new URL(this.#url), 'Check the address', (final) => (this.#url = final || this.#url));
  }

  /**
   * A failure is kept for `get`, since only the loader knows whether the model can do without the file.
   *
   * @param {string[]} uris
   */
  async fetchAll(uris) {
    const waiting = new Set(uris).values();
    const work = async () => {
      for (const uri of waiting) this.#files.set(uri, await this.#sibling(uri).catch((error) => error));
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  }

  /** Undefined for a file that was never asked for. @param {string} uri */
  get(uri) {
    const file = this.#files.get(uri);
    if (file instanceof Error) throw file;
    return file;
  }

  /** @param {string} uri */
  async #sibling(uri) {
    // Exporters leave backslashes, hashes and lone percent signs in file names.
    const escaped = uri.replace(/\\|%5c/gi, '/').replace(/#|%(?![\da-f]{2})/gi, encodeURIComponent);
    // A server cannot be searched, but a file that is not where the model says is often beside it.
    const beside = `./${escaped.split('/').at(-1)}`;
    const fetchFrom = async (/** @type {string} */ path) =>
      this.#download(new URL(path, this.#url), 'Drop the whole folder here, with the model and its files');
    if (!URL.canParse(escaped, this.#url)) throw new Error(`${uri} is missing. Drop the whole folder, with the model and its files.`);
    return fetchFrom(escaped).catch((error) => {
      if (!escaped.includes('/') || error.cause !== ABSENT) throw error;
      return fetchFrom(beside).catch(() => Promise.reject(error));
    });
  }

  /** @param {URL} url @param {string} ifAbsent The remedy for a file that is not there. @param {(final: string) => void} [onFound] */
  async #download(url, ifAbsent, onFound) {
    const name = fileName(url.href);
    if (!['http:', 'https:', 'blob:', 'data:'].includes(url.protocol)) {
      throw new Error(`${name} is not at a web address, so a page cannot fetch it. Drop its folder here.`, { cause: ABSENT });
    }
    const relay = url.origin === location.origin ? undefined : this.#relay;
    const response = await (relay ? fetchThrough(relay, url) : fetch(url)).catch(() => Promise.reject(unreachable(url, name)));
    const answer = `The server answered ${response.status} for ${name}`;
    if (response.status === 404) throw new Error(`${answer}: it is not there. ${ifAbsent}.`, { cause: ABSENT });
    if (!response.ok) throw new Error(`${answer}. Download it yourself, and drop it here.`);
    onFound?.(response.url);
    const announced = Number(response.headers.get('content-length')) || 0;
    const reader = response.body?.getReader();
    const chunks = [];
    let length = 0;
    this.#total += announced;
    while (reader) {
      if (announced > this.#limit || this.#done > this.#limit) {
        await reader.cancel();
        throw new Error(`${name} takes the download past the limit of ${this.#limit >> 20} MiB. Simplify it.`);
      }
      const { value } = await reader.read().catch(() => {
        throw new Error(`${name} is truncated: the connection broke. Try again.`);
      });
      if (!value) break;
      chunks.push(value);
      length += value.length;
      this.#done += value.length;
      this.#onProgress(this.#done, Math.max(this.#done, this.#total));
    }
    return join(chunks, length);
  }
}

/** What messages call the file at `address`. @param {string} address */
export function fileName(address) {
  const { protocol, pathname, host } = new URL(address);
  if (protocol === 'blob:' || protocol === 'data:') return 'The model';
  const name = pathname.split('/').findLast(Boolean) ?? host;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Browsers hide why a request failed, so this names the likely causes. @param {URL} url @param {string} name */
function unreachable(url, name) {
  if (url.origin === location.origin || !url.host) {
    return new Error(`${name} could not be fetched. Check the connection, and try again.`);
  }
  const cause =
    location.protocol === 'https:' && url.protocol === 'http:'
      ? 'a secure page cannot read from http, or the server does not allow other sites to read it (CORS)'
      : 'the server does not allow other sites to read it (CORS), or cannot be reached';
  return new Error(`${name} could not be fetched from ${url.host}: ${cause}. ` + 'Download it and drop it here, or serve it with Access-Control-Allow-Origin.');
}

/** @param {Uint8Array[]} chunks @param {number} length */
function join(chunks, length) {
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
