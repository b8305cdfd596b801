// Writes the results page, and the README's headline figures, from the same rows.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PAGES, ROOT } from './lab.js';
import { table } from './markdown.js';

/** @param {string} adapters */
const introduction = (adapters) => `# Results

This page holds the measurements of image quality, speed and memory, beside the figures of the paper.

Error is measured with FLIP, which says how different a picture looks from that of \`forward\`, which shades every pixel. 0 is no difference, and 1 the most.
Times are ratios within one run, on ${adapters}. [results.json](results.json) names the adapter of each experiment.
**Times from a software rasterizer say nothing about a GPU's milliseconds.**

## What the figures mean`;

const METHOD = `## Method

\`scripts/results\` writes this page, [results.json](results.json) and the README's figures, from a release build. Frames are 1920x1080, and figures are
means around a full circle, of 5 frames on Sponza and 3 on the other scenes, unless a section says otherwise.
A ratio of times varies by about a fifth from run to run. The time of [a first run with llvmpipe](command.md#bench) can include compiling.
If a time stands out, run its experiment again by giving the script its name, which \`scripts/results --help\` lists.
[The command](command.md#figures) defines the figures. The paper (Vining et al., Eurographics 2025) averages
other scenes and cameras on a GPU, so its figures are a guide, not a like-for-like test.

To reproduce the headline figures of the built-in scene, run \`scripts/results\` with no arguments. It needs no other files, and leaves the docs alone. The references of
traced light stay in \`target/results/references\` between runs. Delete them after a change to what the light converges to.

For the other scenes, give the script a folder that holds them, and a file \`views.tsv\` with a row for each. Its columns, with tabs between them, are \`scene\`, \`file\`, \`path\`,
\`eye\` and \`target\`.

| \`scene\` | Where it can be had | \`path\` | \`eye\` | \`target\` |
| --- | --- | --- | --- | --- |
| \`sponza\` | Sponza, by Frank Meinl of Crytek after Marko Dabrovic, is in [Khronos's glTF sample assets](https://github.com/KhronosGroup/glTF-Sample-Assets). Our copy has quantized texture coordinates and no tangents. | \`turn\` | 0,2,0 | 1,2,0.2 |
| \`breakfast-room\` | The Breakfast Room, by Wig42, is among [Benedikt Bitterli's rendering resources](https://benedikt-bitterli.me/resources/). Our copy is converted from the Mitsuba version. | \`turn\` | -0.6,2.7,3.5 | -0.6,2.55,2.5 |
| \`littlest-tokyo\` | Littlest Tokyo is by [glenatron](https://sketchfab.com/glenatron), and is also one of three.js's example models. | \`orbit\` | 424,40,77 | -86,-40,-26 |`;

const MEASURED_APART = `## Measured separately

\`scripts/results\` does not repeat the measurements in this section.

### Materials beside three.js

The test \`tests/looks.rs\` draws twelve Khronos sample models with \`tight\`, at 480x360 with 4 samples a pixel. It takes the mean FLIP against the pictures of
three.js r187, over each model's pixels. The mean over the models is 0.09, where Babylon.js 9.35 has 0.23, and every model is closer to three.js than
Babylon's picture of it is. [Materials and light](looks.md#beside-threejs) lists the differences that are intended.

### A traced room beside its bake

A hotel room that is lit through one window was baked with \`--camera inside --lighting traced\`, and drawn from the bake's camera at 320x180. Its FLIP is 0.082 against a traced view of 1,536 paths a sample.
A traced view with the default 256 paths has 0.069 against the same picture. The bake differs most at outlines and in the carpet, whose pattern it keeps sharper than so small a view does.

### Load time

\`scripts/bench-load\` times a model from its URL to a finished frame. In Chromium 156 on SwiftShader, Sponza takes 1.5 times as long as it does in
three.js, by the medians of 3 loads. The time grows linearly up to the 2 million triangles and 128,000 nodes that the script tries.

### Paths a second beside three-gpu-pathtracer

\`scripts/bench-tracer --size 64x36 --paths 4 --runs 1\` traces the built-in scene to the same depth with both tracers. In Chromium 156 on SwiftShader, \`forward\` follows 14 times as many
paths a second. That is one small run, and the work differs: the peer traces its first hits and reads full materials at each bounce, where we rasterize those hits and use each triangle's mean colour.`;

/** @param {string} adapters @param {string[][]} rows */
const headlines = (adapters, rows) => `## Headline figures

The scene is Sponza, and the error is FLIP, where 0 is identical. The figures come from a release build on ${adapters}.
[Results](docs/results.md) has the method and other scenes.

${table(['', 'Atlas (`tight`)', 'Screen buffer'], rows)}

An atlas pays when its shading serves many views. For a single view it gains little or nothing over a screen buffer. With traced light and a freely moving camera it
loses: the screen buffer has as little error or less, for the same rays or the same time.`;

/** @typedef {[import('./lab.js').Experiment, import('./lab.js').Row[]][]} Measured */

/** @param {Measured} measured @param {'describe' | 'meaning'} kind */
const parts = (measured, kind) => measured.flatMap(([experiment, rows]) => experiment[kind]?.(rows) ?? []);

/** @param {Measured} measured @param {string} adapters */
export function writeResults(measured, adapters) {
  const sections = [introduction(adapters), ...parts(measured, 'meaning'), METHOD, ...parts(measured, 'describe'), MEASURED_APART];
  writeFileSync(join(PAGES.folder, 'results.md'), `${sections.join('\n\n')}\n`);
}

/** @param {Measured} measured @param {string} adapters */
export function writeHeadlines(measured, adapters) {
  const readme = join(ROOT, 'README.md');
  const section = headlines(
    adapters,
    measured.flatMap(([experiment, rows]) => experiment.headline?.(rows) ?? []),
  );
  writeFileSync(
    readme,
    readFileSync(readme, 'utf8').replace(/## Headline figures\n.*?(?=\n\n## )/s, () => section),
  );
}
