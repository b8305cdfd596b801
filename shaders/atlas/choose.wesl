// Stage 5, between trying and placing (paper, section 4.2): the largest candidate that fits wins.
// Reads: the candidates.
// Writes: the best one, if it beats the best so far, and its scale and height as the packing's.

import package::atlas::placing::packing_out;
import package::atlas::records::Candidate;
import package::atlas::shape::atlas_shape;

@group(0) @binding(200) var<storage> tried_candidates: array<Candidate>;
@group(0) @binding(201) var<storage, read_write> best_candidate_out: Candidate;

// The most that one dispatch tries.
const MOST_CANDIDATES = 64u;

var<workgroup> candidate_scales: array<u32, MOST_CANDIDATES>;

// Each lane fetches a candidate, so that the search does not wait for memory at every step.
@compute @workgroup_size(MOST_CANDIDATES)
fn choose_scale(@builtin(local_invocation_index) lane: u32) {
    if lane < arrayLength(&tried_candidates) && tried_candidates[lane].height <= atlas_shape.size.y {
        candidate_scales[lane] = tried_candidates[lane].scale;
    }
    workgroupBarrier();
    if lane != 0u { return; }
    var largest = 0u;
    for (var index = 1u; index < MOST_CANDIDATES; index++) {
        if candidate_scales[index] > candidate_scales[largest] { largest = index; }
    }
    if candidate_scales[largest] > best_candidate_out.scale { best_candidate_out = tried_candidates[largest]; }
    packing_out.scale = best_candidate_out.scale;
    packing_out.used_height = best_candidate_out.height;
}
