// The boxes on their way from the screen to the atlas. `look.progress` runs from 0 to 1 while they turn
// upright and line up by height, and from 1 to 2 while the line is folded and the rows are pushed.
// import app/boxes

const OVERFLOW = vec3f(0.95, 0.25, 0.25);

var<storage> ordered_boxes: array<vec4u>;
var<storage> flights: array<Placement>;
var<storage> row_tops: array<u32>;
var<uniform> flight_extent: FlightExtent;

struct Flying {
    @builtin(position) position: vec4f,
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) half_size: vec2f,
    @location(2) @interpolate(flat) label: u32,
    // Where the box's picture is in the real atlas, and how many texels of it a pixel covers.
    @location(3) source: vec3f,
}

fn phase(start: f32, end: f32) -> f32 {
    return smoothstep(0.0, 1.0, (look.progress - start) / (end - start));
}

// The same phase for things that go in turn; `order` is from 0 to 1.
fn staggered(start: f32, end: f32, order: f32) -> f32 {
    let delay = 0.6 * (end - start);
    return phase(start + order * delay, end - (1.0 - order) * delay);
}

fn sliding() -> f32 {
    return phase(1.2, 1.5);
}

// The offset and the zoom that keep the layout in view. All of the line would be too small to make out.
fn layout_view() -> vec3f {
    let side = sheet_side();
    let width = mix(clamp(f32(flight_extent.line), side, 2.4 * side), side, sliding());
    let height = max(side, mix(f32(flight_extent.folded), f32(flight_extent.pushed), phase(1.88, 2.0)));
    let zoom = side / max(width, height);
    return vec3f((side - vec2f(width, height) * zoom) / 2.0, zoom);
}

fn canvas_to_layout(point: vec2f) -> vec2f {
    let framing = layout_view();
    return (canvas_to_sheet(point) - framing.xy) / framing.z;
}

fn layout_corner(flight: Placement) -> vec2f {
    let order = f32(flight.mapping.w) / f32(max(flight_extent.rows, 2u) - 1u);
    let folded_top = f32(row_tops[flight.mapping.w]) * staggered(1.02, 1.25, order);
    let top = mix(folded_top, f32(flight.rect.y), staggered(1.55, 1.95, order));
    return vec2f(mix(f32(flight.mapping.x), f32(flight.rect.x), sliding()), top);
}

@vertex
fn flight_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) position: u32) -> Flying {
    let box = ordered_boxes[position].z;
    let flight = flights[position];
    let turned = flight.mapping.z != 0;
    let bounds = vec4f(stored_box(screen_boxes[box]));
    let screen = vec2f(frame.size);
    let screen_zoom = sheet_side() / max(screen.x, screen.y);
    let on_screen = (sheet_side() + (bounds.xy + bounds.zw - screen) * screen_zoom) / 2.0;

    let framing = layout_view();
    let taken = vec2f(flight.rect.zw);
    let in_layout = framing.xy + (layout_corner(flight) + taken / 2.0) * framing.z;
    let arrived = staggered(0.42, 1.0, log2(f32(position + 1u)) / log2(f32(tally.packed_boxes + 1u)));
    let size = mix((bounds.zw - bounds.xy) * screen_zoom, select(taken, taken.yx, turned) * framing.z, arrived);

    let half_size = size * look.sheet_zoom / 2.0;
    let offset = corner_signs(corner) * half_size * f32(position < tally.packed_boxes);
    let angle = 1.5707963 * f32(turned) * phase(0.04, 0.38);
    let turned_offset = offset * cos(angle) + vec2f(-offset.y, offset.x) * sin(angle);
    let point = sheet_to_canvas(mix(on_screen, in_layout, arrived)) + turned_offset;
    let source = screen_to_atlas(box_placements[box].mapping, mix(bounds.xy, bounds.zw, 0.5 + 0.5 * corner_signs(corner)));
    let span = (bounds.z - bounds.x) * texels_per_pixel() / max(2.0 * half_size.x, 1e-3);
    return Flying(canvas_to_clip(point), offset, half_size, box_charts[box].y, vec3f(source, span));
}

@fragment
fn flight_fragment(box: Flying) -> @location(0) vec4f {
    let picture = over(sheet_color(box.source.xy, min(box.source.z, 4.0)), ink(hue_of(box.label), 0.3 * phase(0.0, 0.3)));
    let color = over(outline_ink(box.offset, box.half_size, box.label), picture);
    let outside = canvas_to_layout(box.position.xy).y > sheet_side();
    return over(ink(OVERFLOW, 0.55 * f32(outside) * phase(1.45, 1.55)), color);
}

// The atlas, and beside it the places where the line will be cut.
@fragment
fn show_layout(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let at = canvas_to_layout(point.xy) / sheet_side();
    let in_strip = at.x >= 0.0 && at.y >= 0.0 && at.y < 1.0;
    let strength = select((1.0 - sliding()) * select(1.0, 0.35, fract(at.x / 2.0) >= 0.5), 1.0, at.x < 1.0);
    return vec4f(mix(DESK, 1.6 * EMPTY_TEXEL, f32(in_strip) * strength * phase(0.6, 1.0)), 1.0);
}
