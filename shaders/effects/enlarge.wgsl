// Turns the small atlas's layout into the large one's. Packing the small one first is what gives it
// whole texels and whole gutters.
// import atlas/choose

@compute @workgroup_size(LIST)
fn enlarge_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= select(box_count(), LAYERS, tally.whole_screen != 0u) { return; }
    box_placements[index].mapping *= vec4i(vec2i(i32(SHRINK)), 1, 1);
    box_placements[index].rect *= SHRINK;
}

@compute @workgroup_size(1)
fn enlarge_scale() {
    tally.scale *= SHRINK;
    tally.used_height *= SHRINK;
    launch_bands();
}
