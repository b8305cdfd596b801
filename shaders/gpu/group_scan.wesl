// A prefix sum across one workgroup of LIST invocations.

import package::gpu::work::LIST;

var<workgroup> scan_rounds: array<array<vec2u, LIST>, 2>;

// Inclusive. Afterwards `scanned` gives any lane's result, until the next call.
fn group_scan(lane: u32, value: vec2u) -> vec2u {
    workgroupBarrier();
    scan_rounds[0][lane] = value;
    scan_round(lane, 0u, 1u);
    scan_round(lane, 1u, 4u);
    scan_round(lane, 0u, 16u);
    scan_round(lane, 1u, 64u);
    workgroupBarrier();
    return scanned(lane);
}

fn scanned(lane: u32) -> vec2u {
    return scan_rounds[0][lane];
}

// Four terms a round halve the number of barriers.
fn scan_round(lane: u32, side: u32, stride: u32) {
    workgroupBarrier();
    var sum = scan_rounds[side][lane];
    if lane >= stride { sum += scan_rounds[side][lane - stride]; }
    if lane >= 2u * stride { sum += scan_rounds[side][lane - 2u * stride]; }
    if lane >= 3u * stride { sum += scan_rounds[side][lane - 3u * stride]; }
    scan_rounds[1u - side][lane] = sum;
}
