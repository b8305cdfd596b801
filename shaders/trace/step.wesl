// What one frame adds to the light, and what it reports.

import package::trace::records::TraceStep;

@group(0) @binding(109) var<storage> trace_step: TraceStep;
// The rays that were cast, and the samples that the list had no room for.
@group(0) @binding(110) var<storage, read_write> trace_tally: array<atomic<u32>, 2>;
