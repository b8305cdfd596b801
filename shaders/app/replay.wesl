// For the page's animation of stage 5: the steps of a fold, worked back from its result.
// Reads: the ordered boxes, and one candidate's placements, which need not fit.
// Writes: each box's place on the unfolded line, and the rows' tops before the push.

import package::app::records::{ReplayExtent, ReplayedBox};
import package::atlas::ordered::{ordered_boxes, ordered_count};
import package::atlas::records::Placement;
import package::gpu::group_scan::{group_scan, scanned};
import package::gpu::work::LIST;

@group(0) @binding(200) var<storage> replayed_placements: array<Placement>;
// In the packer's order.
@group(0) @binding(201) var<storage, read_write> replayed_boxes_out: array<ReplayedBox>;
// Heights at first, then tops. Further rows, which only hopeless candidates have, are shown on the last.
@group(0) @binding(202) var<storage, read_write> row_tops_out: array<atomic<u32>>;
@group(0) @binding(203) var<storage, read_write> replay_extent_out: ReplayExtent;

var<workgroup> lowest_bottom: atomic<u32>;

@compute @workgroup_size(LIST)
fn unfold_rows(@builtin(local_invocation_index) lane: u32) {
    var line = 0u;
    for (var first = 0u; first < ordered_count.total; first += LIST) {
        let exists = first + lane < ordered_count.total;
        let placement = replayed_placements[ordered_boxes[min(first + lane, ordered_count.total - 1u)].index];
        let width = select(0u, placement.rect.z, exists);
        let start = line + group_scan(lane, vec2u(width, 0u)).x - width;
        if exists {
            let row = min(placement.row, arrayLength(&row_tops_out) - 1u);
            replayed_boxes_out[first + lane] = ReplayedBox(placement.rect, start, placement.turned, row, 0u);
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
    replay_extent_out = ReplayExtent(line, top, atomicLoad(&lowest_bottom), rows);
}
