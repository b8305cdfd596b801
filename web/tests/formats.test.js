// These test how models are opened and refused, on files that are made here and served from loopback.

import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { zipSync } from 'three/addons/libs/fflate.module.js';
import { Card, QUARTERS, ktx2, oriented, png, serve } from './formats-files.js';
import { BROWSER, Site } from './harness.js';

/** The plane z = 0 from -2 to 2, so that each letter is a unit square. */
const FRONT = { eye: '0,0,2', target: '0,0,0', fov: 90 };
const CARD = '..../.RG./.BY./....';
const BLUE = '..../.BB./.BB./....';
const NETWORK_ERRORS = [/Failed to load resource/, /blocked by CORS policy/];

let site, tab;
const requested = [];

before(async () => {
  site = await Site.start();
  site.server.on('request', ({ url }) => requested.push(url));
  tab = await site.open(`?size=64x64&method=forward&scene=${blueCard()}`);
});
afterEach(() => tab.check(...NETWORK_ERRORS));
after(() => site.close());

function blueCard() {
  const card = new Card();
  card.image = png(8, 8, Array(4).fill([0, 0, 255, 255]));
  return serve(site, { 'blue.glb': card.glb() });
}

/** The hues of a 4 by 4 grid of the frame's pixels, from the front. A dot is grey or the sky. */
async function letters() {
  await tab.set(FRONT);
  const { width, height, data } = await tab.picture();
  const letter = (column, row) => {
    const at = 4 * (Math.floor(((row + 0.5) * height) / 4) * width + Math.floor(((column + 0.5) * width) / 4));
    const color = [...data.subarray(at, at + 3)];
    return { 100: 'R', '010': 'G', '001': 'B', 110: 'Y' }[color.map((channel) => +(channel > Math.max(...color) / 2)).join('')] ?? '.';
  };
  return [0, 1, 2, 3].map((row) => [0, 1, 2, 3].map((column) => letter(column, row)).join('')).join('/');
}

function drop(files) {
  const listed = Object.entries(files).map(([path, bytes]) => [path, [...bytes]]);
  return tab.page.evaluate((given) => fastatlas.load(given.map(([path, bytes]) => ({ path, file: new Blob([Uint8Array.from(bytes)]) }))), listed);
}

/** Starts from another picture, so that a load that does nothing fails. */
async function assertShowsCard(load) {
  await tab.load(blueCard());
  await load();
  assert.equal(await letters(), CARD);
  assert.deepEqual((await tab.stats()).warnings, []);
}

/** A URL whose answer stops half-way until `finish` is called. */
function stalled(bytes) {
  const path = `stalled/${site.routes.size}/card.glb`;
  const asked = new Promise((resolve) => {
    site.routes.set(path, (_, response) => {
      response.writeHead(200, { 'content-length': bytes.length }).write(bytes.subarray(0, bytes.length >> 1));
      const closed = new Promise((done) => response.on('close', done));
      resolve({ closed, finish: () => response.end(bytes.subarray(bytes.length >> 1)), cut: () => response.destroy() });
    });
  });
  return { url: site.url(path), asked };
}

const outcome = (url) =>
  tab.page.evaluate(
    (given) =>
      fastatlas.load(given).then(
        () => 'loaded',
        (error) => error.name,
      ),
    url,
  );

test('the heavy decoders are fetched only once a file needs them', async () => {
  const fetched = () => requested.some((url) => url.endsWith('fastatlas-decoders_bg.wasm'));
  assert.equal(await letters(), BLUE);
  assert(!fetched());
  await assertShowsCard(() => tab.load(serve(site, new Card().draco().files())));
  assert(fetched());
  await assertShowsCard(() => drop({ ...new Card().draco().files(), 'paint.png': ktx2() }));
});

test('a URL may be a .gltf with its files, or a zip', async () => {
  await assertShowsCard(() => tab.load(serve(site, new Card().files())));
  await assertShowsCard(() => tab.load(serve(site, { download: zipSync({ export: new Card().files() }) })));
});

test('a server is asked for what a messy name means', async () => {
  for (const [uri, path] of [
    ['.\\maps\\my%20塗料 #1.png', 'maps/my 塗料 #1.png'],
    ['C:\\Users\\me\\100%.png', '100%.png'],
    ['maps/moved.png', 'moved.png'],
  ]) {
    const card = new Card();
    card.json.images[0].uri = uri;
    await assertShowsCard(() => tab.load(serve(site, { ...card.files(), [path]: card.image })));
  }
});

test('a dropped file is found although macOS has stored its accents apart from their letters', async () => {
  const card = new Card();
  card.json.images[0].uri = 'Café.png'.normalize('NFC');
  await assertShowsCard(() => drop({ ...card.files(), ['café.png'.normalize('NFD')]: card.image }));
});

test('several files, a zip and a folder can be picked or dropped', async (context) => {
  const { 'card.gltf': model, 'card.bin': buffer, 'paint.png': image } = new Card().files();
  const messy = { 'export/card.gltf': Buffer.from(`\ufeff${model}`, 'utf16le'), 'export/CARD.BIN': buffer, 'textures/Paint.png': image };
  const folder = mkdtempSync(join(tmpdir(), 'fastatlas-'));
  context.after(() => rmSync(folder, { recursive: true }));
  const paths = Object.entries(messy).map(([path, bytes]) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
    return join(folder, path);
  });
  const untilLoaded = () => tab.page.waitForFunction(() => !location.search.includes('blue.glb'));
  await assertShowsCard(() => drop({ 'card.zip': zipSync(messy) }));
  await assertShowsCard(() => tab.page.setInputFiles('#files', paths).then(untilLoaded));
  // Only Chromium's remote control can hand over a folder.
  if (BROWSER !== 'chromium') return;
  await assertShowsCard(() => tab.page.setInputFiles('#folder', folder).then(untilLoaded));
  // Only a drag from outside the page carries a folder.
  const input = await tab.page.context().newCDPSession(tab.page);
  await assertShowsCard(async () => {
    const drag = { x: 200, y: 200, data: { items: [], files: [folder], dragOperationsMask: 1 } };
    for (const type of ['dragEnter', 'dragOver', 'drop']) await input.send('Input.dispatchDragEvent', { type, ...drag });
    await untilLoaded();
  });
});

test('a texture is scaled down if it is too large, and named if it cannot be had', async () => {
  const warningsWith = async (image) => {
    const files = { ...new Card().files(), 'paint.png': image };
    if (!image) delete files['paint.png'];
    await tab.load(serve(site, files));
    return (await tab.stats()).warnings.join();
  };
  assert.match(await warningsWith(png(8200, 1100)), /paint\.png, are scaled down/);
  assert.equal(await letters(), CARD);
  assert.match(await warningsWith(undefined), /404 for paint\.png/);
  assert.match(await warningsWith(png().subarray(0, 40)), /paint\.png cannot be decoded/);
  assert.match(await warningsWith(ktx2().subarray(0, 160)), /paint\.png cannot be decoded/);
});

test('a texture is turned as Exif says, and keeps the colour of transparent texels', async () => {
  const [red, green, blue, yellow] = QUARTERS;
  const mirrored = oriented(png(8, 16, [green, red, yellow, blue]), 2);
  const onItsSide = oriented(png(8, 16, [green, yellow, red, blue]), 6);
  const transparent = png(
    8,
    8,
    QUARTERS.map((color) => [...color.slice(0, 3), 0]),
  );
  // Firefox does not read a PNG's Exif.
  for (const image of [...(BROWSER === 'chromium' ? [mirrored, onItsSide] : []), transparent]) {
    await assertShowsCard(() => tab.load(serve(site, { ...new Card().files(), 'paint.png': image })));
  }
});

test('skins and morph targets move with the time', async () => {
  await assertShowsCard(() => tab.load(serve(site, new Card().animated().files())));
  await tab.set({ time: 1 });
  assert.equal(await letters(), '..RG/..BY/..../....');
});

test('a fault names its cause, and the last scene stays', async () => {
  await tab.load(blueCard());
  const text = (content) => tab.load(serve(site, { 'model.glb': Buffer.from(content) }));
  const { 'card.gltf': model } = new Card().files();
  const outOfRange = new Card();
  outOfRange.chunks[2][0] = 9;
  const faults = [
    [/404 for none\.glb/, () => tab.load(site.url('none.glb'))],
    [/card\.gltf could not be fetched.*CORS/, () => tab.load(serve(site, new Card().files()).replace('127.0.0.1', 'localhost'))],
    [/model\.glb is an HTML page/, () => text('<!DOCTYPE html><title>Sign in</title>')],
    [/model\.glb is a Git LFS pointer/, () => text('version https://git-lfs.github.com/spec/v1\n')],
    [/FBX format/, () => text('Kaydara FBX Binary  \0')],
    [/model\.glb is truncated/, () => text(new Card().glb().subarray(0, 300))],
    [/card\.bin is missing.*folder/, () => drop({ 'card.gltf': model })],
    [/404 for card\.bin.*folder/, () => tab.load(serve(site, { 'card.gltf': model }))],
    [/index 9 is out of range/, () => drop(outOfRange.files())],
    [/past the limit of 1536 MiB/, () => tab.load(serve(site, { 'huge.glb': Buffer.alloc(9) }, { 'content-length': 2 ** 31 }))],
    [/not at a web address/, () => tab.load('file:///card.glb')],
    [
      /truncated: the connection broke/,
      async () => {
        const { url, asked } = stalled(new Card(200).glb());
        const loading = tab.load(url);
        await tab.page.getByText('Fetching the model').waitFor();
        (await asked).cut();
        await loading;
      },
    ],
  ];
  for (const [cause, load] of faults) {
    await assert.rejects(load, cause);
    assert.match(await tab.alert(), cause);
    assert.equal(await letters(), BLUE);
  }
});

test('another origin is read if it allows that', async () => {
  const url = serve(site, new Card().files(), { 'access-control-allow-origin': '*' });
  await assertShowsCard(() => tab.load(url.replace('127.0.0.1', 'localhost')));
});

test('a load shows progress, leaves the page working, and can be cancelled', async () => {
  await tab.load(blueCard());
  const { url, asked } = stalled(new Card(200).glb());
  const loading = outcome(url);
  await tab.page.getByText('Fetching the model').waitFor();
  assert.equal(await letters(), BLUE);
  await tab.page.getByRole('button', { name: 'Cancel' }).click();
  assert.equal(await loading, 'AbortError');
  await (
    await asked
  ).closed;
  assert.equal(await letters(), BLUE);
});

test('the later of two loads wins', async () => {
  const { url, asked } = stalled(new Card().glb());
  const earlier = outcome(url);
  const { finish } = await asked;
  await tab.load(blueCard());
  finish();
  assert.equal(await earlier, 'AbortError');
  assert.equal(await letters(), BLUE);
});
