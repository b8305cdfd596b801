// The scene's triangles and the camera that sees them.

struct Vertex {
    position: vec3f,
    weld: u32,
    uvs: vec4f,
    // Normal, tangent, red and green, blue and alpha.
    packed: vec4u,
}

const MIRRORED = 1u;

var<uniform> frame: Frame;
var<storage> scene_vertices: array<Vertex>;
var<storage> scene_indices: array<u32>;
var<storage> scene_draws: array<Draw>;

// The columns are the rows of the affine transform, so a point goes on the left.
fn draw_transform(draw: u32) -> mat3x4f {
    let rows = scene_draws[draw].rows;
    return mat3x4f(rows[0], rows[1], rows[2]);
}

fn to_world(transform: mat3x4f, position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * transform;
}

fn to_clip(world: vec3f) -> vec4f {
    return frame.view_projection * vec4f(world, 1.0);
}

fn ndc_to_screen(ndc: vec2f) -> vec2f {
    return (ndc * vec2f(0.5, -0.5) + 0.5) * vec2f(frame.size);
}

fn screen_to_ndc(screen: vec2f) -> vec2f {
    return (screen / vec2f(frame.size) - 0.5) * vec2f(2.0, -2.0);
}

// Three signed 10-bit components and a signed 2-bit one.
fn unpack_direction(bits: u32) -> vec4f {
    let shifted = bitcast<vec4i>(vec4u(bits) << vec4u(22u, 12u, 2u, 0u));
    return vec4f(shifted >> vec4u(22u, 22u, 22u, 30u)) / vec4f(511.0, 511.0, 511.0, 1.0);
}

fn unpack_color(packed: vec4u) -> vec4f {
    return vec4f(unpack2x16unorm(packed.z), unpack2x16unorm(packed.w));
}

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    // Scaled first: the squares of a tiny model's edges underflow.
    let largest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
    return select(fallback, normalize(vector / largest), largest > 1e-30);
}

// What the vertex stage reads of a `Draw`.
struct DrawInput {
    @location(8) row_x: vec4f,
    @location(9) row_y: vec4f,
    @location(10) row_z: vec4f,
    // First triangle, first index, material, flags.
    @location(11) numbers: vec4u,
}

fn input_transform(draw: DrawInput) -> mat3x4f {
    return mat3x4f(draw.row_x, draw.row_y, draw.row_z);
}
