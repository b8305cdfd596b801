// The button that takes the camera into a building, and back out.

import { find, onClick } from '../dom.js';
import { NO_VIEW } from '../settings/options.js';

/** @param {import('../main.js').Core} app */
export function offerInside({ state, loop }) {
  const button = find('#go-inside');
  const isInside = () => [loop.contents?.insideCamera, 'inside'].includes(state.values.camera ?? loop.contents?.openingCamera);
  const show = () => {
    // A step of the tour sets its own view.
    button.hidden = !loop.contents?.insideCamera || Boolean(state.values.tour);
    const label = isInside() ? 'Go outside' : 'Go inside';
    if (button.textContent !== label) button.textContent = label;
  };
  onClick('#go-inside', () => state.set({ ...NO_VIEW, drift: false, camera: isInside() ? 'auto' : loop.contents?.insideCamera }));
  state.listen(show);
  loop.listen(show);
}
