// A texel's depth and normal in one number, for the filter that weighs by them.

import package::atlas::pixels::{pixel_depths, pixel_ids};
import package::atlas::visible::visible_triangles;

// Makes normals that are 33° apart count as half alike.
const NORMAL_FALLOFF = 3.0;

// The low 15 bits: 5 for each component of the normal.
fn normal_guide(triangle: u32) -> u32 {
    let normal = vec3u(unpack4x8snorm(visible_triangles[triangle].normal).xyz * 15.0 + 15.5);
    return (normal.x << 10u) | (normal.y << 5u) | normal.z;
}

// The rest: the depth's exponent and 9 more bits.
@if(!KEY_VIEWS)
fn depth_guide(pixel: vec3u) -> u32 {
    return (bitcast<u32>(textureLoad(pixel_depths, pixel.xy, pixel.z, 0)) << 1u) & 0xffff8000u;
}

// Key views keep the depth's logarithm beside each ID, as `multiview/surface_key.wesl` describes.
@if(KEY_VIEWS)
fn depth_guide(pixel: vec3u) -> u32 {
    return (textureLoad(pixel_ids, pixel.xy, pixel.z, 0).y >> 18u) << 15u;
}

// In fifteenths, from -1.
fn guide_normal(guide: u32) -> vec3i {
    return vec3i((vec3u(guide) >> vec3u(10u, 5u, 0u)) & vec3u(31u));
}

// How alike two guides are, from 0 to 1. `tolerance` is the change in log2 depth that counts as one surface.
fn likeness(own: u32, other: u32, tolerance: f32) -> f32 {
    let gap = f32(i32(own >> 15u) - i32(other >> 15u)) * (1.0 / (512.0 * tolerance));
    let turn = vec3f(guide_normal(own) - guide_normal(other));
    let distance2 = gap * gap + NORMAL_FALLOFF / 225.0 * dot(turn, turn);
    return 1.0 / (1.0 + distance2 * distance2);
}
