// Stage 1 of a bake: flags the pieces of triangles that a key view sees. Each is drawn once whole, and once as a point at
// its middle, so that a piece that falls between all pixels still closes its surface. Not in the paper.
// Reads: the pieces' corners, and the depth of the scene from that view.
// Writes: a flag for each piece.

import package::atlas::view::{to_clip, view};

@group(0) @binding(200) var<storage> piece_corners: array<f32>;
@group(0) @binding(201) var scene_depth: texture_depth_2d;
@group(0) @binding(202) var<storage, read_write> seen_pieces: array<atomic<u32>>;

// In pixels' widths: a piece that lies this little behind the surface is taken to be part of it.
const SEEN_TOLERANCE = 2.0;

struct TestedPiece {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) piece: u32,
}

fn piece_corner(index: u32) -> vec3f {
    return vec3f(piece_corners[3u * index], piece_corners[3u * index + 1u], piece_corners[3u * index + 2u]);
}

@vertex
fn whole_piece(@builtin(vertex_index) index: u32) -> TestedPiece {
    return TestedPiece(to_clip(piece_corner(index)), index / 3u);
}

@vertex
fn middle_of_piece(@builtin(vertex_index) piece: u32) -> TestedPiece {
    let corners = mat3x3f(piece_corner(3u * piece), piece_corner(3u * piece + 1u), piece_corner(3u * piece + 2u));
    // Points are not culled by their facing, so one that faces away is moved out of view.
    let faces_eye = dot(cross(corners[1] - corners[0], corners[2] - corners[0]), view.eye.xyz - corners[0]) > 0.0;
    return TestedPiece(select(vec4f(2.0, 2.0, 2.0, 1.0), to_clip(corners * vec3f(1.0 / 3.0)), faces_eye), piece);
}

// The farthest of the pixel and its neighbours counts, since the surface may slope steeply between them.
@fragment
fn flag_if_seen(tested: TestedPiece) {
    var farthest = 1.0;
    for (var tap = 0; tap < 5; tap++) {
        let step = vec2i(i32(tap == 1) - i32(tap == 2), i32(tap == 3) - i32(tap == 4));
        farthest = min(farthest, textureLoad(scene_depth, clamp(vec2i(tested.position.xy) + step, vec2i(0), vec2i(view.size) - 1), 0));
    }
    if tested.position.z >= farthest * (1.0 - SEEN_TOLERANCE * view.pixel_angle) { atomicStore(&seen_pieces[tested.piece], 1u); }
}
