// Pixels claim the texels that they will read. With SPARSE that is all the shading there is;
// otherwise it stands in for conservative rasterization, and fills only what the triangles left empty.
// import atlas/runs
// import shading/texels

var<storage, read_write> texel_claims: array<atomic<u32>>;

fn run_id(pixel: vec3u) -> u32 {
    return select(id_at(pixel), 0u, given_at(pixel).a == 1.0);
}

// A run claims each texel once, through its nearest pixel.
fn visit_run(start: vec3u, end: u32, triangle: u32) {
    let mapping = box_placements[box_at(start, triangle)].mapping;
    // A solid triangle of the same chart may lie behind one with holes, and hold its texels.
    let insist = SPARSE || (visible_triangles[triangle].flags & HAS_HOLES) != 0u;
    let first = footprint(mapping, start).first;
    let last = last_read_cell(mapping, vec3u(end - 1u, start.yz));
    var cell = first;
    loop {
        let texel = grid_to_atlas(mapping, cell);
        if in_band(texel) && (insist || textureLoad(texel_ids, texel, 0).x == 0u) {
            let nearest = u32(clamp(grid_to_screen(mapping, cell).x, f32(start.x), f32(end - 1u)));
            atomicMax(&texel_claims[claim_index(texel)], claim_of(mapping, vec3u(nearest, start.yz), cell));
        }
        continuing {
            cell = select(cell + vec2i(1, 0), vec2i(first.x, cell.y + 1), cell.x == last.x);
            break if cell.y > last.y;
        }
    }
}

@compute @workgroup_size(TILE, TILE)
fn claim_texels(@builtin(global_invocation_id) stretch: vec3u) {
    visit_runs(stretch.xy);
}
