// The player of bakes, in a browser without WebGPU.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { PNG } from 'pngjs';
import { modelViewerSnippet, readBake } from '../../assets/player.js';
import { assertValid } from './baked-viewer.js';
import { IN_CHROMIUM, ROOT, Site, Tab } from './harness.js';
import { assertBetween, difference, share } from './pictures.js';

const COMMAND = process.env.FASTATLAS ?? join(ROOT, 'target/debug/fastatlas');
const VIEWPORT = { width: 320, height: 180 };
const NO_WEBGPU = 'delete Navigator.prototype.gpu';
const NOISE = /GPU stall|GL Driver/;
const CREDIT = '<b>Blocks</b> & more';

const folder = mkdtempSync(join(tmpdir(), 'player-'));
const site = await Site.start({ bakes: folder, modules: join(ROOT, 'node_modules') }, IN_CHROMIUM);
after(() => site.close().then(() => rmSync(folder, { recursive: true })));
const bytesOf = (name) => new Uint8Array(readFileSync(join(folder, name)));

/** The same file with other JSON. */
function edited(bytes, edit) {
  const end = 20 + Buffer.from(bytes).readUInt32LE(12);
  const json = JSON.parse(Buffer.from(bytes.subarray(20, end)).toString());
  edit(json);
  const text = Buffer.from(JSON.stringify(json));
  const file = Buffer.concat([bytes.subarray(0, 20), text, Buffer.alloc(-text.length & 3, ' '), bytes.subarray(end)]);
  file.writeUInt32LE(file.length, 8);
  file.writeUInt32LE(text.length + (-text.length & 3), 12);
  return file;
}

if (site.browser) {
  const blocks = join(folder, 'blocks.glb');
  writeFileSync(
    blocks,
    edited(readFileSync(join(ROOT, 'assets/blocks.glb')), (json) => (json.asset.copyright = CREDIT)),
  );
  const bake = (out, ...rest) => execFileSync(COMMAND, ['bake', blocks, '--size=320x180', '--out', join(folder, out), ...rest], { stdio: 'pipe' });
  for (const name of ['object.glb', 'object.html']) bake(name, '--bake-for=object');
  bake('room.glb', '--bake-for=room');
  bake('view.glb', '--headbox-turn=5');
  copyFileSync(join(ROOT, 'web/tests/bake-version-1.glb'), join(folder, 'old.glb'));
}

/** The canvas's own pixels, which WebGL keeps only if it is asked to. */
const keepPixels = `${NO_WEBGPU}; const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, options) { return getContext.call(this, kind, { ...options, preserveDrawingBuffer: true }); };`;
async function drawn(tab) {
  await tab.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  return tab.pixels('canvas');
}

async function play(name, options = {}) {
  const before = `${keepPixels}${options.before ?? ''}`;
  const tab = await site.open(`?src=/bakes/${name}`, { path: 'some/path/play.html', ready: false, viewport: VIEWPORT, ...options, before });
  await tab.page.getByText(/^Drag to/).waitFor();
  await tab.page.addStyleTag({ content: 'footer { display: none }' });
  return tab;
}

test('a saved page opens from a disk with no request, on its poster, and shows the credit as text', IN_CHROMIUM, async () => {
  const [page, glb] = ['object.html', 'object.glb'].map(bytesOf);
  assertBetween(gzipSync(page).length - gzipSync(glb).length, 0, 100_000, 'What the page adds');
  const pictures = [];
  for (const javaScriptEnabled of [false, true]) {
    const context = await site.browser.newContext({ viewport: { width: 640, height: 420 }, javaScriptEnabled, offline: true });
    await context.addInitScript(NO_WEBGPU);
    const [tab, asked] = [new Tab(await context.newPage()), []];
    tab.page.on('request', (request) => /^(data|blob):/.test(request.url()) || asked.push(request.url()));
    await tab.page.goto(pathToFileURL(join(folder, 'object.html')).href);
    if (javaScriptEnabled) await tab.page.getByText('Drag to turn it').waitFor();
    assert.deepEqual([asked.length, await tab.text('#credit'), await tab.page.locator('#credit b').count()], [1, CREDIT, 0]);
    pictures.push(PNG.sync.read(await tab.page.screenshot({ clip: { x: 0, y: 60, width: 640, height: 240 } })));
    await tab.close(NOISE);
  }
  assertBetween(difference(...pictures), 0.01, 12, 'The difference from the poster');
});

test('the mouse, touch and the keys look around each kind of bake, and Home goes back', IN_CHROMIUM, async () => {
  for (const name of ['room.glb', 'object.glb', 'view.glb', 'old.glb']) {
    if (name !== 'old.glb') await assertValid(bytesOf(name));
    const tab = await play(name, { hasTouch: true });
    const [start, touch] = [await drawn(tab), await tab.page.context().newCDPSession(tab.page)];
    const swipe = async () => {
      for (const [type, ...places] of [['touchStart', 100], ['touchMove', 130], ['touchMove', 160], ['touchEnd']]) {
        await touch.send('Input.dispatchTouchEvent', { type, touchPoints: places.map((x) => ({ x, y: 90 })) });
      }
    };
    const press = (key) => () => tab.page.locator('canvas').press(key);
    for (const act of [() => tab.drag('canvas', 40, 10), swipe, press('ArrowLeft'), press('+')]) {
      await act();
      assert(difference(await drawn(tab), start) > 0.3, `${name}: ${act}`);
      await press('Home')();
      assert.equal(difference(await drawn(tab), start), 0);
    }
    await tab.close(NOISE);
  }
});

test('no drag, key or window shape takes the eye out of what a view holds', IN_CHROMIUM, async () => {
  const floor = ['--eye=0,1.5,0.3', '--target=0,0,0', '--fov=30', '--headbox-turn=8', '--background=ff00ff', '--size=160x90'];
  execFileSync(COMMAND, ['bake', ...floor, '--out', join(folder, 'floor.glb')], { stdio: 'pipe' });
  for (const viewport of [VIEWPORT, { width: 150, height: 300 }, { width: 500, height: 120 }]) {
    const tab = await play('floor.glb', { viewport });
    for (const [right, down, key] of [
      [3000, 0, 'a'],
      [-6000, 3000, 'w'],
      [0, -6000, 's'],
    ]) {
      await tab.drag('canvas', right, down);
      for (const pressed of [...Array(12).fill(key), '-']) await tab.page.keyboard.press(pressed);
      assertBetween(
        share(await drawn(tab), (red, green, blue) => red > 240 && green < 20 && blue > 240),
        0,
        0.003,
        'The share of holes',
      );
    }
    await tab.close(NOISE);
  }
});

test('a file that cannot be played is named, and the poster stands in where WebGL is lacking or lost', IN_CHROMIUM, async () => {
  writeFileSync(join(folder, 'cut.glb'), bytesOf('room.glb').subarray(0, -2000));
  writeFileSync(
    join(folder, 'later.glb'),
    edited(bytesOf('room.glb'), (json) => (json.scenes[0].extras.bake.version = 3)),
  );
  writeFileSync(
    join(folder, 'odd.glb'),
    edited(bytesOf('room.glb'), (json) => delete json.accessors),
  );
  const noWebGl = 'HTMLCanvasElement.prototype.getContext = () => null';
  for (const [query, message, before] of [
    ['', /Add \?src=/],
    ['?src=/bakes/none.glb', /answers 404/],
    ['?src=/bakes/blocks.glb', /not a bake.*click Bake/],
    ['?src=/bakes/cut.glb', /incomplete/],
    ['?src=/bakes/odd.glb', /another tool/],
    ['?src=/bakes/later.glb', /later FastAtlas/],
    ['?src=/bakes/room.glb', /no WebGL/, noWebGl],
  ]) {
    const tab = await site.open(query, { path: 'some/path/play.html', ready: false, before });
    await tab.page.getByText(message).waitFor();
    if (before) assert(await tab.page.locator('img').isVisible());
    await tab.close(/404/);
  }

  const tab = await play('room.glb');
  const start = await drawn(tab);
  await tab.page.locator('canvas').evaluate((canvas) => (window.losing = canvas.getContext('webgl2').getExtension('WEBGL_lose_context')).loseContext());
  await tab.page.locator('canvas').waitFor({ state: 'hidden' });
  await tab.page.evaluate(() => window.losing.restoreContext());
  await tab.page.locator('canvas').waitFor();
  assert.equal(difference(await drawn(tab), start), 0);
  await tab.page.evaluate(axe.source);
  const { violations } = await tab.page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'),
    [],
  );
  await tab.close(NOISE, /CONTEXT_LOST/);
});

test('in an emulated headset each eye gets its own picture, and the head cannot leave the box', IN_CHROMIUM, async () => {
  const emulator = readFileSync(join(ROOT, 'node_modules/iwer/build/iwer.min.js'), 'utf8');
  const before = `${emulator}; (window.headset = new IWER.XRDevice(IWER.metaQuest3, { stereoEnabled: true })).installRuntime({ forceInstall: true });`;
  for (const name of ['room.glb', 'object.glb']) {
    const tab = await play(name, { before, viewport: { width: 400, height: 200 } });
    await tab.page.evaluate(() => window.headset.quaternion.set(-0.13, 0, 0, 0.991) && undefined);
    await tab.page.getByRole('button', { name: 'Enter VR' }).click();
    const eyes = async () => {
      await tab.page.waitForFunction(() => window.headset.activeSession);
      await drawn(tab);
      const both = await drawn(tab);
      return [0, 1].map((index) => {
        const own = new PNG({ width: both.width / 2, height: both.height });
        PNG.bitblt(both, own, index * own.width, 0, own.width, own.height, 0, 0);
        return own;
      });
    };
    assertBetween(difference(...(await eyes())), 0.05, 15, `The difference between the eyes in ${name}`);
    if (name === 'room.glb') {
      const from = (x) => tab.page.evaluate((own) => void (window.headset.position.x = own), x).then(eyes);
      const [[near], [far], [farther]] = [await from(0), await from(5), await from(9)];
      assert(difference(near, far) > 0.3 && difference(far, farther) < 0.01);
    }
    await tab.close(NOISE);
  }
});

test('<model-viewer> is filled by an object, and with the snippet shows each bake as the player does', IN_CHROMIUM, async () => {
  const show = async (tag) => {
    const head = '<!doctype html><link rel="icon" href="data:,"><style>body { margin: 0 } model-viewer::part(default-progress-bar) { display: none }</style>';
    writeFileSync(join(folder, 'viewer.html'), `${head}<script type="module" src="/modules/@google/model-viewer/dist/model-viewer.min.js"></script>${tag}`);
    const tab = await site.open('', { path: 'bakes/viewer.html', ready: false, viewport: VIEWPORT });
    await tab.page.waitForFunction(() => document.querySelector('model-viewer').modelIsVisible);
    await tab.page.locator('model-viewer').evaluate((viewer) => {
      viewer.jumpCameraToGoal();
      return new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    });
    const picture = PNG.sync.read(await tab.page.locator('model-viewer').screenshot());
    await tab.close(NOISE, /rAF timed out/);
    return picture;
  };
  const plain = await show('<model-viewer src="object.glb" style="width: 180px; height: 180px; background: #f0f"></model-viewer>');
  assertBetween(
    share(plain, (red, green, blue) => !(red > 250 && green < 5 && blue > 250)),
    0.08,
    0.9,
    'The share that the object takes',
  );
  for (const name of ['room.glb', 'view.glb', 'object.glb']) {
    const tab = await play(name);
    const expected = await drawn(tab);
    await tab.close(NOISE);
    assertBetween(difference(await show(modelViewerSnippet(readBake(bytesOf(name)), name)), expected), 0, 3, `The difference in ${name}`);
  }
});

test('without WebGPU the element plays a bake, follows its src, and refuses any other model', IN_CHROMIUM, async () => {
  const tag = '<fastatlas-viewer src="room.glb" width="320" height="180"></fastatlas-viewer>';
  writeFileSync(join(folder, 'article.html'), `<!doctype html><link rel="icon" href="data:,"><script type="module" src="/some/path/viewer.js"></script>${tag}`);
  const tab = await site.open('', { path: 'bakes/article.html', ready: false, before: NO_WEBGPU });
  const figure = tab.page.locator('fastatlas-viewer');
  await figure.getByText('Drag to look around').waitFor();
  await figure.evaluate((own) => own.ready);
  await assert.rejects(
    figure.evaluate((own) => own.stats()),
    /no WebGPU/,
  );
  await figure.evaluate((own) => (own.src = 'blocks.glb'));
  await figure.getByText(/no WebGPU/).waitFor();
  await figure.evaluate((own) => (own.src = 'object.glb'));
  await figure.getByText('Drag to turn it').waitFor();
  await tab.drag('fastatlas-viewer', 30, 0);
  await figure.getByText('Drag to turn it').waitFor({ state: 'hidden' });
  await tab.close(NOISE, /CONTEXT_LOST/);
});

test('a bake of version 1 opens on the page', IN_CHROMIUM, async () => {
  const tab = await site.open('?scene=/bakes/old.glb&method=forward&size=96x64');
  assert((await tab.stats()).covered_pixels === 96 * 64 && !/bake|old/.test(await tab.alert()));
  await tab.close();
});
