// Vector arithmetic that WGSL lacks.

const PI = 3.14159265;

fn largest_of(vector: vec3f) -> f32 {
    return max(vector.x, max(vector.y, vector.z));
}

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    // Scaled first: the squares of a tiny model's edges underflow.
    let largest = largest_of(abs(vector));
    return select(fallback, normalize(vector / largest), largest > 1e-30);
}

fn inverted(matrix: mat2x2f) -> mat2x2f {
    return mat2x2f(matrix[1].y, -matrix[0].y, -matrix[1].x, matrix[0].x) * (1.0 / determinant(matrix));
}

// Octahedral encoding maps the sphere onto an octahedron, and folds its lower half outward, into a square from -1 to 1.
fn to_octahedral(unit: vec3f) -> vec2f {
    let upper = unit.xy / dot(abs(unit), vec3f(1.0));
    return select(upper, (1.0 - abs(upper.yx)) * select(vec2f(1.0), vec2f(-1.0), upper < vec2f(0.0)), unit.z < 0.0);
}

fn from_octahedral(folded: vec2f) -> vec3f {
    let height = 1.0 - abs(folded.x) - abs(folded.y);
    return normalize(vec3f(folded - max(-height, 0.0) * select(vec2f(1.0), vec2f(-1.0), folded < vec2f(0.0)), height));
}
