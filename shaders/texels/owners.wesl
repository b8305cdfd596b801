// Which triangle each texel shows: its index among the visible triangles plus 1, or 0 if it is not shaded.

@group(0) @binding(39) var texel_owners: texture_2d<u32>;

// Set for a texel that another box of its chart holds too, and shades.
const BORROWED = 0x80000000u;

fn owner_at(texel: vec2i) -> u32 {
    return textureLoad(texel_owners, texel, 0).x;
}

fn owner_triangle(owner: u32) -> u32 {
    return (owner & ~BORROWED) - 1u;
}
