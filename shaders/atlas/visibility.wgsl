// Stage 1: finds the triangles that cover a pixel, and lists them.
// import atlas/visible

var<storage, read_write> triangle_flags: array<atomic<u32>>;
var<storage, read_write> visible_triangles: array<VisibleTriangle>;
var<storage, read_write> tally: array<atomic<u32>>;
var<storage, read_write> visible_ids: array<u32>;

// A run of pixels an invocation: neighbours mostly share a triangle, which is then flagged once.
@compute @workgroup_size(TILE, TILE)
fn flag_triangles(@builtin(global_invocation_id) run: vec3u) {
    if run.y >= frame.size.y { return; }
    let end = min((run.x + 1u) * PIXEL_RUN, frame.size.x);
    for (var layer = 0u; layer < LAYERS; layer++) {
        var previous = 0u;
        for (var x = run.x * PIXEL_RUN; x < end; x++) {
            let id = id_at(vec3u(x, run.y, layer));
            if id != previous && id != 0u { atomicOr(&triangle_flags[id / 32u * 2u], member_bit(id)); }
            previous = id;
        }
    }
}

@compute @workgroup_size(LIST)
fn list_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let word = list_item(invocation);
    if word >= arrayLength(&triangle_ranks) { return; }
    var index = triangle_ranks[word].y;
    for (var bits = triangle_ranks[word].x; bits != 0u; bits &= bits - 1u) {
        visible_ids[index] = word * 32u + firstTrailingBit(bits);
        index++;
    }
}

fn draw_of(triangle: u32) -> u32 {
    var low = 0u;
    var high = arrayLength(&scene_draws);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if scene_draws[middle].first_triangle <= triangle { low = middle; } else { high = middle; }
    }
    return low;
}

// Keeps a triangle that shows in several layers from being counted more than once.
fn count_repeat(id: u32, copy: u32) {
    for (var nearer = 1u; nearer <= copy; nearer++) {
        let other = id - nearer * frame.blended_triangles;
        if has_member(triangle_ranks[other / 32u], other) {
            atomicAdd(&tally[REPEATED_SLOT], 1u);
            return;
        }
    }
}

@compute @workgroup_size(LIST)
fn describe_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= atomicLoad(&tally[VISIBLE_SLOT]) { return; }
    let id = visible_ids[index];
    let copy = layer_copy(id);
    count_repeat(id, copy);

    let triangle = id - 1u - copy * frame.blended_triangles;
    let draw_index = draw_of(triangle);
    let draw = scene_draws[draw_index];
    let first = draw.first_index + 3u * (triangle - draw.first_triangle);
    let corners = vec3u(scene_indices[first], scene_indices[first + 1u], scene_indices[first + 2u]);
    let a = scene_vertices[corners.x];
    let b = scene_vertices[corners.y];
    let c = scene_vertices[corners.z];
    let joints = select(corners - draw.first_vertex, vec3u(a.weld, b.weld, c.weld), WELD);

    let transform = draw_transform(draw_index);
    let origin = to_world(transform, a.position);
    let normal = unit_or(cross(to_world(transform, b.position) - origin, to_world(transform, c.position) - origin), vec3f(0.0));
    let facing = normal * sign(dot(normal, frame.eye.xyz - origin * frame.eye.w));
    visible_triangles[index] = VisibleTriangle(
        corners, draw_index,
        draw.first_joint + copy * draw.joints + joints, pack4x8snorm(vec4f(facing, 0.0)),
        0u, draw.material, draw.flags, id,
    );
}
