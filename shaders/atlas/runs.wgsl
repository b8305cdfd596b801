// Walks the pixels in runs that show one triangle, which then need one look-up between them.
// import atlas/visible

// Without them, each pixel is a run of its own.
const LONG_RUNS = true;

// A module may hide pixels from the walk by giving them the ID 0.
fn run_id(pixel: vec3u) -> u32 {
    return id_at(pixel);
}

// Takes PIXEL_RUN pixels of a row, so a run never spans two cells. Calls `visit_run(start, end, triangle)`,
// which the importing module defines; `end` is the column after the last.
fn visit_runs(stretch: vec2u) {
    let first = stretch.x * PIXEL_RUN;
    let end = min(first + PIXEL_RUN, frame.size.x);
    if stretch.y >= frame.size.y || first >= end { return; }
    for (var layer = 0u; layer < LAYERS; layer++) {
        var x = first;
        var next = run_id(vec3u(x, stretch.y, layer));
        loop {
            let start = vec3u(x, stretch.y, layer);
            let id = next;
            loop {
                x++;
                next = run_id(vec3u(min(x, end - 1u), stretch.y, layer));
                if x == end || next != id || !LONG_RUNS { break; }
            }
            if id != 0u { visit_run(start, x, visible_index(id)); }
            if x == end { break; }
        }
    }
}
