// Gives each texel of a baked texture the piece that covers it, or in a gutter the nearest one, and finds the pieces
// that another of their chart hides. Not in the paper.
// Reads: the pieces.
// Writes: the texels' owners; then a flag for each piece that overlaps a nearer one.

import package::bake::pieces::{nearest_on_piece, piece_owners, placed_pieces};

@group(0) @binding(200) var<uniform> baked_size: vec2u;
@group(0) @binding(201) var<storage, read_write> hidden_pieces: array<atomic<u32>>;
// Hidden pieces are found without them, which is far quicker.
override WITH_GUTTERS: bool;

// In texels: a bilinear filter reads 1.5 beyond a piece, along a diagonal, and simplifying moves a chart's border too.
const GUTTER_REACH = 2.5;
// In barycentrics: a texel this near an edge may go to either piece.
const ON_EDGE = 0.002;

struct AroundPiece {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) piece: u32,
}

struct OwnedTexel {
    @location(0) owner: u32,
    @builtin(frag_depth) priority: f32,
}

// Six vertices make the rectangle around a piece and its gutter, within its chart's box. Without gutters they
// make the piece itself.
@vertex
fn around_piece(@builtin(vertex_index) index: u32) -> AroundPiece {
    let piece = placed_pieces[index / 6u];
    let low = min(piece.first_texel, min(piece.second_texel, piece.third_texel)) - GUTTER_REACH;
    let high = max(piece.first_texel, max(piece.second_texel, piece.third_texel)) + GUTTER_REACH;
    let far_side = ((vec2u(0x1au, 0x34u) >> vec2u(index % 6u)) & vec2u(1u)) != vec2u(0u);
    var corner = clamp(select(low, high, far_side), vec2f(piece.rect.xy), vec2f(piece.rect.xy + piece.rect.zw));
    if !WITH_GUTTERS { corner = select(select(piece.third_texel, piece.second_texel, index % 6u == 1u), piece.first_texel, index % 6u == 0u); }
    return AroundPiece(vec4f((corner / vec2f(baked_size) - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0), index / 6u);
}

// Any piece that covers a texel beats those beside it, and of two that do, the nearer to the eye wins.
@fragment
fn own_texel(around: AroundPiece) -> OwnedTexel {
    let piece = placed_pieces[around.piece];
    let nearest = nearest_on_piece(piece, around.position.xy);
    if nearest.distance > GUTTER_REACH { discard; }
    let priority = select(0.49 - 0.18 * nearest.distance, 0.5 + 0.5 * dot(piece.nearness, nearest.weights), nearest.distance == 0.0);
    return OwnedTexel(around.piece + 1u, priority);
}

@fragment
fn flag_if_hidden(around: AroundPiece) {
    let is_inside = all(nearest_on_piece(placed_pieces[around.piece], around.position.xy).weights > vec3f(ON_EDGE));
    if is_inside && textureLoad(piece_owners, vec2u(around.position.xy), 0).x != around.piece + 1u {
        atomicStore(&hidden_pieces[around.piece], 1u);
    }
}
