// The part of scripts/results that runs the chosen experiments and writes the pages.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clip, foldovers, overshading, scales } from './ablations.js';
import { atlases } from './atlases.js';
import { bakes } from './bakes.js';
import { bvh } from './bvh.js';
import { charts } from './charts.js';
import { detail } from './detail.js';
import { effects } from './effects.js';
import { headbox, sway, views, walk } from './headbox.js';
import { guides, ingredients } from './ingredients.js';
import { Lab, PAGES, ROOT, buildOfCommand } from './lab.js';
import { packers } from './packers.js';
import { writeHeadlines, writeResults } from './pages.js';
import { payoff } from './payoff.js';
import { picture } from './picture.js';
import { rates } from './rates.js';
import { reuse } from './reuse.js';
import { scaling } from './scaling.js';
import { shaders } from './shaders.js';
import { chromium, speed } from './speed.js';
import { steadiness } from './steadiness.js';
import { streaming } from './streaming.js';
import { traced } from './traced.js';
import { uhd } from './uhd.js';

/** In the page's order. @type {Record<string, import('./lab.js').Experiment>} */
const EXPERIMENTS = {
  ...{ headbox, views, walk, sway, bakes, traced, bvh, charts, payoff, steadiness },
  ...{ atlases, picture, uhd, rates, overshading, clip, scales, detail, foldovers },
  ...{ ingredients, guides, packers, speed, chromium, shaders, scaling, reuse, effects, streaming },
};

const USAGE = `Usage: scripts/results [CORPUS] [EXPERIMENT...]

Without CORPUS, it measures the headline figures on the built-in scene, and writes target/results/built-in/results.md.
CORPUS is a folder with views.tsv, reference.tsv, boxes/ and the scenes that views.tsv names. With it, the docs are written.
Without names, every experiment runs whose figures are not from this build of the command, so a run that was interrupted
goes on where it stopped. Named ones run again, and the others keep their figures. "none" only writes the pages again.
They are: ${Object.keys(EXPERIMENTS).join(', ')}. FASTATLAS names a command that is already built.`;

function main() {
  if (process.argv.includes('--help')) return console.log(USAGE);
  const named = process.argv.slice(2);
  const isName = (/** @type {string} */ word) => word === 'none' || Object.hasOwn(EXPERIMENTS, word);
  const corpus = named.length > 0 && !isName(named[0]) ? named.shift() : undefined;
  const canRun = (/** @type {string} */ name) => corpus !== undefined || name === 'none' || EXPERIMENTS[name].needsCorpus === false;
  const refused = named.find((name) => !isName(name) || !canRun(name));
  if (refused) {
    console.error(`${isName(refused) ? `The experiment "${refused}" needs a corpus` : `There is no experiment "${refused}"`}.\n\n${USAGE}`);
    process.exit(2);
  }
  if (!corpus) PAGES.folder = join(ROOT, 'target/results/built-in');
  mkdirSync(PAGES.folder, { recursive: true });

  const path = join(PAGES.folder, 'results.json');
  /** @type {Record<string, {adapter?: string, build?: string, rows: import('./lab.js').Row[]}>} */
  const results = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  const save = () => {
    const done = Object.keys(EXPERIMENTS).filter((name) => results[name]);
    const adapters = (/** @type {string[]} */ names) => [...new Set(names.flatMap((name) => results[name].adapter ?? []))].join(', and on ');
    writeFileSync(path, toJson(Object.fromEntries(done.map((name) => [name, results[name]]))));
    /** @type {import('./pages.js').Measured} */
    const measured = done.map((name) => [EXPERIMENTS[name], results[name].rows]);
    writeResults(measured, adapters(done.filter((name) => name !== 'chromium')));
    if (corpus) writeHeadlines(measured, adapters(done.filter((name) => EXPERIMENTS[name].headline)));
  };
  for (const [name, experiment] of Object.entries(EXPERIMENTS)) {
    if (named.length > 0 ? !named.includes(name) : !canRun(name)) continue;
    const build = buildOfCommand();
    if (named.length === 0 && results[name]?.build === build) continue;
    const lab = new Lab(corpus, `${name}-${build}`);
    const rows = experiment.measure(lab);
    results[name] = { adapter: lab.adapter, build, rows };
    // A full run takes long on a software adapter, so each experiment is kept as it ends.
    save();
    lab.close();
  }
  save();
  console.log(join(PAGES.folder, 'results.md'));
}

/** A row a line, and five significant digits. @param {Record<string, {adapter?: string, build?: string, rows: object[]}>} results */
function toJson(results) {
  const round = (/** @type {string} */ _, /** @type {unknown} */ value) =>
    typeof value === 'number' ? (Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5))) : value;
  const parts = Object.entries(results).map(([name, { adapter, build, rows }]) => {
    const lines = rows.map((row) => `    ${JSON.stringify(row, round)}`).join(',\n');
    return `  "${name}": {"adapter": ${JSON.stringify(adapter ?? null)}, "build": ${JSON.stringify(build ?? null)}, "rows": [\n${lines}\n  ]}`;
  });
  return `{\n${parts.join(',\n')}\n}\n`;
}

try {
  main();
} catch (error) {
  console.error(`error: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
