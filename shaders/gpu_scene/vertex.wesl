// A vertex of a glTF scene, as `Vertex` in src/scene/model.rs packs it.

struct Vertex {
    position: vec3f,
    weld: u32,
    uvs: vec4f,
    // Normal, tangent, red and green, blue and alpha.
    packed: vec4u,
}

// Three signed 10-bit components and a signed 2-bit one.
fn unpack_direction(bits: u32) -> vec4f {
    let shifted = bitcast<vec4i>(vec4u(bits) << vec4u(22u, 12u, 2u, 0u));
    return vec4f(shifted >> vec4u(22u, 22u, 22u, 30u)) / vec4f(511.0, 511.0, 511.0, 1.0);
}

fn unpack_color(packed: vec4u) -> vec4f {
    return vec4f(unpack2x16unorm(packed.z), unpack2x16unorm(packed.w));
}
