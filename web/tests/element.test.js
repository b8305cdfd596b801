// <fastatlas-viewer>, in an article on another origin than the site's.

import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import axe from 'axe-core';
import { sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { BROWSER, IN_FIREFOX, Site, Tab } from './harness.js';
import { colorAt } from './pictures.js';
import { released } from './released.js';

const site = await sharedSite();
// This server sends no CORS header.
const blog = await Site.start({}, { skip: true });
after(() => blog.close());
const requested = [];
site.server.on('request', ({ url }) => requested.push(url));

const pathOf = (url) => new URL(url).pathname;
const [card, cutCard] = [new Card(), new Card(3)].map((own) => pathOf(serve(blog, own.files())));
const figure = (attributes = '', src = card) =>
  `<fastatlas-viewer src="${src}" size="96x72" atlas="256" scales="16" environment="none" eye="0,0,3" target="0,0,0" ${attributes}></fastatlas-viewer>`;
const gap = (screens) => `<div style="height: ${100 * screens}vh"></div>`;

/** Runs in every frame. The article counts the devices that are open, and lists the figures' events. */
function spy() {
  if (window === top) {
    Object.assign(window, { devices: { open: 0, most: 0 }, events: [] });
    addEventListener('message', ({ data }) => data.change && (window.devices.most = Math.max(window.devices.most, (window.devices.open += data.change))));
    const note = ({ target, type, message, detail }) => target.localName === 'fastatlas-viewer' && window.events.push({ type, message, detail });
    for (const type of ['ready', 'error', 'figures', 'chart']) document.addEventListener(type, note, true);
    return;
  }
  for (const [kind, name, change] of [
    [GPUAdapter, 'requestDevice', 1],
    [GPUDevice, 'destroy', -1],
  ]) {
    const original = kind.prototype[name];
    kind.prototype[name] = function (...given) {
      top.postMessage({ change }, '*');
      return original.apply(this, given);
    };
  }
}

async function openArticle(body, before = spy) {
  const html = `<!doctype html><html lang="en"><title>An article</title><link rel="icon" href="data:,"><script type="module" src="${site.url()}viewer.js"></script>${body}`;
  blog.routes.set('article', (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(html));
  // Chromium then gives the figures a process of their own. Firefox's remote control would lose sight of them.
  const path = blog.url('article').replace('127.0.0.1', BROWSER === 'chromium' ? 'localhost' : '127.0.0.1');
  const tab = await site.open('', { path, ready: false, before });
  await tab.page.waitForFunction(() => customElements.get('fastatlas-viewer'));
  return tab;
}

const figureOf = ({ page }, index = 0) => page.locator('fastatlas-viewer').nth(index);
const inside = ({ page }) => new Tab(page.frames().at(-1));
const liveFigures = ({ page }) =>
  page.evaluate(() => [...document.querySelectorAll('fastatlas-viewer')].flatMap((own, index) => (own.shadowRoot.querySelector('iframe') ? index : [])));
const eventsOf = ({ page }, kind) => page.evaluate((wanted) => window.events.filter(({ type }) => type === wanted), kind);
const scrollTo = (own) => own.evaluate((found) => (found.scrollIntoView({ block: 'center' }), found.ready));
const LOST_DEVICE = /device.*(lost|destroyed)/i;

test('eight figures fetch no wasm until one is near, hold three devices at most, and give them back', async () => {
  const small = figure('method="forward" width="300" height="100"');
  const tab = await openArticle(`${gap(3)}${small.repeat(5)}${gap(4)}${small.repeat(3)}${gap(5)}`);
  await tab.page.waitForTimeout(500);
  assert.deepEqual([requested.filter((url) => url.endsWith('.wasm')), await liveFigures(tab)], [[], []]);
  assert.deepEqual(await figureOf(tab).evaluate((own) => [own.offsetWidth, own.offsetHeight]), [300, 100]);

  await scrollTo(figureOf(tab, 0));
  await figureOf(tab, 0).evaluate((own) => own.set({ eye: [0, 0, 6] }));
  const moved = await figureOf(tab, 0).evaluate((own) => own.stats({ flip: false }));
  assert.deepEqual(await liveFigures(tab), [0, 1, 2]);
  // The fifth is in view too, and its button takes the place of another.
  await figureOf(tab, 4).getByRole('button', { name: 'Show it live' }).click();
  await figureOf(tab, 4).evaluate((own) => own.ready);
  assert.deepEqual(await liveFigures(tab), [0, 1, 4]);

  await scrollTo(figureOf(tab, 7));
  await tab.page.waitForFunction(() => window.devices.open === 3 && document.querySelectorAll('fastatlas-viewer')[5].shadowRoot.querySelector('iframe'));
  assert.deepEqual(await liveFigures(tab), [5, 6, 7]);
  await tab.page.evaluate(() => window.scrollTo(0, document.body.scrollHeight));
  await tab.page.waitForFunction(() => window.devices.open === 0);

  await scrollTo(figureOf(tab, 0));
  assert.equal((await figureOf(tab, 0).evaluate((own) => own.stats({ flip: false }))).covered_pixels, moved.covered_pixels);
  assert(moved.covered_pixels < 500, 'The eye has moved back');
  assert.deepEqual([await tab.page.evaluate(() => window.devices.most), await eventsOf(tab, 'error')], [3, []]);
  await tab.close(LOST_DEVICE);
});

test("the article's slider drives a figure, its events follow, and its errors are text", async () => {
  const slider = '<input type="range" min="0.25" max="1" step="0.25" value="1" oninput="this.nextElementSibling.setAttribute(\'rate\', this.value)">';
  const tab = await openArticle(`${slider}${figure('boxes panes="frame" width="400" height="300" class="a" data-b="c"')}${gap(3)}`);
  const [{ page }, own] = [tab, figureOf(tab)];
  const stats = () => own.evaluate((found) => found.stats({ flip: false }));
  const full = await stats();
  assert.deepEqual([full.triangles, (await inside(tab).parameters()).boxes], [2, 'true']);
  assert.deepEqual(await page.evaluate(() => [document.activeElement.localName, scrollY, document.styleSheets.length]), ['body', 0, 0]);
  await page.locator('input').fill('0.5');
  const half = await stats();
  assert(half.shaded_texels < 0.35 * full.shaded_texels, `${half.shaded_texels} of ${full.shaded_texels}`);
  await page.waitForFunction((texels) => window.events.some(({ detail }) => detail?.shaded_texels === texels), half.shaded_texels);

  await tab.point('fastatlas-viewer', 0.5, 0.5);
  await page.waitForFunction(() => window.events.some(({ type, detail }) => type === 'chart' && detail?.triangles === 2));
  await page.mouse.wheel(0, 50);
  await page.waitForFunction(() => scrollY === 50);

  const change = async (name, value) => {
    await own.evaluate((found, [key, text]) => found.setAttribute(key, text), [name, value]);
    return stats();
  };
  for (const [name, value, message] of [
    ['method', '<img src=x>', /attribute method.*<img src=x>/],
    ['metod', 'tight', /attribute metod/],
    ['panes', 'all', /panes.*both/],
    ['src', '<b>.glb', /404 for <b>\.glb/],
  ]) {
    assert.equal((await change(name, value)).shaded_texels, half.shaded_texels);
    assert.match((await eventsOf(tab, 'error')).findLast((event) => message.test(event.message))?.message ?? '', message);
    assert.match(await inside(tab).alert(), message);
    assert.equal(await inside(tab).page.locator('[role="alert"] :not(p)').count(), 0);
    if (name !== 'src') await own.evaluate((found, key) => found.removeAttribute(key), name);
  }
  // What is far from any setting is the author's business, and not the reader's.
  await change('loading', 'lazy');
  assert.doesNotMatch(await inside(tab).alert(), /loading/);
  await own.evaluate((found) => void (found.focus = '0.25,0.75'));
  await stats();
  assert.deepEqual([(await inside(tab).parameters()).focus, await own.evaluate((found) => typeof found.focus)], ['0.25,0.75', 'function']);
  await assert.rejects(
    own.evaluate((found) => found.set({ rate: 99 })),
    /rate/,
  );

  assert.equal((await change('src', cutCard)).triangles, 18);
  assert.deepEqual([(await eventsOf(tab, 'ready')).length, (await inside(tab).parameters()).eye], [2, '0,0,3']);
  await change('shader', 'fn shade(at: Point) -> vec3f { return vec3f(0.0, 0.0, 9.0); }');
  const [red, , blue] = colorAt(await inside(tab).picture(), 0.4, 0.4);
  assert(blue > red + 40, 'The shader of an attribute runs without a click');
  await own.evaluate((found, bytes) => found.load(new File([new Uint8Array(bytes)], 'card.glb')), [...new Card(2).glb()]);
  assert.equal((await stats()).triangles, 8);
  for (const type of released('element_events')) assert.notDeepEqual(await eventsOf(tab, type), [], type);
  await tab.close(/404/, /no attribute loading/);
});

test('a page that another window greets stays as it is', async () => {
  const frames = `<iframe name="fastatlas-viewer" src="${site.url()}"></iframe><iframe src="about:blank"></iframe>`;
  const tab = await openArticle(frames);
  const answers = await tab.page.evaluate(async () => {
    const greet = (from) => {
      const { port1, port2 } = new MessageChannel();
      const start = { type: 'fastatlas-start', attributes: {}, kept: {}, layout: { panes: 'both' } };
      new from.Function('to', 'start', 'port', "to.postMessage(start, '*', [port])")(window[0], start, port2);
      return new Promise((resolve) => (port1.onmessage = () => resolve(true)));
    };
    let heardSibling = false;
    void greet(window[1]).then(() => (heardSibling = true));
    return [await greet(window), heardSibling];
  });
  assert.deepEqual(answers, [true, false]);
  await tab.close(LOST_DEVICE);
});

test('without WebGPU a figure keeps its poster and says why, and a step shows its stills and words', async () => {
  const poster = `${site.url()}web/stills/why-frame.webp`;
  const tab = await openArticle(
    `${figure(`poster="${poster}" alt="A card" height="150"`)}<fastatlas-viewer tour="pack"></fastatlas-viewer>`,
    `delete Navigator.prototype.gpu; if (window === top) (${spy})()`,
  );
  for (const index of [0, 1])
    await assert.rejects(
      figureOf(tab, index).evaluate((own) => own.ready),
      /no WebGPU/,
    );
  assert.equal((await eventsOf(tab, 'error')).length, 2);
  assert(await figureOf(tab).getByAltText('A card').isVisible());
  assert.match(await figureOf(tab).getByRole('alert').textContent(), /no WebGPU/);
  assert.match(await inside(tab).text('#tour-text'), /row/);
  assert.equal(await inside(tab).page.locator('.screen img[src*="/pack-"]').count(), 2);
  await tab.close();
});

test('the example article runs its three figures', IN_FIREFOX, async () => {
  const tab = await site.open('', { path: 'some/path/article.html', ready: false, before: spy });
  for (const index of [0, 1, 2]) await scrollTo(figureOf(tab, index));
  await scrollTo(figureOf(tab, 1));
  await tab.page.locator('#texels', { hasText: 'texels are shaded' }).waitFor();
  const before = await tab.text('#texels');
  await tab.page.locator('#slider').fill('0.25');
  await tab.page.locator('#texels', { hasNotText: before }).waitFor();
  await tab.page.evaluate(axe.source);
  const { violations } = await tab.page.evaluate(() => window.axe.run({ iframes: false }));
  assert.deepEqual([violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'), await eventsOf(tab, 'error')], [[], []]);
  await tab.page.reload();
  await tab.page.waitForFunction(() => document.querySelector('#slider').value === document.querySelector('#rate').getAttribute('rate'));
  await tab.close(LOST_DEVICE);
});

test('a figure shows all of its atlas, no link that would fail, and no other scene in place of a bad model', IN_FIREFOX, async () => {
  const tab = await openArticle(figure('panes="atlas" controls'));
  await figureOf(tab).evaluate((own) => own.stats({ flip: false }));
  const { page } = inside(tab);
  const [canvas, screen] = await Promise.all(['#atlas', '#atlas-pane .screen'].map((own) => page.locator(own).evaluate((found) => found.clientHeight)));
  assert(canvas <= screen && canvas > 100 && (await page.locator('#open-full').isHidden()));
  await tab.close(LOST_DEVICE);

  const bad = await openArticle(figure('method="forward"', '/missing.glb'));
  await figureOf(bad).evaluate((own) => own.ready);
  assert.deepEqual([/404/.test(await inside(bad).alert()), await inside(bad).page.locator('#frame').isVisible()], [true, false]);
  await figureOf(bad).evaluate((own, src) => own.load(src), card);
  assert(await inside(bad).page.locator('#frame').isVisible());
  await bad.close(/404/, LOST_DEVICE);
});

test('a figure in a box that scrolls starts before it comes into view', async () => {
  const tab = await openArticle(`<div style="height: 400px; overflow: auto"><div style="height: 500px"></div>${figure('method="forward"')}</div>`);
  await tab.page.waitForFunction(() => window.events.some(({ type }) => type === 'ready'));
  await tab.close(LOST_DEVICE);
});

test('a server that sends another page, or HTML as text, is named at once', async () => {
  for (const [type, text, message] of [
    ['text/html', '<p>The article itself', /page is not at .*index\.html/],
    ['text/plain', await (await fetch(site.url())).text(), /as text\/plain and not as HTML/],
  ]) {
    site.routes.set('some/path/index.html', (_, response) => response.writeHead(200, { 'content-type': type, 'access-control-allow-origin': '*' }).end(text));
    const tab = await openArticle(figure());
    await assert.rejects(
      figureOf(tab).evaluate((own) => own.ready),
      message,
    );
    await tab.close();
  }
  site.routes.delete('some/path/index.html');
});
