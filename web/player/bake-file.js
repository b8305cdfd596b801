// Reads a baked file. `docs/bake.md` describes the format, which is a small part of glTF.

/** @typedef {{positions: Float32Array, uvs: Uint16Array, indices: Uint16Array, image: number, alphaMode: string}} Primitive */

/**
 * Positions are relative to the meshes' nodes, since the file's own may be too large for a GPU's floats.
 *
 * @typedef {object} Description
 * @property {'view' | 'room' | 'object'} kind
 * @property {number[]} origin Where those nodes lie in the file.
 * @property {{eye: number[], rotation: number[], fov: number, aspect: number, near: number}} camera
 * @property {number[]} center Of the box, or of the object.
 * @property {number} size The box's side, or the object's radius.
 * @property {number} turn In radians.
 * @property {boolean} hasGround
 * @property {string} background As in 808080.
 * @property {string} credit
 */
/** @typedef {Description & {primitives: Primitive[], images: Blob[], poster?: Blob, triangles: number}} Bake */

const LATEST_VERSION = 2;
const GLB_MAGIC = 0x46546c67;
const JSON_START = 20;
const CHUNK_HEADER = 8;
const UNSIGNED_SHORT = 5123;
const FLOAT = 5126;

export class NotABake extends Error {
  message = 'This file is not a bake in a .glb. Open the model in FastAtlas, click Bake, and use the file that it saves.';
}

const damaged = () => new Error('The bake is incomplete, or another tool has changed it. Upload the file again as FastAtlas saved it.');

/** The JSON and the binary chunk, as far as `bytes` has them. Nothing until the JSON is whole. @param {Uint8Array<ArrayBuffer>} bytes */
function split(bytes) {
  if (bytes.length < JSON_START) return;
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  if (header.getUint32(0, true) !== GLB_MAGIC) throw new NotABake();
  const end = JSON_START + header.getUint32(12, true);
  if (bytes.length < end) return;
  return { json: parsed(bytes.subarray(JSON_START, end)), binary: bytes.subarray(end + CHUNK_HEADER) };
}

/** @param {Uint8Array} bytes */
function parsed(bytes) {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw damaged();
  }
}

/** A copy, so that it is aligned. @param {any} json @param {Uint8Array<ArrayBuffer>} binary @param {number} index */
function viewAt(json, binary, index) {
  const { byteOffset = 0, byteLength } = json.bufferViews[index];
  return byteOffset + byteLength <= binary.length ? binary.slice(byteOffset, byteOffset + byteLength) : undefined;
}

/** @param {any} json @param {Uint8Array<ArrayBuffer>} binary @param {number | undefined} index */
function imageAt(json, binary, index) {
  const image = index === undefined ? undefined : json.images[index];
  const bytes = image && viewAt(json, binary, image.bufferView);
  return bytes ? new Blob([bytes], { type: image.mimeType === 'image/png' ? 'image/png' : 'image/jpeg' }) : undefined;
}

/** @param {any} json @returns {Description} */
function describe(json) {
  // Version 1 has only the headbox.
  const { bake = { version: 1 }, headbox, orbit } = json?.scenes?.[0]?.extras ?? {};
  if (bake.version > LATEST_VERSION) throw new Error('This bake was made by a later FastAtlas. Use the player of that version.');
  if (!headbox && !orbit) throw new NotABake();
  const nodes = /** @type {any[]} */ (json.nodes);
  const { translation: origin = [0, 0, 0] } = nodes.find((node) => 'mesh' in node);
  const local = (/** @type {number[]} */ point) => point.map((value, axis) => value - origin[axis]);
  const { translation = [0, 0, 0], rotation = [0, 0, 0, 1] } = nodes.find((node) => 'camera' in node);
  const { yfov: fov, aspectRatio: aspect, znear: near } = json.cameras[0].perspective;
  const [center, size] = orbit ? [local(orbit.center), orbit.radius] : [local(headbox.center), headbox.side];
  const turn = ((headbox?.turn ?? 180) * Math.PI) / 180;
  if (![fov, aspect, near, size, turn, ...origin, ...center, ...translation, ...rotation].every(Number.isFinite)) throw damaged();
  return {
    kind: orbit ? 'object' : turn >= Math.PI ? 'room' : 'view',
    origin,
    camera: { eye: local(translation), rotation, fov, aspect, near },
    center,
    size,
    turn,
    hasGround: Boolean(orbit?.ground),
    background: /^[0-9a-f]{6}$/.test(bake.background) ? bake.background : '000000',
    credit: String(json.asset?.copyright ?? ''),
  };
}

/** A file whose JSON has the wrong shape throws one of these two. @template Result @param {() => Result} read */
function orDamaged(read) {
  try {
    return read();
  } catch (error) {
    throw error instanceof TypeError || error instanceof RangeError ? damaged() : error;
  }
}

/** What can be shown from the start of a file, once that has its poster. @param {Uint8Array<ArrayBuffer>} start */
export const readPoster = (start) =>
  orDamaged(() => {
    const { json, binary } = split(start) ?? {};
    if (!binary) return;
    const [description, index] = [describe(json), json.scenes[0].extras.bake?.poster];
    const poster = imageAt(json, binary, index);
    return poster || index === undefined ? { ...description, poster } : undefined;
  });

/** @param {Uint8Array<ArrayBuffer>} bytes @returns {Bake} */
export const readBake = (bytes) =>
  orDamaged(() => {
    const { json, binary } = split(bytes) ?? {};
    if (!binary) throw bytes.length < JSON_START ? new NotABake() : damaged();
    const description = describe(json);
    if (json.extensionsRequired?.length) throw damaged();
    const numbers = (/** @type {number} */ index, /** @type {number} */ type) => {
      const { bufferView, componentType, byteOffset } = json.accessors[index];
      const view = viewAt(json, binary, bufferView);
      if (!view || componentType !== type || byteOffset || json.bufferViews[bufferView].byteStride) throw damaged();
      return view.buffer;
    };
    const primitive = (/** @type {any} */ { attributes, indices, material }) => ({
      positions: new Float32Array(numbers(attributes.POSITION, FLOAT)),
      uvs: new Uint16Array(numbers(attributes.TEXCOORD_0, UNSIGNED_SHORT)),
      indices: new Uint16Array(numbers(indices, UNSIGNED_SHORT)),
      image: json.materials[material].pbrMetallicRoughness.baseColorTexture.index,
      alphaMode: json.materials[material].alphaMode ?? 'OPAQUE',
    });
    /** @type {Primitive[]} */
    const primitives = json.meshes.flatMap((/** @type {any} */ mesh) => mesh.primitives.map(primitive));
    const images = json.textures.map((/** @type {any} */ { source }) => imageAt(json, binary, source));
    if (images.includes(undefined)) throw damaged();
    const triangles = primitives.reduce((sum, { indices }) => sum + indices.length / 3, 0);
    return { ...description, primitives, images, poster: imageAt(json, binary, json.scenes[0].extras.bake?.poster), triangles };
  });
