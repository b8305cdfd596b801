// A fragment of a material with holes.

import package::gpu_scene::material::{Uvs, base_color};

struct Tested {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) id: u32,
    @location(1) uvs: vec4f,
    @location(2) alpha: f32,
}

fn fragment_alpha(fragment: Tested) -> f32 {
    return base_color(Uvs(fragment.uvs, dpdx(fragment.uvs), dpdy(fragment.uvs))).a * fragment.alpha;
}
