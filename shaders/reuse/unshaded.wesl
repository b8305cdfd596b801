// Marks and counts the pixels of a novel view that its atlas does not hold.

import package::gpu::vectors::unit_or;

// The covered pixels, and the unshaded ones among them.
@group(0) @binding(99) var<storage, read_write> pixel_counts: array<atomic<u32>, 2>;

var<workgroup> tile_counts: array<atomic<u32>, 2>;

// Violet, and lit enough to show its shape. `normal` may have any length.
fn hatched_clay(point: vec2f, normal: vec3f) -> vec3f {
    let light = 0.62 + 0.38 * abs(dot(unit_or(normal, vec3f(0.0)), vec3f(0.36, 0.8, 0.48)));
    return vec3f(0.36, 0.25, 0.52) * light * select(1.0, 0.82, fract((point.x + point.y) / 10.0) < 0.5);
}

// Every lane of the workgroup must call this.
fn count_pixels(lane: u32, is_covered: bool, is_unshaded: bool) {
    if is_covered { atomicAdd(&tile_counts[0], 1u); }
    if is_unshaded { atomicAdd(&tile_counts[1], 1u); }
    workgroupBarrier();
    if lane < 2u { atomicAdd(&pixel_counts[lane], atomicLoad(&tile_counts[lane])); }
}
