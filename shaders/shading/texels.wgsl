// What the passes between the layout and the shading agree on. They take the atlas a band of rows at
// a time, since a number for every texel of the largest atlas exceeds a binding.
//
// A texel's ID is its visible triangle plus 1. Its claim, if any, names the nearest pixel that reads it.
// import shading/footprint

// Set in the ID of a texel that another box of its chart holds too, and shades.
const BORROWED = 0x80000000u;

var<uniform> band_top: u32;
var<storage> texel_claims: array<u32>;
var texel_ids: texture_2d<u32>;

// A colour that the pixel has from elsewhere, and in alpha its share. `shading/given` replaces this.
fn given_at(pixel: vec3u) -> vec4f {
    return vec4f(0.0);
}

fn id_triangle(id: u32) -> u32 {
    return (id & ~BORROWED) - 1u;
}

fn in_band(texel: vec2i) -> bool {
    return u32(texel.y) - band_top < frame.band_rows;
}

fn claim_index(texel: vec2i) -> u32 {
    return (u32(texel.y) - band_top) * frame.atlas.x + u32(texel.x);
}

// The largest claim wins: closeness first, then the pixel, which makes ties deterministic.
fn claim_of(mapping: vec4i, pixel: vec3u, cell: vec2i) -> u32 {
    let offset = vec2f(pixel_in_grid(mapping, pixel)) / f32(2u * UNIT_SCALE) - (vec2f(cell) + 0.5);
    let levels = f32((NOTHING >> frame.pixel_bits) - 1u);
    let closeness = 1u + u32(levels * saturate(1.0 - length(offset) / 2.2));
    return (closeness << frame.pixel_bits) | (pixel.z << frame.pixel_shifts.y) | (pixel.y << frame.pixel_shifts.x) | pixel.x;
}

fn claimant(claim: u32) -> vec3u {
    let ends = vec3u(frame.pixel_shifts, frame.pixel_bits);
    return (vec3u(claim) & ((vec3u(1u) << ends) - 1u)) >> vec3u(0u, frame.pixel_shifts);
}

// Whether pixels of another cell may read a texel that this pixel reads.
fn is_near_cut(pixel: vec2u) -> bool {
    let reach = select(u32(2.0 / min(texels_per_pixel(), 1.0)), 0u, tally.scale == UNIT_SCALE);
    let shift = vec2u(frame.cell_shift);
    return CELLS && tally.whole_screen == 0u && any(((pixel - reach) >> shift) != ((pixel + reach) >> shift));
}

// Calls `twin(texel)`, which the importing module defines, for each box of `chart` that holds this
// cell of the grid. Near a cut there are up to four.
fn visit_twins(chart: u32, cell: vec2i) {
    let cells = chart_cells[chart];
    let center = grid_to_screen(vec4i(), cell);
    let reach = 1.0 / min(texels_per_pixel(), 1.0) - 0.49;
    let low = nearest_cell(cells, center - reach);
    let high = nearest_cell(cells, center + reach);
    var at = low;
    loop {
        let placement = box_placements[cell_box(cells.numbering, at)];
        let texel = grid_to_atlas(placement.mapping, cell);
        if rect_holds(placement.rect, texel) { twin(texel); }
        continuing {
            at = select(at + vec2u(1u, 0u), vec2u(low.x, at.y + 1u), at.x == high.x);
            break if at.y > high.y;
        }
    }
}
