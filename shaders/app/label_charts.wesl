// Gives charts labels that last from frame to frame, and finds the chart under the pointer.
// Reads: the frame's charts and boxes, and the labels of the last frame.
// Writes: what `labels.wesl` declares.
//
// A chart's number changes whenever a triangle comes into view, so triangles remember their label.
// When charts merge, the larger one's label stays. When a chart splits, its largest part keeps it.

import package::app::badge::MOST_BADGES;
import package::app::canvas::{EYES_VIEW, canvas};
import package::app::labels::{LABEL_COUNT, LABEL_MASK, front_of, shown_boxes};
import package::app::records::Picked;
import package::atlas::bounds::box_bounds;
import package::atlas::grid::rect_holds;
@if(KEY_VIEWS) import package::atlas::key_views::{key_view_of, key_views};
import package::atlas::layout::box_placements;
import package::atlas::pixels::layers_and_samples;
import package::atlas::view::view;
import package::atlas::visible::{triangle_at, visible_count, visible_triangles};
import package::gpu::random::hash_u32;
import package::gpu::records::Count;
import package::gpu::work::{LIST, NOTHING, TILE, list_groups, list_item};
import package::texels::lookup::box_at;

struct ChartSize {
    // One pixel in 16.
    samples: atomic<u32>,
    triangles: atomic<u32>,
    inherited: atomic<u32>,
    last_id: atomic<u32>,
}

@group(0) @binding(200) var<storage, read_write> chart_sizes: array<ChartSize>;
@group(0) @binding(201) var<storage, read_write> triangle_labels_out: array<u32>;
@group(0) @binding(202) var<storage, read_write> label_claims: array<atomic<u32>>;
// For each box, the last of the visible triangles in it.
@group(0) @binding(203) var<storage, read_write> box_triangles: array<atomic<u32>>;
@group(0) @binding(204) var<storage, read_write> box_charts_out: array<vec2u>;
// The arguments that draw a quad a box, those that run an invocation a box, and those that draw their numbers.
@group(0) @binding(205) var<storage, read_write> box_launches: array<vec4u>;
@group(0) @binding(206) var<storage, read_write> picked_out: Picked;
@group(0) @binding(207) var<uniform> chart_count: Count;

@compute @workgroup_size(TILE, TILE)
fn measure_by_pixels(@builtin(global_invocation_id) coordinates: vec3u) {
    if any(coordinates.xy >= view.size) { return; }
    for (var pixel = coordinates; pixel.z < layers_and_samples(); pixel.z++) {
        let triangle = triangle_at(pixel);
        if triangle == NOTHING { continue; }
        let box = box_at(pixel, triangle);
        if triangle > atomicLoad(&box_triangles[box]) { atomicMax(&box_triangles[box], triangle); }
        if ((pixel.x | pixel.y) & 3u) == 0u { atomicAdd(&chart_sizes[visible_triangles[triangle].chart].samples, 1u); }
    }
}

@compute @workgroup_size(LIST)
fn measure_by_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total { return; }
    let id = visible_triangles[triangle].id;
    let measured = &chart_sizes[visible_triangles[triangle].chart];
    atomicAdd(&(*measured).triangles, 1u);
    atomicMax(&(*measured).inherited, triangle_labels_out[id]);
    atomicMax(&(*measured).last_id, id);
}

// The top byte is the logarithm of the chart's size, in eighths of an octave.
fn bid_of(chart: u32) -> u32 {
    let size = 16u * atomicLoad(&chart_sizes[chart].samples) + atomicLoad(&chart_sizes[chart].triangles);
    return (((bitcast<u32>(f32(size)) >> 20u) - 1015u) << 24u) | chart;
}

fn inherited_label(chart: u32) -> u32 {
    return atomicLoad(&chart_sizes[chart].inherited) & LABEL_MASK;
}

@compute @workgroup_size(LIST)
fn claim_labels(@builtin(global_invocation_id) invocation: vec3u) {
    let chart = list_item(invocation);
    if chart < chart_count.total { atomicMax(&label_claims[inherited_label(chart)], bid_of(chart)); }
}

// A triangle that returns to view brings its old label, but no weight.
@compute @workgroup_size(LIST)
fn forget_sizes(@builtin(global_invocation_id) invocation: vec3u) {
    let id = list_item(invocation);
    if id < arrayLength(&triangle_labels_out) { triangle_labels_out[id] &= LABEL_MASK; }
}

@compute @workgroup_size(LIST)
fn label_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total { return; }
    let chart = visible_triangles[triangle].chart;
    var label = inherited_label(chart);
    if label == 0u || atomicLoad(&label_claims[label]) != bid_of(chart) {
        label = max(hash_u32(atomicLoad(&chart_sizes[chart].last_id) + (label << 12u)) & LABEL_MASK, 1u);
    }
    triangle_labels_out[visible_triangles[triangle].id] = (bid_of(chart) & 0xff000000u) | label;
}

@compute @workgroup_size(1)
fn launch_boxes() {
    box_launches[0] = vec4u(4u, shown_boxes(), 0u, 0u);
    box_launches[1] = list_groups(shown_boxes());
    box_launches[2] = vec4u(4u, select(0u, shown_boxes(), shown_boxes() <= MOST_BADGES), 0u, 0u);
}

@compute @workgroup_size(LIST)
fn label_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let box = list_item(invocation);
    if box >= shown_boxes() { return; }
    let owner = visible_triangles[atomicLoad(&box_triangles[box])];
    var label = triangle_labels_out[owner.id] & LABEL_MASK;
    @if(KEY_VIEWS) { label += select(0u, LABEL_COUNT * key_views[key_view_of(owner.id)].eye_index, canvas.view == EYES_VIEW); }
    box_charts_out[box] = vec2u(owner.chart, label);
}

fn pick_box(box: u32) {
    let chart = box_charts_out[box].x;
    let bounds = box_bounds(box);
    let placement = box_placements[box];
    let triangles = atomicLoad(&chart_sizes[chart].triangles);
    picked_out = Picked(placement.rect, bounds.zw - bounds.xy, chart, triangles, placement.turned, box, 1u, 0u);
}

@compute @workgroup_size(1)
fn pick_in_frame() {
    let pixel = front_of(min(vec2u(canvas.pointer), view.size - 1u));
    let triangle = triangle_at(pixel);
    if triangle != NOTHING { pick_box(box_at(pixel, triangle)); }
}

@compute @workgroup_size(LIST)
fn pick_in_atlas(@builtin(global_invocation_id) invocation: vec3u) {
    let box = list_item(invocation);
    if box < shown_boxes() && rect_holds(box_placements[box].rect, vec2i(floor(canvas.pointer))) { pick_box(box); }
}
