// Shows the figures that the wasm module draws, and lets the reader drag what they mark as movable.

/** Figures hold no text of the user's. @param {HTMLElement} holder @param {string} svg */
export function showFigure(holder, svg) {
  // A pattern of the same name in a hidden figure would draw nothing.
  const own = svg.replace(/ id="|url\(#/g, `$&${holder.id}-`);
  holder.replaceChildren(new DOMParser().parseFromString(own, 'image/svg+xml').documentElement);
}

/**
 * A part with `data-moves` moves those points of the input. Each point is three numbers, and a drag changes the first and the last.
 *
 * @param {HTMLElement} holder It keeps the pointer, since each move replaces the figure.
 * @param {() => string} read
 * @param {(input: string) => void} change
 */
export function offerDragging(holder, read, change) {
  /** @type {((event: PointerEvent) => void) | undefined} */
  let follow;
  holder.addEventListener('pointerdown', (start) => {
    const part = /** @type {Element} */ (start.target).closest('[data-moves]');
    const figure = holder.querySelector('svg');
    if (!(part instanceof SVGElement) || !figure) return;
    const [moved, scale] = [part.dataset.moves, part.dataset.scale].map((list = '') => list.split(' ').map(Number));
    const zoom = figure.getBoundingClientRect().width / figure.viewBox.baseVal.width;
    const numbers = read()
      .replaceAll('−', '-')
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(Number);
    holder.setPointerCapture(start.pointerId);
    follow = ({ clientX, clientY }) => {
      // In halves, so that the numbers stay easy, and within the figure.
      const shift = [clientX - start.clientX, clientY - start.clientY].map((pixels, axis) => Math.round((2 * pixels) / zoom / scale[axis]) / 2);
      const within = (/** @type {number} */ value, /** @type {number} */ least, /** @type {number} */ most) =>
        Number(Math.min(Math.max(value, least), most).toFixed(3));
      const points = [0, 1, 2].map((index) => {
        const [right, up, ahead] = numbers.slice(3 * index, 3 * index + 3);
        return moved.includes(index) ? [within(right + shift[0], -5.5, 5.5), up, within(ahead + shift[1], -4, 7)] : [right, up, ahead];
      });
      const input = points.map((point) => point.join(', ')).join('\n');
      if (input !== read()) change(input);
    };
  });
  holder.addEventListener('pointermove', (event) => holder.hasPointerCapture(event.pointerId) && follow?.(event));
}
