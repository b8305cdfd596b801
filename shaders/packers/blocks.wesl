// Boxes as the superblock packer sees them: each wants a block whose sides are powers of two.
// A level is the exponent of a side.

import package::atlas::bounds::box_size;
import package::atlas::grid::scaled;
import package::atlas::shape::atlas_shape;

// Whether the boxes are those of flat charts: in texels, with their border. Others are in pixels.
override FLAT_BOXES: bool;
// The largest superblock that the method's authors report, where halving starts.
override LARGEST_LEVEL: u32;

fn wanted_levels(box: u32) -> vec2u {
    var size = box_size(box);
    if !FLAT_BOXES { size = scaled(size, atlas_shape.rate); }
    return min(firstLeadingBit(size - 1u) + 1u, vec2u(LARGEST_LEVEL));
}

fn upright(levels: vec2u) -> vec2u {
    return vec2u(min(levels.x, levels.y), max(levels.x, levels.y));
}

// Blocks of the same upright levels are one class.
fn block_class(levels: vec2u) -> u32 {
    return levels.x * (LARGEST_LEVEL + 1u) + levels.y;
}
