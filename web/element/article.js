// The example article's own script, which drives its figures and follows them.

import { counted, find, write } from '../page/dom.js';

/** @param {string} selector */
const figure = (selector) => /** @type {import('./types.js').FastAtlasViewer} */ (find(selector));

figure('#charts').addEventListener('chart', ({ detail }) => {
  write('#pointed', detail ? `This one takes ${detail.rect[2]} × ${detail.rect[3]} texels.` : 'Point at one.');
});

const slider = find('#slider', HTMLInputElement);
const follow = () => figure('#rate').setAttribute('rate', slider.value);
slider.addEventListener('input', follow);
// After a reload, a browser may put the slider back where it was.
addEventListener('pageshow', follow);
follow();
figure('#rate').addEventListener('figures', ({ detail }) => {
  write('#texels', `${counted(detail.shaded_texels)} texels are shaded for ${counted(detail.covered_pixels)} pixels.`);
});
