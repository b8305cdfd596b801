// Stage 6 (paper, section 3): draws the visible triangles into their boxes, with depth, since a chart can
// overlap itself. Triangles with holes are left to the claims, which know where the holes are.
// Reads: the visible triangles, their boxes and the layout.
// Writes: the texels' owners.

import package::atlas::blinn::{crosses_near_plane, screen_box};
import package::atlas::bounds::box_bounds;
import package::atlas::geometry::HAS_HOLES;
import package::atlas::grid::point_to_atlas;
import package::atlas::layout::{box_placements, screen_to_atlas};
import package::atlas::shape::atlas_shape;
import package::atlas::view::{ndc_to_screen, screen_to_ndc};
import package::atlas::visible::{clip_corners, screen_weights, visible_triangles};
@if(FLAT_CHARTS) import package::texels::flat_charts::flat_corner;

struct InAtlas {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) id: u32,
    // Negative outside the triangle.
    @location(1) weights: vec3f,
}

// WebGPU has no clip planes by default. A triangle that leaves its box is drawn as the rectangle of
// what stays inside, and cut out per fragment. Others use three of their six vertices.
@if(!FLAT_CHARTS) @vertex
fn atlas_vertex(@builtin(vertex_index) index: u32) -> InAtlas {
    let triangle = index / 6u;
    let corner = index % 6u;
    let chart = visible_triangles[triangle].chart;
    let clip = clip_corners(triangle);
    let rows = transpose(clip);
    let chart_bounds = box_bounds(chart);
    let own_box = screen_box(clip);
    let on_screen = all(max(abs(rows[0]), abs(rows[1])) <= rows[3]) && !crosses_near_plane(clip);

    var screen: vec2f;
    var depth: f32;
    var weights = vec3f(1.0);
    if on_screen && all(own_box.xy >= chart_bounds.xy) && all(own_box.zw <= chart_bounds.zw) {
        let point = clip[select(corner, 0u, corner >= 3u)];
        screen = ndc_to_screen(point.xy / point.w);
        depth = point.z / point.w;
    } else {
        let far_side = ((vec2u(0x1au, 0x34u) >> vec2u(corner)) & vec2u(1u)) != vec2u(0u);
        screen = vec2f(clamp(select(own_box.xy, own_box.zw, far_side), chart_bounds.xy, chart_bounds.zw));
        let unnormalized = screen_weights(clip, screen_to_ndc(screen))[0];
        weights = unnormalized / max(dot(unnormalized, rows[3]), 1e-30) * dot(abs(rows[3]), vec3f(1.0));
        depth = dot(unnormalized, rows[2]) / max(dot(unnormalized, rows[3]), 1e-30);
    }
    return in_atlas(triangle, screen_to_atlas(box_placements[chart], screen), depth, weights);
}

// A flat chart's whole triangle is drawn, on the screen or not.
@if(FLAT_CHARTS) @vertex
fn atlas_vertex(@builtin(vertex_index) index: u32) -> InAtlas {
    let triangle = index / 6u;
    let point = flat_corner(triangle, select(index % 6u, 0u, index % 6u >= 3u));
    return in_atlas(triangle, point_to_atlas(box_placements[visible_triangles[triangle].chart], point), 0.5, vec3f(1.0));
}

fn in_atlas(triangle: u32, position: vec2f, depth: f32, weights: vec3f) -> InAtlas {
    let ndc = position / f32(atlas_shape.size.x) * 2.0 - 1.0;
    let skipped = (visible_triangles[triangle].flags & HAS_HOLES) != 0u;
    return InAtlas(select(vec4f(ndc.x, -ndc.y, depth, 1.0), vec4f(2.0, 2.0, 2.0, 1.0), skipped), triangle + 1u, weights);
}

@fragment
fn atlas_fragment(fragment: InAtlas) -> @location(0) u32 {
    if any(fragment.weights < vec3f(0.0)) { discard; }
    return fragment.id;
}
