// What stage 4 leaves behind: the boxes that are not empty, upright, by falling height.

import package::atlas::records::OrderedBox;
import package::gpu::records::Count;

@group(0) @binding(17) var<storage> ordered_count: Count;
@group(0) @binding(18) var<storage> ordered_boxes: array<OrderedBox>;
// For each bucket, how many boxes it has and how many come before them.
@group(0) @binding(19) var<storage> height_buckets: array<vec2u>;

const HEIGHTS = 8192u;

// Boxes taller than any atlas share the first bucket.
fn bucket_of(height: u32) -> u32 {
    return HEIGHTS - min(height, HEIGHTS);
}
