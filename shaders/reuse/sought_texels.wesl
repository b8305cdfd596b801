// The texels of one slice of a headbox's next atlas, while they are looked up in the last one. One pass cannot bind
// two atlases, so three take turns: `seek_texels.wesl`, `find_kept.wesl` and `store_kept.wesl`. Not in the paper.

import package::texels::slice_range::SliceRange;

struct SoughtTexel {
    // First the bits of its position. Then its packed colour, which is 0 if nothing was found, and its packed light.
    words: vec3u,
    // This is the triangle's number in the scene.
    triangle: u32,
    // This is its key view's.
    eye: vec3f,
    packed_texel: u32,
}

@group(0) @binding(119) var<storage, read_write> sought_texels: array<SoughtTexel>;
@group(0) @binding(120) var<uniform> sought_range: SliceRange;
