// Packs each texel's filtered light into an atlas of traced light. This is not in the paper.
// Reads: the list of texels, the layout, and the samples with their filtered light and their reflections.
// Writes: that atlas and, if it is the frame's own, a picture of it.

import package::atlas::grid::{grid_to_atlas, rect_holds};
import package::atlas::layout::{box_density, box_placements};
import package::atlas::triangle_view::charted_pixel_width;
import package::atlas::visible::visible_triangles;
import package::gpu::srgb::to_srgb;
import package::gpu::work::{LIST, NOTHING, list_item};
import package::gpu_scene::lights::{daylight, shadow_texel_size};
import package::texels::claims::claimant;
import package::texels::copies::{copy_range, is_near_cut, next_cell};
import package::texels::listed::{ListedTexel, listed_texel, store_texel};
import package::texels::traced::pack_traced;
@if(CELLS) import package::tight::cells::{cell_box, chart_cells};
import package::trace::bvh::SEALED;
import package::trace::records::AccumulatedReflection;
import package::trace::samples::{
    PathMeans, SMOOTH_ROUGHNESS, SurfacePoint, UNTRACED, WIDEST_PENUMBRA, accumulated_light, accumulated_reflections, coplanarity,
    exposed_light, means_of, merge_reflections, sample_count, surface_samples, unpack_surface_point,
};
import package::trace::texel_samples::{chart_sample, sample_of};

@group(0) @binding(200) var traced_texels_out: texture_storage_2d<rgba32uint, write>;
// Its one texel is a copy of `TraceStep.opening`. No storage buffer is left for that, and as the eighth uniform it would
// corrupt lavapipe's heap: see docs/architecture.md.
@group(0) @binding(201) var stored_opening: texture_2d<u32>;
// Whether pixels read this atlas. Otherwise the shading of an atlas of colour does.
override IS_FRAMES_ATLAS: bool;

// In its own texels: the width of the edge that the shadow map's filter gives a shadow.
const SHADOW_MAP_BLUR = 2.5;
// The shadow map is used while the width of its edge misses the true penumbra's by less than the first of these, in
// texels of the atlas. At the second, the atlas's own texels do better.
const PENUMBRA_MISMATCH = vec2f(0.6, 1.4);
// Where the sun grazes a surface, at less than this cosine, the shadow map has acne and notches.
const GRAZING_SUN = 0.15;
// A neighbour counts for at most so many paths of a mirror's reflection, and for more as the surface is rougher.
const REFLECTION_SHARING = vec2f(4.0, 400.0);

// At a low rate, texels miss thin shadows and make the edges of sharp ones blocky. The shadow map has both right at the
// pixel, but knows no penumbra. This returns how far to trust it, from the distance to what casts the shadow.
fn shadow_map_share(point: SurfacePoint, means: PathMeans, texel_width: f32, density: f32) -> f32 {
    let penumbra = WIDEST_PENUMBRA * means.penumbra / max(1.0 - means.sun, 0.01);
    let mismatch = abs(penumbra - SHADOW_MAP_BLUR) * shadow_texel_size(point.position) / texel_width;
    let is_usable = textureLoad(stored_opening, vec2i(0), 0).x == SEALED && dot(point.geometric_normal, daylight.toward) > GRAZING_SUN && penumbra < 0.9 * WIDEST_PENUMBRA;
    return f32(is_usable) * (1.0 - smoothstep(PENUMBRA_MISMATCH.x, PENUMBRA_MISMATCH.y, mismatch)) * saturate(2.0 - 2.0 * density);
}

// One round of 3 by 3 taps, which fades as the reflection converges. A wider filter would blur a mirror.
fn filtered_reflection(texel: ListedTexel, index: u32, point: SurfacePoint, texel_width: f32) -> AccumulatedReflection {
    let roughness = surface_samples[index].roughness;
    if roughness >= SMOOTH_ROUGHNESS { return AccumulatedReflection(); }
    let most_paths = REFLECTION_SHARING.x + REFLECTION_SHARING.y * roughness * roughness;
    var mean = accumulated_reflections[index];
    for (var tap = 0; tap < 8; tap++) {
        let slot = tap + i32(tap >= 4);
        let step = vec2i(slot % 3, slot / 3) - 1;
        let found = chart_sample(texel.placement, visible_triangles[texel.triangle].chart, texel.in_grid + step);
        if found == NOTHING { continue; }
        let weight = coplanarity(point, found, texel_width) * select(0.5, 0.25, step.x * step.y != 0);
        mean = merge_reflections(mean, accumulated_reflections[found], weight * min(accumulated_reflections[found].paths, most_paths));
    }
    return mean;
}

// Near a cut, several boxes hold a copy of the texel.
fn store_traced(texel: ListedTexel, packed: vec4u) {
    textureStore(traced_texels_out, texel.in_atlas, packed);
    @if(CELLS) if is_near_cut(claimant(texel.claim).xy) {
        let cells = chart_cells[visible_triangles[texel.triangle].chart];
        let range = copy_range(cells, texel.placement, texel.in_grid);
        for (var cell = range.xy; cell.y <= range.w; cell = next_cell(range, cell)) {
            let placement = box_placements[cell_box(cells, cell)];
            let copy = grid_to_atlas(placement, texel.in_grid);
            if rect_holds(placement.rect, copy) { textureStore(traced_texels_out, copy, packed); }
        }
    }
}

@compute @workgroup_size(LIST)
fn store_texels(@builtin(global_invocation_id) invocation: vec3u) {
    if list_item(invocation) >= sample_count.total { return; }
    let texel = listed_texel(0u, list_item(invocation));
    let index = sample_of(texel.in_atlas);
    var light = UNTRACED;
    if index < arrayLength(&surface_samples) {
        let point = unpack_surface_point(surface_samples[index]);
        let density = clamp(box_density(texel.placement).x, 0.0625, 1.0);
        let texel_width = charted_pixel_width(point.position) / density;
        let means = means_of(accumulated_light[index]);
        light = exposed_light(means, filtered_reflection(texel, index, point, texel_width), daylight.exposure);
        light.shadow_map_share = shadow_map_share(point, means, texel_width, density);
    }
    store_traced(texel, pack_traced(light));
    if IS_FRAMES_ATLAS {
        // The picture shows the irradiance on white, through Reinhard's curve.
        let cosine = saturate(dot(unpack4x8snorm(visible_triangles[texel.triangle].normal).xyz, daylight.toward));
        let white = light.irradiance + daylight.intensity * (daylight.exposure * light.sun * cosine);
        store_texel(texel, vec4f(to_srgb(white / (1.0 + white)), 1.0));
    }
}
