// Every method on the corpus's three scenes, alone and beside FastAtlas.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { query } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { CORPUS, IN_FIREFOX, Site } from './harness.js';
import { assertBetween, colors, difference } from './pictures.js';

/** The largest mean difference from forward rendering, out of 255. */
const METHODS = { tight: 2, meshlet: 10, sas: 14, static: 20 };
/** Unwrapping either other scene for `static` takes longer than all its other frames together. */
const UNWRAPPED = 'littlest-tokyo';

test('the methods draw the real scenes', { skip: IN_FIREFOX.skip || (!CORPUS && 'FASTATLAS_CORPUS is not set') }, async (context) => {
  const site = await Site.start();
  context.after(() => site.close());
  const tab = await site.open(query({ size: '192x108', atlas: 1024, method: 'forward', scene: serve(site, new Card().files()) }));
  for (const line of readFileSync(join(CORPUS, 'views.tsv'), 'utf8').trim().split('\n').slice(1)) {
    const [name, file, , eye, target] = line.split('\t');
    await context.test(name, async () => {
      await tab.set({ scene: site.url(`corpus/${file}`), eye, target, method: 'forward', compare: null });
      const forward = await tab.picture();
      await tab.set({ method: 'fastatlas' });
      const paper = await tab.picture();
      assert(colors(forward) > 100);
      assertBetween(difference(paper, forward), 0, 8, "FastAtlas's difference");
      for (const [method, most] of Object.entries(METHODS)) {
        if (method === 'static' && name !== UNWRAPPED) continue;
        await tab.set({ method, compare: 'fastatlas' });
        const [both, { missing_pixels, warnings }] = [await tab.picture(), await tab.stats()];
        assert.equal(
          difference(both, paper, (x) => x > 0.51),
          0,
          method,
        );
        assertBetween(
          difference(both, forward, (x) => x < 0.49),
          0,
          most,
          `The difference of ${method}`,
        );
        assert(colors(await tab.picture('#atlas')) > 30, method);
        assert.equal(missing_pixels, 0, method);
        assert.doesNotMatch(warnings.join(), /one chart/, method);
      }
      tab.check();
    });
  }
});
