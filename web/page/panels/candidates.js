// The plot of the packer's candidate scales: the height that each needs, against the atlas's.

import { find, percent, shape, write } from '../dom.js';

/** @param {import('../main.js').Core} app */
export function plotCandidates({ state, loop }) {
  const plot = find('#candidate-plot', SVGSVGElement);
  const slider = find('#candidate', HTMLInputElement);
  slider.addEventListener('input', () => state.set({ candidate: slider.value }));
  for (const type of /** @type {const} */ (['pointerdown', 'pointermove'])) {
    plot.addEventListener(type, ({ buttons, clientX }) => {
      const { left, width } = plot.getBoundingClientRect();
      const count = Number(state.values.scales);
      if (buttons) state.set({ candidate: Math.min(Math.max(Math.floor((count * (clientX - left)) / width), 0), count - 1) });
    });
  }

  loop.listen(async ({ painter, drew }) => {
    if (!drew) return;
    const candidates = state.values.layout === 'scales' && (await painter.measures?.candidates());
    find('#candidates').hidden = !candidates;
    if (!candidates) return;

    const { all, chosen } = candidates;
    const best = all.filter(fits).reduce((most, other) => (other.scale > most.scale ? other : most), all[0]);
    const shown = state.values.candidate ? all[Math.min(Number(state.values.candidate), all.length - 1)] : best;
    const top = Math.min(Math.max(1.3, ...all.map(({ height }) => height ?? 0)), 3);
    const bars = all.map((candidate, index) => {
      const height = Math.min(Math.max(candidate.height ?? top, 0.02), top);
      const classes = [fits(candidate) && 'fits', candidate === shown && 'shown'].filter(Boolean).join(' ');
      return shape('rect', { x: index + 0.1, y: top - height, width: 0.8, height, class: classes });
    });
    plot.setAttribute('viewBox', `0 0 ${all.length} ${top}`);
    plot.replaceChildren(...bars, shape('line', { x1: 0, x2: all.length, y1: top - 1, y2: top - 1 }));
    plot.parentElement?.style.setProperty('--limit', percent(1 / top));
    slider.max = String(all.length - 1);
    slider.value = String(all.indexOf(shown));
    const name = `${all.indexOf(shown) + 1}/${all.length}`;
    slider.ariaValueText = name;
    write('#candidate-verdict', `Scale ${name} ${verdict(shown, shown === best, chosen)}`);
  });
}

/** @typedef {import('../engine.js').Candidates['all'][number]} Candidate */

const fits = (/** @type {Candidate} */ { height }) => height !== null && height <= 1;

/** @param {Candidate} candidate @param {boolean} best @param {number} chosen */
function verdict({ tried, scale, height }, best, chosen) {
  if (height === null) return 'fails: a box is wider than the atlas.';
  const shrink = scale < tried ? `shrinks to ${scale.toFixed(2)} so that no row sticks out, and ` : '';
  const need = `${shrink}needs ${percent(height)} of the atlas’s height`;
  if (height > 1) return `${need}, so it fails: what is red has no room.`;
  if (!best) return `${need}. It fits, but so does ${chosen.toFixed(2)}, which is sharper.`;
  return chosen > scale ? `${need}. A finer search from there reaches ${chosen.toFixed(3)}.` : `${need}. It is the largest that fits, and wins.`;
}
