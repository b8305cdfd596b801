// Finds the key view that holds a surface, and its entry in the k-buffer. The view and the visibility buffer that a
// pass imports with this are the k-buffer's. Not in the paper; see docs/headbox.md.

import package::atlas::geometry::triangle_number;
import package::atlas::key_views::{MOST_KEY_VIEWS, ids_in_a_view, key_views};
import package::atlas::pixels::{LAYERS, pixel_ids};
import package::atlas::view::ndc_to_screen;
import package::multiview::surface_key::{ANY_KIND, KINDS, SOLID_KIND, SoughtSurface, depth_gap, depth_key, key_normal};

const EVERY_VIEW = MOST_KEY_VIEWS;

// A view's detail is its pixels on a surface, as a share of those that the seeking eye has there. With this much the
// search ends, and a key view adds nothing. With less than the least, the view does not hold the surface at all.
const ENOUGH_DETAIL = 0.4;
const LEAST_DETAIL = 0.04;
// In pixels' widths: how far an entry may lie from the sought surface's plane. Its own pixels lie up to 1.4 away.
const PLANE_TOLERANCE = 2.0;
// Normals that differ by more than 60° meet in a crease.
const COS_SAME_SURFACE = 0.5;

struct FoundSurface {
    // This is 0 if nothing was found.
    id: u32,
    // The entry, and the sought point beside it.
    pixel: vec3u,
    screen: vec2f,
    detail: f32,
}

// This is the solid angle of a unit of the surface's area. It is negative from behind.
fn solid_angle(surface: SoughtSurface, eye: vec3f) -> f32 {
    let to_eye = eye - surface.position;
    let distance2 = dot(to_eye, to_eye);
    return dot(surface.normal, to_eye) * inverseSqrt(distance2) / distance2;
}

fn is_alike(surface: SoughtSurface, key: u32) -> bool {
    return (surface.kind == ANY_KIND || surface.kind == key % KINDS) && dot(surface.normal, key_normal(key)) > COS_SAME_SURFACE;
}

// Searches the 2 by 2 pixels around `screen`, the nearest first: along a silhouette, the nearest may show what is behind.
// A decal lies too close to its wall for depths to tell the two apart, so the surface's own triangle is preferred.
fn search_pixels(surface: SoughtSurface, index: u32, screen: vec2f, depth: f32, blended: bool) -> FoundSurface {
    let first_id = index * ids_in_a_view();
    let own_key = depth_key(depth);
    let largest_gap = PLANE_TOLERANCE * depth * key_views[index].pixel_angle / dot(surface.normal, key_views[index].eye - surface.position);
    let toward = select(vec2f(-1.0), vec2f(1.0), fract(screen) >= vec2f(0.5));
    let last = vec2f(textureDimensions(pixel_ids) - 1u);
    var found: FoundSurface;
    var tap = 0u;
    var layer = 0u;
    var is_done = false;
    // One loop walks both the pixels and their layers. Neighbouring invocations run in step, so with two loops each pixel would take as
    // long as the deepest list among them.
    loop {
        let pixel = vec2u(clamp(screen + toward * vec2f(vec2u(tap & 1u, tap >> 1u)), vec2f(0.0), last));
        let entry = textureLoad(pixel_ids, pixel, layer, 0).xy;
        let id = entry.x - first_id;
        let matches = id - 1u < ids_in_a_view() && depth_gap(entry.y, own_key) <= largest_gap && is_alike(surface, entry.y);
        let is_final = matches && (surface.kind == ANY_KIND || select(id - 1u, triangle_number(id), blended) == surface.triangle);
        if is_final || (matches && found.id == 0u) { found = FoundSurface(entry.x, vec3u(pixel, layer), screen, 0.0); }
        // A pixel's entries are in the order of their views.
        let goes_deeper = entry.x - 1u < first_id + ids_in_a_view() && layer + 1u < LAYERS;
        layer = select(0u, layer + 1u, goes_deeper);
        tap += u32(!goes_deeper);
        is_done = is_final || tap == 4u;
        continuing { break if is_done; }
    }
    return found;
}

// Returns the first of the views before `end` that has enough detail, or else the one with the most.
fn find_surface(surface: SoughtSurface, end: u32, blended: bool) -> FoundSurface {
    let own_angle = max(abs(solid_angle(surface, surface.eye)), 1e-37);
    var best: FoundSurface;
    best.detail = LEAST_DETAIL;
    var index = 0u;
    var is_done = false;
    loop {
        let rect = key_views[index].rect;
        let clip = key_views[index].view_projection * vec4f(surface.position, 1.0);
        let screen = ndc_to_screen(clip.xy / clip.w);
        let detail = solid_angle(surface, key_views[index].eye) / own_angle;
        if index < end && clip.w > 0.0 && all(screen >= rect.xy) && all(screen < rect.zw) && detail > best.detail {
            let found = search_pixels(surface, index, screen, clip.w, blended);
            if found.id != 0u { best = FoundSurface(found.id, found.pixel, screen, detail); }
        }
        index++;
        is_done = best.detail >= ENOUGH_DETAIL || index >= end || rect.z == 0.0;
        continuing { break if is_done; }
    }
    return best;
}

// For a surface that no view holds: returns the entry that lies nearest to it, among those at its place in each view.
fn find_nearest(surface: SoughtSurface) -> FoundSurface {
    // An entry of another kind, or across a crease, counts as this many times as far.
    const UNLIKE = 16.0;
    var best: FoundSurface;
    var least = 1e30;
    for (var index = 0u; key_views[index].rect.z > 0.0; index++) {
        let rect = key_views[index].rect;
        let clip = key_views[index].view_projection * vec4f(surface.position, 1.0);
        if clip.w <= 0.0 { continue; }
        let projected = ndc_to_screen(clip.xy / clip.w);
        let screen = clamp(projected, rect.xy + 0.5, rect.zw - 0.5);
        for (var layer = 0u; layer < LAYERS; layer++) {
            let entry = textureLoad(pixel_ids, vec2u(screen), layer, 0).xy;
            if entry.x == 0u { break; }
            let gap = depth_gap(entry.y, depth_key(clip.w)) + (1.0 + distance(projected, screen)) * key_views[index].pixel_angle;
            let weighted = gap * select(UNLIKE, 1.0, is_alike(surface, entry.y));
            let has_same_blending = (surface.kind == SOLID_KIND) == (entry.y % KINDS == SOLID_KIND);
            if weighted < least && has_same_blending {
                least = weighted;
                best = FoundSurface(entry.x, vec3u(vec2u(screen), layer), screen, 0.0);
            }
        }
    }
    return best;
}

// As `find_surface`, but where no view holds the surface this takes the nearest one, with a detail of 0.
fn find_or_fill(surface: SoughtSurface, blended: bool) -> FoundSurface {
    let found = find_surface(surface, EVERY_VIEW, blended);
    if found.id != 0u { return found; }
    return find_nearest(surface);
}
