// These test how a panorama is opened. `src/scene/reader/tests/environments.rs` checks each format's values.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, sharedSite, sharedTab } from './fixtures.js';
import { Card, png, serve } from './formats-files.js';
import { assertSame, colorAt } from './pictures.js';

const site = await sharedSite();
const CARD = {
  size: SMALL.size,
  environment: SMALL.environment,
  method: 'forward',
  exposure: '0',
  scene: serve(site, new Card().files()),
  eye: '0,0,6',
  target: '0,0,0',
};
const tab = await sharedTab(site, CARD);

const plainPng = (...color) => png(64, 32, Array(4).fill([...color, 255]));

/** The browser encodes it. */
async function plainJpeg(...color) {
  const url = await tab.page.evaluate((fillStyle) => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 32 });
    Object.assign(canvas.getContext('2d'), { fillStyle }).fillRect(0, 0, 64, 32);
    return canvas.toDataURL('image/jpeg', 1);
  }, `rgb(${color})`);
  return Buffer.from(url.split(',')[1], 'base64');
}

/** Uncompressed floats, with the rows stored from the bottom up. It is several of the pieces that the decoder reads at once. */
function layeredExr(red, green, blue) {
  const [width, height] = [512, 256];
  const bytes = (Kind, ...numbers) => Buffer.from(Kind.from(numbers).buffer);
  const attribute = (name, type, ...value) => [Buffer.from(`${name}\0${type}\0`), bytes(Int32Array, Buffer.concat(value).length), ...value];
  const channels = [...'BGR'].flatMap((name) => [Buffer.from(`ViewLayer.Combined.${name}\0`), bytes(Int32Array, 2, 0, 1, 1)]);
  const header = Buffer.concat([
    bytes(Int32Array, 20000630, 2),
    ...attribute('channels', 'chlist', ...channels, Buffer.of(0)),
    ...attribute('compression', 'compression', Buffer.of(0)),
    ...['dataWindow', 'displayWindow'].flatMap((name) => attribute(name, 'box2i', bytes(Int32Array, 0, 0, width - 1, height - 1))),
    ...attribute('lineOrder', 'lineOrder', Buffer.of(1)),
    Buffer.of(0),
  ]);
  const row = bytes(Float32Array, ...[blue, green, red].flatMap((value) => Array(width).fill(value)));
  const rows = Array.from({ length: height }, (_, index) => height - 1 - index);
  const offsets = rows.map((stored) => BigInt(header.length + 8 * height + stored * (8 + row.length)));
  return Buffer.concat([header, bytes(BigInt64Array, ...offsets), ...rows.flatMap((y) => [bytes(Int32Array, y, row.length), row])]);
}

const pick = async (name, buffer) => {
  await tab.page.setInputFiles('#environment', { name, mimeType: 'application/octet-stream', buffer });
  await tab.page.waitForURL((url) => url.searchParams.get('environment')?.endsWith(name));
};

function drop(files) {
  const listed = Object.entries(files).map(([name, bytes]) => [name, [...bytes]]);
  return tab.page.evaluate((given) => {
    const dropped = new DataTransfer();
    for (const [name, bytes] of given) dropped.items.add(new File([Uint8Array.from(bytes)], name));
    return fastatlas.load(dropped);
  }, listed);
}

/** The tone curve leaves a dim colour as it is, if one of its components is zero. */
async function assertBackground(...expected) {
  const color = colorAt(await tab.picture(), 0.02, 0.02);
  assert(
    color.every((value, index) => Math.abs(value - expected[index]) <= 3),
    `${color}, not ${expected}`,
  );
}

test('a JPEG or PNG panorama can be linked, picked or dropped, and keeps its colour', async () => {
  await tab.set({ environment: serve(site, { 'linked.jpg': await plainJpeg(180, 90, 0) }) });
  await assertBackground(180, 90, 0);
  await tab.load(serve(site, { 'opened.png': plainPng(0, 60, 160) }));
  await assertBackground(0, 60, 160);
  await pick('picked.JPEG', await plainJpeg(0, 150, 70));
  await assertBackground(0, 150, 70);
  await drop({ 'dropped.png': plainPng(140, 0, 200) });
  await assertBackground(140, 0, 200);
  assert.equal((await tab.parameters()).scene, CARD.scene);
});

test('an OpenEXR file with named layers is read in pieces, from a file and from a URL', async () => {
  await pick('layers.exr', layeredExr(0.5, 0.2, NaN));
  await assertBackground(188, 124, 0);
  await tab.set({ environment: serve(site, { 'layers.exr': layeredExr(-1, 0.2, 0.5) }) });
  await assertBackground(0, 124, 188);
});

test('a picture that is no panorama is refused, and the last frame stays', async () => {
  const before = await tab.picture();
  await assert.rejects(drop({ 'paint.png': png() }), /paint\.png cannot be used: it has 8x8 pixels.*twice as wide/);
  await assert.rejects(drop({ 'half.jpg': (await plainJpeg(9, 9, 9)).subarray(0, -9) }), /half\.jpg cannot be used: it is damaged or cut short/);
  assertSame(await tab.picture(), before);
});

test('a texture that comes with its model is no panorama, whatever its shape', async () => {
  const { 'card.gltf': model, 'card.bin': buffer } = new Card().files();
  const files = Object.entries({ 'paint.png': plainPng(0, 0, 255), 'card.gltf': model, 'card.bin': buffer });
  await tab.page.setInputFiles(
    '#files',
    files.map(([name, bytes]) => ({ name, mimeType: 'application/octet-stream', buffer: bytes })),
  );
  await tab.page.waitForURL((url) => !url.searchParams.has('scene'));
  assert.equal((await tab.parameters()).environment, 'sky');
  const [red, green, blue] = colorAt(await tab.picture(), 0.45, 0.45);
  assert(blue > 2 * Math.max(red, green), `${red} ${green} ${blue}`);
});
