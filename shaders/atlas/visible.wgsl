// What the visibility stage leaves behind: a triangle for each pixel and layer, and a compact list of
// those triangles in the scene's order.
// import gpu/work
// import scene/geometry
// import atlas/rank

const NOTHING = 0xffffffffu;
// Set in `VisibleTriangle.flags`, beside MIRRORED, for MASK and BLEND materials.
const HAS_HOLES = 2u;

var<uniform> tally: Tally;
var pixel_ids: texture_2d_array<u32>;
var pixel_depths: texture_depth_2d_array;
var<storage> triangle_ranks: array<vec2u>;
var<storage> visible_triangles: array<VisibleTriangle>;

// A pixel is x, y and layer.
fn id_at(pixel: vec3u) -> u32 {
    return textureLoad(pixel_ids, pixel.xy, pixel.z, 0).x;
}

// Which copy of the BLEND triangles an ID belongs to; 0 for the nearest layer and for solid ones.
fn layer_copy(id: u32) -> u32 {
    return (max(id - 1u, frame.solid_triangles) - frame.solid_triangles) / max(frame.blended_triangles, 1u);
}

// An index into `visible_triangles`.
fn visible_index(id: u32) -> u32 {
    return member_rank(triangle_ranks[id / 32u], id);
}

fn triangle_at(pixel: vec3u) -> u32 {
    let id = id_at(pixel);
    return select(visible_index(id), NOTHING, id == 0u);
}

fn clip_corners(triangle: u32) -> mat3x4f {
    let corners = visible_triangles[triangle].corners;
    let transform = draw_transform(visible_triangles[triangle].draw);
    return mat3x4f(
        to_clip(to_world(transform, scene_vertices[corners.x].position)),
        to_clip(to_world(transform, scene_vertices[corners.y].position)),
        to_clip(to_world(transform, scene_vertices[corners.z].position)),
    );
}

// Columns: barycentrics at `ndc` before normalizing, which are linear on the screen, and their
// derivatives along x and y. This holds with corners behind the camera too.
fn screen_weights(clip: mat3x4f, ndc: vec2f) -> mat3x3f {
    let rows = transpose(clip);
    // Centred on the sample, so that a small, distant triangle loses no precision.
    let x = rows[0] - ndc.x * rows[3];
    let y = rows[1] - ndc.y * rows[3];
    let weights = cross(x, y);
    return mat3x3f(weights, cross(y, rows[3]), cross(rows[3], x)) * sign(dot(weights, rows[3]));
}

// Calls `visit(pixel, triangle)`, which the importing module defines, for each surface at a pixel.
fn visit_layers(pixel: vec2u) {
    if any(pixel >= frame.size) { return; }
    let opaque = id_at(vec3u(pixel, 0u));
    if opaque != 0u { visit(vec3u(pixel, 0u), visible_index(opaque)); }
    for (var layer = 1u; layer < LAYERS; layer++) {
        let id = id_at(vec3u(pixel, layer));
        if id == 0u { break; }
        visit(vec3u(pixel, layer), visible_index(id));
    }
}
