// Stage 5, between trying and placing (paper, section 4.2): the largest candidate that fits wins.
// Reads: the candidates.
// Writes: the best one, if it beats the best so far, and its scale and height as the packing's.

import package::atlas::placing::packing_out;
import package::atlas::records::Candidate;
import package::atlas::shape::atlas_shape;

@group(0) @binding(200) var<storage> tried_candidates: array<Candidate>;
@group(0) @binding(201) var<storage, read_write> best_candidate_out: Candidate;

@compute @workgroup_size(1)
fn choose_scale() {
    var best = best_candidate_out;
    for (var index = 0u; index < arrayLength(&tried_candidates); index++) {
        let candidate = tried_candidates[index];
        if candidate.height <= atlas_shape.size.y && candidate.scale > best.scale { best = candidate; }
    }
    best_candidate_out = best;
    packing_out.scale = best.scale;
    packing_out.used_height = best.height;
}
