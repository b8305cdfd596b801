// Stage 2 for charts that were cut ahead of time: finds those that hold a visible triangle.
// import atlas/charts
// import rivals/prepared

// A primitive has no more charts than triangles, so its triangles' IDs can stand for its charts.
@compute @workgroup_size(LIST)
fn flag_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    let draw = scene_draws[visible_triangles[triangle].draw];
    let copy = layer_copy(visible_triangles[triangle].id);
    var chart = draw.first_triangle + triangle_charts[scene_triangle(triangle)];
    if FLAT {
        // A flat chart cannot hide part of itself, so its BLEND layers share texels.
        visible_triangles[triangle].joints -= copy * draw.joints;
    } else {
        chart += copy * frame.blended_triangles;
    }
    visible_triangles[triangle].chart = chart;
    atomicOr(&root_flags[chart / 32u * 2u], member_bit(chart));
}
