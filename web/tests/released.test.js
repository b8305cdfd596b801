// What releases have promised of the page. `tests/released.json` lists what each of them added.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, sharedSite, sharedTab } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { released } from './released.js';

const site = await sharedSite();
const tab = await sharedTab(site, { ...SMALL, scene: serve(site, new Card().files()), packer: 'superblock' });

test('a link may carry every released parameter and value', async () => {
  const pairs = [...released('settings'), ...released('page'), { shader: released('shaders') }]
    .flatMap(Object.entries)
    .flatMap(([name, values]) => values.map((value) => [name, value]));
  // Read as the page reads its address, but not drawn: some of these would take minutes here.
  const refused = await tab.page.evaluate(async (all) => {
    const [{ State }, engine] = await Promise.all([import('./web/page/settings/state.js'), import('./fastatlas.js')]);
    const [before, errors] = [location.href, []];
    history.replaceState(null, '', `?${new URLSearchParams([...all, ['metod', '1']])}`);
    const read = new State(engine).readUrl((error) => errors.push(error.message));
    errors.push(...all.filter(([name]) => !(name in read)).map(([name]) => `${name} was passed over`));
    history.replaceState(null, '', before);
    return errors;
  }, pairs);
  assert.equal(refused.length, 1, refused.join('\n'));
  assert.match(refused[0], /metod/);
});

test('the API keeps its members and its figures', async () => {
  assert.deepEqual(await tab.page.evaluate((names) => names.filter((name) => !fastatlas[name]), released('api')), []);
  const figures = await tab.stats({ flip: true });
  assert.deepEqual(
    released('figures').filter((key) => !(key in figures)),
    [],
  );
  assert.deepEqual(
    released('ms').filter((key) => !(key in figures.ms)),
    [],
  );
});

test('the element keeps its members and its attributes', async () => {
  const found = await tab.page.evaluate(
    async ({ members, attributes, src }) => {
      await import('./viewer.js');
      const figure = Object.assign(document.createElement('fastatlas-viewer'), { src });
      const errors = [];
      figure.addEventListener('error', ({ message }) => errors.push(message));
      figure.setAttribute('method', 'forward');
      document.body.prepend(figure);
      await figure.ready;
      for (const [name, values] of attributes) {
        for (const value of values) {
          figure.setAttribute(name, value);
          await figure.stats({ flip: false });
        }
      }
      const size = [figure.offsetWidth, figure.offsetHeight];
      figure.remove();
      return { errors, size, lacking: members.filter((name) => !figure[name]) };
    },
    { members: released('element_members'), attributes: released('element_attributes').flatMap(Object.entries), src: serve(site, new Card().files()) },
  );
  assert.deepEqual(found, { errors: [], size: [300, 200], lacking: [] });
});
