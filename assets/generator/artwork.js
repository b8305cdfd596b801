// Lettering, heraldry and cut-outs.
import { cutOut, draw, ground, put, radial, repeat, text } from './paint.js';
import { GOLD, star } from './patterns.js';
import { seeded } from './random.js';

const SENTENCES = ['WHAT THE EYE CAN SEE · THE ATLAS SHALL HOLD', 'CHART · BOX · FOLD · PUSH · SHADE · EVERY FRAME'];

/**
 * Each sentence runs on over four rows, to give the long frieze enough texels.
 * @type {(field: string, letters: string) => Promise<import("./paint.js").Image>}
 */
export function frieze(field, letters) {
  const rules = `<path d="M0 9H4096M0 119H4096" stroke="${letters}" stroke-width="3"/>`;
  const ends = [130, 330, 3766, 3966].map((x) => put(x, 64, star(8, letters, letters), 40)).join('');
  const strips = SENTENCES.map((words) => rules + ends + `<g transform="translate(2048) scale(1.04 1)">${text(words, 0, 101, 104, letters)}</g>`);
  return draw(1024, 1024, ground(field) + repeat(8, (i) => put(-1024 * (i % 4), 128 * i, strips[i >> 2])));
}

/**
 * The lines shrink like an optician's chart, to show where a shading rate gives out.
 * @type {(field: string, letters: string) => Promise<import("./paint.js").Image>}
 */
export function plaque(field, letters) {
  /** @type {[string, number, number][]} */
  const lines = [
    ['FASTATLAS', 190, 124],
    ['SHADED IN TEXTURE SPACE', 322, 52],
    ['EACH VISIBLE SURFACE IS A CHART', 392, 39],
    ['EACH CHART HAS A BOX, EACH BOX A PLACE', 450, 30],
    ['THE ATLAS IS PACKED AFRESH FOR EVERY FRAME', 498, 23],
    ['LOWER THE RATE AND THE SMALLEST LETTERS FADE FIRST', 538, 18],
    ['VINING ET AL. · EUROGRAPHICS 2025', 574, 14],
  ];
  const border = `<path d="M26 26H998V656H26zM130 240H470M554 240H894" fill="none" stroke="${letters}" stroke-width="3"/>`;
  const lettering = lines.map(([words, y, size]) => text(words, 512, y, size, letters)).join('');
  return draw(1024, 682, ground(field) + border + put(512, 240, star(8, letters, letters), 26) + lettering);
}

export function banner() {
  const border = `<path d="M20 0V492H236V0" fill="none" stroke="${GOLD}" stroke-width="9"/><path d="M34 0V478H222V0" fill="none" stroke="${GOLD}" stroke-width="2"/>`;
  const sun = put(0, 0, star(16, GOLD, '#d3902f', 0.55), 84) + `<circle r="30" fill="#a3242c"/><circle r="24" fill="${GOLD}"/>`;
  const spangles = repeat(3, (i) => put(128, [70, 345, 420][i], star(4, GOLD, '#d3902f'), 26));
  return draw(256, 512, ground('#a3242c') + border + put(128, 205, sun) + spangles);
}

/** @type {(random: ReturnType<typeof seeded>, light: number) => string} */
const leaf = (random, light) =>
  `<path d="M0 0Q.42-.45 0-1Q-.42-.45 0 0" fill="hsl(${random(82, 108)},50%,${light}%)"/><path d="M0 0Q.42-.45 0-1z" fill="#d8f08a" opacity=".16"/><path d="M0 0V-.9" stroke="#b5cf6e" stroke-width=".014"/>`;

export function leaves() {
  const random = seeded(11);
  const sprig = (/** @type {number} */ i) => {
    const distance = 168 * Math.sqrt(1 - i / 46);
    return put(256, 256, put(0, -distance, leaf(random, random(25, 37) + i / 9), random(70, 86), random(-40, 40)), 1, i * 137.5);
  };
  return cutOut(512, 512, '#456f25', repeat(46, sprig));
}

export function blossom() {
  const random = seeded(13);
  const bract = () =>
    radial(3, `<path d="M0 0Q.8-.5 0-1Q-.8-.5 0 0" fill="hsl(${random(318, 336)},80%,${random(42, 64)}%)"/>`) + `<circle r=".14" fill="#ffe9c0"/>`;
  const strands = Array.from({ length: 15 }, (_, i) => {
    const arch = Math.sin(((i + 0.5) * Math.PI) / 15);
    return { x: 46 + i * 30, top: 110 - 75 * arch, length: (140 + 300 * arch) * random(0.55, 1) };
  });
  /** @type {(spacing: number, shape: () => string, size: number) => string} */
  const scatter = (spacing, shape, size) =>
    strands
      .map(({ x, top, length }) =>
        repeat(Math.floor(length / spacing), (i) =>
          put(x + random(-14, 14), top + i * spacing + random(-8, 8), shape(), size * random(0.7, 1.2), random(80, 280)),
        ),
      )
      .join('');
  return cutOut(512, 512, '#55702e', scatter(7, () => leaf(random, random(26, 42)), 27) + scatter(17, bract, 11));
}

/** A wrought-iron fanlight. */
export function lattice() {
  const hoops = [50, 140, 204, 250].map((radius) => `<circle r="${radius}"/>`).join('');
  const bars = radial(24, `<path d="M0-50V-204"/>`) + radial(32, `<circle cy="-227" r="21"/>`);
  return cutOut(512, 256, '#3a342e', put(256, 256, `<g fill="none" stroke="#3a342e" stroke-width="7">${hoops}${bars}</g>`));
}
