// Vector arithmetic that WGSL lacks.

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    // Scaled first: the squares of a tiny model's edges underflow.
    let largest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
    return select(fallback, normalize(vector / largest), largest > 1e-30);
}

fn inverted(matrix: mat2x2f) -> mat2x2f {
    return mat2x2f(matrix[1].y, -matrix[0].y, -matrix[1].x, matrix[0].x) * (1.0 / determinant(matrix));
}
