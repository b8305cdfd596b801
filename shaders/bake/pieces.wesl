// The pieces of a baked texture, and where a texel lies on one. A viewer interpolates UVs linearly over a triangle, so
// the same map, and not a projection, says here what each texel shows.

import package::bake::records::PlacedPiece;
import package::gpu::vectors::inverted;

@group(0) @binding(115) var<storage> placed_pieces: array<PlacedPiece>;
// For each texel: the index of the piece that it shows plus 1, or 0.
@group(0) @binding(116) var piece_owners: texture_2d<u32>;

// In square texels: a piece with less area is treated as a line.
const LEAST_AREA = 1e-6;

fn piece_edges(piece: PlacedPiece) -> mat2x2f {
    return mat2x2f(piece.second_texel - piece.first_texel, piece.third_texel - piece.first_texel);
}

struct NearestPoint {
    // Of the piece's own corners.
    weights: vec3f,
    // In texels. It is 0 inside the piece.
    distance: f32,
}

fn nearer_on_edge(best: NearestPoint, point: vec2f, corners: mat3x2f, start: vec3f, end: vec3f) -> NearestPoint {
    let along = corners * (end - start);
    let weights = mix(start, end, saturate(dot(point - corners * start, along) / max(dot(along, along), 1e-12)));
    let gap = distance(point, corners * weights);
    if gap < best.distance { return NearestPoint(weights, gap); }
    return best;
}

fn nearest_on_piece(piece: PlacedPiece, texel: vec2f) -> NearestPoint {
    let edges = piece_edges(piece);
    let point = texel - piece.first_texel;
    if abs(determinant(edges)) > LEAST_AREA {
        let along = inverted(edges) * point;
        let weights = vec3f(1.0 - along.x - along.y, along);
        if all(weights >= vec3f(0.0)) { return NearestPoint(weights, 0.0); }
    }
    let corners = mat3x2f(vec2f(0.0), edges[0], edges[1]);
    var best = NearestPoint(vec3f(0.0), 1e30);
    best = nearer_on_edge(best, point, corners, vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0));
    best = nearer_on_edge(best, point, corners, vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0));
    return nearer_on_edge(best, point, corners, vec3f(0.0, 0.0, 1.0), vec3f(1.0, 0.0, 0.0));
}

// Columns: the barycentrics on the whole triangle at this texel, and their change from texel to texel along each axis.
fn triangle_weights(piece: PlacedPiece, texel: vec2f) -> mat3x3f {
    let at = mat3x2f(piece.first_weights, piece.second_weights, piece.third_weights) * nearest_on_piece(piece, texel).weights;
    var steps = mat2x2f(piece.second_weights - piece.first_weights, piece.third_weights - piece.first_weights);
    if abs(determinant(piece_edges(piece))) > LEAST_AREA { steps *= inverted(piece_edges(piece)); }
    return mat3x3f(vec3f(1.0 - at.x - at.y, at), vec3f(-steps[0].x - steps[0].y, steps[0]), vec3f(-steps[1].x - steps[1].y, steps[1]));
}
