// Between the sampling grid and the atlas.
//
// The sampling grid is the screen times the scale. A box's placement moves its part of the grid by whole
// texels, and may turn it by 90°. Scales are fixed-point, so every stage rounds alike.

import package::atlas::records::Placement;
import package::atlas::shape::CENTERED;

const UNIT_SCALE = 65536u;

// Rounded up, with a gutter of one texel on each side. Split so that the product fits 32 bits.
fn scaled(size: vec2u, scale: u32) -> vec2u {
    return (size >> vec2u(16u)) * scale + (((size & vec2u(0xffffu)) * scale + 0xffffu) >> vec2u(16u)) + 2u;
}

// With CENTERED, a grid below the full scale is moved to put its first texel on the first pixel's centre.
// At 1/2, 1/4 and so on every texel then lies on one, rather than on a corner. In halves of the fixed-point unit.
fn grid_shift(scale: vec2u) -> vec2u {
    if !CENTERED { return vec2u(0u); }
    return UNIT_SCALE - min(scale, vec2u(UNIT_SCALE));
}

// The first texel of the grid that a pixel of the box with this corner can read.
fn first_grid_texel(corner: vec2u, scale: vec2u) -> vec2i {
    return vec2i((corner * scale + (UNIT_SCALE + grid_shift(scale)) / 2u) >> vec2u(16u)) - 1;
}

// Puts the grid from texel `first` on into `rect`.
fn placement_in(rect: vec4u, first: vec2i, turned: bool, scale: vec2u) -> Placement {
    var placement: Placement;
    placement.rect = rect;
    placement.offset = vec2i(rect.xy) + select(-first, vec2i(first.y + i32(rect.z), -first.x), turned);
    placement.scale = scale;
    placement.turned = u32(turned);
    return placement;
}

fn grid_to_atlas(placement: Placement, grid_texel: vec2i) -> vec2i {
    return placement.offset + select(grid_texel, vec2i(-1 - grid_texel.y, grid_texel.x), placement.turned != 0u);
}

fn atlas_to_grid(placement: Placement, texel: vec2i) -> vec2i {
    let moved = texel - placement.offset;
    return select(moved, vec2i(moved.y, -1 - moved.x), placement.turned != 0u);
}

fn turn_with(placement: Placement, point: vec2f) -> vec2f {
    return select(point, vec2f(-point.y, point.x), placement.turned != 0u);
}

// As `grid_to_atlas`, for any point.
fn point_to_atlas(placement: Placement, point: vec2f) -> vec2f {
    return vec2f(placement.offset) + turn_with(placement, point);
}

fn rect_holds(rect: vec4u, texel: vec2i) -> bool {
    return all(vec2u(texel) - rect.xy < rect.zw);
}
