// One pass of an edge-avoiding à-trous filter (Dammertz et al. 2010), within each chart and, where that ends, across
// the screen. It has the weights of SVGF (Schied et al. 2017): two texels mix only if they lie in one plane, and only
// while their difference could be noise, so the filter fades as the light converges. This is not in the paper.
// Reads: the list of texels, the layout, and the samples with their light so far.
// Writes: their light after this round.

import package::atlas::layout::box_density;
import package::atlas::triangle_view::charted_pixel_width;
import package::atlas::visible::visible_triangles;
import package::gpu::vectors::largest_of;
import package::gpu::work::{LIST, NOTHING, list_item};
import package::texels::incident_light::luminance;
import package::texels::listed::{ListedTexel, listed_texel};
import package::trace::records::AccumulatedLight;
import package::trace::samples::{
    PathMeans, SurfacePoint, accumulated_light, add_means, coplanarity, means_of, sample_count, scale_means, surface_samples, to_accumulated, unpack_surface_point,
};
import package::trace::texel_samples::{chart_sample, sample_of};

// In texels.
@group(0) @binding(200) var<uniform> tap_spacing: u32;
@group(0) @binding(201) var<storage, read_write> denoised_light: array<AccumulatedLight>;
// What `grid_samples.wesl` has written. It is one texel of 0 where the charts share no grid.
@group(0) @binding(202) var grid_samples: texture_2d<u32>;

override IS_FOR_BAKE: bool;

// In standard errors: a difference of this size counts for 1/e. A bake enlarges its light, so that noise becomes
// blotches, which show more than a little blur does.
const NOISE_TOLERANCE = 1.4;
const BAKE_NOISE_TOLERANCE = 2.8;
// At this many paths, a tap without a partner on the opposite side counts for half.
const LOPSIDED_PATHS = 10.0;

// Estimates the variance of one path's brightest channel. After a single path, its square is the only estimate there
// is.
fn variance_of(own: AccumulatedLight) -> f32 {
    let mean = largest_of(own.irradiance);
    return max(own.second_moment - mean * mean * saturate(1.0 - 1.0 / max(own.paths, 1.0)), 0.0);
}

// This edge-stopping weight falls from 1 to 0 as a difference outgrows its standard error.
fn could_be_noise(difference: vec3f, variance: f32) -> f32 {
    let largest = largest_of(abs(difference));
    let tolerance = select(NOISE_TOLERANCE, BAKE_NOISE_TOLERANCE, IS_FOR_BAKE);
    return exp(-largest * largest / (tolerance * tolerance * variance + 1e-30));
}

struct FilterTap {
    light: AccumulatedLight,
    // This is 0 where there is no such texel.
    coplanarity: f32,
    // This is the variance of its difference from the middle texel.
    variance: f32,
}

// A small chart has few texels to average, and often lies in the plane of its neighbours on the screen.
fn tap_sample(texel: ListedTexel, chart: u32, grid_texel: vec2i) -> u32 {
    let own = chart_sample(texel.placement, chart, grid_texel);
    if own != NOTHING || any(vec2u(grid_texel) >= textureDimensions(grid_samples)) { return own; }
    let shown = textureLoad(grid_samples, grid_texel, 0).x - 1u;
    return select(NOTHING, shown, shown < arrayLength(&surface_samples));
}

fn filter_tap(texel: ListedTexel, chart: u32, step: vec2i, point: SurfacePoint, own: AccumulatedLight, tolerance: f32) -> FilterTap {
    let found = tap_sample(texel, chart, texel.in_grid + step * i32(tap_spacing));
    if found == NOTHING { return FilterTap(); }
    let other = accumulated_light[found];
    let variance = max(variance_of(own), variance_of(other)) * (1.0 / max(own.paths, 1e-3) + 1.0 / max(other.paths, 1e-3));
    return FilterTap(other, coplanarity(point, found, tolerance), variance);
}

// Returns how many paths each of two opposite taps counts for. Equal counts leave a gradient as it is, also at a chart's
// border. A texel that has few paths of its own takes what it can get, from either side.
fn tap_paths(own: AccumulatedLight, ahead: FilterTap, behind: FilterTap) -> vec2f {
    let differences = mat2x3f(ahead.light.irradiance - own.irradiance, behind.light.irradiance - own.irradiance);
    let available = vec2f(ahead.coplanarity * ahead.light.paths, behind.coplanarity * behind.light.paths);
    let alone = available * vec2f(could_be_noise(differences[0], ahead.variance), could_be_noise(differences[1], behind.variance));
    let paired = min(available.x, available.y) * could_be_noise(differences * vec2f(1.0), ahead.variance + behind.variance);
    return paired + max(alone - paired, vec2f(0.0)) / (1.0 + own.paths / LOPSIDED_PATHS);
}

// The direction is a mean by luminance, so it is summed that way.
fn weighted_means(light: AccumulatedLight, paths: f32) -> PathMeans {
    var means = scale_means(means_of(light), paths);
    means.direction *= luminance(light.irradiance);
    return means;
}

@compute @workgroup_size(LIST)
fn denoise_light(@builtin(global_invocation_id) invocation: vec3u) {
    if list_item(invocation) >= sample_count.total { return; }
    let texel = listed_texel(0u, list_item(invocation));
    let index = sample_of(texel.in_atlas);
    if index >= arrayLength(&denoised_light) { return; }
    let chart = visible_triangles[texel.triangle].chart;
    let point = unpack_surface_point(surface_samples[index]);
    let own = accumulated_light[index];
    let tolerance = f32(tap_spacing) * charted_pixel_width(point.position) / clamp(box_density(texel.placement).x, 0.125, 1.0);

    // Each tap counts for its paths, so a texel that has just come into view takes its settled neighbours' light.
    var sums = weighted_means(own, own.paths);
    var total = own.paths;
    var squared_weights = own.paths;
    for (var pair = 0; pair < 4; pair++) {
        let step = vec2i(pair % 3, pair / 3) - 1;
        let ahead = filter_tap(texel, chart, step, point, own, tolerance);
        let behind = filter_tap(texel, chart, -step, point, own, tolerance);
        let paths = tap_paths(own, ahead, behind) * select(0.85, 0.6, step.x * step.y != 0);
        sums = add_means(sums, add_means(weighted_means(ahead.light, paths.x), weighted_means(behind.light, paths.y)));
        total += paths.x + paths.y;
        squared_weights += dot(paths, paths / max(vec2f(ahead.light.paths, behind.light.paths), vec2f(1e-20)));
    }
    var means = scale_means(sums, 1.0 / max(total, 1e-20));
    means.direction = sums.direction / max(luminance(sums.irradiance), 1e-30);
    // The sun's shadow is sharp and has little noise, so it is left as it is.
    if own.paths > 0.0 {
        means.sun = means_of(own).sun;
        means.penumbra = means_of(own).penumbra;
    }
    // The count is the effective sample size: so many unweighted paths would leave the same noise.
    denoised_light[index] = to_accumulated(means, total * total / max(squared_weights, 1e-30));
}
