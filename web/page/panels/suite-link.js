// The link to the suite, with the scene and the view that are shown.

import { find } from '../dom.js';
import { only } from '../settings/options.js';

/** @param {import('../main.js').App} app */
export function offerSuite({ state, scenes }) {
  const link = find('#open-suite', HTMLAnchorElement);
  const update = () => {
    const view = state.isOn('teaching') && scenes.isBuiltIn ? {} : only(state.values, ['scene', 'scene_index', 'camera', 'eye', 'target', 'fov']);
    link.search = String(new URLSearchParams({ ...view, ...(scenes.isLocal && { local: '1' }) }));
  };
  for (const type of ['focus', 'pointerdown', 'click']) link.addEventListener(type, update);
  // No link can carry a local model, so the suite asks for its files.
  addEventListener('message', ({ source, origin, data }) => {
    if (origin !== location.origin || data?.type !== 'fastatlas-suite' || !scenes.files) return;
    source?.postMessage({ type: 'fastatlas-model', files: scenes.files }, { targetOrigin: location.origin });
  });
}
