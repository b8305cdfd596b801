// Stage 2: visible triangles that share a vertex form a chart, by union-find. A chart's root is its
// lowest triangle, and charts are numbered in the order of their roots.
// import atlas/visible

var<storage, read_write> visible_triangles: array<VisibleTriangle>;
// For each welded vertex, the last visible triangle that reached it.
var<storage, read_write> joint_owners: array<atomic<u32>>;
var<storage, read_write> chart_parents: array<atomic<u32>>;
var<storage, read_write> root_flags: array<atomic<u32>>;
var<storage> root_ranks: array<vec2u>;

// Only the vertices in view are reset, so the cost follows the frame rather than the scene.
@compute @workgroup_size(LIST)
fn start_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    atomicStore(&chart_parents[triangle], triangle);
    let joints = visible_triangles[triangle].joints;
    atomicStore(&joint_owners[joints.x], NOTHING);
    atomicStore(&joint_owners[joints.y], NOTHING);
    atomicStore(&joint_owners[joints.z], NOTHING);
}

// Halves the path as it goes. Parents only ever fall, so this is safe beside other links.
fn find_root(start: u32) -> u32 {
    var node = start;
    var parent = atomicLoad(&chart_parents[node]);
    while parent != node {
        let grandparent = atomicLoad(&chart_parents[parent]);
        if grandparent != parent { atomicMin(&chart_parents[node], grandparent); }
        node = parent;
        parent = grandparent;
    }
    return node;
}

fn unite(first: u32, second: u32) {
    var pair = vec2u(first, second);
    loop {
        pair = vec2u(find_root(pair.x), find_root(pair.y));
        let low = min(pair.x, pair.y);
        let high = max(pair.x, pair.y);
        if low == high { return; }
        let displaced = atomicMin(&chart_parents[high], low);
        if displaced == high { return; }
        // Another link got there first, and one of the two was just lost: join them as well.
        pair = vec2u(displaced, low);
    }
}

@compute @workgroup_size(LIST)
fn link_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    let joints = visible_triangles[triangle].joints;
    for (var corner = 0u; corner < 3u; corner++) {
        let neighbor = atomicExchange(&joint_owners[joints[corner]], triangle);
        if neighbor != NOTHING { unite(triangle, neighbor); }
    }
}

@compute @workgroup_size(LIST)
fn flag_roots(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    let root = find_root(triangle);
    visible_triangles[triangle].chart = root;
    if root == triangle { atomicOr(&root_flags[root / 32u * 2u], member_bit(root)); }
}

@compute @workgroup_size(LIST)
fn number_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible { return; }
    let root = visible_triangles[triangle].chart;
    visible_triangles[triangle].chart = member_rank(root_ranks[root / 32u], root);
}
