// The effects (paper, appendix E): draws the opaque layer from the small atlas.
// Reads: that atlas and its layout.
// Writes: the known colours, with the share that each pixel takes from them.

import package::atlas::view::view;
import package::atlas::visible::triangle_at;
import package::effects::lens::{blur_radius, lens};
import package::gpu::work::{NOTHING, TILE};
import package::texels::filter::{filtered, reader_of};

@group(0) @binding(200) var coarse_out: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(TILE, TILE)
fn resolve_coarse(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= view.size) { return; }
    let triangle = triangle_at(pixel);
    var known = vec4f(0.0);
    if triangle != NOTHING {
        let share = smoothstep(0.7, 0.95, abs(blur_radius(pixel.xy)) / lens.max_radius);
        known = vec4f(filtered(pixel, reader_of(pixel, triangle)).rgb, share);
    }
    textureStore(coarse_out, pixel.xy, known);
}
