// The sliders that aim the sun. `sun_from` is one setting with two angles, so each has a slider.

import { showBesideSlider } from '../settings/controls.js';
import { ignoredSettings } from '../settings/ignored.js';

/** In degrees: where the added sun stands without `sun_from`. */
const USUAL = '75,59';

/** @param {import('../main.js').Core} app */
export function offerSun({ state, loop }) {
  const sliders = [.../** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll('[data-sun]'))];
  const angles = () => (state.values.sun_from ?? USUAL).split(',').map(Number);
  function show() {
    const reason = ignoredSettings(state).sun_from ?? '';
    const [azimuth, elevation] = angles();
    for (const slider of sliders) {
      const [label, angle] = [
        /** @type {HTMLElement} */ (slider.parentElement),
        slider.dataset.sun === '0' ? azimuth - 360 * Math.trunc(azimuth / 180.001) : elevation,
      ];
      Object.assign(slider, { value: angle, disabled: Boolean(reason), title: reason });
      label.classList.toggle('ignored', Boolean(reason));
      showBesideSlider(slider, `${angle}°`);
    }
  }
  for (const slider of sliders) {
    slider.addEventListener('input', () => {
      state.set({ sun_from: angles().with(Number(slider.dataset.sun), slider.valueAsNumber).join() });
      loop.stir();
    });
  }
  state.listen((changes) => ('sun_from' in changes || 'sun' in changes || Object.keys(changes).length === 0) && show());
  show();
}
