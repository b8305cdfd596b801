// For the page's figure of stage 2: how many triangles have been linked at this point of the scrub.
// Reads: the count of the visible triangles, and the canvas.
// Writes: that many, and the arguments that draw an arrow for each.

import package::app::canvas::canvas;
import package::atlas::visible::visible_count;
import package::gpu::work::list_groups;

// A `Count`.
@group(0) @binding(200) var<storage, read_write> linked_count: vec4u;
@group(0) @binding(201) var<storage, read_write> arrow_launch: vec4u;

@compute @workgroup_size(1)
fn launch_links() {
    let linked = u32(round(canvas.progress * f32(visible_count.total)));
    linked_count = vec4u(list_groups(linked).xyz, linked);
    arrow_launch = vec4u(4u, linked, 0u, 0u);
}
