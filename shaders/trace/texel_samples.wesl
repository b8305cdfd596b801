// From a texel to its sample.

import package::atlas::grid::{grid_to_atlas, rect_holds};
import package::atlas::records::Placement;
import package::gpu::work::NOTHING;
import package::texels::copies::home_box;
import package::texels::owners::{BORROWED, owner_at};
import package::trace::samples::surface_samples;

@group(0) @binding(106) var sample_indices: texture_2d<u32>;

// For a texel that is listed.
fn sample_of(texel: vec2i) -> u32 {
    return textureLoad(sample_indices, texel, 0).x;
}

// The sample at this texel of a chart's grid, or NOTHING. It is never another chart's. `own` is any of its boxes.
fn chart_sample(own: Placement, chart: u32, grid_texel: vec2i) -> u32 {
    let placement = home_box(own, chart, grid_texel);
    let texel = grid_to_atlas(placement, grid_texel);
    if !rect_holds(placement.rect, texel) { return NOTHING; }
    let owner = owner_at(texel);
    let index = sample_of(texel);
    return select(NOTHING, index, owner != 0u && owner < BORROWED && index < arrayLength(&surface_samples));
}
