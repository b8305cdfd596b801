// Marks or counts the pixels of a novel view that no key view holds. Not in the paper.
// Reads: the view's visibility buffer, and the k-buffer.
// Writes: over the view's picture; or its counts.

import package::gpu::work::TILE;
import package::multiview::drawn::{drawn_id, drawn_ids, drawn_surface};
import package::multiview::search::{EVERY_VIEW, find_surface};
import package::reuse::unshaded::{count_pixels, hatched_clay};

// The view's layers, without those of its further samples.
override COUNTED_LAYERS: u32;

@fragment
fn mark_lacking(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let pixel = vec3u(vec2u(point.xy), 0u);
    let id = drawn_id(pixel);
    if id == 0u { discard; }
    let surface = drawn_surface(pixel, id, false);
    if find_surface(surface, EVERY_VIEW, false).id != 0u { discard; }
    return vec4f(hatched_clay(point.xy, surface.normal), 1.0);
}

@compute @workgroup_size(TILE, TILE)
fn count_lacking(@builtin(global_invocation_id) invocation: vec3u, @builtin(local_invocation_index) lane: u32) {
    var is_covered = false;
    var is_unshaded = false;
    for (var pixel = invocation; pixel.z < COUNTED_LAYERS && all(pixel.xy < textureDimensions(drawn_ids)); pixel.z++) {
        let id = drawn_id(pixel);
        if id == 0u && pixel.z > 0u { break; }
        if id == 0u { continue; }
        is_covered = true;
        is_unshaded = is_unshaded || find_surface(drawn_surface(pixel, id, true), EVERY_VIEW, true).id == 0u;
    }
    count_pixels(lane, is_covered, is_unshaded);
}
