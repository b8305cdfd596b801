// Stage 5: folds the ordered boxes into rows and pushes each row up against a front line.
// A workgroup tries one candidate scale and keeps no positions; the winner is then run again to place them.
// import gpu/group_scan
// import atlas/layout

var<storage> ordered_boxes: array<vec4u>;
var<storage, read_write> pack_fronts: array<u32>;
var<storage, read_write> pack_candidates: array<Candidate>;
var<storage, read_write> box_placements: array<Placement>;
var<uniform> search_round: SearchRound;
// NOTHING stands for the winner.
var<uniform> placed_candidate: u32;

var<workgroup> overflow: atomic<u32>;
// For each box of a batch, where it comes to rest going from the left and from the right.
var<workgroup> resting: array<array<atomic<u32>, 2>, LIST>;
var<workgroup> batch_bottoms: array<atomic<u32>, 2>;
var<workgroup> taken_lanes: atomic<u32>;
var<workgroup> agreed: vec2u;

// Bit i of `laid_flat` lays the i-th tallest box on its side.
fn ordered_size(position: u32, laid_flat: u32) -> vec2u {
    let size = ordered_boxes[position].xy;
    return select(size, size.yx, position < 32u && (laid_flat & member_bit(position)) != 0u);
}

// Shares two values that are the same in every lane, in a form that barriers may depend on.
fn agree(lane: u32, values: vec2u) -> vec2u {
    if lane == 0u { agreed = values; }
    return workgroupUniformLoad(&agreed);
}

// The paper's fold: lay the boxes on a line, cut it every `atlas.x` texels, and shrink the scale by
// the most that a box sticks out.
fn shrunk_scale(lane: u32, scale: u32) -> u32 {
    var line = 0u;
    for (var first = 0u; first < tally.packed_boxes; first += LIST) {
        let exists = first + lane < tally.packed_boxes;
        let width = select(0u, scaled(ordered_size(first + lane, 0u), scale).x, exists);
        let start = line + group_scan(lane, vec2u(width, 0u)).x - width;
        let end = start % frame.atlas.x + width;
        if end > frame.atlas.x { atomicMax(&overflow, end - frame.atlas.x); }
        line += scanned(LIST - 1u).x;
    }
    workgroupBarrier();
    return scale * frame.atlas.x / (frame.atlas.x + atomicLoad(&overflow));
}

// The columns of a batch's box, given where the batch starts in its row.
fn box_columns(member: u32, row_start: u32, from_right: bool) -> vec2u {
    let span = row_start + vec2u(select(scanned(member - 1u).x, 0u, member == 0u), scanned(member).x);
    return select(span, frame.atlas.x - span.yx, from_right);
}

// Lanes share the columns of a box, so that a few wide boxes keep them all busy.
fn find_rest(lane: u32, length: u32, front: u32, row_start: u32, from_right: bool) {
    let team = LIST / length;
    let member = lane / team;
    if member >= length { return; }
    let columns = box_columns(member, row_start, from_right);
    var lowest = 0u;
    for (var x = columns.x + lane % team; x < columns.y; x += team) { lowest = max(lowest, pack_fronts[front + x]); }
    atomicMax(&resting[member][u32(from_right)], lowest);
}

fn advance_front(lane: u32, length: u32, front: u32, row_start: u32, from_right: bool) {
    let team = LIST / length;
    let member = lane / team;
    if member >= length { return; }
    let columns = box_columns(member, row_start, from_right);
    let bottom = atomicLoad(&resting[member][u32(from_right)]);
    for (var x = columns.x + lane % team; x < columns.y; x += team) { pack_fronts[front + x] = bottom; }
}

fn place_box(position: u32, rect: vec4u, row: u32, attempt: Candidate) {
    let index = ordered_boxes[position].z;
    let box = stored_box(screen_boxes[index]);
    let turned = ordered_size(position, attempt.laid_flat).x != box.z - box.x;
    box_placements[index] = placement_in(rect, first_cell(box.xy, vec2u(attempt.scale)), turned, row);
}

// Returns the height used, or NOTHING for a box wider than the atlas. Takes up to LIST boxes of a row
// at a time. Without EXACT_FOLD the rows are those of the line before the shrink; gutters do not
// shrink, so a box that still sticks out moves on to the next row.
fn fold_and_push(lane: u32, front: u32, attempt: Candidate, place: bool) -> u32 {
    for (var x = lane; x < frame.atlas.x; x += LIST) { pack_fronts[front + x] = 0u; }
    var next = 0u;
    var row = 0u;
    var row_start = 0u;
    var row_is_new = true;
    var line = 0u;
    var from_right = false;
    var height = 0u;
    while next < tally.packed_boxes && (place || height <= frame.atlas.y) {
        let natural = ordered_size(min(next + lane, tally.packed_boxes - 1u), attempt.laid_flat);
        let size = scaled(natural, attempt.scale);
        let line_width = scaled(natural, attempt.tried).x;
        let ends = group_scan(lane, vec2u(size.x, line_width));
        let in_row = EXACT_FOLD || (line + ends.y - line_width) / frame.atlas.x <= row;
        let taken = next + lane < tally.packed_boxes && in_row && row_start + ends.x <= frame.atlas.x;

        if lane < 2u { atomicStore(&batch_bottoms[lane], 0u); }
        atomicStore(&resting[lane][0], 0u);
        atomicStore(&resting[lane][1], 0u);
        let batch = count_taken(lane, taken);
        let length = batch.x;
        if batch.y > frame.atlas.x { return NOTHING; }

        if length > 0u {
            let choosing = EXACT_FOLD && row_is_new;
            if !EXACT_FOLD { from_right = row % 3u != 0u; }
            storageBarrier();
            find_rest(lane, length, front, row_start, from_right);
            if choosing { find_rest(lane, length, front, row_start, !from_right); }
            workgroupBarrier();
            if taken {
                atomicMax(&batch_bottoms[0], atomicAdd(&resting[lane][0], size.y) + size.y);
                atomicMax(&batch_bottoms[1], atomicAdd(&resting[lane][1], size.y) + size.y);
            }
            storageBarrier();
            workgroupBarrier();
            let bottoms = agree(lane, vec2u(atomicLoad(&batch_bottoms[0]), atomicLoad(&batch_bottoms[1])));
            if choosing { from_right = bottoms.y < bottoms.x; }
            height = max(height, bottoms[u32(from_right)]);
            advance_front(lane, length, front, row_start, from_right);
            if place && taken {
                let top = atomicLoad(&resting[lane][u32(from_right)]) - size.y;
                place_box(next + lane, vec4u(box_columns(lane, row_start, from_right).x, top, size), row, attempt);
            }
            next += length;
            row_start += scanned(length - 1u).x;
            line += scanned(length - 1u).y;
        }
        row_is_new = length < LIST;
        if row_is_new {
            row++;
            row_start = 0u;
        }
    }
    return height;
}

// How many lanes took their box, which are always the first ones, and the width of the first box.
fn count_taken(lane: u32, taken: bool) -> vec2u {
    if taken { atomicMax(&taken_lanes, lane + 1u); }
    workgroupBarrier();
    var count = 0u;
    if lane == 0u { count = atomicExchange(&taken_lanes, 0u); }
    return agree(lane, vec2u(count, scanned(0u).x));
}

@compute @workgroup_size(LIST)
fn try_scales(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    var attempt = Candidate(0u, 0u, group.x % search_round.turns, NOTHING);
    let settled = tally.scale == frame.rate || (search_round.refines != 0u && tally.scale == 0u);
    if !settled {
        let steps = group.x / search_round.turns + 1u;
        attempt.tried = min(tally.scale + max(frame.rate * steps / search_round.divisions, 1u), frame.rate);
        attempt.scale = attempt.tried;
        if !EXACT_FOLD { attempt.scale = agree(lane, vec2u(shrunk_scale(lane, attempt.tried))).x; }
        attempt.height = fold_and_push(lane, group.x * frame.atlas.x, attempt, false);
    }
    if lane == 0u { pack_candidates[search_round.first + group.x] = attempt; }
}

@compute @workgroup_size(LIST)
fn place_boxes(@builtin(local_invocation_index) lane: u32) {
    if placed_candidate == NOTHING && tally.whole_screen != 0u { return; }
    let attempt = pack_candidates[select(placed_candidate, tally.winner, placed_candidate == NOTHING)];
    fold_and_push(lane, 0u, attempt, true);
}
