// What preparation leaves for each triangle of `scene_indices`. Instances share it.
// import atlas/visible

// Numbered within the triangle's primitive.
var<storage> triangle_charts: array<u32>;
// For flat charts: where the corners lie in the chart's unit square.
var<storage> triangle_points: array<mat3x2f>;

fn scene_triangle(triangle: u32) -> u32 {
    let id = visible_triangles[triangle].id;
    let draw = visible_triangles[triangle].draw;
    let first = 1u + layer_copy(id) * frame.blended_triangles + scene_draws[draw].first_triangle;
    return scene_draws[draw].first_index / 3u + id - first;
}
