// What `label_charts.wesl` leaves for the views of charts and boxes.

import package::app::records::Picked;
import package::atlas::bounds::valid_boxes;
import package::atlas::layout::packing;
import package::atlas::pixels::{LAYERS, id_at, layers_and_samples};

const LABEL_COUNT = 262144u;
const LABEL_MASK = LABEL_COUNT - 1u;

// By triangle ID: its chart's label, and in the top byte how large that chart was in the last frame.
@group(0) @binding(87) var<storage> triangle_labels: array<u32>;
// By box: its chart, and that chart's label. In the view of eyes, LABEL_COUNT times its key view's eye is added.
@group(0) @binding(88) var<storage> box_charts: array<vec2u>;
@group(0) @binding(89) var<storage> picked: Picked;

fn is_picked(chart: u32) -> bool {
    return picked.found != 0u && picked.chart == chart;
}

// The layer nearest to the eye that has a surface.
fn front_of(pixel: vec2u) -> vec3u {
    return vec3u(pixel, u32(LAYERS > 1u && id_at(vec3u(pixel, min(1u, LAYERS - 1u))) != 0u));
}

fn shown_boxes() -> u32 {
    return select(valid_boxes(), layers_and_samples(), packing.whole_screen != 0u);
}
