// What a pass that shades the atlas needs: the texels of a bin, where each lies on its triangle, and how to
// store its colour. Our materials and the library's callers both shade through this.

import package::atlas::grid::{UNIT_SCALE, atlas_to_grid, grid_to_atlas, rect_holds};
import package::atlas::layout::{box_density, box_placements, grid_to_screen};
import package::atlas::records::Placement;
import package::atlas::view::{screen_to_ndc, view};
import package::atlas::visible::{screen_weights, visible_triangles};
import package::gpu::srgb::to_srgb;
import package::gpu::work::NOTHING;
import package::texels::claims::{claim_index, claimant, texel_claims};
import package::texels::copies::{copy_range, is_near_cut, next_cell};
@if(FLAT_CHARTS) import package::texels::flat_charts::{at_least_a_pixel, grid_corners};
@if(LIGHT_ATLAS) import package::texels::light_atlas::atlas_light_out;
import package::texels::lookup::{box_at, pixel_in_grid};
import package::texels::owners::{owner_at, owner_triangle};
@if(CELLS) import package::tight::cells::{cell_box, chart_cells};

// A start and a length for each bin, then the texels.
@group(0) @binding(37) var<storage> texel_list: array<u32>;
@group(0) @binding(38) var atlas_out: texture_storage_2d<rgba8unorm, write>;

// In pixels along an axis. A texel's centre on the pixel's very edge is still beside it.
const BESIDE_PIXEL = 0.51;
// Set on a packed texel if a further one gets the same colour.
const HAS_NEXT = 0x80000000u;

struct ListedTexel {
    in_atlas: vec2i,
    in_grid: vec2i,
    placement: Placement,
    // An index into `visible_triangles`.
    triangle: u32,
    // 0 for a texel that its triangle covers.
    claim: u32,
}

fn pack_texel(texel: vec2i) -> u32 {
    return (u32(texel.y) << 16u) | u32(texel.x);
}

fn unpack_texel(packed: u32) -> vec2i {
    return vec2i(vec2u(packed & 0xffffu, packed >> 16u));
}

fn bin_length(bin: u32) -> u32 {
    return texel_list[2u * bin + 1u];
}

fn listed_coordinates(bin: u32, item: u32) -> vec2i {
    return unpack_texel(texel_list[texel_list[2u * bin] + item]);
}

fn listed_texel(bin: u32, item: u32) -> ListedTexel {
    return texel_at(listed_coordinates(bin, item));
}

fn texel_at(texel: vec2i) -> ListedTexel {
    let triangle = owner_triangle(owner_at(texel));
    let claim = texel_claims[claim_index(texel)];
    let placement = box_placements[box_at(claimant(claim), triangle)];
    return ListedTexel(texel, atlas_to_grid(placement, texel), placement, triangle, claim);
}

// Columns: barycentrics, and their change from texel to texel along each axis. A sample may lie a
// little outside its triangle, but not so far that its attributes lose their meaning.
fn barycentrics(weights: mat3x3f, steps: vec2f) -> mat3x3f {
    let inside = max(weights[0], vec3f(0.0));
    let outside = inside - weights[0];
    let allowed = saturate(0.5 * dot(inside, vec3f(1.0)) / max(dot(outside, vec3f(1.0)), 1e-37));
    let limited = inside - outside * allowed;
    let total = dot(limited, vec3f(1.0));
    if !(total > 1e-37) { return mat3x3f(vec3f(1.0 / 3.0), vec3f(-1.0, 1.0, 0.0), vec3f(-1.0, 0.0, 1.0)); }
    let at = limited / total;
    let dx = (weights[1] - at * dot(weights[1], vec3f(1.0))) * (steps.x / total);
    return mat3x3f(at, dx, (weights[2] - at * dot(weights[2], vec3f(1.0))) * (steps.y / total));
}

// The texel's `barycentrics` on its triangle, whose corners are at `clip`.
@if(!FLAT_CHARTS)
fn texel_weights(texel: ListedTexel, clip: mat3x4f) -> mat3x3f {
    // A centre that is not beside its claimant lies off the visible surface: shade what the pixel sees.
    var screen = grid_to_screen(texel.placement, texel.in_grid);
    let seen = vec2f(claimant(texel.claim).xy) + 0.5;
    if texel.claim != 0u && any(abs(screen - seen) > vec2f(BESIDE_PIXEL)) { screen = seen; }
    let steps = vec2f(2.0, -2.0) / vec2f(view.size) * mip_footprint(box_density(texel.placement));
    return barycentrics(screen_weights(clip, screen_to_ndc(screen)), steps);
}

// A claimed texel lies off its triangle, or on one with holes: it shows what its claimant sees.
@if(FLAT_CHARTS)
fn texel_weights(texel: ListedTexel, clip: mat3x4f) -> mat3x3f {
    var point = vec2f(texel.in_grid) + 0.5;
    if texel.claim != 0u { point = vec2f(pixel_in_grid(texel.placement, claimant(texel.claim))) / f32(2u * UNIT_SCALE); }
    return at_least_a_pixel(barycentrics(screen_weights(grid_corners(texel.triangle, clip), point), vec2f(view.mip_scale)), clip);
}

// The width in pixels over which textures are filtered, at this many samples a pixel. The bias never
// takes it below forward rendering's, so the full rate stays equal to that.
fn mip_footprint(rate: vec2f) -> vec2f {
    return max(view.mip_scale / rate, min(1.0 / rate, vec2f(view.finest_footprint)));
}

// What is stored for a texel.
struct Shaded {
    color: vec4f,
    @if(LIGHT_ATLAS) light: vec2u,
}

// Withdraws the texel's claim, and returns the places that its colour goes to. A shader that calls this before it shades
// holds that one number meanwhile, and not the texel's box.
@if(!CELLS)
fn take_places(texel: ListedTexel) -> u32 {
    if texel.claim != 0u { texel_claims[claim_index(texel.in_atlas)] = 0u; }
    return pack_texel(texel.in_atlas);
}

// Near a cut, several boxes hold a copy. The places form a linked list, whose links lie where their claims did.
@if(CELLS)
fn take_places(texel: ListedTexel) -> u32 {
    if !is_near_cut(claimant(texel.claim).xy) {
        texel_claims[claim_index(texel.in_atlas)] = 0u;
        return pack_texel(texel.in_atlas);
    }
    let cells = chart_cells[visible_triangles[texel.triangle].chart];
    let range = copy_range(cells, texel.placement, texel.in_grid);
    var places = NOTHING;
    var cell = range.xy;
    loop {
        let placement = box_placements[cell_box(cells, cell)];
        let copy = grid_to_atlas(placement, texel.in_grid);
        if rect_holds(placement.rect, copy) {
            texel_claims[claim_index(copy)] = ~places;
            places = pack_texel(copy) | select(HAS_NEXT, 0u, places == NOTHING);
        }
        continuing {
            cell = next_cell(range, cell);
            break if cell.y > range.w;
        }
    }
    return places;
}

fn store_shaded(places: u32, shaded: Shaded) {
    var place = places;
    loop {
        let texel = unpack_texel(place & ~HAS_NEXT);
        textureStore(atlas_out, texel, shaded.color);
        @if(LIGHT_ATLAS) textureStore(atlas_light_out, texel, vec4u(shaded.light, 0u, 0u));
        @if(!CELLS) { break; }
        @if(CELLS) {
            if (place & HAS_NEXT) == 0u { break; }
            place = ~texel_claims[claim_index(texel)];
            texel_claims[claim_index(texel)] = 0u;
        }
    }
}

fn shaded_color(color: vec4f) -> Shaded {
    var shaded: Shaded;
    shaded.color = color;
    return shaded;
}

// `light` is packed. The picture shows its `irradiance`, through Reinhard's curve.
fn shaded_light(light: vec2u, irradiance: vec3f) -> Shaded {
    let white = max(irradiance, vec3f(0.0));
    var shaded = shaded_color(vec4f(to_srgb(white / (1.0 + white)), 1.0));
    @if(LIGHT_ATLAS) { shaded.light = light; }
    return shaded;
}

fn store_texel(texel: ListedTexel, color: vec4f) {
    store_shaded(take_places(texel), shaded_color(color));
}
