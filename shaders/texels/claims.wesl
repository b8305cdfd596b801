// A texel's claim, if it has one, names the nearest pixel that reads it. Claims are held for one band of the
// atlas's rows at a time, since a number for every texel of the largest atlas exceeds a binding.
// Shading a texel withdraws its claim, so the buffer is all zeros between bands and is never cleared.

import package::atlas::grid::UNIT_SCALE;
import package::atlas::records::Placement;
import package::atlas::shape::atlas_shape;
import package::gpu::work::NOTHING;
import package::texels::lookup::pixel_in_grid;

@group(0) @binding(4) var<uniform> band_top: u32;
@group(0) @binding(31) var<storage, read_write> texel_claims: array<u32>;

// In texels: the diagonal of a footprint at twice the full rate, which is the widest.
const FARTHEST_READ = 2.2;

fn in_band(texel: vec2i) -> bool {
    return u32(texel.y) - band_top < atlas_shape.band_rows;
}

fn claim_index(texel: vec2i) -> u32 {
    return (u32(texel.y) - band_top) * atlas_shape.size.x + u32(texel.x);
}

// The largest claim wins: closeness first, then the pixel, which makes ties deterministic.
fn claim_of(placement: Placement, pixel: vec3u, grid_texel: vec2i) -> u32 {
    let offset = vec2f(pixel_in_grid(placement, pixel)) / f32(2u * UNIT_SCALE) - (vec2f(grid_texel) + 0.5);
    // Between 1 and the most that the spare bits hold, over the distance at which a pixel can read a texel.
    let levels = f32((NOTHING >> atlas_shape.pixel_bits) - 1u);
    let closeness = 1u + u32(levels * saturate(1.0 - length(offset) / FARTHEST_READ));
    return (closeness << atlas_shape.pixel_bits) | (pixel.z << atlas_shape.pixel_shifts.y) | (pixel.y << atlas_shape.pixel_shifts.x) | pixel.x;
}

fn claimant(claim: u32) -> vec3u {
    let ends = vec3u(atlas_shape.pixel_shifts, atlas_shape.pixel_bits);
    return (vec3u(claim) & ((vec3u(1u) << ends) - 1u)) >> vec3u(0u, atlas_shape.pixel_shifts);
}
