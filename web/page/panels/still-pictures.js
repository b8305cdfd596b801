// Pictures in the place of the two canvases: until the first frame is drawn, and without WebGPU. `scripts/pictures` takes them.

import { siteUrl } from '../../loader/site.js';
import { element, find } from '../dom.js';

/** @param {string} name A step's, or `opening`. */
export function showStills(name) {
  hideStills();
  for (const pane of ['frame', 'atlas']) {
    const still = element('img', {
      className: name === 'opening' ? 'still opening' : 'still',
      src: siteUrl(`web/stills/${name}-${pane}.webp`),
      alt: `A still picture of the ${pane}`,
      fetchPriority: 'high',
      draggable: false,
      onerror: () => still.remove(),
    });
    find(`#${pane}-pane .screen > div`).after(still);
  }
}

export function hideStills() {
  document.querySelectorAll('.still').forEach((still) => still.remove());
}
