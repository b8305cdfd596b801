// The push (paper, section 4.3): a row's boxes move up until they meet the front, which is the lowest used
// texel of each column. One workgroup lays out one candidate, and takes up to LIST boxes of a row at a time:
// a batch, with a box for each lane. A batch's widths must be the first terms of the last `group_scan`.

import package::atlas::bounds::{box_bounds, stored_boxes, valid_boxes};
import package::atlas::grid::{first_grid_texel, placement_in};
import package::atlas::placing::placements_out;
import package::atlas::records::{Candidate, Placement};
import package::atlas::shape::atlas_shape;
import package::gpu::group_scan::scanned;
import package::gpu::work::LIST;

// A front for each candidate.
@group(0) @binding(24) var<storage, read_write> pack_fronts: array<u32>;
@group(0) @binding(25) var<storage, read_write> pack_candidates: array<Candidate>;
@group(0) @binding(26) var<storage> best_candidate: Candidate;
// Whether a candidate is measured to its end even once it cannot fit. The page plots that.
override MEASURE_ALL: bool;

// For each box of a batch, where it comes to rest going from the left and from the right.
var<workgroup> resting: array<array<atomic<u32>, 2>, LIST>;
var<workgroup> batch_bottoms: array<atomic<u32>, 2>;
var<workgroup> taken_lanes: atomic<u32>;
var<workgroup> agreed: vec2u;

struct Batch {
    length: u32,
    // Where the candidate's front starts in `pack_fronts`.
    front: u32,
    // The width of the row's earlier batches.
    row_start: u32,
}

// Shares two values that are the same in every lane, in a form that barriers may depend on.
fn agree(lane: u32, values: vec2u) -> vec2u {
    if lane == 0u { agreed = values; }
    return workgroupUniformLoad(&agreed);
}

fn clear_front(lane: u32, front: u32) {
    for (var x = lane; x < atlas_shape.size.x; x += LIST) { pack_fronts[front + x] = 0u; }
}

// Returns how many lanes took their box, which are always the first ones, and the width of the first box.
fn start_batch(lane: u32, taken: bool) -> vec2u {
    if lane < 2u { atomicStore(&batch_bottoms[lane], 0u); }
    atomicStore(&resting[lane][0], 0u);
    atomicStore(&resting[lane][1], 0u);
    if taken { atomicMax(&taken_lanes, lane + 1u); }
    workgroupBarrier();
    var count = 0u;
    if lane == 0u { count = atomicExchange(&taken_lanes, 0u); }
    return agree(lane, vec2u(count, scanned(0u).x));
}

fn box_columns(batch: Batch, member: u32, from_right: bool) -> vec2u {
    let span = batch.row_start + vec2u(select(scanned(max(member, 1u) - 1u).x, 0u, member == 0u), scanned(member).x);
    return select(span, atlas_shape.size.x - span.yx, from_right);
}

// Lanes share the columns of a box, so that a few wide boxes keep them all busy.
fn find_rest(lane: u32, batch: Batch, from_right: bool) {
    let team = LIST / batch.length;
    let member = lane / team;
    if member >= batch.length { return; }
    let columns = box_columns(batch, member, from_right);
    var lowest = 0u;
    for (var x = columns.x + lane % team; x < columns.y; x += team) { lowest = max(lowest, pack_fronts[batch.front + x]); }
    atomicMax(&resting[member][u32(from_right)], lowest);
}

// Hangs each box from where it rests. Returns how low the batch reaches, from the left and from the right.
fn hang_batch(lane: u32, height: u32, taken: bool) -> vec2u {
    workgroupBarrier();
    if taken {
        atomicMax(&batch_bottoms[0], atomicAdd(&resting[lane][0], height) + height);
        atomicMax(&batch_bottoms[1], atomicAdd(&resting[lane][1], height) + height);
    }
    storageBarrier();
    workgroupBarrier();
    return agree(lane, vec2u(atomicLoad(&batch_bottoms[0]), atomicLoad(&batch_bottoms[1])));
}

fn advance_front(lane: u32, batch: Batch, from_right: bool) {
    let team = LIST / batch.length;
    let member = lane / team;
    if member >= batch.length { return; }
    let columns = box_columns(batch, member, from_right);
    let bottom = atomicLoad(&resting[member][u32(from_right)]);
    for (var x = columns.x + lane % team; x < columns.y; x += team) { pack_fronts[batch.front + x] = bottom; }
}

// Where the lane's box has come to hang.
fn hung_rect(lane: u32, batch: Batch, from_right: bool, size: vec2u) -> vec4u {
    return vec4u(box_columns(batch, lane, from_right).x, atomicLoad(&resting[lane][u32(from_right)]) - size.y, size);
}

// `width` is the box's before scaling, as it lies in the atlas.
fn place_box(box: u32, width: u32, rect: vec4u, row: u32, scale: u32) {
    let bounds = box_bounds(box);
    var placement = placement_in(rect, first_grid_texel(bounds.xy, vec2u(scale)), width != bounds.z - bounds.x, vec2u(scale));
    placement.row = row;
    placements_out[box] = placement;
}

fn clear_empty_boxes(lane: u32) {
    for (var box = lane; box < valid_boxes(); box += LIST) {
        if stored_boxes[box].z == 0u { placements_out[box] = Placement(); }
    }
}
