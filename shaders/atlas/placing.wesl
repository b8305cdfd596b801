// The contract of a packer. It reads the boxes of `bounds.wesl`, and writes:
//
// - `packing_out`, which starts as zeros: `scale` and `used_height`. A scale left at 0 says that nothing fits.
// - For each box, a placement made by `placement_in`, or zeros if the box is empty. Rectangles lie within
//   `atlas_shape.size`, do not overlap, and hold their box at its scale with a gutter, as `scaled` measures.
//
// The same boxes must give the same result, whatever the timing.

import package::atlas::records::{Packing, Placement};

@group(0) @binding(22) var<storage, read_write> packing_out: Packing;
@group(0) @binding(23) var<storage, read_write> placements_out: array<Placement>;
