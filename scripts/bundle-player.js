// Bundles web/player with twgl.js into assets/player.js. That file is committed, so that building the command or the
// site needs no npm. With --check this only fails if the file is out of date.

import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const inProject = (/** @type {string} */ path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const licence = readFileSync(inProject('node_modules/twgl.js/LICENSE.md'), 'utf8').replace(/\s+/g, ' ').trim();
const { outputFiles } = buildSync({
  entryPoints: [inProject('web/player/main.js')],
  banner: { js: `/* FastAtlas's player, MIT OR Apache-2.0. Generated from web/player by "npm run player". It includes twgl.js: ${licence} */` },
  bundle: true,
  minify: true,
  write: false,
  format: 'esm',
  target: 'es2022',
  legalComments: 'none',
});

const [path, bundle] = [inProject('assets/player.js'), outputFiles[0].text];
if (/<\/script|<!--/i.test(bundle)) throw new Error('The player has text that would end its script element in a saved page.');
if (!process.argv.includes('--check')) writeFileSync(path, bundle);
else if (readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== bundle) throw new Error('assets/player.js is out of date. Run "npm run player".');
