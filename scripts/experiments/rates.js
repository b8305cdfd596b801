// Reduced shading rates, against rendering small and scaling up.

import { matching } from './lab.js';
import { SCENES, percent, series, table } from './markdown.js';

const RATES = [0.5, 0.25, 0.125];
const FIGURES = ['flip', 'shaded_texels', 'effective_rate'];

/** @type {Record<string, {name: string, paper?: number[], baseline?: string}>} */
const KINDS = {
  upsample: { name: '`upsample`', paper: [0.103, 0.158, 0.217] },
  fastatlas: { name: '`fastatlas`', paper: [0.076, 0.123, 0.169], baseline: 'upsample' },
  meshlet: { name: '`meshlet`', paper: [0.11, 0.161, 0.209] },
  matched: { name: "`upsample`, with `tight`'s texels" },
  tight: { name: '`tight`', baseline: 'matched' },
};

/** @type {import('./lab.js').Experiment} */
export const rates = {
  measure: (lab) =>
    Object.keys(SCENES).flatMap((scene) =>
      RATES.flatMap((rate) => {
        const run = (/** @type {string} */ method) => ({ kind: method, ...lab.row(scene, { method, rate, atlas: 8192 }, FIGURES) });
        /** @type {import('./lab.js').Row[]} */
        const [upsample, fastatlas, meshlet, tight] = ['upsample', 'fastatlas', 'meshlet', 'tight'].map(run);
        const equal = rate * Math.sqrt(tight.shaded_texels / upsample.shaded_texels);
        return [upsample, fastatlas, meshlet, tight, { kind: 'matched', ...lab.row(scene, { method: 'upsample', rate: equal }, FIGURES) }];
      }),
    ),

  describe(rows) {
    const figures = (/** @type {string} */ scene, /** @type {string} */ kind, figure = 'flip') => matching(rows, { scene, kind }).map((row) => row[figure]);
    const scenes = Object.keys(SCENES);
    const flips = Object.entries(KINDS).map(([kind, { name, paper }]) => [name, ...scenes.map((scene) => series(figures(scene, kind), 3)), series(paper, 3)]);
    const gain = (/** @type {number[] | undefined} */ own, /** @type {number[] | undefined} */ baseline) =>
      (baseline && own?.map((flip, index) => percent(1 - flip / baseline[index])).join(' / ')) ?? '';
    const gains = Object.entries(KINDS).flatMap(([kind, { name, paper, baseline }]) =>
      baseline
        ? [
            [
              `${name} below ${KINDS[baseline].name}`,
              ...scenes.map((scene) => gain(figures(scene, kind), figures(scene, baseline))),
              gain(paper, KINDS[baseline].paper),
            ],
          ]
        : [],
    );
    const texels = ['fastatlas', 'tight'].map((kind) => [
      KINDS[kind].name,
      ...scenes.map((scene) => series(figures(scene, kind, 'effective_rate'), 3)),
      kind === 'fastatlas' ? '0.294 / 0.091 / 0.035' : '',
    ]);
    const columns = [...Object.values(SCENES), 'Paper'];
    return `## Rates of 50, 25 and 12.5%

Each cell is 50% / 25% / 12.5%, in an 8K atlas. All methods filter textures alike, at the default \`mip_bias\`. Both kinds of method lose the
same detail inside surfaces and an atlas wins only at their edges, so it gains least on Sponza, whose detail is in its textures.

${table(['FLIP', ...columns], [...flips, ...gains])}

${table(['Shaded texels a pixel', ...columns], texels)}`;
  },
};
