// Saves the frame and the atlas as they are shown, or plain, and the boxes as CSV.

import { download, element, find, onClick } from '../dom.js';
import { showError } from '../messages.js';
import { hasKeyViews, viewCount } from '../settings/key-views.js';
import { hasAtlas } from '../settings/options.js';

/** @typedef {import('../main.js').Core} Core */

/** The least widths, in pixels, at which the frame and its atlas fill a slide together. */
const SLIDE = { frame: 1200, atlas: 1080 };
const LARGEST_ATLAS = 4096;
/** What the style sheets say of the shapes of an SVG figure. */
const SVG_STYLES = ['fill', 'stroke', 'stroke-width', 'stroke-dasharray', 'vector-effect', 'font-size', 'font-family'];

/** @param {Core} app */
export function offerSaving(app) {
  /** @param {string} selector @param {string} name For a file that has none of its own. @param {(viewer: import('../engine.js').Viewer) => Promise<Blob>} make */
  const offer = (selector, name, make) =>
    onClick(selector, () =>
      app.loop
        .drawn()
        .then(async ({ viewer }) => {
          const file = await make(viewer);
          download(file instanceof File ? file.name : name, file);
        })
        .catch(showError),
    );
  const label = () => (find('#save-frame').textContent = `${viewCount(app.state.inEffect) > 2 ? 'Quilt' : 'Frame'} as PNG`);
  find('#share-menu').addEventListener('beforetoggle', label);
  const isPlain = () => find('#save-plain', HTMLInputElement).checked;
  const showsClip = () => app.state.values.figure === 'clip';
  // A display needs the whole quilt, even while the canvas wiggles between its views.
  offer('#save-frame', 'frame.png', (viewer) =>
    viewer.quiltSuffix()
      ? quilt(app, viewer)
      : isPlain()
        ? viewer.picture(false).then(png)
        : showsClip()
          ? figure('#clip-screen', SLIDE.frame)
          : shownFrame(app),
  );
  offer('#save-atlas', 'atlas.png', (viewer) =>
    isPlain() || !hasAtlas(app.state.values.method) ? viewer.picture(true).then(png) : showsClip() ? figure('#clip-above', SLIDE.atlas) : shownAtlas(app),
  );
  offer('#save-boxes', 'boxes.csv', async (viewer) => new Blob([await viewer.boxes()], { type: 'text/csv' }));
}

/** Drawn again at a display's size, unless a size was chosen. @param {Core} app @param {import('../engine.js').Viewer} viewer */
async function quilt({ state, loop }, viewer) {
  const [width, height] = loop.governor.fullSize().split('x').map(Number);
  try {
    if (!state.values.size) state.pass({ size: viewer.quiltViewSize(viewCount(state.inEffect), width, height) });
    let painter = await loop.drawn();
    while (painter.settling) painter = await loop.drawn();
    const name = `frame${painter.viewer.quiltSuffix()}.png`;
    return new File([await painter.viewer.picture(false).then(png)], name, { type: 'image/png' });
  } finally {
    state.pass({ size: '' });
  }
}

/** @param {CanvasImageSource} source @param {number} width @param {number} height */
function copy(source, width, height) {
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(width, height).getContext('2d'));
  context.drawImage(source, 0, 0, width, height);
  return context;
}

/** The frame and its atlas grow by the same power of two, so that the boxes keep their layout. A size that was chosen stays. @param {Core} app */
async function shownFrame({ state, loop }) {
  const canvas = find('#frame', HTMLCanvasElement);
  const { size, atlas, lighting, reuse, stream } = state.values;
  const [width, height] = size ? [canvas.width, canvas.height] : loop.governor.fullSize().split('x').map(Number);
  const factor = size ? 1 : 2 ** Math.max(Math.ceil(Math.log2(SLIDE.frame / width)), 0);
  // What has built up over many frames would be lost in a new one, so it is only enlarged.
  const hasHistory = lighting === 'traced' || reuse !== 'off' || stream === 'true' || hasKeyViews(state.inEffect);
  const isRedrawn = factor > 1 && !hasHistory && factor * Number(atlas) <= LARGEST_ATLAS;
  try {
    if (isRedrawn) state.pass({ size: `${factor * width}x${factor * height}`, atlas: String(factor * Number(atlas)) });
    await loop.drawn();
    const context = copy(canvas, factor * width, factor * height);
    if (!find('#wipe').hidden) drawWipe(context, Number(state.values.wipe));
    return context.canvas.convertToBlob();
  } finally {
    if (isRedrawn) state.pass({ size: '', atlas: '' });
  }
}

/** @param {OffscreenCanvasRenderingContext2D} context @param {number} share */
function drawWipe(context, share) {
  const { width, height } = context.canvas;
  const [x, unit] = [share * width, height / 32];
  Object.assign(context, { font: `${unit}px Inter, sans-serif`, textBaseline: 'middle', fillStyle: '#fff' });
  context.fillRect(x - unit / 12, 0, unit / 6, height);
  for (const side of ['left', 'right']) {
    const label = find(`#wipe-${side}`).textContent ?? '';
    const length = context.measureText(label).width + unit;
    const start = side === 'left' ? x - unit / 2 - length : x + unit / 2;
    context.fillStyle = '#14161b';
    context.fillRect(start, unit / 2, length, 1.7 * unit);
    context.fillStyle = '#fff';
    context.fillText(label, start + unit / 2, 1.35 * unit);
  }
}

/** @param {Core} app */
async function shownAtlas({ loop }) {
  const canvas = find('#atlas', HTMLCanvasElement);
  try {
    loop.atlasPixelRatio = Math.max(SLIDE.atlas / canvas.clientWidth, devicePixelRatio);
    await loop.drawn();
    return copy(canvas, canvas.width, canvas.height).canvas.convertToBlob();
  } finally {
    loop.atlasPixelRatio = undefined;
    loop.wake();
  }
}

/** An image of an SVG has none of the page's styles, so each shape takes its own along. @param {string} selector @param {number} width */
async function figure(selector, width) {
  const shown = find(selector, SVGSVGElement);
  const own = /** @type {SVGSVGElement} */ (shown.cloneNode(true));
  const shapes = /** @type {NodeListOf<SVGElement>} */ (own.querySelectorAll('*'));
  shown.querySelectorAll('*').forEach((shape, index) => {
    const style = getComputedStyle(shape);
    for (const name of SVG_STYLES) shapes[index].style.setProperty(name, style.getPropertyValue(name));
  });
  const [{ clientWidth, clientHeight }, desk] = [shown, getComputedStyle(shown).getPropertyValue('--desk')];
  Object.entries({ width: clientWidth, height: clientHeight, style: `background: ${desk}` }).forEach(([name, value]) => own.setAttribute(name, String(value)));
  const image = element('img', { src: `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(own))}` });
  await image.decode();
  return copy(image, width, Math.round((width * clientHeight) / clientWidth)).canvas.convertToBlob();
}

/** @param {[Uint8ClampedArray<ArrayBuffer>, number, number]} picture */
function png([pixels, width, height]) {
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(new ImageData(pixels, width, height), 0, 0);
  return canvas.convertToBlob();
}
