// Each pixel claims the texels that it will read. With SPARSE that is all the shading there is;
// otherwise it stands in for conservative rasterization, and fills only what the triangles left empty.
// import shading/texels

var<storage, read_write> texel_claims: array<atomic<u32>>;

fn claim(pixel: vec3u, mapping: vec4i, cell: vec2i, weight: f32, insist: bool) {
    let texel = grid_to_atlas(mapping, cell);
    if weight == 0.0 || !in_band(texel) { return; }
    if insist || textureLoad(texel_ids, texel, 0).x == 0u {
        atomicMax(&texel_claims[claim_index(texel)], claim_of(mapping, pixel, cell));
    }
}

fn claim_row(pixel: vec3u, mapping: vec4i, first: vec2i, weights: vec3f, insist: bool) {
    claim(pixel, mapping, first, weights.x, insist);
    claim(pixel, mapping, first + vec2i(1, 0), weights.y, insist);
    if OVERSHADED { claim(pixel, mapping, first + vec2i(2, 0), weights.z, insist); }
}

fn visit(pixel: vec3u, triangle: u32) {
    let mapping = box_placements[box_at(pixel, triangle)].mapping;
    // A solid triangle of the same chart may lie behind one with holes, and hold its texels.
    let insist = SPARSE || (visible_triangles[triangle].flags & HAS_HOLES) != 0u;
    let taps = footprint(mapping, pixel);
    claim_row(pixel, mapping, taps.first, taps.x * taps.y.x, insist);
    claim_row(pixel, mapping, taps.first + vec2i(0, 1), taps.x * taps.y.y, insist);
    if OVERSHADED { claim_row(pixel, mapping, taps.first + vec2i(0, 2), taps.x * taps.y.z, insist); }
}

@compute @workgroup_size(TILE, TILE)
fn claim_texels(@builtin(global_invocation_id) pixel: vec3u) {
    visit_layers(pixel.xy);
}
