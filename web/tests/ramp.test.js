// The ramp's arithmetic, which needs no browser. `watchdog.test.js` has it in the page.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LONGEST_FRAME, Ramp, halved, work } from '../page/workload/ramp.js';

const PLAIN = {
  size: '1920x1080',
  method: 'fastatlas',
  atlas: '2048',
  rate: '1',
  lights: '0',
  holds: 'color',
  lighting: 'direct',
  samples: '1',
  effect: 'none',
  reuse: 'off',
};
const SHADER = 'fn shade(at: Point) -> vec3f { return vec3f(1.0); }';

/** Draws until the ramp stops climbing, on a GPU whose whole frame takes `wholeFrame` ms. Returns the frames' times. */
function climb(ramp, settings, wholeFrame) {
  const times = [];
  for (let last, halvings; (halvings = ramp.halvings([settings])) !== last; last = halvings) {
    times.push(wholeFrame / 4 ** halvings);
    ramp.observe(halved(settings, halvings), times.at(-1));
  }
  return times;
}

test('each setting that makes a frame costlier counts, and starts a frame that only just fits smaller', () => {
  const full = { ...PLAIN, lights: '32' };
  assert.equal(new Ramp().halvings([full]), 0);
  for (const costlier of [
    { lighting: 'traced' },
    { samples: '4' },
    { shader: SHADER },
    { holds: 'light' },
    { effect: 'dof' },
    { rate: '2' },
    { atlas: '4096' },
  ]) {
    assert(work({ ...full, ...costlier }) > work(full) && new Ramp().halvings([{ ...full, ...costlier }]) > 0, JSON.stringify(costlier));
  }
});

test('a slow shader is worked up to, though the one before it was quick', () => {
  const ramp = new Ramp();
  climb(ramp, PLAIN, 20);
  assert.equal(climb(ramp, { ...PLAIN, shader: SHADER }, 20).at(-1), 20);
  const times = climb(ramp, { ...PLAIN, shader: `${SHADER} // slow` }, 3000);
  assert(Math.max(...times) <= LONGEST_FRAME, String(times));
});

test('frames that are cheaper than they count for do not let many lights in at once', () => {
  for (const cheap of [{ shader: SHADER }, { reuse: 'atlas', lights: '1024' }]) {
    const ramp = new Ramp();
    climb(ramp, { ...PLAIN, ...cheap }, 5);
    const times = climb(ramp, { ...PLAIN, lights: '1024' }, 3000);
    assert(Math.max(...times) <= LONGEST_FRAME, String(times));
  }
});

test('on a GPU of any speed, the ramp comes to rest without a step that is too long', () => {
  for (const more of [{}, { method: 'tight', headbox: '1', headbox_turn: '0', atlas: '4096' }]) {
    for (let wholeFrame = 600; wholeFrame < 12_000; wholeFrame *= 1.03) {
      const [ramp, settings] = [new Ramp(), { ...PLAIN, lights: '1024', ...more }];
      const times = Array.from({ length: 8 }, () => {
        const halvings = ramp.halvings([settings]);
        ramp.observe(halved(settings, halvings), wholeFrame / 4 ** halvings);
        return wholeFrame / 4 ** halvings;
      });
      assert(Math.max(...times) <= LONGEST_FRAME && times[7] > LONGEST_FRAME / 5 && times[6] === times[7], `${wholeFrame}: ${times}`);
    }
  }
});
