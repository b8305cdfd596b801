// The tour without WebGPU, on pictures that `scripts/pictures` has taken of it.

import { siteUrl } from '../../loader/site.js';
import { element, find, write } from '../dom.js';
import { showError } from '../messages.js';
import { STEPS, findStep } from './steps.js';
import { TourPanel } from './tour-panel.js';

/** @param {string} reason Why nothing is live, and what to do about it. @param {string | null} first The step to show. */
export function showStills(reason, first) {
  document.body.classList.add('stills');
  find('#no-webgpu').hidden = false;
  write('#no-webgpu', reason);
  const pictures = ['frame', 'atlas'].map((pane) => {
    const picture = element('img');
    find(`#${pane}-pane .screen`).replaceChildren(picture, element('span', { className: 'corner' }, 'Still picture'));
    return { pane, picture };
  });

  const show = (/** @type {string | null} */ name) => {
    const step = findStep(name ?? '');
    // The tour opens on a screen buffer, so outside it a step with an atlas is shown.
    const shown = step ?? findStep('frame') ?? STEPS[0];
    for (const { pane, picture } of pictures) {
      Object.assign(picture, { src: siteUrl(`web/stills/${shown.name}-${pane}.webp`), alt: `A still of the ${pane}, at the step “${shown.title}”` });
    }
    panel.show(step, true);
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
