// Counts over a frame's pixels, outside its time. A workgroup writes one `Census`; the CPU adds them up.

import package::metrics::records::Census;

@group(0) @binding(82) var<storage, read_write> census_rows: array<Census>;

@group(0) @binding(83) var census_depths: texture_depth_2d_array;

var<private> counted: Census;
var<workgroup> lanes: array<Census, 64>;

// Rows of pixels go to workgroups, and the pixels of a row to its lanes.
fn finish_row(row: u32, lane: u32) {
    lanes[lane] = counted;
    workgroupBarrier();
    if lane != 0u { return; }
    var sum: Census;
    for (var other = 0u; other < 64u; other++) {
        let part = lanes[other];
        sum = Census(
            sum.covered + part.covered, sum.samples + part.samples, sum.missing + part.missing, sum.known + part.known,
            sum.stretch_squares + part.stretch_squares, max(sum.worst_stretch, part.worst_stretch),
        );
    }
    census_rows[row] = sum;
}

fn count_coverage(pixel: vec2u) {
    var surfaces = 0u;
    for (var layer = 0u; layer < textureNumLayers(census_depths); layer++) { surfaces += u32(textureLoad(census_depths, pixel, layer, 0) > 0.0); }
    counted.covered += min(surfaces, 1u);
    counted.samples += surfaces;
}
