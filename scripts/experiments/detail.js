// The level-of-detail ablation: the same scene with half of its triangles.

import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SIDES, cell, footnote, measureAtlas } from './atlases.js';
import { ROOT, matching } from './lab.js';
import { grouped, series, table } from './markdown.js';

const FRAMES = 3;
/** How much the paper's FLIP grows at each side, on Bistro's rotation path. @type {Record<string, number[]>} */
const PAPER = { fastatlas: [-0.001, -0.001, -0.001], sas: [0.002, 0.002, 0.009], meshlet: [-0.002, 0.003, -0.106] };

/** meshoptimizer's, which comes with three.js. */
const { MeshoptSimplifier: simplifier } = await import(join(ROOT, 'node_modules/three/examples/jsm/libs/meshopt_simplifier.module.js'));
await simplifier.ready;

/** Gives each primitive of a `.gltf` new indices, in place. Returns the triangles that are left. @param {string} file */
function halve(file) {
  const gltf = JSON.parse(readFileSync(file, 'utf8'));
  const buffers = gltf.buffers.map((/** @type {{uri: string}} */ { uri }) => readFileSync(join(dirname(file), uri)));
  /** @param {number} accessor @param {number} width @param {(bytes: Buffer, at: number) => number} read @param {number} size */
  const values = (accessor, width, read, size) => {
    const { bufferView, byteOffset = 0, count } = gltf.accessors[accessor];
    const { buffer, byteOffset: start = 0, byteStride = width * size } = gltf.bufferViews[bufferView];
    return Array.from({ length: count * width }, (_, item) =>
      read(buffers[buffer], start + byteOffset + Math.floor(item / width) * byteStride + (item % width) * size),
    );
  };
  let triangles = 0;
  for (const primitive of gltf.meshes.flatMap((/** @type {any} */ mesh) => mesh.primitives)) {
    const size = gltf.accessors[primitive.indices].componentType === 5125 ? 4 : 2;
    const indices = Uint32Array.from(values(primitive.indices, 1, (bytes, at) => bytes.readUIntLE(at, size), size));
    const positions = Float32Array.from(values(primitive.attributes.POSITION, 3, (bytes, at) => bytes.readFloatLE(at), 4));
    const [kept] = simplifier.simplify(indices, positions, 3, 3 * Math.ceil(indices.length / 6), 0.02);
    const uri = `data:application/octet-stream;base64,${Buffer.from(kept.buffer, kept.byteOffset, kept.byteLength).toString('base64')}`;
    const bufferView = gltf.bufferViews.push({ buffer: gltf.buffers.push({ uri, byteLength: kept.byteLength }) - 1, byteLength: kept.byteLength }) - 1;
    primitive.indices = gltf.accessors.push({ bufferView, componentType: 5125, type: 'SCALAR', count: kept.length }) - 1;
    triangles += kept.length / 3;
  }
  writeFileSync(file, JSON.stringify(gltf));
  return triangles;
}

/** @type {import('./lab.js').Experiment} */
export const detail = {
  measure(lab) {
    const { file } = lab.view('sponza');
    const copy = join(lab.scratch, 'halved', basename(file));
    cpSync(dirname(file), dirname(copy), { recursive: true });
    const triangles = halve(copy);
    lab.addVariant('sponza', 'halved', copy);
    const runs = Object.keys(PAPER).flatMap((method) => SIDES.map((atlas) => ({ method, atlas, frames: FRAMES })));
    return [{ triangles }, ...['sponza', 'halved'].flatMap((scene) => runs.map((run) => measureAtlas(lab, scene, run)))];
  },

  describe([{ triangles }, ...rows]) {
    const lines = Object.entries(PAPER).map(([method, paper]) => {
      const [whole, halved] = ['sponza', 'halved'].map((scene) => matching(rows, { scene, method }));
      return [
        `\`${method}\``,
        cell(whole, 'flip', 3),
        cell(halved, 'flip', 3),
        series(
          halved.map(({ flip }, side) => flip - whole[side].flip),
          3,
        ),
        series(paper, 3),
      ];
    });
    return `## Half of the triangles

Sponza, and the same simplified by meshoptimizer to ${grouped(triangles)} triangles, over ${FRAMES} frames. Each is held against its own \`forward\`, and each
cell is 8K / 4K / 2K.${footnote(rows)}

${table(['Method', 'FLIP', 'Simplified', 'Change', 'Paper'], lines)}`;
  },
};
