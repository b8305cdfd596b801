// Scenes with a chosen number of triangles and charts.

import { writeFileSync } from 'node:fs';

/**
 * Writes a glTF of square sheets that tile the view from 0,0,1 toward the origin. Each is one chart.
 * @param {string} path
 * @param {{sheets: number, quads: number}} counts Along one side: sheets in the scene, and quads in a sheet.
 */
export function writeSheets(path, { sheets, quads }) {
  const side = quads + 1;
  const positions = new Float32Array(3 * side * side);
  const indices = new Uint32Array(6 * quads * quads);
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      const at = y * side + x;
      positions.set([x / quads, y / quads], 3 * at);
      if (x < quads && y < quads) indices.set([at, at + 1, at + side, at + 1, at + side + 1, at + side], 6 * (y * quads + x));
    }
  }
  const [width, height] = [2 / sheets, 1.125 / sheets];
  const nodes = Array.from({ length: sheets * sheets }, (_, node) => ({
    mesh: 0,
    translation: [(node % sheets) * width - 1, Math.floor(node / sheets) * height - 0.5625, 0],
    scale: [0.9 * width, 0.9 * height, 1],
  }));
  const arrays = [positions, indices];
  const gltf = {
    asset: { version: '2.0' },
    buffers: arrays.map(({ buffer, byteLength }) => ({ byteLength, uri: `data:application/octet-stream;base64,${Buffer.from(buffer).toString('base64')}` })),
    bufferViews: arrays.map(({ byteLength }, buffer) => ({ buffer, byteLength })),
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: side * side, min: [0, 0, 0], max: [1, 1, 0] },
      { bufferView: 1, componentType: 5125, type: 'SCALAR', count: indices.length },
    ],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    nodes,
    scenes: [{ nodes: [...nodes.keys()] }],
  };
  writeFileSync(path, JSON.stringify(gltf));
}
