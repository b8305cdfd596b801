// Boxes for patches: each is as large as its triangles' edges on the screen, and fills its block.
// import rivals/blocks

var<storage> patch_sizes: array<vec2u>;

fn wanted_size(index: u32) -> vec2u {
    return patch_sizes[index];
}

fn fill_block(index: u32, rect: vec4u, turned: bool) -> Placement {
    return placement_in(rect, vec2i(0), turned, 0u);
}
