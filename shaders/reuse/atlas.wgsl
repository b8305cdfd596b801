// Reads pixels from the kept atlas. They are resampled once, however old it is.
// import reuse/lookup
// import shading/filter

var<storage> current_ranks: array<vec2u>;
var<storage> current_triangles: array<VisibleTriangle>;

const COS_SAME_FACING = 0.8;

// Triangles under a pixel in size come and go, so a neighbour that lies in the same place also counts.
fn shows_surface(pixel: vec2u, triangle: u32, id: u32, depth: f32) -> bool {
    let current = member_rank(current_ranks[id / 32u], id);
    let normal = unpack4x8snorm(current_triangles[current].normal).xyz;
    let same_part = visible_triangles[triangle].draw == current_triangles[current].draw;
    let same_facing = dot(unpack4x8snorm(visible_triangles[triangle].normal).xyz, normal) > COS_SAME_FACING;
    return same_part && same_facing && (visible_triangles[triangle].id == id || lies_at_depth(pixel, depth));
}

fn is_shaded(placement: Placement, cell: vec2i) -> bool {
    let texel = grid_to_atlas(placement.mapping, cell);
    return rect_holds(placement.rect, texel) && textureLoad(texel_ids, texel, 0).x != 0u;
}

// Between pixel centres the filter reaches texels that only the box across a cut has shaded.
fn holder(own: Placement, chart: u32, cell: vec2i) -> Placement {
    if !CELLS || tally.whole_screen != 0u || is_shaded(own, cell) { return own; }
    return box_placements[cell_box(chart_cells[chart].numbering, nearest_cell(chart_cells[chart], grid_to_screen(own.mapping, cell)))];
}

fn kept_color(id: u32, screen: vec2f, depth: f32) -> vec4f {
    let pixel = vec3u(min(vec2u(screen), frame.size - 1u), 0u);
    let triangle = triangle_at(pixel);
    if triangle == NOTHING || !shows_surface(pixel.xy, triangle, id, depth) { return vec4f(0.0); }

    var reader = at_depth(reader_of(pixel, triangle), pixel);
    let own = box_placements[box_at(pixel, triangle)];
    let chart = visible_triangles[triangle].chart;
    let point = screen_to_grid(own.mapping, screen) - 0.5;
    let weights = bilinear_weights(fract(point));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let cell = vec2i(floor(point)) + vec2i(tap % 2, tap / 2);
        let placement = holder(own, chart, cell);
        reader.mapping = placement.mapping;
        if is_shaded(placement, cell) {
            sum += vec4f(cell_color(reader, cell).rgb, 1.0) * weights[tap] * (trust(reader, cell) + 1e-6);
        }
    }
    return sum;
}
