// Links, and the HTML that embeds what is shown.

import { withAbsoluteUrls } from '../../element/attributes.js';
import { siteUrl } from '../../loader/site.js';
import { copyWith, element, find, write } from '../dom.js';
import { ignoredSettings } from '../settings/ignored.js';
import { isDropped } from '../scenes/environments.js';

const POSTER_HEIGHT = 240;
const DEFAULT_ASPECT = 1.6;

/** @param {import('../main.js').App} app */
export function offerSharing({ state, scenes }) {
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
    button.addEventListener('click', () => {
      const field = /** @type {HTMLInputElement | HTMLTextAreaElement} */ (find(`#${button.dataset.copy}`));
      field.select();
      void copyWith(button, field.value);
    });
  }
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
  const { clientWidth, clientHeight } = find('#frame');
  const aspect = clientWidth / clientHeight || DEFAULT_ASPECT;
  // The frame's pane takes this much of the tag's width, and the caption and the controls or the words this much height.
  const height = Math.round(Math.min(480 / aspect, 480) + (settings.has('tour') ? 290 : 110));
  const rest = `${settings.has('tour') ? '' : ' controls'} width="800" height="${height}" aspect="${aspect.toFixed(3)}" poster="${poster(aspect)}"`;
  return `<script type="module" src=${quoted(siteUrl('viewer.js'))}></script><fastatlas-viewer${attributes.join('')}${rest}></fastatlas-viewer>`;
}

/** Both pictures, small enough to go into the tag, so that the author has no file to host. @param {number} aspect The frame's. */
function poster(aspect) {
  const [frame, atlas] = [find('#frame', HTMLCanvasElement), find('#atlas', HTMLCanvasElement)];
  const [frameWidth, height] = [Math.round(POSTER_HEIGHT * aspect), POSTER_HEIGHT];
  const canvas = element('canvas', { width: frameWidth + height, height });
  const context = canvas.getContext('2d');
  const atlasHeight = (height * atlas.height) / atlas.width;
  context?.drawImage(frame, 0, 0, frameWidth, height);
  context?.drawImage(atlas, frameWidth, (height - atlasHeight) / 2, height, atlasHeight);
  return canvas.toDataURL('image/jpeg', 0.6);
}
