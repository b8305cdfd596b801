// The figures of a frame that has no atlas. Not in the paper.
// Reads: its depths.
// Writes: a `Census` for each row of them.

import package::metrics::rows::{census_depths, count_coverage, finish_row};

@compute @workgroup_size(64)
fn count_forward(@builtin(workgroup_id) row: vec3u, @builtin(local_invocation_index) lane: u32) {
    for (var x = lane; x < textureDimensions(census_depths).x; x += 64u) { count_coverage(vec2u(x, row.x)); }
    finish_row(row.x, lane);
}
