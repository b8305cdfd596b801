// Counts the pixels whose material is too smooth for an atlas of light, and so evaluates the lights itself. Not in the paper.
// Reads: the visibility buffer, and which materials those are.
// Writes: a `Census` for each row, with only its `samples`.

import package::atlas::pixels::{layers_and_samples, repeats_first_sample};
import package::atlas::view::view;
import package::atlas::visible::{triangle_at, visible_triangles};
import package::gpu::work::NOTHING;
import package::metrics::rows::{counted, finish_row};

@group(0) @binding(200) var<storage> lit_at_pixels: array<u32>;

@compute @workgroup_size(64)
fn count_pixel_lit(@builtin(workgroup_id) row: vec3u, @builtin(local_invocation_index) lane: u32) {
    for (var x = lane; x < view.size.x; x += 64u) {
        for (var pixel = vec3u(x, row.x, 0u); pixel.z < layers_and_samples(); pixel.z++) {
            let triangle = triangle_at(pixel);
            if triangle != NOTHING && !repeats_first_sample(pixel) { counted.samples += lit_at_pixels[visible_triangles[triangle].material]; }
        }
    }
    finish_row(row.x, lane);
}
