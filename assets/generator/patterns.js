// Masonry, floors and tiles.
import { compute, draw, ground, put, radial, repeat, weather } from './paint.js';
import { seeded } from './random.js';

const CREAM = '#efe2c8';
export const BLUE = '#1f4788';
export const GOLD = '#f2c261';
const BRICK = '#b8613f';
const SLATE = '#45605f';
const MORTAR = '#a08d72';

/** @type {(radius: number, fill: string) => string} */
const disc = (radius, fill) => `<circle r="${radius}" fill="${fill}"/>`;

/**
 * A faceted compass star of unit radius.
 * @type {(points: number, light: string, dark: string, waist?: number) => string}
 */
export function star(points, light, dark, waist = 0.4) {
  const [x, y] = [waist * Math.sin(Math.PI / points), waist * Math.cos(Math.PI / points)];
  return radial(points, `<path d="M0 0V-1L${x} ${-y}z" fill="${light}"/><path d="M0 0V-1L${-x} ${-y}z" fill="${dark}"/>`);
}

/** @type {(colour: number[], factor: number) => string} */
const shade = (colour, factor) => `rgb(${colour.map((channel) => Math.round(channel * factor))})`;

export async function ashlar() {
  const random = seeded(3);
  const block = (/** @type {number} */ i) => {
    const line = Math.floor(i / 4);
    const fill = shade([244, 221, 188], random(0.93, 1.03));
    return repeat(
      2,
      (wrap) => `<rect x="${(i % 4) * 256 + (line % 2) * 128 - wrap * 1024 + 2}" y="${line * 128 + 2}" width="252" height="124" rx="4" fill="${fill}"/>`,
    );
  };
  return weather(await draw(1024, 1024, ground('#bba583') + repeat(32, block)), 0.13);
}

/** @type {(colour: string, blotches: number, veins?: number) => Promise<import("./paint.js").Image>} */
export const mottled = async (colour, blotches, veins) => weather(await draw(512, 512, ground(colour)), blotches, veins);

export async function voussoirs() {
  const stones = `<rect x="65" width="126" height="256" fill="${BRICK}"/><path d="M64 0v256M192 0v256" stroke="${MORTAR}" stroke-width="4"/>`;
  return weather(await draw(256, 256, ground(CREAM) + stones), 0.12);
}

/** Star-and-cross paving. */
export async function paving() {
  const outline = repeat(16, (i) => {
    const radius = i % 2 ? 196 : 256;
    return `${radius * Math.sin((i * Math.PI) / 8)},${radius * Math.cos((i * Math.PI) / 8)} `;
  });
  const tile = `<polygon points="${outline}" fill="#e0c8a2" stroke="${MORTAR}" stroke-width="5"/><polygon points="${outline}" transform="scale(.78)" fill="none" stroke="#c9ad82" stroke-width="9"/>`;
  const tiles = repeat(4, (i) => put(256 + 512 * (i % 2), 256 + 512 * (i >> 1), tile + put(0, 0, star(8, '#93a59a', '#667a76', 0.5), 66)));
  return weather(await draw(1024, 1024, ground('#cfa47c') + tiles), 0.16, 0.06);
}

export async function chequer() {
  const diamond = `<path d="M0-128L128 0L0 128L-128 0z" fill="${CREAM}" stroke="${MORTAR}" stroke-width="2"/>`;
  const diamonds = repeat(16, (i) => put(128 + 256 * (i % 4), 128 + 256 * (i >> 2), diamond));
  return weather(await draw(1024, 1024, ground('#667a76') + diamonds), 0.2, 0.12);
}

export async function medallion() {
  const rings =
    disc(484, SLATE) +
    disc(476, BRICK) +
    radial(64, `<path d="M0-474l22 20l-22 20l-22-20z" fill="${CREAM}"/>`) +
    disc(432, SLATE) +
    disc(424, CREAM) +
    put(0, 0, star(32, '#e0b060', BRICK, 0.72), 395, 360 / 64) +
    put(0, 0, star(32, '#7d9690', SLATE, 0.62), 422);
  return weather(await draw(1024, 1024, ground(CREAM) + put(512, 512, rings)), 0.14, 0.06);
}

/** A glazed flower of unit radius. */
const flower = (/** @type {string} */ petals, /** @type {string} */ heart) =>
  radial(8, `<path d="M0-.2Q.36-.6 0-1Q-.36-.6 0-.2" fill="${petals}"/>`) + radial(8, `<circle cy="-.86" r=".075" fill="${heart}"/>`, 22.5) + disc(0.2, heart);

export const rosette = () => draw(256, 256, ground(BLUE) + put(128, 128, flower('#f6f1e4', GOLD), 104));

export function azulejos() {
  const corner = disc(104, BLUE) + disc(92, '#f3efe2') + disc(84, '#2f8a96') + put(0, 0, star(8, GOLD, '#f3efe2', 0.55), 74);
  const corners = repeat(4, (i) => put(512 * (i % 2), 512 * (i >> 1), corner));
  const joints = `<path d="M0 0H512V512H0zM256 0V512M0 256H512" fill="none" stroke="#b9b5a6" stroke-width="3"/>`;
  return draw(512, 512, ground('#f3efe2') + corners + put(256, 256, disc(228, BLUE) + disc(212, '#cfe0ea') + put(0, 0, flower(BLUE, '#dd9f32'), 204)) + joints);
}

/** @type {(sky: string) => Promise<import("./paint.js").Image>} */
export const stars = (sky) => draw(256, 256, ground(sky) + repeat(2, (i) => put(64 + 128 * i, 64 + 128 * i, star(8, '#ffe39a', GOLD, 0.42), 28)));

export function roofTiles() {
  const random = seeded(5);
  const tones = Array.from({ length: 32 }, () => random(0.82, 1.1));
  return compute({ width: 256, height: 256 }, (u, v) => {
    const light = (0.5 + 0.5 * Math.abs(Math.sin(u * 8 * Math.PI)) ** 0.6) * (0.75 + 0.25 * Math.min(1, 5 * ((v * 4) % 1)));
    return [205, 112, 72].map((channel) => channel * light * tones[Math.floor(u * 8) + 8 * Math.floor(v * 4)]);
  });
}

export const ripples = () =>
  compute({ width: 512, height: 512 }, (u, v) => {
    let height = 128;
    for (let jet = 0; jet < 12; jet++) {
      const distance = Math.hypot(u - 0.5 - 0.357 * Math.sin((jet * Math.PI) / 6), v - 0.5 - 0.357 * Math.cos((jet * Math.PI) / 6));
      height += 60 * Math.cos(distance * 210) * Math.exp(-distance * 13);
    }
    return [height];
  });
