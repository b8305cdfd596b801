// Turns SVG drawings and per-texel functions into texture images.
import { readFileSync } from 'node:fs';
import opentype from 'opentype.js';
import sharp from 'sharp';
import { noise, times } from './random.js';

/** @typedef {{ width: number, height: number, data: Uint8ClampedArray }} Image RGBA, 0 to 255. */

const fontFile = new URL(import.meta.resolve('@fontsource/cinzel/files/cinzel-latin-700-normal.woff'));
const font = opentype.parse(new Uint8Array(readFileSync(fontFile)).buffer);

/**
 * A centred line of lettering, as outlines, so that no system font is involved.
 * @type {(words: string, x: number, y: number, size: number, fill: string) => string}
 */
export function text(words, x, y, size, fill) {
  const options = { letterSpacing: 0.08 };
  const outline = font.getPath(words, x - font.getAdvanceWidth(words, size, options) / 2, y, size, options);
  return `<path fill="${fill}" d="${outline.toPathData(2)}"/>`;
}

/** @type {(count: number, shape: (index: number) => string) => string} */
export const repeat = (count, shape) => times(count, shape).join('');

/**
 * Copies of a shape, evenly turned about the origin.
 * @type {(count: number, shape: string, offset?: number) => string}
 */
export const radial = (count, shape, offset = 0) => repeat(count, (i) => `<g transform="rotate(${offset + (360 * i) / count})">${shape}</g>`);

/** @type {(x: number, y: number, shape: string, scale?: number, degrees?: number) => string} */
export const put = (x, y, shape, scale = 1, degrees = 0) => `<g transform="translate(${x} ${y}) rotate(${degrees}) scale(${scale})">${shape}</g>`;

/** @type {(colour: string) => string} */
export const ground = (colour) => `<rect width="100%" height="100%" fill="${colour}"/>`;

/** @type {(width: number, height: number, shapes: string) => Promise<Image>} */
export async function draw(width, height, shapes) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${shapes}</svg>`;
  return { width, height, data: new Uint8ClampedArray(await sharp(Buffer.from(svg)).ensureAlpha().raw().toBuffer()) };
}

/**
 * @param {{ width: number, height: number }} size
 * @param {(u: number, v: number, offset: number) => number[]} texel Gives RGB or RGBA.
 * @returns {Image}
 */
export function compute({ width, height }, texel) {
  const data = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let i = 0; i < width * height; i++) {
    data.set(texel(((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height, i * 4), i * 4);
  }
  return { width, height, data };
}

/**
 * Adds the blotches, and optionally the veins, of natural stone.
 * @type {(image: Image, blotches: number, veins?: number) => Image}
 */
export function weather(image, blotches, veins = 0) {
  const cloud = noise(1, 6, 7);
  const strata = noise(2, 4, 6);
  return compute(image, (u, v, offset) => {
    const vein = Math.exp(-7 * Math.abs(Math.sin(2 * Math.PI * (2 * u + v) + 11 * strata(u, v))));
    const shade = 1 + blotches * cloud(u, v) - veins * vein;
    return times(3, (channel) => image.data[offset + channel] * shade);
  });
}

/**
 * A tiling normal map that takes the red channel as height.
 * @type {(image: Image, strength: number) => Image}
 */
export function relief(image, strength) {
  const { width, height, data } = image;
  /** @type {(u: number, v: number) => number} */
  const level = (u, v) => data[4 * (Math.floor(((v + 1) % 1) * height) * width + Math.floor(((u + 1) % 1) * width))] / 255;
  return compute(image, (u, v) => {
    const x = strength * (level(u - 1 / width, v) - level(u + 1 / width, v));
    const y = strength * (level(u, v + 1 / height) - level(u, v - 1 / height));
    return [x, y, 1].map((component) => 127.5 + (127.5 * component) / Math.hypot(x, y, 1));
  });
}

/**
 * Draws a cut-out. Its clear texels take the colour `padding`, so that filtering leaves no dark fringe.
 * @type {(width: number, height: number, padding: string, shapes: string) => Promise<Image>}
 */
export async function cutOut(width, height, padding, shapes) {
  const [cover, colour] = await Promise.all([draw(width, height, shapes), draw(width, height, ground(padding) + shapes)]);
  return compute(cover, (_u, _v, offset) => [...colour.data.subarray(offset, offset + 3), cover.data[offset + 3]]);
}

/** @type {(image: Image, quality: number) => Promise<Buffer>} */
export const encode = ({ width, height, data }, quality) =>
  sharp(data, { raw: { width, height, channels: 4 } })
    .webp({ quality, lossless: quality === 100, exact: true, smartSubsample: true })
    .toBuffer();
