// Parametric surfaces. Texture coordinates are in metres unless a caller gives its own.
import { BufferGeometry, Float32BufferAttribute, Vector3 } from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { times } from './random.js';

export const TURN = 2 * Math.PI;
const CREASE_ANGLE = 0.9;

/** Rounds away float noise, since charts join only where positions are exactly equal. */
export const snap = (/** @type {number} */ x) => Math.round(x * 8192) / 8192 + 0;

/** @param {BufferGeometry[]} pieces */
export const merge = (...pieces) => mergeGeometries(pieces);

/**
 * A smooth surface over the unit square, facing along du × dv.
 * @param {number} columns
 * @param {number} rows
 * @param {(u: number, v: number) => number[]} at Gives x, y, z and two texture coordinates.
 */
export function grid(columns, rows, at) {
  const points = times(rows + 1, (j) => times(columns + 1, (i) => at(i / columns, j / rows))).flat();
  const positions = points.map((point) => point.slice(0, 3).map(snap));
  const keys = positions.map(String);
  const triangles = times(columns * rows, (cell) => {
    const a = cell + Math.floor(cell / columns);
    const b = a + columns + 1;
    return [
      [a, a + 1, b + 1],
      [a, b + 1, b],
    ];
  })
    .flat()
    .filter((corners) => new Set(corners.map((i) => keys[i])).size === 3);

  // Normals are taken on welded vertices, so that seams and poles do not show.
  const welded = new Map(keys.map((key, i) => [key, i]));
  const twins = keys.map((key) => welded.get(key) ?? 0);
  const geometry = new BufferGeometry()
    .setAttribute('position', new Float32BufferAttribute(positions.flat(), 3))
    .setAttribute(
      'uv',
      new Float32BufferAttribute(
        points.flatMap((point) => point.slice(3)),
        2,
      ),
    )
    .setIndex(triangles.flat().map((i) => twins[i]));
  geometry.computeVertexNormals();
  const normals = geometry.getAttribute('normal');
  const shared = twins.flatMap((i) => new Vector3().fromBufferAttribute(normals, i).toArray());
  return geometry.setAttribute('normal', new Float32BufferAttribute(shared, 3)).setIndex(triangles.flat());
}

/**
 * Sweeps a profile along a path, keeping its sharp corners sharp.
 * @param {number[][]} profile Pairs of coordinates.
 * @param {number} steps
 * @param {number} length Of the path, for texture coordinates.
 * @param {(a: number, b: number, t: number) => number[]} place Puts a profile point at `t` along the path.
 */
export function sweep(profile, steps, length, place) {
  const edges = profile.slice(1).map(([a, b], i) => new Vector3(a - profile[i][0], b - profile[i][1], 0));
  const distances = [0];
  edges.forEach((edge, i) => distances.push(distances[i] + edge.length()));
  const pieces = [];
  for (let start = 0, end = 1; end <= edges.length; end++) {
    if (end < edges.length && edges[end].angleTo(edges[end - 1]) < CREASE_ANGLE) continue;
    pieces.push(
      grid(steps, end - start, (t, v) => {
        const i = start + Math.round(v * (end - start));
        return [...place(profile[i][0], profile[i][1], t), t * length, -distances[i]];
      }),
    );
    start = end;
  }
  return merge(...pieces);
}

/**
 * A surface of revolution about +Y.
 * @param {number[][]} profile Radius and height, going up the outside.
 * @param {number} steps
 * @param {(angle: number, y: number) => number} swell Scales the radius, for flutes and lobes.
 */
export function lathe(profile, steps, swell = () => 1) {
  const girth = Math.ceil(TURN * Math.max(...profile.map(([radius]) => radius)));
  return sweep(profile, steps, girth, (radius, y, t) => {
    const swollen = radius * swell(t * TURN, y);
    return [swollen * Math.sin(t * TURN), y, swollen * Math.cos(t * TURN)];
  });
}

/**
 * A flat-sided solid about +Y, with mitred corners.
 * @param {number[][]} profile Distance from the axis and height, going up the outside.
 * @param {number} sides
 */
export function prism(profile, sides = 4) {
  const slope = Math.tan(Math.PI / sides);
  const width = 2 * slope * Math.max(...profile.map(([distance]) => distance));
  const face = sweep(profile, 1, width, (distance, y, t) => [(2 * t - 1) * distance * slope, y, distance]);
  return around(sides, face);
}

/**
 * Copies of a piece, evenly turned about +Y.
 * @param {number} count
 * @param {BufferGeometry} piece
 */
export const around = (count, piece) => merge(...times(count, (i) => piece.clone().rotateY((i * TURN) / count)));

/**
 * Points on a circular arc, for use in a profile. Angles are in degrees.
 * @type {(a: number, b: number, radius: number, from: number, to: number, steps: number) => number[][]}
 */
export const arc = (a, b, radius, from, to, steps) =>
  times(steps + 1, (i) => {
    const angle = ((from + ((to - from) * i) / steps) * TURN) / 360;
    return [a + radius * Math.cos(angle), b + radius * Math.sin(angle)];
  });

/**
 * Sweeps a profile of radius and depth over a half circle in the XY plane, from left to right.
 * @param {number[][]} profile
 * @param {number} steps
 */
export const archBand = (profile, steps) => sweep(profile, steps, 4, (radius, z, t) => [-radius * Math.cos(t * Math.PI), radius * Math.sin(t * Math.PI), z]);

/**
 * The wall around a half-round opening that springs from y = 0, facing +Z. Neighbours share their edge vertices.
 * @param {{ width: number, height: number, radius: number, steps: number }} size `steps` is a multiple of 4.
 */
export const spandrel = ({ width, height, radius, steps }) =>
  grid(steps, 2, (u, v) => {
    const rimX = (width / 2) * Math.max(-1, Math.min(1, 4 * u - 2));
    const rimY = height * Math.min(1, 4 * u, 4 - 4 * u);
    const x = v * rimX - (1 - v) * radius * Math.cos(u * Math.PI);
    const y = v * rimY + (1 - v) * radius * Math.sin(u * Math.PI);
    return [x, y, 0, x, -y];
  });

/**
 * Replaces the texture coordinates by a function of position.
 * @param {BufferGeometry} geometry
 * @param {(point: Vector3) => number[]} uv
 */
export function project(geometry, uv) {
  const positions = geometry.getAttribute('position');
  const values = times(positions.count, (i) => uv(new Vector3().fromBufferAttribute(positions, i)));
  return geometry.setAttribute('uv', new Float32BufferAttribute(values.flat(), 2));
}

/**
 * An upright rectangle on the origin, facing +Z, that shows a whole texture.
 * @param {number} width
 * @param {number} height
 */
export const panel = (width, height) => grid(2, 2, (u, v) => [(u - 0.5) * width, v * height, 0, u, 1 - v]);
