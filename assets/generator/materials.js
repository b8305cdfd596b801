import * as artwork from './artwork.js';
import { compute, relief } from './paint.js';
import * as patterns from './patterns.js';

/** @typedef {import("./paint.js").Image} Image */

/**
 * @typedef {object} Finish
 * @property {Image} [colour]
 * @property {Image} [normal]
 * @property {Image} [metalRough]
 * @property {Image} [emissive]
 * @property {number} [glow] Emissive strength.
 * @property {[number, number, number, number]} [tint] Linear RGBA.
 * @property {number} roughness
 * @property {number} [metallic]
 * @property {number} [span] Metres that one repeat of the textures covers. Without it they are clamped.
 * @property {"MASK" | "BLEND"} [alpha]
 * @property {boolean} [doubleSided]
 * @property {boolean} [floor] Takes its occlusion from the map of the floor.
 */

/**
 * Gilt lettering on a matte field.
 * @param {typeof artwork.frieze} inscription
 * @param {string} field
 * @returns {Promise<Finish>}
 */
const gilded = async (inscription, field) => ({
  colour: await inscription(field, '#ffd987'),
  metalRough: await inscription('#00a000', '#006060'),
  roughness: 1,
  metallic: 1,
});

/** @returns {Promise<Record<string, Finish>>} */
export async function finishes() {
  const ashlar = await patterns.ashlar();
  const limestone = await patterns.mottled('#f8e9d0', 0.13, 0.04);
  const plaster = await patterns.mottled('#fbd0a8', 0.09);
  const flame = compute({ width: 4, height: 32 }, (_u, v) => [255, 120 + 70 * v, 20 + 60 * v]);
  const roof = patterns.roofTiles();
  return {
    stone: { colour: ashlar, normal: relief(ashlar, 2), roughness: 0.85, span: 2.4 },
    carved: { colour: limestone, roughness: 0.7, span: 1, doubleSided: true },
    marble: { colour: await patterns.mottled('#cd8c74', 0.3, -0.25), roughness: 0.28, span: 1 },
    voussoirs: { colour: await patterns.voussoirs(), roughness: 0.8, span: 4 / 9 },
    plaster: { colour: plaster, roughness: 0.95, span: 3 },
    terracotta: { colour: limestone, tint: [0.62, 0.25, 0.14, 1], roughness: 0.75, span: 1 },
    roof: { colour: roof, normal: relief(roof, 5), roughness: 0.8, span: 2 },
    // The vaults glow faintly, in place of the light that the sunlit floor would throw up at them.
    stars: { colour: await patterns.stars('#4468a4'), emissive: await patterns.stars('#3a5080'), glow: 0.35, roughness: 0.8, span: Math.PI / 4 },
    azulejos: { colour: await patterns.azulejos(), roughness: 0.22, span: 0.4 },
    rosette: { colour: await patterns.rosette(), roughness: 0.25 },
    paving: { colour: await patterns.paving(), roughness: 0.5, span: 14.2 / 9, floor: true },
    chequer: { colour: await patterns.chequer(), roughness: 0.35, span: 3, floor: true },
    kerb: { colour: ashlar, roughness: 0.7, span: 3.2, floor: true },
    medallion: { colour: await patterns.medallion(), roughness: 0.4, floor: true },
    frieze: await gilded(artwork.frieze, patterns.BLUE),
    plaque: await gilded(artwork.plaque, '#1c3558'),
    banner: { colour: await artwork.banner(), roughness: 0.9, doubleSided: true },
    brass: { tint: [1, 0.7, 0.26, 1], roughness: 0.36, metallic: 1 },
    dark: { tint: [0.075, 0.05, 0.032, 1], roughness: 0.65 },
    orange: { tint: [1, 0.3, 0.015, 1], roughness: 0.45 },
    flame: { tint: [0, 0, 0, 1], emissive: flame, glow: 2, roughness: 1 },
    leaves: { colour: await artwork.leaves(), roughness: 0.5, alpha: 'MASK', doubleSided: true },
    blossom: { colour: await artwork.blossom(), roughness: 0.8, alpha: 'MASK', doubleSided: true },
    lattice: { colour: await artwork.lattice(), roughness: 0.6, alpha: 'MASK', doubleSided: true },
    water: { tint: [0.05, 0.42, 0.45, 0.6], normal: relief(patterns.ripples(), 2), roughness: 0.1, alpha: 'BLEND' },
    glass: { tint: [0.85, 0.95, 1, 0.28], roughness: 0.12, alpha: 'BLEND' },
  };
}
