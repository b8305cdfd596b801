// Prefix sums by reduce-then-scan.
// Reads: the value in x of each of `scan_entries`.
// Writes: in y, the sum of the values before it; in `scan_count`, the sum of all.

import package::gpu::group_scan::{group_scan, scanned};
import package::gpu::records::Count;
import package::gpu::work::{LIST, list_groups};

@group(0) @binding(200) var<storage, read_write> scan_entries: array<vec2u>;
@group(0) @binding(201) var<storage, read_write> scan_totals: array<u32>;
@group(0) @binding(202) var<storage, read_write> scan_count: Count;
// Whether a value counts as its set bits, which ranks the members of a set.
override COUNT_BITS: bool;

// Entries an invocation.
const SCAN_RUN = 8u;

var<workgroup> block_total: atomic<u32>;

fn entry_value(index: u32) -> u32 {
    if index >= arrayLength(&scan_entries) { return 0u; }
    return select(scan_entries[index].x, countOneBits(scan_entries[index].x), COUNT_BITS);
}

fn run_total(first: u32) -> u32 {
    var total = 0u;
    for (var step = 0u; step < SCAN_RUN; step++) { total += entry_value(first + step); }
    return total;
}

@compute @workgroup_size(LIST)
fn reduce_blocks(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) lane: u32) {
    atomicAdd(&block_total, run_total((block.x * LIST + lane) * SCAN_RUN));
    workgroupBarrier();
    if lane == 0u { scan_totals[block.x] = atomicLoad(&block_total); }
}

@compute @workgroup_size(LIST)
fn scan_blocks(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) lane: u32) {
    var earlier_blocks = 0u;
    for (var other = lane; other < block.x; other += LIST) { earlier_blocks += scan_totals[other]; }
    let first = (block.x * LIST + lane) * SCAN_RUN;
    let own = run_total(first);
    var sum = group_scan(lane, vec2u(own, earlier_blocks)).x - own;
    sum += scanned(LIST - 1u).y;

    let end = min(first + SCAN_RUN, arrayLength(&scan_entries));
    for (var index = first; index < end; index++) {
        scan_entries[index].y = sum;
        sum += entry_value(index);
    }
    if first < end && end == arrayLength(&scan_entries) { scan_count = Count(list_groups(sum).xyz, sum); }
}
