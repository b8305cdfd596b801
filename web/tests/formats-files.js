// Makes glTF files for the browser's tests and for scripts/bench-load.
// @ts-nocheck: the scripts import this, but tests carry no types.

import { gzipSync } from 'node:zlib';
import { PNG } from 'pngjs';

/** Red and green above blue and yellow. */
export const QUARTERS = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 0, 255],
];

const bytesOf = (array) => Buffer.from(array.buffer);
const words = (...numbers) => bytesOf(new Uint32Array(numbers));

export function png(width = 8, height = 8, colors = QUARTERS) {
  const image = new PNG({ width, height });
  for (let index = 0; index < width * height; index++) {
    image.data.set(colors[(index % width >= width / 2) + 2 * (index >= (width * height) / 2)], 4 * index);
  }
  return PNG.sync.write(image);
}

/** From gzip's trailer, since zlib's own `crc32` needs Node.js 20.15. */
function crc32(bytes) {
  return gzipSync(bytes).subarray(-8).readUInt32LE();
}

/** A PNG with an Exif orientation added after its header. */
export function oriented(image, orientation) {
  const chunk = Buffer.from(`\0\0\0\x1aeXIfMM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0${String.fromCharCode(orientation)}${'\0'.repeat(10)}`, 'latin1');
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([image.subarray(0, 33), chunk, image.subarray(33)]);
}

/** An 8 by 8 UASTC texture, in four blocks of one colour each. Any further levels have the first colour. */
export function ktx2(levels = 1) {
  // After its colour, a block repeats it in 5 bits a channel, which is what ETC2 is made from.
  const hint = (r, g, b) => (1 << 5) | (1 << 9) | ((r >> 3) << 11) | ((g >> 3) << 16) | ((b >> 3) << 21);
  const blocks = QUARTERS.map(([r, g, b]) => words(0x17 | (r << 5) | (g << 13) | (b << 21) | (7 << 29), 31 | hint(r, g, b), 0, 0));
  const [format, data] = [80 + 24 * levels, 124 + 24 * levels];
  const smaller = Array.from({ length: levels - 1 }, (_, index) => words(data + 64 + 16 * index, 0, 16, 0, 16, 0));
  return Buffer.concat([
    Buffer.from('\xabKTX 20\xbb\r\n\x1a\n', 'latin1'),
    words(0, 1, 8, 8, 0, 0, 1, levels, 0, format, 44, 0, 0, 0, 0, 0, 0),
    words(data, 0, 64, 0, 64, 0),
    ...smaller,
    words(44, 0, (40 << 16) | 2, (2 << 16) | (1 << 8) | 166, 0x0303, 16, 0, 127 << 16, 0, 0, -1),
    ...blocks,
    ...smaller.map(() => blocks[0]),
  ]);
}

/** A square of side 2 that faces +Z and shows the quarters, cut into `cuts` by `cuts` smaller ones. */
export class Card {
  image = png();
  chunks = [];
  json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0, baseColorTexture: { index: 0 } } }],
    textures: [{ source: 0 }],
    images: [{ uri: 'paint.png' }],
    buffers: [{ uri: 'card.bin', byteLength: 0 }],
    bufferViews: [],
    accessors: [],
  };

  constructor(cuts = 1) {
    const [positions, uvs, indices, row] = [[], [], [], cuts + 1];
    for (let vertex = 0; vertex < row * row; vertex++) {
      const [u, v] = [(vertex % row) / cuts, Math.floor(vertex / row) / cuts];
      positions.push(2 * u - 1, 1 - 2 * v, 0);
      uvs.push(u, v);
      if (u < 1 && v < 1) indices.push(vertex, vertex + row, vertex + 1, vertex + 1, vertex + row, vertex + row + 1);
    }
    const attributes = { POSITION: this.accessor(positions, 3), TEXCOORD_0: this.accessor(uvs, 2) };
    Object.assign(this.json.accessors[0], { min: [-1, -1, 0], max: [1, 1, 0] });
    this.primitive = { attributes, indices: this.accessor(indices, 1, Uint32Array), material: 0 };
    this.json.meshes = [{ primitives: [this.primitive] }];
  }

  view(bytes) {
    const [buffer] = this.json.buffers;
    this.json.bufferViews.push({ buffer: 0, byteOffset: buffer.byteLength, byteLength: bytes.length });
    this.chunks.push(padded(bytes, 0));
    buffer.byteLength += this.chunks.at(-1).length;
    return this.json.bufferViews.length - 1;
  }

  accessor(numbers, width, Type = Float32Array) {
    const layout = { componentType: Type === Float32Array ? 5126 : 5125, type: width === 1 ? 'SCALAR' : `VEC${width}` };
    return this.json.accessors.push({ bufferView: this.view(bytesOf(new Type(numbers))), count: numbers.length / width, ...layout }) - 1;
  }

  /** Stores an uncut card as the plainest Draco mesh: sequential, and not quantized. */
  draco() {
    const connectivity = Buffer.from('DRACO\x02\x02\x01\0\0\0\x02\x04\x01\0\x02\x01\x01\x02\x03');
    const layouts = Buffer.from([1, 2, 0, 9, 3, 0, 0, 3, 9, 2, 0, 1, 0, 0]);
    const bufferView = this.view(Buffer.concat([connectivity, layouts, this.chunks[0], this.chunks[1]]));
    this.primitive.extensions = { KHR_draco_mesh_compression: { bufferView, attributes: { POSITION: 0, TEXCOORD_0: 1 } } };
    for (const accessor of this.json.accessors) delete accessor.bufferView;
    return this;
  }

  /** Over two seconds, a joint takes the card 2 to the right and a morph target 2 up. */
  animated() {
    const each = (...values) => Array(4).fill(values).flat();
    this.primitive.attributes.JOINTS_0 = this.accessor(each(0, 0, 0, 0), 4, Uint32Array);
    this.primitive.attributes.WEIGHTS_0 = this.accessor(each(1, 0, 0, 0), 4);
    this.primitive.targets = [{ POSITION: this.accessor(each(0, 2, 0), 3) }];
    const input = this.accessor([0, 2], 1);
    const samplers = [this.accessor([0, 0, 0, 2, 0, 0], 3), this.accessor([0, 1], 1)].map((output) => ({ input, output }));
    const channels = [
      { node: 1, path: 'translation' },
      { node: 0, path: 'weights' },
    ].map((target, sampler) => ({ target, sampler }));
    Object.assign(this.json, { nodes: [{ mesh: 0, skin: 0 }, {}], skins: [{ joints: [1] }], animations: [{ samplers, channels }] });
    return this;
  }

  /** The bytes of each file, by its path. */
  files() {
    return { 'card.gltf': Buffer.from(JSON.stringify(this.json)), 'card.bin': Buffer.concat(this.chunks), 'paint.png': this.image };
  }

  /** Moves the image inside. */
  glb() {
    this.json.images = [{ bufferView: this.view(this.image), mimeType: 'image/png' }];
    delete this.json.buffers[0].uri;
    const [json, binary] = [padded(Buffer.from(JSON.stringify(this.json)), 32), Buffer.concat(this.chunks)];
    const chunk = (kind, bytes) => [words(bytes.length), Buffer.from(kind), bytes];
    return Buffer.concat([Buffer.from('glTF'), words(2, 28 + json.length + binary.length), ...chunk('JSON', json), ...chunk('BIN\0', binary)]);
  }
}

function padded(bytes, filler) {
  return Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
}

let served = 0;

/** Serves `files` from a new folder of `site`, and gives the URL of the first. */
export function serve(site, files, headers = {}) {
  const folder = `made/${served++}`;
  for (const [path, bytes] of Object.entries(files)) {
    site.routes.set(`${folder}/${path}`, (_, response) => response.writeHead(200, { 'content-length': bytes.length, ...headers }).end(bytes));
  }
  return site.url(`${folder}/${Object.keys(files)[0]}`);
}
