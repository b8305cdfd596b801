// The npm package, as `npm pack` builds it, in an empty Vite project.

import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { Card } from './formats-files.js';
import { IN_FIREFOX, ROOT, Site, Tab } from './harness.js';
import { colorAt } from './pictures.js';

const MAIN = `
import 'fastatlas-viewer';
import type { Figures } from 'fastatlas-viewer';

const figure = document.querySelector('fastatlas-viewer')!;
figure.addEventListener('chart', ({ detail }) => detail?.rect[3].toFixed());
// @ts-expect-error: there is no such setting.
export const wrong = () => figure.set({ speed: 2 });
figure.stats({ flip: false }).then((figures: Figures) => (document.title = String(figures.triangles)));
`;
const FILES = {
  'package.json': '{"private": true, "type": "module"}',
  'tsconfig.json': '{"compilerOptions": {"strict": true, "noEmit": true, "module": "preserve", "target": "es2022", "types": []}}',
  'main.ts': MAIN,
  'index.html': `<!doctype html><link rel="icon" href="data:,"><script type="module" src="main.ts"></script>
    <fastatlas-viewer src="card.glb" size="96x72" atlas="256" eye="0,0,3" target="0,0,0"></fastatlas-viewer>`,
  'public/card.glb': new Card(2).glb(),
};

test('the tarball type-checks in an empty Vite project, and shows a model when built and when served', IN_FIREFOX, async () => {
  const project = mkdtempSync(join(tmpdir(), 'fastatlas-'));
  after(() => rmSync(project, { recursive: true, force: true }));
  mkdirSync(join(project, 'public'));
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(project, name), content);
  const run = (command, cwd = project) => execSync(command, { cwd, encoding: 'utf8', env: { FASTATLAS_DIST: join(ROOT, 'dist'), ...process.env } }).trim();
  const tarball = run(`npm pack --silent --pack-destination "${project}"`, ROOT).split('\n').at(-1);
  run(`npm install --silent --no-audit --no-fund ./${tarball}`);
  run(`node "${join(ROOT, 'node_modules/typescript/bin/tsc')}"`);

  assert.equal(run(`node -e "import('fastatlas-viewer').then((own) => console.log(typeof own.FastAtlasViewer))"`), 'function');

  const { build, createServer } = await import('vite');
  await build({ root: project, base: './', logLevel: 'error' });
  const site = await Site.start({ built: join(project, 'dist') });
  after(() => site.close());
  const server = await (await createServer({ root: project, logLevel: 'error', server: { host: '127.0.0.1', port: 0 } })).listen();
  after(() => server.close());

  const tab = await site.open('', { path: 'built/', ready: false });
  for (const address of [site.url('built/'), server.resolvedUrls.local[0]]) {
    if (tab.page.url() !== address) await tab.page.goto(address);
    await tab.page.waitForFunction(() => document.title === '8');
    const [red, green] = colorAt(await new Tab(tab.page.frames().at(-1)).picture(), 0.4, 0.4);
    assert(red > green + 60, `${address} shows the card's red quarter`);
    // These fetch the modules that load on demand.
    assert(await tab.page.evaluate(async () => (await document.querySelector('fastatlas-viewer').bake()).size > 1000));
  }

  // This policy blocks the script that the package's page holds.
  const policy = { 'content-type': 'text/html', 'content-security-policy': "script-src 'self' 'wasm-unsafe-eval'" };
  for (const path of ['index.html', ...readdirSync(join(project, 'dist/assets')).flatMap((name) => (name.endsWith('.html') ? `assets/${name}` : []))]) {
    site.routes.set(`built/${path}`, (_, response) => response.writeHead(200, policy).end(readFileSync(join(project, 'dist', path))));
  }
  await tab.page.goto(site.url('built/index.html'));
  await tab.page.waitForFunction(() => document.title === '8');
  await tab.close(/device.*(lost|destroyed)/i, /Content-Security-Policy/);
});
