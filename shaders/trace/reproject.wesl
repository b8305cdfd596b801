// Temporal reprojection: starts each new sample from the light that the last frame had accumulated there. All that this
// imports is the last frame's; this frame's resources begin with `current_`. This is not in the paper.
// Reads: this frame's samples, and the last frame's visibility, layout and samples.
// Writes: this frame's running means.

import package::atlas::layout::box_density;
import package::atlas::pixels::LAYERS;
import package::atlas::triangle_view::charted_pixel_width;
import package::atlas::view::view;
import package::atlas::visible::visible_index;
import package::gpu::records::Count;
import package::gpu::work::{LIST, NOTHING, list_item};
@if(KEY_VIEWS) import package::multiview::search::{EVERY_VIEW, find_surface};
@if(KEY_VIEWS) import package::multiview::surface_key::{ANY_KIND, SoughtSurface};
import package::texels::earlier_layout::{earlier_pixel, earlier_tap, project_earlier, taps_at_pixel};
import package::trace::records::{AccumulatedLight, AccumulatedReflection, SurfaceSample};
import package::trace::samples::{
    PathMeans, SMOOTH_ROUGHNESS, SurfacePoint, accumulated_light, accumulated_reflections, add_means, coplanarity, means_of,
    merge_reflections, scale_means, to_accumulated, unpack_surface_point,
};
import package::trace::texel_samples::chart_sample;

@group(0) @binding(200) var<storage> current_samples: array<SurfaceSample>;
@group(0) @binding(201) var<storage, read_write> reprojected_light_out: array<AccumulatedLight>;
@group(0) @binding(203) var<storage, read_write> reprojected_reflections_out: array<AccumulatedReflection>;
@group(0) @binding(8) var<uniform> current_count: Count;
// In paths.
@group(0) @binding(202) var<uniform> history_limit: f32;

// Below this share of the taps' weight, what was found counts for fewer paths.
const FULLY_FOUND = 0.25;

// The last frame's samples around a point, and how much each counts.
struct HistoryTaps {
    indices: vec4u,
    weights: vec4f,
}

// Only texels on the point's own surface count, so a disoccluded point finds no history.
fn taps_in_layer(point: SurfacePoint, pixel: vec3u, triangle: u32) -> HistoryTaps {
    let taps = taps_at_pixel(pixel, triangle);
    let texel_width = charted_pixel_width(point.position) / clamp(box_density(taps.placement).x, 0.125, 1.0);
    var found: HistoryTaps;
    for (var corner = 0; corner < 4; corner++) {
        let tap = earlier_tap(taps, corner);
        // Several boxes may hold a copy of the texel, but only its home box has the sample.
        let index = chart_sample(taps.placement, taps.chart, tap.in_grid);
        if index == NOTHING { continue; }
        // Direct3D's FXC cannot store into a vector at an index that varies.
        let is_corner = vec4i(0, 1, 2, 3) == vec4i(corner);
        found.indices = select(found.indices, vec4u(index), is_corner);
        found.weights = select(found.weights, vec4f(tap.weight * coplanarity(point, index, texel_width)), is_corner);
    }
    return found;
}

// Returns the taps of the key view that holds the point.
@if(KEY_VIEWS)
fn history_taps(point: SurfacePoint) -> HistoryTaps {
    let found = find_surface(SoughtSurface(point.position, point.geometric_normal, view.eye.xyz, ANY_KIND, 0u), EVERY_VIEW, false);
    if found.id == 0u { return HistoryTaps(); }
    return taps_in_layer(point, found.pixel, visible_index(found.id));
}

// Returns the taps of the layer that knows the point best.
@if(!KEY_VIEWS)
fn history_taps(point: SurfacePoint) -> HistoryTaps {
    var best: HistoryTaps;
    let projection = project_earlier(point.position);
    if !all(abs(projection.clip.xy) < projection.clip.ww) { return best; }
    for (var layer = 0u; layer < LAYERS; layer++) {
        let earlier = earlier_pixel(projection.screen, layer);
        if earlier.triangle == NOTHING { continue; }
        let found = taps_in_layer(point, earlier.pixel, earlier.triangle);
        if dot(found.weights - best.weights, vec4f(1.0)) > 0.0 { best = found; }
    }
    return best;
}

fn is_current(index: u32) -> bool {
    return index < min(current_count.total, arrayLength(&current_samples));
}

@compute @workgroup_size(LIST)
fn reproject_light(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if !is_current(index) { return; }
    let taps = history_taps(unpack_surface_point(current_samples[index]));
    var sums = PathMeans();
    var total = 0.0;
    var paths = 0.0;
    for (var corner = 0; corner < 4; corner++) {
        let kept = accumulated_light[taps.indices[corner]];
        let weight = taps.weights[corner] * f32(kept.paths > 0.0);
        sums = add_means(sums, scale_means(means_of(kept), weight));
        paths += min(kept.paths, history_limit) * weight;
        total += weight;
    }
    reprojected_light_out[index] = to_accumulated(scale_means(sums, 1.0 / max(total, 1e-20)), paths / max(total, FULLY_FOUND));
}

// This is a pass of its own, as one pass cannot bind the buffers of both.
@compute @workgroup_size(LIST)
fn reproject_reflections(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if !is_current(index) || current_samples[index].roughness >= SMOOTH_ROUGHNESS { return; }
    let taps = history_taps(unpack_surface_point(current_samples[index]));
    var mean: AccumulatedReflection;
    for (var corner = 0; corner < 4; corner++) {
        let kept = accumulated_reflections[taps.indices[corner]];
        mean = merge_reflections(mean, kept, taps.weights[corner] * min(kept.paths, history_limit));
    }
    reprojected_reflections_out[index] = mean;
}
