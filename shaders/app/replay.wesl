// For the page's animation of stage 5: the steps of a fold, worked back from its result.
// Reads: the ordered boxes, and one candidate with its placements, which need not fit.
// Writes: each box's place before the shrink, and the rows' tops before the push.

import package::app::records::{ReplayExtent, ReplayedBox};
import package::atlas::grid::scaled;
import package::atlas::ordered::{ordered_boxes, ordered_count};
import package::atlas::records::{Candidate, Placement};
import package::atlas::shape::atlas_shape;
import package::gpu::group_scan::{group_scan, scanned};
import package::gpu::work::LIST;

@group(0) @binding(200) var<storage> replayed_placements: array<Placement>;
// In the packer's order.
@group(0) @binding(201) var<storage, read_write> replayed_boxes_out: array<ReplayedBox>;
// Heights at first, then tops. Further rows, which only hopeless candidates have, are shown on the last.
@group(0) @binding(202) var<storage, read_write> row_tops_out: array<atomic<u32>>;
@group(0) @binding(203) var<storage, read_write> replay_extent_out: ReplayExtent;
@group(0) @binding(204) var<storage> replayed_candidate: Candidate;

var<workgroup> lowest_bottom: atomic<u32>;

@compute @workgroup_size(LIST)
fn unfold_rows(@builtin(local_invocation_index) lane: u32) {
    let side = i32(atlas_shape.size.x);
    // The exact fold never overflows, so it never shrinks.
    let shrinks = replayed_candidate.scale < replayed_candidate.tried;
    var line = 0u;
    for (var first = 0u; first < ordered_count.total; first += LIST) {
        let exists = first + lane < ordered_count.total;
        let box = ordered_boxes[min(first + lane, ordered_count.total - 1u)];
        let placement = replayed_placements[box.index];
        let size = select(placement.rect.zw, scaled(box.size, replayed_candidate.tried), shrinks);
        let width = select(0u, size.x, exists);
        let start = line + group_scan(lane, vec2u(width, 0u)).x - width;
        if exists {
            let row = min(placement.row, arrayLength(&row_tops_out) - 1u);
            let along_row = i32(start) % side;
            let cut = select(along_row, side - along_row - i32(width), row % 3u != 0u);
            let row_start = select(i32(placement.rect.x), cut, shrinks);
            replayed_boxes_out[first + lane] = ReplayedBox(placement.rect, size, start, row_start, placement.turned, row, vec2u());
            atomicMax(&row_tops_out[row], placement.rect.w);
            atomicMax(&lowest_bottom, placement.rect.y + placement.rect.w);
        }
        line += scanned(LIST - 1u).x;
    }
    storageBarrier();
    workgroupBarrier();
    if lane != 0u { return; }
    var top = 0u;
    var rows = 0u;
    for (var row = 0u; row < arrayLength(&row_tops_out); row++) {
        let height = atomicExchange(&row_tops_out[row], top);
        top += height;
        if height > 0u { rows = row + 1u; }
    }
    let shrink = select(1.0, f32(replayed_candidate.tried) / f32(max(replayed_candidate.scale, 1u)), shrinks);
    replay_extent_out = ReplayExtent(line, top, atomicLoad(&lowest_bottom), rows, shrink);
}
