// Drawn over the frame: its triangles, its charts, its texels or its foldovers, and the chart that is pointed at.
// Reads: the frame, its visibility buffer, its layout and the labels.
// Writes: the frame's canvas.

import package::app::canvas::{
    AMBER, ATLAS_PANE, CHARTS_VIEW, FOLDS_VIEW, TEXELS_VIEW, TRIANGLES_VIEW, canvas, checkered, dyed, ink, magnified, over,
};
import package::app::labels::{LABEL_MASK, front_of, is_picked, picked, triangle_labels};
import package::atlas::pixels::id_at;
import package::atlas::view::view;
import package::atlas::visible::{visible_index, visible_triangles};
import package::gpu::work::NOTHING;
@if(FLAT_CHARTS) import package::texels::flat_charts::flat_corner;
import package::texels::lookup::atlas_point;

const FOLDED = vec3f(1.0, 0.0, 0.8);

@group(0) @binding(200) var overlaid_picture: texture_2d<f32>;

fn neighbor_id(pixel: vec3u, step: vec2i) -> u32 {
    return id_at(front_of(vec2u(clamp(vec2i(pixel.xy) + step, vec2i(0), vec2i(view.size) - 1))));
}

fn chart_of(id: u32) -> u32 {
    if id == 0u { return NOTHING; }
    return visible_triangles[visible_index(id)].chart;
}

fn borders_another_chart(pixel: vec3u, chart: u32, radius: i32) -> bool {
    return chart_of(neighbor_id(pixel, vec2i(radius, 0))) != chart || chart_of(neighbor_id(pixel, vec2i(0, radius))) != chart;
}

fn view_ink(pixel: vec3u, id: u32) -> vec4f {
    let color = textureLoad(overlaid_picture, pixel.xy, 0).rgb;
    if canvas.view == TRIANGLES_VIEW {
        let edge = neighbor_id(pixel, vec2i(1, 0)) != id || neighbor_id(pixel, vec2i(0, 1)) != id;
        return ink(dyed(color, id) * select(1.0, 0.72, edge), 1.0);
    }
    if canvas.view == CHARTS_VIEW {
        let edge = borders_another_chart(pixel, chart_of(id), 1);
        return ink(dyed(color, triangle_labels[id] & LABEL_MASK) * select(1.0, 0.5, edge), 1.0);
    }
    if canvas.view == TEXELS_VIEW {
        return ink(checkered(color, atlas_point(pixel, visible_index(id), vec2f(pixel.xy) + 0.5)), 1.0);
    }
    @if(FLAT_CHARTS) if canvas.view == FOLDS_VIEW {
        let corner = flat_corner(visible_index(id), 0u);
        let edges = mat2x2f(flat_corner(visible_index(id), 1u) - corner, flat_corner(visible_index(id), 2u) - corner);
        return ink(FOLDED, 0.7 * f32(determinant(edges) < 0.0));
    }
    return vec4f(0.0);
}

fn pointing_ink(pixel: vec3u, chart: u32) -> vec4f {
    if !is_picked(chart) { return ink(vec3f(0.0), 0.45 * f32(picked.found != 0u && canvas.pointed_pane == ATLAS_PANE)); }
    let radius = i32(max(round(1.5 * canvas.line), 1.0));
    let edge = borders_another_chart(pixel, chart, radius) || borders_another_chart(pixel, chart, -radius);
    return ink(AMBER, select(0.16, 1.0, edge));
}

@fragment
fn show_overlay(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let pixel = front_of(magnified(point.xy));
    let id = id_at(pixel);
    if id == 0u || point.x > canvas.wipe { discard; }
    return over(pointing_ink(pixel, chart_of(id)), view_ink(pixel, id));
}
