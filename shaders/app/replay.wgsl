// Runs the packer again to learn what it does not keep: every candidate's full height, and one
// candidate's layout, even if it does not fit.
// import app/look
// import atlas/pack

var<storage, read_write> all_candidates: array<Candidate>;
// In the packer's order. `mapping` holds the start on the unfolded line, 0, whether it is turned, and the row.
var<storage, read_write> flights: array<Placement>;
// Heights at first, then tops.
var<storage, read_write> row_tops: array<atomic<u32>>;
var<storage, read_write> flight_extent: FlightExtent;

var<private> keeps_layout: bool;

fn place_box(position: u32, rect: vec4u, row: u32, attempt: Candidate) {
    if !keeps_layout { return; }
    let box = stored_box(screen_boxes[ordered_boxes[position].z]);
    let turned = ordered_size(position, attempt.laid_flat).x != box.z - box.x;
    let kept_row = min(row, arrayLength(&row_tops) - 1u);
    flights[position] = Placement(vec4i(0, 0, i32(turned), i32(kept_row)), rect);
    atomicMax(&row_tops[kept_row], rect.w);
}

@compute @workgroup_size(LIST)
fn measure_candidates(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let tried = frame.rate * (group.x + 1u) / arrayLength(&all_candidates);
    var attempt = Candidate(tried, tried, 0u, 0u);
    if !EXACT_FOLD { attempt.scale = agree(lane, vec2u(shrunk_scale(lane, tried))).x; }
    attempt.height = fold_and_push(lane, group.x * frame.atlas.x, attempt, true);
    if lane == 0u { all_candidates[group.x] = attempt; }
}

@compute @workgroup_size(LIST)
fn replay_candidate(@builtin(local_invocation_index) lane: u32) {
    keeps_layout = true;
    var attempt = pack_candidates[tally.winner];
    if look.candidate != NOTHING { attempt = all_candidates[look.candidate]; }
    let height = fold_and_push(lane, 0u, attempt, true);
    if lane == 0u { flight_extent.pushed = select(height, frame.atlas.y, height == NOTHING); }
}

@compute @workgroup_size(LIST)
fn unfold_flights(@builtin(local_invocation_index) lane: u32) {
    var line = 0u;
    for (var first = 0u; first < tally.packed_boxes; first += LIST) {
        let exists = first + lane < tally.packed_boxes;
        let width = select(0u, flights[first + lane].rect.z, exists);
        let start = line + group_scan(lane, vec2u(width, 0u)).x - width;
        if exists { flights[first + lane].mapping.x = i32(start); }
        line += scanned(LIST - 1u).x;
    }
    if lane != 0u { return; }
    var top = 0u;
    var rows = 0u;
    for (var row = 0u; row < arrayLength(&row_tops); row++) {
        let height = atomicExchange(&row_tops[row], top);
        top += height;
        if height > 0u { rows = row + 1u; }
    }
    flight_extent.line = line;
    flight_extent.folded = top;
    flight_extent.rows = rows;
}
