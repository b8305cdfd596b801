// Counts over the frame's pixels, outside its time. A workgroup writes one `Census`; the CPU adds them up.
// import shading/texels

var<storage, read_write> census_rows: array<Census>;

var<private> own: Census;
var<workgroup> lanes: array<Census, 64>;

// Rows of pixels go to workgroups, and the pixels of a row to its lanes.
fn finish_row(row: u32, lane: u32) {
    lanes[lane] = own;
    workgroupBarrier();
    if lane != 0u { return; }
    var sum: Census;
    for (var other = 0u; other < 64u; other++) {
        let part = lanes[other];
        sum = Census(
            sum.covered + part.covered, sum.samples + part.samples, sum.missing + part.missing, sum.given + part.given,
            sum.stretch_squares + part.stretch_squares, max(sum.worst_stretch, part.worst_stretch),
        );
    }
    census_rows[row] = sum;
}

fn count_coverage(pixel: vec2u) {
    var surfaces = 0u;
    for (var layer = 0u; layer < LAYERS; layer++) { surfaces += u32(textureLoad(pixel_depths, pixel, layer, 0) > 0.0); }
    own.covered += min(surfaces, 1u);
    own.samples += surfaces;
}

@compute @workgroup_size(64)
fn count_forward(@builtin(workgroup_id) row: vec3u, @builtin(local_invocation_index) lane: u32) {
    for (var x = lane; x < textureDimensions(pixel_depths).x; x += 64u) { count_coverage(vec2u(x, row.x)); }
    finish_row(row.x, lane);
}

fn holds_own_chart(placement: Placement, triangle: u32, cell: vec2i, weight: f32) -> bool {
    let texel = grid_to_atlas(placement.mapping, cell);
    if weight == 0.0 { return true; }
    let id = textureLoad(texel_ids, texel, 0).x;
    if !rect_holds(placement.rect, texel) || id == 0u { return false; }
    return tally.whole_screen != 0u || visible_triangles[id_triangle(id)].chart == visible_triangles[triangle].chart;
}

// Stricter than one texel: every texel that the filter gives weight must be shaded, for the pixel's chart.
fn is_missing(pixel: vec3u, triangle: u32) -> bool {
    let placement = box_placements[box_at(pixel, triangle)];
    let taps = footprint(placement.mapping, pixel);
    for (var tap = 0; tap < select(4, 9, OVERSHADED); tap++) {
        let side = select(2, 3, OVERSHADED);
        let step = vec2i(tap % side, tap / side);
        if !holds_own_chart(placement, triangle, taps.first + step, taps.x[step.x] * taps.y[step.y]) { return true; }
    }
    return false;
}

// Columns: how the atlas position changes along the screen's axes, from the triangle's three
// homogeneous atlas positions.
fn atlas_jacobian(pixel: vec3u, triangle: u32) -> mat2x2f {
    let clip = clip_corners(triangle);
    let corners = atlas_corners(pixel, triangle, clip);
    let seen = corners * screen_weights(clip, screen_to_ndc(vec2f(pixel.xy) + 0.5));
    let at = seen[0].xy / seen[0].z;
    let steps = vec2f(2.0, -2.0) / vec2f(frame.size) / seen[0].z;
    return mat2x2f((seen[1].xy - at * seen[1].z) * steps.x, (seen[2].xy - at * seen[2].z) * steps.y);
}

// Relative to the pixel's own atlas position, for precision.
fn atlas_corners(pixel: vec3u, triangle: u32, clip: mat3x4f) -> mat3x3f {
    let mapping = vec4i(0, 0, box_placements[box_at(pixel, triangle)].mapping.zw);
    let ndc = screen_to_ndc(vec2f(pixel.xy) + 0.5);
    var corners: mat3x3f;
    for (var corner = 0u; corner < 3u; corner++) {
        let screen = (clip[corner].xy - ndc * clip[corner].w) * vec2f(0.5, -0.5) * vec2f(frame.size);
        corners[corner] = vec3f(point_to_atlas(mapping, screen * box_density(mapping)), clip[corner].w);
    }
    return corners;
}

// Sander's stretch is that of the inverse map, whose singular values are the reciprocals.
fn add_stretch(jacobian: mat2x2f) {
    let similar = length(vec2f(jacobian[0].x + jacobian[1].y, jacobian[0].y - jacobian[1].x)) / 2.0;
    let mirrored = length(vec2f(jacobian[0].x - jacobian[1].y, jacobian[0].y + jacobian[1].x)) / 2.0;
    let stretch = 1.0 / max(vec2f(abs(similar - mirrored), similar + mirrored), vec2f(1e-4));
    own.stretch_squares += dot(stretch, stretch) / 2.0;
    own.worst_stretch = max(own.worst_stretch, stretch.x);
}

var<private> pixel_is_missing: bool;

fn visit(pixel: vec3u, triangle: u32) {
    let given = given_at(pixel).a == 1.0;
    own.given += u32(given);
    pixel_is_missing = pixel_is_missing || (!given && is_missing(pixel, triangle));
    add_stretch(atlas_jacobian(pixel, triangle));
}

@compute @workgroup_size(64)
fn count_atlas(@builtin(workgroup_id) row: vec3u, @builtin(local_invocation_index) lane: u32) {
    for (var x = lane; x < frame.size.x; x += 64u) {
        count_coverage(vec2u(x, row.x));
        pixel_is_missing = false;
        visit_layers(vec2u(x, row.x));
        own.missing += u32(pixel_is_missing);
    }
    finish_row(row.x, lane);
}
