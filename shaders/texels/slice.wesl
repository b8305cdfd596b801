// Narrows a band's bins to one slice of its list, so that several frames can share the shading. Not in the paper.
// Reads: the bins' counters, as `bins.wesl` has left them.
// Writes: each bin's start and length in the list, and the arguments of its dispatch.

import package::gpu::work::{LIST, list_groups, list_item};
import package::texels::slice_range::SliceRange;

const SLICES = 16u;

// Each bin's number of texels, and where they end.
@group(0) @binding(200) var<storage> bin_ends: array<vec2u>;
@group(0) @binding(201) var<storage, read_write> sliced_list: array<u32>;
@group(0) @binding(202) var<storage, read_write> sliced_launches: array<vec4u>;
@group(0) @binding(203) var<uniform> slice_index: u32;
@group(0) @binding(204) var<storage, read_write> slice_range_out: SliceRange;
// The four words of a `Count` of the texels that all slices have shaded.
@group(0) @binding(205) var<storage, read_write> shaded_count: array<atomic<u32>, 4>;
// Whether the bins start empty, for `reuse/store_kept.wesl` to fill.
override EMPTIES_BINS: bool;

@compute @workgroup_size(LIST)
fn slice_bins(@builtin(global_invocation_id) invocation: vec3u) {
    let bin = list_item(invocation);
    let bins = arrayLength(&sliced_launches);
    if bin >= bins { return; }
    let total = bin_ends[bins - 1u].y;
    let slice = min(vec2u(slice_index, slice_index + 1u) * ((total + SLICES - 1u) / SLICES), vec2u(total));
    let own = clamp(bin_ends[bin].yy - vec2u(bin_ends[bin].x, 0u), slice.xx, slice.yy);
    sliced_list[2u * bin] = 2u * bins + own.x;
    sliced_list[2u * bin + 1u] = select(own.y - own.x, 0u, EMPTIES_BINS);
    if bin == 0u { slice_range_out = SliceRange(list_groups(slice.y - slice.x).xyz, slice.y - slice.x, 2u * bins + slice.x); }
}

@compute @workgroup_size(LIST)
fn launch_slice(@builtin(global_invocation_id) invocation: vec3u) {
    let bin = list_item(invocation);
    if bin >= arrayLength(&sliced_launches) { return; }
    let length = sliced_list[2u * bin + 1u];
    sliced_launches[bin] = list_groups(length);
    atomicAdd(&shaded_count[3], length);
}
