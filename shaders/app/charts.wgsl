// What the survey leaves for the views of charts and boxes.
// import app/look
// import atlas/layout

const LABEL_MASK = 0x3ffffu;

// By triangle ID: its chart's label, and in the top byte how large that chart was in the last frame.
var<storage> triangle_labels: array<u32>;
// By box: its chart and that chart's label.
var<storage> box_charts: array<vec2u>;
var<uniform> picked: Picked;

fn is_picked(chart: u32) -> bool {
    return picked.found != 0u && picked.chart == chart;
}

// The layer nearest to the eye that has a surface.
fn front_of(pixel: vec2u) -> vec3u {
    return vec3u(pixel, u32(LAYERS > 1u && id_at(vec3u(pixel, min(1u, LAYERS - 1u))) != 0u));
}

fn shown_boxes() -> u32 {
    return select(box_count(), LAYERS, tally.whole_screen != 0u);
}
