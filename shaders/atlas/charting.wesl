// The contract of a chart source. For each visible triangle it calls `join_chart` with a key that the
// chart's triangles share. The keys are then ranked, and `number_charts.wesl` turns each into its rank.

import package::atlas::records::VisibleTriangle;
import package::gpu::atomics::READS_FIRST;
import package::gpu::bit_set::{member_bit, member_word};

@group(0) @binding(9) var<storage, read_write> charted_triangles: array<VisibleTriangle>;
// The set of the keys in use.
@group(0) @binding(10) var<storage, read_write> chart_keys: array<atomic<u32>>;

fn join_chart(triangle: u32, key: u32) {
    charted_triangles[triangle].chart = key;
    if !READS_FIRST || (atomicLoad(&chart_keys[member_word(key)]) & member_bit(key)) == 0u {
        atomicOr(&chart_keys[member_word(key)], member_bit(key));
    }
}
