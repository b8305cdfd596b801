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

fn nearest_cell(cells: ChartCells, screen: vec2f) -> vec2u {
    return clamp(vec2u(max(screen, vec2f(0.0))) >> vec2u(frame.cell_shift), cells.range.xy, cells.range.zw);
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

// The first cell of the grid that a pixel of the box with this corner can read.
fn first_cell(corner: vec2u, scale: vec2u) -> vec2i {
    return vec2i((corner * scale + (UNIT_SCALE + grid_shift(scale)) / 2u) >> vec2u(16u)) - 1;
}

// Puts the grid from cell `first` on into `rect`.
fn placement_in(rect: vec4u, first: vec2i, turned: bool, row: u32) -> Placement {
    let offset = vec2i(rect.xy) + select(-first, vec2i(first.y + i32(rect.z), -first.x), turned);
    return Placement(vec4i(offset, i32(turned), bitcast<i32>(row)), rect);
}

// Along each axis of the screen. The rivals replace this and `pixel_in_grid`: their boxes have grids of their own.
fn box_scale(mapping: vec4i) -> vec2u {
    return vec2u(tally.scale);
}

// A pixel's centre, in halves of the fixed-point unit.
fn pixel_in_grid(mapping: vec4i, pixel: vec3u) -> vec2u {
    return (2u * pixel.xy + 1u) * box_scale(mapping) + grid_shift(box_scale(mapping));
}

fn box_density(mapping: vec4i) -> vec2f {
    return vec2f(box_scale(mapping)) / f32(UNIT_SCALE);
}

// `mapping` is a placement's offset, and whether it is turned.
fn grid_to_atlas(mapping: vec4i, cell: vec2i) -> vec2i {
    return mapping.xy + select(cell, vec2i(-1 - cell.y, cell.x), mapping.z != 0);
}

fn atlas_to_grid(mapping: vec4i, texel: vec2i) -> vec2i {
    let moved = texel - mapping.xy;
    return select(moved, vec2i(moved.y, -1 - moved.x), mapping.z != 0);
}

fn point_to_atlas(mapping: vec4i, point: vec2f) -> vec2f {
    return vec2f(mapping.xy) + select(point, vec2f(-point.y, point.x), mapping.z != 0);
}

fn screen_to_grid(mapping: vec4i, screen: vec2f) -> vec2f {
    return screen * box_density(mapping) + vec2f(grid_shift(box_scale(mapping))) / f32(2u * UNIT_SCALE);
}

fn screen_to_atlas(mapping: vec4i, screen: vec2f) -> vec2f {
    return point_to_atlas(mapping, screen_to_grid(mapping, screen));
}

fn grid_to_screen(mapping: vec4i, cell: vec2i) -> vec2f {
    return (vec2f(cell) + 0.5 - screen_to_grid(mapping, vec2f(0.0))) / box_density(mapping);
}

fn rect_holds(rect: vec4u, texel: vec2i) -> bool {
    return all(vec2u(texel) - rect.xy < rect.zw);
}
