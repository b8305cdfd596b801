// Picks the largest candidate scale that fits, and sizes the work that follows from it.
// import atlas/layout

const TOO_MANY_BOXES = 1u;
const NO_SCALE_FITS = 2u;

var<storage, read_write> tally: Tally;
var<storage, read_write> launches: array<vec4u>;
var<storage> pack_candidates: array<Candidate>;
var<storage, read_write> box_placements: array<Placement>;
var<uniform> search_round: SearchRound;

@compute @workgroup_size(1)
fn launch_ordering() {
    launches[BOXES_LAUNCH] = list_groups(box_count());
}

@compute @workgroup_size(1)
fn choose_scale() {
    for (var index = search_round.first; index < search_round.first + search_round.candidates; index++) {
        let candidate = pack_candidates[index];
        if candidate.height <= frame.atlas.y && candidate.scale > tally.scale {
            tally.scale = candidate.scale;
            tally.used_height = candidate.height;
            tally.winner = index;
        }
    }
}

// Keeps the picture whole: the screen itself becomes the chart, a box a layer.
fn pack_whole_screen() {
    let room = vec2u(frame.atlas.x, frame.atlas.y / LAYERS);
    let largest = (room - 2u) * UNIT_SCALE / frame.size;
    tally.scale = min(frame.rate, min(largest.x, largest.y));
    let size = scaled(frame.size, tally.scale);
    tally.used_height = LAYERS * size.y;
    for (var layer = 0u; layer < LAYERS; layer++) {
        let top = layer * size.y;
        box_placements[layer] = Placement(vec4i(1, i32(top) + 1, 0, 0), vec4u(0u, top, size));
    }
}

@compute @workgroup_size(1)
fn settle_layout() {
    tally.whole_screen = select(select(0u, NO_SCALE_FITS, tally.scale == 0u), TOO_MANY_BOXES, boxes_overflow());
    if tally.whole_screen != 0u { pack_whole_screen(); }

    launches[RASTER_LAUNCH] = vec4u(select(6u * tally.visible, 0u, tally.whole_screen != 0u), 1u, 0u, 0u);
    launch_bands();
}

fn launch_bands() {
    let runs = vec2u((frame.size.x + PIXEL_RUN - 1u) / PIXEL_RUN, frame.size.y);
    for (var band = 0u; band * frame.band_rows < frame.atlas.y; band++) {
        let rows = min(tally.used_height - min(tally.used_height, band * frame.band_rows), frame.band_rows);
        let texels = vec2u(frame.atlas.x, rows);
        launches[BAND_LAUNCH + 3u * band] = grid_groups(select(runs, vec2u(0u), rows == 0u));
        launches[BAND_LAUNCH + 3u * band + 1u] = grid_groups(texels);
        launches[BAND_LAUNCH + 3u * band + 2u] = grid_groups((texels + vec2u(7u, 3u)) / vec2u(8u, 4u));
    }
}
