// Gives each claimed texel the triangle of its claimant. A texel that several boxes of a chart hold
// follows the best claim on any of them, so that the cuts between cells cannot show.
// import shading/guide
// import shading/texels

var texel_ids_out: texture_storage_2d<r32uint, write>;
var texel_guides_out: texture_storage_2d<r32uint, write>;

var<private> best_claim: u32;

fn twin(texel: vec2i) {
    best_claim = max(best_claim, texel_claims[claim_index(texel)]);
}

@compute @workgroup_size(TILE, TILE)
fn assign_texels(@builtin(global_invocation_id) invocation: vec3u) {
    let texel = vec2i(invocation.xy + vec2u(0u, band_top));
    let claim = texel_claims[claim_index(texel)];
    if claim == 0u { return; }
    var pixel = claimant(claim);
    var triangle = triangle_at(pixel);
    best_claim = claim;
    if is_near_cut(pixel.xy) {
        let cell = atlas_to_grid(box_placements[box_at(pixel, triangle)].mapping, texel);
        visit_twins(visible_triangles[triangle].chart, cell);
        if best_claim != claim {
            pixel = claimant(best_claim);
            triangle = triangle_at(pixel);
        }
    }
    textureStore(texel_ids_out, texel, vec4u((triangle + 1u) | select(BORROWED, 0u, best_claim == claim)));
    if GUIDED { textureStore(texel_guides_out, texel, vec4u(depth_guide(pixel) | facing_guide(triangle))); }
}
