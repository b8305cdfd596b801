// From a pixel to its box, and from there to the atlas.
//
// All boxes share one sampling grid, the screen times the scale. A box moves its part of the grid by
// whole texels, and may turn it by 90°. Scales are fixed-point, so every stage rounds alike.
// import atlas/visible

const UNIT_SCALE = 65536u;

// Stored as (~min, max), so that zeros are an empty box and atomicMax grows all four sides.
var<storage> screen_boxes: array<vec4u>;
// With CELLS, a chart has a box for each screen cell that its bounds touch.
var<storage> chart_cells: array<ChartCells>;
var<storage> box_placements: array<Placement>;

struct ChartCells {
    // The first and the last cell.
    range: vec4u,
    // The box of cell (x, y) is numbering.x + y * numbering.y + x.
    numbering: vec2u,
}

fn stored_box(stored: vec4u) -> vec4u {
    return select(vec4u(~stored.xy, stored.zw), vec4u(0u), stored.z == 0u);
}

fn boxes_overflow() -> bool {
    return max(tally.charts, tally.cell_boxes) > frame.box_capacity;
}

fn box_count() -> u32 {
    return select(select(tally.charts, tally.cell_boxes, CELLS), 0u, boxes_overflow());
}

fn cell_box(numbering: vec2u, cell: vec2u) -> u32 {
    return numbering.x + cell.y * numbering.y + cell.x;
}

fn chart_box(chart: u32, pixel: vec2u) -> u32 {
    if !CELLS { return chart; }
    return cell_box(chart_cells[chart].numbering, pixel >> vec2u(frame.cell_shift));
}

// When the charts do not fit, each layer of the screen is one box.
fn box_at(pixel: vec3u, triangle: u32) -> u32 {
    return select(chart_box(visible_triangles[triangle].chart, pixel.xy), pixel.z, tally.whole_screen != 0u);
}

fn texels_per_pixel() -> f32 {
    return f32(tally.scale) / f32(UNIT_SCALE);
}

// `mapping` is a placement's offset, and whether it is turned.
fn grid_to_atlas(mapping: vec4i, cell: vec2i) -> vec2i {
    return mapping.xy + select(cell, vec2i(-1 - cell.y, cell.x), mapping.z != 0);
}

fn atlas_to_grid(mapping: vec4i, texel: vec2i) -> vec2i {
    let moved = texel - mapping.xy;
    return select(moved, vec2i(moved.y, -1 - moved.x), mapping.z != 0);
}

fn screen_to_atlas(mapping: vec4i, screen: vec2f) -> vec2f {
    let point = screen * texels_per_pixel();
    return vec2f(mapping.xy) + select(point, vec2f(-point.y, point.x), mapping.z != 0);
}

fn grid_to_screen(cell: vec2i) -> vec2f {
    return (vec2f(cell) + 0.5) / texels_per_pixel();
}

fn rect_holds(rect: vec4u, texel: vec2i) -> bool {
    return all(vec2u(texel) - rect.xy < rect.zw);
}
