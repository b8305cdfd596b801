// What stage 5 leaves behind: where each box lies in the atlas, and at what scale.

import package::atlas::grid::{UNIT_SCALE, grid_shift, point_to_atlas};
import package::atlas::records::{Packing, Placement};

@group(0) @binding(0) var<uniform> packing: Packing;
@group(0) @binding(16) var<storage> box_placements: array<Placement>;
// Whether every box has `packing.scale`, which saves reading its own.
override ONE_SCALE: bool;

fn texels_per_pixel() -> f32 {
    return f32(packing.scale) / f32(UNIT_SCALE);
}

// Along each axis of the screen.
fn box_scale(placement: Placement) -> vec2u {
    if ONE_SCALE { return vec2u(packing.scale); }
    return placement.scale;
}

fn box_density(placement: Placement) -> vec2f {
    return vec2f(box_scale(placement)) / f32(UNIT_SCALE);
}

fn screen_to_grid(placement: Placement, screen: vec2f) -> vec2f {
    return screen * box_density(placement) + vec2f(grid_shift(box_scale(placement))) / f32(2u * UNIT_SCALE);
}

fn screen_to_atlas(placement: Placement, screen: vec2f) -> vec2f {
    return point_to_atlas(placement, screen_to_grid(placement, screen));
}

fn grid_to_screen(placement: Placement, grid_texel: vec2i) -> vec2f {
    return (vec2f(grid_texel) + 0.5 - screen_to_grid(placement, vec2f(0.0))) / box_density(placement);
}
