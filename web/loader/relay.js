// Lets the loader's worker fetch through the article that embeds the viewer. A model beside the article then needs no
// CORS header, although the viewer comes from another origin.

/** The article's end. It answers until `signal` aborts. @param {MessagePort} relay @param {AbortSignal} signal */
export function answerFetches(relay, signal) {
  relay.onmessage = async ({ data: url, ports: [port] }) => {
    try {
      const { status, headers, body, url: final } = await fetch(url, { signal });
      const reader = body?.getReader();
      // One chunk for each request, so that a download that is given up goes no further.
      port.onmessage = ({ data }) => {
        if (data === 'cancel') reader?.cancel().catch(() => {});
        else
          Promise.resolve(reader?.read()).then(
            (read) => port.postMessage({ chunk: read?.value }),
            () => port.postMessage({ failed: true }),
          );
      };
      port.postMessage({ status, url: final, length: headers.get('content-length') ?? '' });
    } catch {
      port.postMessage({ failed: true });
    }
  };
}

/** The worker's end, which stands in for `fetch`. @param {MessagePort} relay @param {URL} url */
export async function fetchThrough(relay, url) {
  const { port1: port, port2: other } = new MessageChannel();
  /** @returns {Promise<{status: number, url: string, length: string, chunk?: Uint8Array}>} */
  const answer = () =>
    new Promise((resolve, reject) => (port.onmessage = ({ data }) => (data.failed ? reject(new TypeError('The fetch failed.')) : resolve(data))));
  relay.postMessage(url.href, [other]);
  const { status, url: final, length } = await answer();
  const body = new ReadableStream({
    async pull(stream) {
      port.postMessage('read');
      const { chunk } = await answer();
      if (chunk) stream.enqueue(chunk);
      else stream.close();
    },
    cancel: () => port.postMessage('cancel'),
  });
  return { status, url: final, ok: status >= 200 && status < 300, headers: new Headers({ 'content-length': length }), body };
}
