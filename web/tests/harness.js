// Drives the built page in a browser. It is served from loopback, under a sub-path.
//
//   const site = await Site.start({ models: '/some/folder' });
//   const tab = await site.open('?size=320x180');
//   await tab.load(site.url('models/box.glb'));
//   const picture = await tab.picture('#frame');
//   await tab.close();   // fails on console errors, validation errors and requests to other hosts
//   await site.close();
// @ts-nocheck: the scripts import this, but tests carry no types.

import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PNG } from 'pngjs';
import { launch } from './browsers.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** The folder of real files, if there is one. */
export const CORPUS = process.env.FASTATLAS_CORPUS;
/** `chromium` or `firefox`. */
export const BROWSER = process.env.FASTATLAS_BROWSER ?? 'chromium';
/** The options of a test that needs Chromium's remote control. */
export const IN_CHROMIUM = { skip: BROWSER !== 'chromium' && 'The run in Chromium has it' };
/** The options of a test that is slow on SwiftShader, and gives Chromium's compiler no shader of its own. */
export const IN_FIREFOX = { skip: BROWSER !== 'firefox' && 'The run in Firefox has it' };
export const DIST = process.env.FASTATLAS_DIST ?? join(ROOT, 'dist');
/** By default, long enough for a software adapter on a busy machine. */
const TIMEOUT = Number(process.env.FASTATLAS_TIMEOUT ?? 120) * 1000;

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.wasm': 'application/wasm', '.svg': 'image/svg+xml' };

export class Site {
  /** Handlers `(request, response)` by path, for what no folder can serve. */
  routes = new Map();
  /** @type {import('playwright-core').Browser | undefined} */
  browser;

  /**
   * `folders` maps the first part of a path to the folder that it serves. The options are the `browser`, `flags`
   * for Chromium, `software: false` to use the machine's own GPU, and `skip` to start no browser.
   */
  static async start(folders = {}, { browser = BROWSER, flags = [], software = true, skip = false } = {}) {
    const site = new Site();
    const served = { 'some/path': DIST, ...(CORPUS && { corpus: CORPUS }), ...folders };
    site.server = createServer((request, response) => site.#serve(served, request, response));
    await new Promise((listening) => site.server.listen(0, '127.0.0.1', listening));
    if (!skip) site.browser = await launch(browser, { flags, software });
    return site;
  }

  url(path = 'some/path/') {
    return `http://127.0.0.1:${this.server.address().port}/${path}`;
  }

  /**
   * Opens the page and waits for its first frame. The options are Playwright's for a context, and
   * `before` (a function to run in the page first), `path`, and `ready: false` not to wait.
   *
   * @param {string} [query]
   * @param {Record<string, any>} [options]
   */
  async open(query = '', { before = undefined, path = 'some/path/', ready = true, ...options } = {}) {
    const context = await this.browser.newContext({ viewport: { width: 800, height: 600 }, reducedMotion: 'reduce', ...options });
    context.setDefaultTimeout(TIMEOUT);
    const tab = new Tab(await context.newPage());
    // Firefox runs it in the blank page too, which has no WebGPU.
    if (before) await context.addInitScript(`if (location.protocol === 'http:') { ${typeof before === 'string' ? before : `(${before})()`} }`);
    await tab.page.goto(new URL(path, this.url('')).href + query);
    if (ready) await tab.page.evaluate(() => fastatlas.ready);
    return tab;
  }

  async close() {
    await this.browser?.close();
    this.server.closeAllConnections();
    this.server.close();
  }

  async #serve(folders, request, response) {
    try {
      const path = decodeURIComponent(new URL(request.url, this.url()).pathname).slice(1);
      if (this.routes.has(path)) return await this.routes.get(path)(request, response);
      const prefix = Object.keys(folders).find((name) => path.startsWith(`${name}/`));
      const folder = resolve(folders[prefix]);
      const file = resolve(folder, path.slice(prefix.length + 1) || 'index.html');
      assert(file.startsWith(folder + sep));
      const content = await readFile(file);
      // As GitHub Pages does.
      if (prefix === 'some/path') response.setHeader('access-control-allow-origin', '*');
      response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream', 'content-length': content.length });
      response.end(content);
    } catch {
      response.writeHead(404).end();
    }
  }
}

export class Tab {
  /** Console errors and warnings, which is where Chromium reports WebGPU's validation errors. */
  problems = [];

  constructor(page) {
    this.page = page;
    page.on('console', (message) => ['error', 'warning'].includes(message.type()) && this.problems.push(message.text()));
    page.on('pageerror', (error) => this.problems.push(error.stack ?? String(error)));
    page.on('request', (request) => {
      const { hostname } = new URL(request.url());
      if (hostname && hostname !== '127.0.0.1' && hostname !== 'localhost') this.problems.push(`It asked for ${request.url()}`);
    });
  }

  set(settings) {
    return this.page.evaluate((given) => fastatlas.set(given), settings);
  }

  load(url) {
    return this.page.evaluate((given) => fastatlas.load(given), url);
  }

  /** Also waits for a frame that shows all that has happened so far. */
  stats(options = { flip: false }) {
    return this.page.evaluate((given) => fastatlas.stats(given), options);
  }

  /** Sets a control as a user would. A slider takes its own position, which for some is an exponent. */
  async choose(name, value) {
    const control = this.page.locator(`main [name="${name}"]`).first();
    const type = await control.evaluate((found) => {
      found.closest('details')?.setAttribute('open', '');
      return found.type;
    });
    if (type === 'checkbox') await control.setChecked(value);
    else if (type === 'select-one') await control.selectOption(String(value));
    else if (type === 'number') await this.type(control, value);
    else await control.fill(String(value));
  }

  /** Firefox's remote control would add to the number that is there. */
  async type(field, number) {
    await field.evaluate((found) => void (found.value = ''));
    await field.pressSequentially(String(number));
    await field.blur();
  }

  /** The address's parameters, once it is up to date. */
  async parameters() {
    await this.stats();
    return Object.fromEntries(new URL(this.page.url()).searchParams);
  }

  /** A point of an element, given in fractions of it, in the window's coordinates. */
  async spot(selector, x = 0.5, y = 0.5) {
    const box = await this.page.locator(selector).evaluate((found) => {
      found.scrollIntoView({ block: 'nearest' });
      return found.getBoundingClientRect().toJSON();
    });
    return [box.x + x * box.width, box.y + y * box.height];
  }

  async point(selector, x, y) {
    await this.page.mouse.move(...(await this.spot(selector, x, y)));
  }

  /** From the middle of an element, by so many CSS pixels. */
  async drag(selector, right, down, options) {
    const [x, y] = await this.spot(selector);
    await this.page.mouse.move(x, y);
    await this.page.mouse.down(options);
    await this.page.mouse.move(x + right, y + down, { steps: 2 });
    await this.page.mouse.up(options);
  }

  /** The name and the bytes of the file that a button saves. */
  async saved(button) {
    if (BROWSER === 'firefox') return this.#intercepted(button);
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.page.getByRole('button', { name: button }).click()]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }

  /** Firefox's remote control does not tell of a download that a script starts. */
  async #intercepted(button) {
    await this.page.evaluate(() => {
      window.saving = new Promise((resolve) => {
        HTMLAnchorElement.prototype.click = async function () {
          resolve({ name: this.download, bytes: [...(await (await fetch(this.href)).bytes())] });
        };
      });
    });
    await this.page.getByRole('button', { name: button }).click();
    const { name, bytes } = await this.page.evaluate(() => window.saving);
    return { name, bytes: Buffer.from(bytes) };
  }

  text(selector) {
    return this.page.locator(selector).textContent();
  }

  alert() {
    return this.page.getByRole('alert').textContent();
  }

  /** A canvas's own pixels, as `{width, height, data}`, once it is up to date. */
  async picture(selector = '#frame') {
    await this.stats();
    return this.pixels(selector);
  }

  /** What it shows now. */
  async pixels(selector) {
    const url = await this.page.locator(selector).evaluate((canvas) => canvas.toDataURL());
    return PNG.sync.read(Buffer.from(url.split(',')[1], 'base64'));
  }

  /** Fails on any problem so far, but for those that match one of `expected`. */
  check(...expected) {
    const problems = this.problems.splice(0).filter((problem) => !expected.some((pattern) => pattern.test(problem)));
    assert.deepEqual(problems, []);
  }

  async close(...expected) {
    await this.page.context().close();
    this.check(...expected);
  }
}
