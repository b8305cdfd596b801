// Boxes as the superblock packer sees them: each wants a block whose sides are powers of two.
// A level is the exponent of a side. These are projected boxes; `rivals/patches` has the other kind.
// import atlas/layout

// The last field of a mapping holds the box's two scales, with this many low bits dropped.
const DROPPED_BITS = vec2u(2u);

// In texels, border included.
fn wanted_size(index: u32) -> vec2u {
    let box = stored_box(screen_boxes[index]);
    return scaled(box.zw - box.xy, frame.rate);
}

// A box keeps the frame's rate along each axis, unless its block is too small for that.
fn fill_block(index: u32, rect: vec4u, turned: bool) -> Placement {
    let box = stored_box(screen_boxes[index]);
    let room = select(rect.zw, rect.wz, turned) - 2u;
    let scale = min(room * UNIT_SCALE / (box.zw - box.xy), vec2u(frame.rate)) >> DROPPED_BITS;
    return placement_in(rect, first_cell(box.xy, scale << DROPPED_BITS), turned, scale.x | (scale.y << 16u));
}

fn box_scale(mapping: vec4i) -> vec2u {
    let scales = bitcast<u32>(mapping.w);
    return select(vec2u(scales & 0xffffu, scales >> 16u) << DROPPED_BITS, vec2u(tally.scale), scales == 0u);
}

fn wanted_levels(index: u32) -> vec2u {
    return min(firstLeadingBit(wanted_size(index) - 1u) + 1u, vec2u(LARGEST_LEVEL));
}

fn upright(levels: vec2u) -> vec2u {
    return vec2u(min(levels.x, levels.y), max(levels.x, levels.y));
}

// Blocks of the same upright levels are one class.
fn block_class(levels: vec2u) -> u32 {
    return levels.x * (LARGEST_LEVEL + 1u) + levels.y;
}

// The order stage sorts by height. With the class for a height, it counts and ranks each class.
fn upright_size(index: u32) -> vec2u {
    return vec2u(0u, block_class(upright(wanted_levels(index))));
}
