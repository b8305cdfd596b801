// Gives charts labels that last from frame to frame, and finds the chart under the pointer.
//
// A chart's number changes whenever a triangle comes into view, so triangles remember their label.
// When charts merge, the larger one's label stays. When a chart splits, its largest part keeps it.
// import app/charts

struct ChartSurvey {
    // One pixel in 16.
    samples: atomic<u32>,
    triangles: atomic<u32>,
    inherited: atomic<u32>,
    last_id: atomic<u32>,
}

var<storage, read_write> chart_surveys: array<ChartSurvey>;
var<storage, read_write> triangle_labels: array<u32>;
var<storage, read_write> label_claims: array<atomic<u32>>;
var<storage, read_write> box_charts: array<vec2u>;
// The arguments that draw a quad a box, then those that run an invocation a box.
var<storage, read_write> box_launches: array<vec4u>;
var<storage, read_write> picked: Picked;

fn visit(pixel: vec3u, triangle: u32) {
    // Any of the box's triangles will do; `label_boxes` turns it into the chart.
    box_charts[box_at(pixel, triangle)].x = triangle;
    if ((pixel.x | pixel.y) & 3u) == 0u { atomicAdd(&chart_surveys[visible_triangles[triangle].chart].samples, 1u); }
}

@compute @workgroup_size(TILE, TILE)
fn survey_pixels(@builtin(global_invocation_id) pixel: vec3u) {
    visit_layers(pixel.xy);
}

@compute @workgroup_size(LIST)
fn survey_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    let id = visible_triangles[triangle].id;
    let survey = &chart_surveys[visible_triangles[triangle].chart];
    atomicAdd(&(*survey).triangles, 1u);
    atomicMax(&(*survey).inherited, triangle_labels[id]);
    atomicMax(&(*survey).last_id, id);
}

// The top byte is the logarithm of the chart's size, in eighths of an octave.
fn bid_of(chart: u32) -> u32 {
    let size = 16u * atomicLoad(&chart_surveys[chart].samples) + atomicLoad(&chart_surveys[chart].triangles);
    return (((bitcast<u32>(f32(size)) >> 20u) - 1015u) << 24u) | chart;
}

fn inherited_label(chart: u32) -> u32 {
    return atomicLoad(&chart_surveys[chart].inherited) & LABEL_MASK;
}

@compute @workgroup_size(LIST)
fn claim_labels(@builtin(global_invocation_id) invocation: vec3u) {
    let chart = list_item(invocation);
    if chart < tally.charts { atomicMax(&label_claims[inherited_label(chart)], bid_of(chart)); }
}

// A triangle that returns to view brings its old label, but no weight.
@compute @workgroup_size(LIST)
fn forget_sizes(@builtin(global_invocation_id) invocation: vec3u) {
    let id = list_item(invocation);
    if id < arrayLength(&triangle_labels) { triangle_labels[id] &= LABEL_MASK; }
}

@compute @workgroup_size(LIST)
fn label_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    let chart = visible_triangles[triangle].chart;
    var label = inherited_label(chart);
    if label == 0u || atomicLoad(&label_claims[label]) != bid_of(chart) {
        label = max(scramble(atomicLoad(&chart_surveys[chart].last_id) + (label << 12u)) & LABEL_MASK, 1u);
    }
    triangle_labels[visible_triangles[triangle].id] = (bid_of(chart) & 0xff000000u) | label;
}

@compute @workgroup_size(1)
fn launch_boxes() {
    box_launches[0] = vec4u(4u, shown_boxes(), 0u, 0u);
    box_launches[1] = list_groups(shown_boxes());
}

@compute @workgroup_size(LIST)
fn label_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let box = list_item(invocation);
    if box >= shown_boxes() { return; }
    let owner = visible_triangles[box_charts[box].x];
    box_charts[box] = vec2u(owner.chart, triangle_labels[owner.id] & LABEL_MASK);
}

fn pick_box(box: u32) {
    let chart = box_charts[box].x;
    let bounds = stored_box(screen_boxes[box]);
    let placement = box_placements[box];
    let triangles = atomicLoad(&chart_surveys[chart].triangles);
    picked = Picked(placement.rect, bounds.zw - bounds.xy, chart, triangles, u32(placement.mapping.z), box, 1u, 0u);
}

@compute @workgroup_size(1)
fn pick_in_frame() {
    let pixel = front_of(min(vec2u(look.pointer), frame.size - 1u));
    let triangle = triangle_at(pixel);
    if triangle != NOTHING { pick_box(box_at(pixel, triangle)); }
}

@compute @workgroup_size(LIST)
fn pick_in_atlas(@builtin(global_invocation_id) invocation: vec3u) {
    let box = list_item(invocation);
    if box < shown_boxes() && rect_holds(box_placements[box].rect, vec2i(floor(look.pointer))) { pick_box(box); }
}
