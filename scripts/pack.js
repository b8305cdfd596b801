// Builds the npm package's files into packed/. `npm pack` runs this.
//
// A user's bundler copies the files that viewer.js names, and follows nothing that those name in turn. So the page
// becomes one HTML file, its worker one script, and viewer.js gets a table of all files.

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const OUT = join(ROOT, 'packed');
const site = process.env.FASTATLAS_DIST ?? buildSite();

function buildSite() {
  const folder = join(ROOT, 'target', 'site');
  mkdirSync(folder, { recursive: true });
  execFileSync('bash', ['scripts/wasm', 'trunk', 'build', '--release', '--locked', '--dist', folder], { cwd: ROOT, stdio: ['inherit', 2, 2] });
  return folder;
}

/** @param {string} contents Its paths start at the site's root. @param {'js' | 'css'} [loader] */
function bundle(contents, loader = 'js') {
  const { outputFiles } = buildSync({
    stdin: { contents, loader, resolveDir: site },
    bundle: true,
    write: false,
    format: 'esm',
    loader: { '.woff2': 'dataurl' },
    // A bundler would take any use of this for a file to copy.
    define: { 'import.meta.url': 'location.href' },
  });
  return outputFiles[0].text;
}

const html = readFileSync(join(site, 'index.html'), 'utf8');
const sheets = [...html.matchAll(/<link rel="stylesheet" href="(.*?)">/g)].map(([, path]) => `@import "./${path}";`);
const [script, styles] = [bundle("import './web/page/main.js';"), bundle(sheets.join('\n'), 'css')];

function page() {
  const head = `<style>${styles}</style><script type="module">${script.replaceAll('</script', '<\\/script')}</script></head>`;
  return html
    .replace(/<link .*?>|<script .*?<\/script>|<img .*?>|<meta property.*?>/g, '')
    .replace('<html', '<html data-packed')
    .replace('</head>', () => head);
}

rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT, { recursive: true });
const inFolder = (/** @type {string} */ folder, /** @type {RegExp} */ pattern) =>
  readdirSync(join(site, folder)).flatMap((name) => (pattern.test(name) ? folder + name : []));
const copied = [
  ...inFolder('', /^fastatlas(?!-lab|-suite).*\.(js|wasm)$/),
  ...inFolder('assets/', /\.glb$/),
  ...inFolder('web/stills/', /^(?!article-).*\.webp$/),
];
for (const path of [...copied, 'web/style/inter-license.txt']) copyFileSync(join(site, path), join(OUT, basename(path)));
copyFileSync(join(ROOT, 'assets/README.md'), join(OUT, 'credits.md'));
writeFileSync(join(OUT, 'frame.html'), page());
writeFileSync(join(OUT, 'page.js'), script);
writeFileSync(join(OUT, 'page.css'), styles);
writeFileSync(join(OUT, 'worker.js'), bundle("import './web/loader/worker.js';"));

const names = {
  ...Object.fromEntries([...copied, 'page.js', 'page.css'].map((path) => [path, basename(path)])),
  'index.html': 'frame.html',
  'web/loader/worker.js': 'worker.js',
};
// Without the query, Vite would turn a small file into a data URL.
const table = Object.entries(names).map(([path, name]) => `  '${path}': new URL('./${name}?no-inline', import.meta.url).href,\n`);
const viewer = bundle(`
  import { FastAtlasViewer, defineViewer } from './web/element/element.js';
  import { useFiles } from './web/loader/site.js';
  useFiles(PACKED_FILES);
  defineViewer();
  export { FastAtlasViewer };`);
writeFileSync(join(OUT, 'viewer.js'), `const PACKED_FILES = {\n${table.join('')}};\n${viewer}`);

const source = (/** @type {string} */ path) => readFileSync(join(ROOT, path), 'utf8');
writeFileSync(join(OUT, 'viewer.d.ts'), source('web/element/types.d.ts').replaceAll('../api.js', './api.js'));
// An article has no `window.fastatlas`.
writeFileSync(join(OUT, 'api.d.ts'), source('web/api.d.ts').split('declare global')[0]);
