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
