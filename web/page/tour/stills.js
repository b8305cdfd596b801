// The tour without WebGPU, on still pictures.

import { siteUrl } from '../../loader/site.js';
import { element, find, write } from '../dom.js';
import { showError } from '../messages.js';
import { showStills } from '../panels/still-pictures.js';
import { STEPS, findStep } from './steps.js';
import { TourPanel } from './tour-panel.js';

/** @param {string} reason Why nothing is live, and what to do about it. @param {string | null} first The step to show. */
export function tourOnStills(reason, first) {
  document.body.classList.add('stills');
  find('#no-webgpu').hidden = false;
  write('#no-webgpu', reason);
  for (const pane of ['frame', 'atlas']) find(`#${pane}-pane .screen`).append(element('span', { className: 'corner still-label' }, 'Still picture'));

  const show = (/** @type {string | null} */ name) => {
    const step = findStep(name ?? '');
    const { method, figure, layout } = step?.settings ?? {};
    showStills(step?.name ?? 'opening');
    write('#atlas-title', method === 'screen' ? 'Screen buffer' : 'Atlas');
    document.body.classList.toggle('clipping', figure === 'clip');
    const alt = 'A plot of the height that each candidate scale needs';
    panel.show(step, true, layout === 'scales' ? [element('img', { src: siteUrl(`web/stills/${name}-plot.webp`), alt })] : []);
  };
  const panel = new TourPanel((name) => {
    const address = new URL(location.href);
    if (name) address.searchParams.set('tour', name);
    else address.searchParams.delete('tour');
    history.replaceState(null, '', address);
    show(name);
  });
  show(first);
  if (first && !findStep(first))
    showError(`Part of the address was ignored: tour cannot be "${first}". Use one of ${STEPS.map(({ name }) => name).join(', ')}.`);
}
