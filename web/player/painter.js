// Draws a bake with WebGL. Its light is in its textures, so a pixel only reads a texel.

import { createBufferInfoFromArrays, createProgramInfo, drawBufferInfo, m4, setBuffersAndAttributes, setUniforms } from 'twgl.js';

/** @typedef {import('twgl.js').m4.Mat4} Mat4 */

const VERTEX = `
  attribute vec3 position;
  attribute vec2 uv;
  uniform mat4 clipFromBake;
  varying vec2 at;
  void main() { at = uv; gl_Position = clipFromBake * vec4(position, 1.0); }`;
const FRAGMENT = `
  precision highp float;
  uniform sampler2D texels;
  uniform float cutoff;
  varying vec2 at;
  void main() { gl_FragColor = texture2D(texels, at); if (gl_FragColor.a < cutoff) discard; }`;
/** A shader that can discard loses a phone's early depth test, so opaque parts get one that cannot. */
const OPAQUE_FRAGMENT = FRAGMENT.replace(/if .* discard;/, '');
const ORDER = ['OPAQUE', 'MASK', 'BLEND'];

/** With no far plane. @param {Mat4} projection Its sides are kept. @param {number} near */
export function withNearPlane(projection, near) {
  const own = m4.copy(projection);
  [own[10], own[14]] = [-0.999999, -2 * near];
  return own;
}

export class Painter {
  gl;
  #programs;
  #parts;
  #background;

  /** @param {HTMLCanvasElement} canvas @param {import('./bake-file.js').Bake} bake @param {ImageBitmap[]} bitmaps */
  constructor(canvas, bake, bitmaps) {
    const options = { alpha: false, antialias: true };
    const gl = /** @type {WebGLRenderingContext | null} */ (canvas.getContext('webgl2', options) ?? canvas.getContext('webgl', options));
    if (!gl) throw new Error('This browser has no WebGL, so only a picture is shown. Turn on graphics acceleration to look around.');
    this.gl = gl;
    this.#programs = [OPAQUE_FRAGMENT, FRAGMENT].map((fragment) => createProgramInfo(gl, [VERTEX, fragment]));
    this.#background = [0, 2, 4].map((digit) => parseInt(bake.background.slice(digit, digit + 2), 16) / 255);
    const textures = bitmaps.map((bitmap) => upload(gl, bitmap));
    this.#parts = ORDER.flatMap((mode) => bake.primitives.filter(({ alphaMode }) => alphaMode === mode)).map((primitive) => ({
      alphaMode: primitive.alphaMode,
      texels: textures[primitive.image],
      buffers: createBufferInfoFromArrays(gl, {
        position: { numComponents: 3, data: primitive.positions },
        uv: { numComponents: 2, data: primitive.uvs, normalize: true },
        indices: { numComponents: 3, data: primitive.indices },
      }),
    }));
  }

  /** @param {WebGLFramebuffer | null} framebuffer */
  clear(framebuffer) {
    const [gl, [red, green, blue]] = [this.gl, this.#background];
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.depthMask(true);
    gl.clearColor(red, green, blue, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** @param {{x: number, y: number, width: number, height: number}} viewport @param {Mat4} projection @param {Mat4} pose */
  draw({ x, y, width, height }, projection, pose) {
    const { gl } = this;
    const clipFromBake = m4.multiply(projection, m4.inverse(pose));
    gl.viewport(x, y, width, height);
    for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE]) gl.enable(feature);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
    for (const { alphaMode, texels, buffers } of this.#parts) {
      const program = this.#programs[Number(alphaMode === 'MASK')];
      gl.useProgram(program.program);
      gl.depthMask(alphaMode !== 'BLEND');
      if (alphaMode === 'BLEND') gl.enable(gl.BLEND);
      else gl.disable(gl.BLEND);
      setUniforms(program, { clipFromBake, texels, cutoff: 0.5 });
      setBuffersAndAttributes(gl, program, buffers);
      drawBufferInfo(gl, buffers);
    }
  }
}

/** @param {WebGLRenderingContext} gl @param {ImageBitmap} bitmap */
function upload(gl, bitmap) {
  const largest = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  if (Math.max(bitmap.width, bitmap.height) > largest) {
    throw new Error(`This device takes textures of at most ${largest} texels, so only a picture is shown. Bake with atlas=${largest}.`);
  }
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
  // Mipmaps would mix the charts.
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, axis, gl.CLAMP_TO_EDGE);
  return texture;
}
