// Mouse, keys and touch move the camera, and the picture follows.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { BROWSER } from './harness.js';
import { assertBetween, assertSame, colors, locate } from './pictures.js';

const site = await sharedSite();
const FRONT = { eye: '0,0,4', target: '0,0,0' };
const tab = await sharedTab(site, { ...SMALL, ...FRONT, scene: serve(site, new Card().files()) }, { hasTouch: true });
const { mouse, keyboard } = tab.page;
/** Only Chromium's remote control has several fingers. */
const input = BROWSER === 'chromium' && (await tab.page.context().newCDPSession(tab.page));

/** The camera, and where the card's red quarter is drawn. */
async function view() {
  const parameters = await tab.parameters();
  const [eye, target] = [parameters.eye, parameters.target].map((point) => point.split(',').map(Number));
  const red = locate(await tab.picture(), (r, g, b) => r > 2 * g && r > 2 * b);
  return { eye, target, distance: Math.hypot(...eye.map((part, axis) => part - target[axis])), red };
}

const OUTCOMES = {
  'orbits to the left': (now, before) =>
    now.eye[0] < -0.05 && Math.abs(now.distance - 4) < 0.01 && now.target.every((part) => Math.abs(part) < 0.01) && now.red.x !== before.red.x,
  'pans to the left': (now, before) => now.eye[0] < 0 && Math.abs(now.eye[0] - now.target[0]) < 0.001 && now.red.x > before.red.x,
  'turns to the left': (now, before) => Math.abs(now.eye[0]) < 0.001 && now.target[0] < 0 && now.red.x > before.red.x,
  'zooms in': (now, before) => now.distance < 3.95 && now.red.share > before.red.share,
  'flies forward': (now, before) => now.eye[2] < 4 && Math.abs(now.distance - 4) < 0.01 && now.red.share > 0.95 * before.red.share,
};

async function holding(key, action) {
  await keyboard.down(key);
  await action();
  await keyboard.up(key);
}

async function press(key) {
  await tab.page.locator('#frame').focus();
  await keyboard.press(key);
}

/** Each finger is `[from, to]`, in CSS pixels to the right of the middle. */
async function touch(selector, ...fingers) {
  const [x, y] = await tab.spot(selector);
  const at = (part) => fingers.map(([from, to], id) => ({ x: x + from + part * (to - from), y, id }));
  for (const [type, touchPoints] of [
    ['touchStart', at(0)],
    ['touchMove', at(0.5)],
    ['touchMove', at(1)],
    ['touchEnd', []],
  ]) {
    await input.send('Input.dispatchTouchEvent', { type, touchPoints });
  }
}

const GESTURES = [
  ['dragging', 'orbits to the left', () => tab.drag('#frame', 40, 0)],
  ['dragging with the right button', 'pans to the left', () => tab.drag('#frame', 40, 0, { button: 'right' })],
  ['dragging with Shift', 'pans to the left', () => holding('Shift', () => tab.drag('#frame', 40, 0))],
  ['dragging with Ctrl', 'turns to the left', () => holding('Control', () => tab.drag('#frame', 40, 0))],
  ['dragging in the flying mode', 'turns to the left', () => tab.choose('navigation', 'fly').then(() => tab.drag('#frame', 40, 0))],
  ['the wheel', 'zooms in', () => tab.point('#frame').then(() => mouse.wheel(0, -200))],
  ['the left arrow', 'orbits to the left', () => press('ArrowLeft')],
  ['Shift and the left arrow', 'pans to the left', () => press('Shift+ArrowLeft')],
  ['the plus key', 'zooms in', () => press('Equal')],
  ['W', 'flies forward', () => press('KeyW')],
];
const TOUCHES = [
  ['one finger', 'orbits to the left', () => touch('#frame', [0, 40])],
  ['two fingers', 'pans to the left', () => touch('#frame', [-30, 10], [30, 70])],
  ['a pinch', 'zooms in', () => touch('#frame', [-30, -60], [30, 60])],
];

const before = await view();
for (const [gesture, outcome, act] of [...GESTURES, ...(input ? TOUCHES : [])]) {
  test(`${gesture} ${outcome}`, async () => {
    await act();
    await tab.page.waitForURL((url) => Object.entries(FRONT).some(([name, point]) => url.searchParams.get(name) !== point));
    const now = await view();
    assert(OUTCOMES[outcome](now, before), JSON.stringify({ before, now }));
  });
}

test('the view can be reset', async () => {
  await tab.page.getByText('Move the camera').evaluate((summary) => (summary.parentElement.open = true));
  await tab.page.getByRole('button', { name: 'Reset the view' }).click();
  assert.equal((await tab.parameters()).eye, undefined);
});

test('the atlas pans and zooms down to its texels', async () => {
  await tab.set({ fit: false });
  const whole = await tab.picture('#atlas');
  const blue = (picture) => locate(picture, (r, g, b) => b > 2 * r && b > 2 * g);
  if (input) await touch('#atlas', [-20, -22], [20, 50]);
  else await tab.page.locator('#atlas').press('Equal');
  await tab.page.getByText(/zoomed/).waitFor();
  await tab.page.getByRole('button', { name: 'Zoom out' }).click();
  assertSame(await tab.picture('#atlas'), whole);

  await tab.point('#atlas', blue(whole).x, blue(whole).y);
  await mouse.wheel(0, -200);
  await tab.page.getByText(/zoomed/).waitFor();
  const closer = blue(await tab.picture('#atlas'));
  assert(closer.share > 2 * blue(whole).share);
  await tab.drag('#atlas', 0, -20);
  assertBetween(closer.y - blue(await tab.picture('#atlas')).y, 0.01, 0.1, 'The step');

  for (let turn = 0; turn < 3; turn++) await mouse.wheel(0, -2000);
  await tab.page.getByText('zoomed 21 times').waitFor();
  assert(colors(await tab.picture('#atlas')) <= 2 * 13 * 13, 'Twelve texels, and the lines between them, fill the canvas');
  assert.deepEqual((await tab.parameters()).eye, FRONT.eye);
});
