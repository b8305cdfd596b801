// Stage 1 of a bake: flags the pieces of triangles that a key view sees. Each is drawn whole, and its middle is tested
// too, so that a piece that falls between all pixels still closes its surface. Not in the paper.
// Reads: the pieces' corners, and the depth of the scene from that view.
// Writes: a flag for each piece.

import package::atlas::view::{ndc_to_screen, to_clip, view};
import package::gpu::work::{LIST, list_item};

@group(0) @binding(200) var<storage> piece_corners: array<f32>;
@group(0) @binding(201) var scene_depth: texture_depth_2d;
@group(0) @binding(202) var<storage, read_write> seen_pieces: array<atomic<u32>>;
// In pixels. It may take only a part of the view.
@group(0) @binding(203) var<uniform> key_view_size: vec2u;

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

// The farthest of the pixel and its neighbours counts, since the surface may slope steeply between them.
fn flag_unless_hidden(piece: u32, screen: vec2f, depth: f32) {
    var farthest = 1.0;
    for (var tap = 0; tap < 5; tap++) {
        let step = vec2i(i32(tap == 1) - i32(tap == 2), i32(tap == 3) - i32(tap == 4));
        farthest = min(farthest, textureLoad(scene_depth, clamp(vec2i(screen) + step, vec2i(0), vec2i(view.size) - 1), 0));
    }
    if depth >= farthest * (1.0 - SEEN_TOLERANCE * view.pixel_angle) { atomicStore(&seen_pieces[piece], 1u); }
}

@fragment
fn flag_if_seen(tested: TestedPiece) {
    flag_unless_hidden(tested.piece, tested.position.xy, tested.position.z);
}

// Drawing points would do the same, but Metal leaves their size undefined.
@compute @workgroup_size(LIST)
fn flag_if_middle_is_seen(@builtin(global_invocation_id) invocation: vec3u) {
    let piece = list_item(invocation);
    if piece >= arrayLength(&seen_pieces) { return; }
    let corners = mat3x3f(piece_corner(3u * piece), piece_corner(3u * piece + 1u), piece_corner(3u * piece + 2u));
    let faces_eye = dot(cross(corners[1] - corners[0], corners[2] - corners[0]), view.eye.xyz - corners[0]) > 0.0;
    let clip = to_clip(corners * vec3f(1.0 / 3.0));
    if !faces_eye || clip.z < 0.0 || clip.z >= clip.w { return; }
    let screen = ndc_to_screen(clip.xy / clip.w);
    if all(screen >= vec2f(0.0)) && all(screen < vec2f(key_view_size)) { flag_unless_hidden(piece, screen, clip.z / clip.w); }
}
