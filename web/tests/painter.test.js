// What makes the page draw a frame. It needs no browser.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Painter } from '../page/frames/painter.js';

function shotOf(settings) {
  const json = JSON.stringify({ eye: '0,0,1', path_budget: '4096', ...settings });
  return { view: json, shading: json, compared: json, source: 'live', wiggles: false, presentation: '{}' };
}

test('another path budget draws no frame once the light has settled, and is used until then', () => {
  const budgets = [];
  let settled = 0.5;
  const viewer = {
    ...{ wiggle() {}, compare() {}, present() {} },
    settled: () => [settled, settled, 1],
    lacksHeadbox: () => false,
    render: (json) => budgets.push(JSON.parse(json).path_budget),
  };
  const painter = new Painter(viewer, { values: {}, isOn: () => false }, {}, () => {});
  const paint = (settings) => painter.paint(shotOf(settings), false, false);
  assert.deepEqual([paint({}), paint({ path_budget: '8192' })], ['frame', 'frame']);
  settled = 1;
  assert.deepEqual([paint({ path_budget: '16384' }), paint({ path_budget: '32768', eye: '0,0,2' })], [undefined, 'frame']);
  assert.deepEqual(budgets, ['4096', '8192', '32768']);
});
