// Links, embedding, and saving what is shown.

import { withAbsoluteUrls } from '../../element/attributes.js';
import { siteUrl } from '../../loader/site.js';
import { download, find, onClick, write } from '../dom.js';
import { ignoredSettings } from '../settings/ignored.js';
import { isDropped } from '../scenes/environments.js';
import { showError } from '../messages.js';

/** @param {import('../main.js').App} app */
export function offerSharing({ state, loop, scenes }) {
  find('#share-menu').addEventListener('beforetoggle', () => {
    const hasLocalPanorama = isDropped(state.values.environment);
    const link = (/** @type {import('../engine.js').Values} */ extra) => state.link({ ...(hasLocalPanorama && { environment: '' }), ...extra });
    const source = link({ embed: 'true' }).replaceAll('&', '&amp;');
    // The link names the atlas, since another screen would choose another. An iframe has a canvas of its own to suit.
    find('#link', HTMLInputElement).value = link('atlas' in ignoredSettings(state) ? {} : { atlas: state.values.atlas });
    find('#embed-code', HTMLInputElement).value =
      `<iframe src="${source}" title="FastAtlas" width="960" height="520" style="border:0" allow="fullscreen"></iframe>`;
    find('#tag-code', HTMLInputElement).value = tag(new URL(link({ embed: '' })).searchParams, state.defaults);
    const local = `Your ${scenes.isLocal ? 'model' : 'panorama'} is a local file, which a link cannot carry. Put it online, and open it by its address.`;
    write('#share-note', scenes.isLocal || hasLocalPanorama ? local : 'The link restores the scene, the camera, the settings and the step of the tour.');
  });
  for (const type of ['focus', 'pointerdown']) {
    find('#open-full').addEventListener(type, () => (find('#open-full', HTMLAnchorElement).href = state.link({ embed: '' })));
  }

  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('[data-copy]'))) {
    const label = button.textContent;
    button.addEventListener('click', async () => {
      const field = /** @type {HTMLInputElement | HTMLTextAreaElement} */ (find(`#${button.dataset.copy}`));
      field.select();
      button.textContent = await navigator.clipboard.writeText(field.value).then(
        () => 'Copied',
        () => 'Press Ctrl+C',
      );
      setTimeout(() => (button.textContent = label), 2000);
    });
  }

  /** @param {string} selector @param {string} name Its `*` stands for a quilt's suffix. @param {(viewer: import('../engine.js').Viewer) => Promise<Blob>} make */
  const offer = (selector, name, make) =>
    onClick(selector, () =>
      loop
        .drawn()
        .then(async ({ viewer }) => download(name.replace('*', viewer.quiltSuffix()), await make(viewer)))
        .catch(showError),
    );
  offer('#save-frame', 'frame*.png', (viewer) => viewer.picture(false).then(png));
  offer('#save-atlas', 'atlas.png', (viewer) => viewer.picture(true).then(png));
  offer('#save-boxes', 'boxes.csv', async (viewer) => new Blob([await viewer.boxes()], { type: 'text/csv' }));
}

/** The HTML of a <fastatlas-viewer> with these settings. @param {URLSearchParams} settings @param {import('../engine.js').Values} defaults */
function tag(settings, defaults) {
  // A text field would drop a shader's line breaks.
  const quoted = (/** @type {string} */ text) => `"${text.replace(/[&"<>\r\n]/g, (letter) => `&#${letter.charCodeAt(0)};`)}"`;
  const attributes = Object.entries(withAbsoluteUrls(Object.fromEntries(settings))).map(([name, given]) => {
    // In a link an empty value is the default, but an empty attribute turns a switch on.
    const value = given || (defaults[name] ?? '');
    return ` ${name === 'scene' ? 'src' : name.replaceAll('_', '-')}=${quoted(value)}`;
  });
  const rest = settings.has('tour') ? ' height="560" width="800"' : ' controls';
  return `<script type="module" src=${quoted(siteUrl('viewer.js'))}></script><fastatlas-viewer${attributes.join('')}${rest}></fastatlas-viewer>`;
}

/** @param {[Uint8ClampedArray<ArrayBuffer>, number, number]} picture */
function png([pixels, width, height]) {
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(new ImageData(pixels, width, height), 0, 0);
  return canvas.convertToBlob();
}
