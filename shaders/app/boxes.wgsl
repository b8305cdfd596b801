// A quad for each box, on the frame or on the atlas.
// import app/charts
// import app/sheet

struct BoxQuad {
    @builtin(position) position: vec4f,
    // From the middle, in the canvas's pixels.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) half_size: vec2f,
    @location(2) @interpolate(flat) box: u32,
}

fn corner_signs(corner: u32) -> vec2f {
    return vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0;
}

// The box that is pointed at gets room for a halo, so that a tiny one can be found.
fn box_quad(box: u32, corner: u32, low: vec2f, high: vec2f, shown: bool) -> BoxQuad {
    let half_size = (high - low) / 2.0;
    let halo = 12.0 * look.line * f32(picked.found != 0u && picked.box_index == box);
    let offset = corner_signs(corner) * (half_size + halo) * f32(shown && half_size.x > 0.0);
    return BoxQuad(canvas_to_clip(low + half_size + offset), offset, half_size, box);
}

@vertex
fn frame_box_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) box: u32) -> BoxQuad {
    let bounds = vec4f(stored_box(screen_boxes[box]));
    return box_quad(box, corner, bounds.xy, bounds.zw, look.outlines != 0u || is_picked(box_charts[box].x));
}

@vertex
fn sheet_box_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) box: u32) -> BoxQuad {
    let rect = vec4f(box_placements[box].rect);
    let shown = look.outlines != 0u || look.view == CHARTS_VIEW || is_picked(box_charts[box].x);
    return box_quad(box, corner, sheet_to_canvas(rect.xy), sheet_to_canvas(rect.xy + rect.zw), shown);
}

// The distance to the box's edge, negative outside.
fn depth_in_box(offset: vec2f, half_size: vec2f) -> f32 {
    let gaps = half_size - abs(offset);
    return min(gaps.x, gaps.y);
}

// Fades on small boxes, which would otherwise be all outline. A dark lining sets it off from bright surfaces.
fn outline_ink(offset: vec2f, half_size: vec2f, label: u32) -> vec4f {
    let weight = mix(0.3, 1.0, smoothstep(2.0, 12.0, max(half_size.x, half_size.y) / look.line));
    let inside = depth_in_box(offset, half_size);
    let lining = ink(vec3f(0.0), 0.6 * weight * weight * stroke(inside - 1.5 * look.line, 1.0));
    return over(ink(hue_of(label) + 0.1, weight * stroke(inside - 0.5 * look.line, 1.0)), lining);
}

fn box_ink(quad: BoxQuad) -> vec4f {
    let chart = box_charts[quad.box];
    if !is_picked(chart.x) { return outline_ink(quad.offset, quad.half_size, chart.y) * f32(look.outlines); }
    let inside = depth_in_box(quad.offset, quad.half_size);
    let tiny = max(quad.half_size.x, quad.half_size.y) < 5.0 * look.line;
    let halo = f32(tiny && picked.box_index == quad.box) * stroke(length(quad.offset) - 10.0 * look.line, 2.0);
    return ink(AMBER, max(stroke(inside, select(1.0, 3.0, picked.box_index == quad.box)), halo));
}

@fragment
fn frame_box_fragment(quad: BoxQuad) -> @location(0) vec4f {
    if quad.position.x > look.wipe || distance(quad.position.xy, look.lens.xy) < look.lens.z { discard; }
    return box_ink(quad);
}

@fragment
fn sheet_box_fragment(quad: BoxQuad) -> @location(0) vec4f {
    let chart = box_charts[quad.box];
    var fill = vec4f(0.0);
    if depth_in_box(quad.offset, quad.half_size) > 0.0 {
        if look.view == CHARTS_VIEW {
            let color = sheet_color(canvas_to_sheet(quad.position.xy), 1.0 / look.sheet_zoom);
            fill = ink(dyed(color.rgb, chart.y), color.a);
        }
        fill = over(ink(AMBER, 0.16 * f32(is_picked(chart.x))), fill);
    }
    return over(box_ink(quad), fill);
}
