// Writes materials and meshes into a glTF document.
import { TextureInfo } from '@gltf-transform/core';
import { KHRMaterialsEmissiveStrength, KHRTextureTransform } from '@gltf-transform/extensions';
import { FLOOR_REACH } from './occlusion.js';
import { compute, encode } from './paint.js';
import { times } from './random.js';
import { snap } from './shapes.js';

/** @import { Document, Material } from "@gltf-transform/core" */
/** @import { Image } from "./paint.js" */
/** @import { Finish } from "./materials.js" */

// Occlusion baked at a vertex is stored as its coordinate in this ramp. Unlike a vertex colour,
// that dims the sky's light alone and leaves the sun at full strength.
const RAMP = compute({ width: 256, height: 4 }, (u) => Array(3).fill(255 * u));

/**
 * @param {Document} document
 * @param {Record<string, Finish>} finishes
 * @param {Image} floorMap
 */
export async function addMaterials(document, finishes, floorMap) {
  const textures = new Map();
  /** @type {(image: Image, quality: number) => Promise<import("@gltf-transform/core").Texture>} */
  async function texture(image, quality) {
    if (!textures.has(image))
      textures.set(
        image,
        document
          .createTexture()
          .setMimeType('image/webp')
          .setImage(await encode(image, quality)),
      );
    return textures.get(image);
  }
  /** @type {(info: TextureInfo | null, span?: number) => void} */
  function sample(info, span) {
    const wrap = span ? TextureInfo.WrapMode.REPEAT : TextureInfo.WrapMode.CLAMP_TO_EDGE;
    info?.setWrapS(wrap).setWrapT(wrap).setMagFilter(TextureInfo.MagFilter.LINEAR).setMinFilter(TextureInfo.MinFilter.LINEAR_MIPMAP_LINEAR);
    if (!span) return;
    const transform = document.createExtension(KHRTextureTransform).createTransform();
    info?.setExtension('KHR_texture_transform', transform.setScale([1 / span, 1 / span]));
  }

  /** @type {Record<string, Material>} */
  const materials = {};
  for (const [name, finish] of Object.entries(finishes)) {
    const { colour, normal, metalRough, emissive, glow = 0, span } = finish;
    const material = document
      .createMaterial(name)
      .setBaseColorFactor(finish.tint ?? [1, 1, 1, 1])
      .setRoughnessFactor(finish.roughness)
      .setMetallicFactor(finish.metallic ?? 0)
      .setAlphaMode(finish.alpha ?? 'OPAQUE')
      .setDoubleSided(finish.doubleSided ?? false)
      .setEmissiveFactor([Math.min(glow, 1), Math.min(glow, 1), Math.min(glow, 1)])
      .setOcclusionTexture(await texture(finish.floor ? floorMap : RAMP, 100));
    sample(material.getOcclusionTextureInfo()?.setTexCoord(1) ?? null);
    if (colour) sample(material.setBaseColorTexture(await texture(colour, 88)).getBaseColorTextureInfo(), span);
    if (normal) sample(material.setNormalTexture(await texture(normal, 85)).getNormalTextureInfo(), span);
    if (metalRough) sample(material.setMetallicRoughnessTexture(await texture(metalRough, 80)).getMetallicRoughnessTextureInfo(), span);
    if (emissive) sample(material.setEmissiveTexture(await texture(emissive, 88)).getEmissiveTextureInfo(), span);
    if (glow > 1) {
      const strength = document.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength();
      material.setExtension('KHR_materials_emissive_strength', strength.setEmissiveStrength(glow));
    }
    materials[name] = material;
  }
  return materials;
}

/**
 * @param {Document} document
 * @param {import("three").BufferGeometry} surface
 * @param {number[] | null} occlusion At each vertex, or null for a surface that uses the floor map.
 */
export function addPrimitive(document, surface, occlusion) {
  const { position, normal, uv } = surface.attributes;
  /** @type {(type: "SCALAR" | "VEC2" | "VEC3", array: import("@gltf-transform/core").TypedArray) => import("@gltf-transform/core").Accessor} */
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(document.getRoot().listBuffers()[0]);
  const occlusionUv = times(position.count, (i) =>
    occlusion ? [occlusion[i], 0.5] : [position.getX(i), position.getZ(i)].map((metres) => 0.5 + metres / (2 * FLOOR_REACH)),
  ).flat();
  return document
    .createPrimitive()
    .setIndices(accessor('SCALAR', Uint16Array.from(surface.index?.array ?? [])))
    .setAttribute('POSITION', accessor('VEC3', Float32Array.from(position.array, snap)))
    .setAttribute(
      'NORMAL',
      accessor(
        'VEC3',
        Int8Array.from(normal.array, (n) => Math.round(127 * n)),
      ).setNormalized(true),
    )
    .setAttribute('TEXCOORD_0', accessor('VEC2', Float32Array.from(uv.array)))
    .setAttribute(
      'TEXCOORD_1',
      accessor(
        'VEC2',
        Uint16Array.from(occlusionUv, (t) => Math.round(65535 * Math.max(0, Math.min(1, t)))),
      ).setNormalized(true),
    );
}
