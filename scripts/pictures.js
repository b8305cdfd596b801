// Takes the pictures of the docs, of a link's preview, and of the tour without WebGPU, from the page itself.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { STEPS } from '../web/page/tour/steps.js';
import { ROOT, Site } from '../web/tests/harness.js';

const USAGE = `Usage: scripts/pictures [NAME...]

Writes web/stills/, and lab.png, suite.png, page.jpg and traced.jpg in docs/images/. A name is a step of the tour, opening, article, lab, suite, page or traced; without
names, all are taken. It needs ffmpeg. FASTATLAS_BROWSER=firefox is quicker without a GPU.`;

/** Where a step's own settings would stop at the end of what it shows, or take long to get there. @type {Record<string, object>} */
const MOMENTS = { once: { path_budget: 2 ** 20 }, charts: { progress: 0.7 }, order: { progress: 1 }, pack: { progress: 0.34 } };
const TRACED = { lighting: 'traced', method: 'tight', holds: 'light', size: '1252x774', rate: 0.3, atlas: 512, paths: 96, samples: 4, path_budget: 2 ** 21 };

const PALETTE = ['-vf', 'split[a][b];[a]palettegen[p];[b][p]paletteuse'];
const BARE =
  '.corners, #tour-figures { visibility: hidden } .screen { border-radius: 0 } #candidates label { display: none } #tour #candidates { padding: 1.3rem 0.3rem 0.3rem }';

/** @typedef {import('../web/tests/harness.js').Tab} Tab */

/** Until the light has settled and the atlas's canvas is fitted. @param {Tab} tab */
async function rest(tab) {
  while ((await tab.stats()).settled < 1);
  for (let round = 0; round < 4; round++) await tab.stats();
}

/** @param {Tab} tab @param {string | undefined} selector @param {string} file @param {string[]} encoding */
async function save(tab, selector, file, encoding) {
  const clip = selector && (await tab.page.locator(selector).boundingBox());
  const input = await tab.page.screenshot({ clip });
  execFileSync('ffmpeg', ['-v', 'error', '-y', '-i', '-', ...encoding, join(ROOT, file)], { input });
}

/** @param {Site} site @param {string[]} names */
async function takeStills(site, names) {
  if (names.length === 0) return;
  const tab = await site.open('?method=forward', { viewport: { width: 1400, height: 800 } });
  await tab.page.addStyleTag({ content: BARE });
  // A fixed size is never reduced for speed.
  await tab.set({ tour: 'frame' });
  const { width, height } = await tab.page.locator('#frame').boundingBox();
  await tab.set({ size: `${Math.round(width)}x${Math.round(height)}` });
  for (const tour of names) {
    await tab.set({ tour, ...MOMENTS[tour] });
    // Reuse shows only once the camera has moved.
    for (const right of tour === 'reuse' ? [10, 25] : []) await tab.drag('#frame', right, 0).then(() => tab.stats());
    await tab.page.mouse.move(0, 0);
    await rest(tab);
    for (const pane of ['frame', 'atlas']) {
      const selector = pane === 'atlas' && tour !== 'clip' ? '#atlas' : `#${pane}-pane .screen`;
      await save(tab, selector, `web/stills/${tour}-${pane}.webp`, ['-quality', '72']);
    }
    if (tour === 'scales') await save(tab, '#candidates', 'web/stills/scales-plot.webp', ['-quality', '85']);
    if (tour === 'reuse') await tab.set({ eye: null, target: null, camera: null });
  }
  await tab.close();
}

/** The atlas is that of a laptop's window. The frame is wider than any pane, which crops it. @param {Site} site */
async function takeOpening(site) {
  const tab = await site.open('', { viewport: { width: 1440, height: 900 } });
  await tab.page.addStyleTag({ content: BARE });
  await rest(tab);
  await save(tab, '#atlas', 'web/stills/opening-atlas.webp', ['-quality', '60']);
  await tab.set({ size: '1560x520', samples: 4 });
  await rest(tab);
  const input = Buffer.from((await tab.page.locator('#frame').evaluate((/** @type {HTMLCanvasElement} */ own) => own.toDataURL())).split(',')[1], 'base64');
  execFileSync('ffmpeg', ['-v', 'error', '-y', '-i', '-', '-quality', '55', join(ROOT, 'web/stills/opening-frame.webp')], { input });
  await tab.close();
}

/** @param {Site} site */
async function takeLab(site) {
  const tab = await site.open('#v=1&example=pack&step=fold', { path: 'some/path/lab.html', ready: false, viewport: { width: 1200, height: 690 } });
  await tab.page.locator('#numbers td').first().waitFor();
  await save(tab, undefined, 'docs/images/lab.png', PALETTE);
  await tab.close();
}

/** @param {Site} site */
async function takeSuite(site) {
  const tab = await site.open('', { path: 'some/path/suite.html', ready: false, viewport: { width: 1200, height: 1200 } });
  await tab.page.locator('#run').click();
  await tab.page.locator('article').waitFor({ timeout: 600_000 });
  await save(tab, 'article', 'docs/images/suite.png', PALETTE);
  await tab.close();
}

/** The posters of the example article. @param {Site} site */
async function takeArticle(site) {
  const tab = await site.open('', { path: 'some/path/article.html', ready: false, viewport: { width: 1000, height: 800 } });
  for (const name of ['charts', 'rate']) {
    await tab.page.locator(`#${name}`).evaluate(async (/** @type {import('../web/element/types.js').FastAtlasViewer} */ figure) => {
      figure.scrollIntoView({ block: 'center' });
      for (let round = 0; round < 4; round++) await figure.stats({ flip: false });
    });
    await save(tab, `#${name}`, `web/stills/article-${name}.webp`, ['-quality', '72']);
  }
  await tab.close(/./);
}

/** @param {Site} site @param {string} name */
async function takePage(site, name) {
  const query = name === 'traced' ? `?${new URLSearchParams(Object.entries(TRACED).map((pair) => pair.map(String)))}` : '?samples=4';
  const tab = await site.open(query, { viewport: { width: 1440, height: 860 } });
  await rest(tab);
  await save(tab, name === 'traced' ? '.stage' : undefined, `docs/images/${name}.jpg`, ['-q:v', '3']);
  const card = 'scale=1200:-1,pad=1200:630:0:-1:color=0xfaf9f6';
  if (name === 'traced') await save(tab, '.stage', 'web/stills/preview.jpg', ['-vf', card, '-q:v', '4']);
  await tab.close();
}

const [steps, pages] = [STEPS.map(({ name }) => name), ['opening', 'article', 'lab', 'suite', 'page', 'traced']];
const named = process.argv.length > 2 ? process.argv.slice(2) : [...steps, ...pages];
if (named.every((name) => [...steps, ...pages].includes(name))) {
  const site = await Site.start();
  try {
    await takeStills(
      site,
      named.filter((name) => steps.includes(name)),
    );
    for (const name of named.filter((own) => pages.includes(own)))
      await ({ opening: takeOpening, article: takeArticle, lab: takeLab, suite: takeSuite }[name] ?? takePage)(site, name);
  } finally {
    await site.close();
  }
} else {
  console.log(USAGE);
  process.exitCode = named.includes('--help') ? 0 : 2;
}
