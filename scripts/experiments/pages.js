// Writes the results page, and the README's headline figures, from the same rows.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './lab.js';

/** @param {string} adapters */
const introduction = (adapters) => `# Results

Error is FLIP: how different a picture looks from that of \`forward\`, which shades every pixel. 0 is no difference, and 1 the most.
Times are ratios within one run, on ${adapters}. **Times from a software rasterizer say nothing about a GPU's milliseconds.**

## What the figures mean`;

const METHOD = `## Method

\`scripts/results\` writes this page, [results.json](results.json) and the README's figures, from a release build. Frames are 1920x1080, and figures are
means around a full circle, of 5 frames on Sponza and 3 on the other scenes, unless a section says otherwise.
A ratio of times varies by about a fifth from run to run.
[The command](command.md#figures) defines the figures. The paper (Vining et al., Eurographics 2025) averages
other scenes and cameras on a GPU, so its figures are a guide, not a like-for-like test.

The scenes are Sponza (Frank Meinl of Crytek, after Marko Dabrovic), The Breakfast Room (Wig42) and Littlest Tokyo (glenatron).`;

/** @param {string} adapters */
const headlines = (adapters) => `## Headline figures

From a release build on ${adapters}. [Results](docs/results.md) has the method and the rest.`;

/** @param {[import('./lab.js').Experiment, import('./lab.js').Row[]][]} measured @param {string} adapters */
export function writePages(measured, adapters) {
  const parts = (/** @type {'describe' | 'meaning' | 'headline'} */ kind) => measured.flatMap(([experiment, rows]) => experiment[kind]?.(rows) ?? []);
  writeFileSync(join(ROOT, 'docs/results.md'), `${[introduction(adapters), ...parts('meaning'), METHOD, ...parts('describe')].join('\n\n')}\n`);
  const readme = join(ROOT, 'README.md');
  const section = [headlines(adapters), ...parts('headline')].join('\n\n');
  writeFileSync(readme, readFileSync(readme, 'utf8').replace(/## Headline figures\n.*?(?=\n\n## )/s, () => section));
}
