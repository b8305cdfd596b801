// The instances of a library caller's draws, in the order of `scene_draws`. They are a texture, because the shading
// interface has no storage buffer to spare.

// Each instance takes four texels of a row: the rows of its transform, and then its numbers.
const INSTANCES_IN_A_ROW = 256u;

@group(0) @binding(117) var instance_table: texture_2d<u32>;

fn instance_texel(instance: u32, part: u32) -> vec4u {
    return textureLoad(instance_table, vec2u(instance % INSTANCES_IN_A_ROW * 4u + part, instance / INSTANCES_IN_A_ROW), 0);
}

// As `draw_transform` gives it.
fn instance_transform(instance: u32) -> mat3x4f {
    return mat3x4f(
        bitcast<vec4f>(instance_texel(instance, 0u)), bitcast<vec4f>(instance_texel(instance, 1u)), bitcast<vec4f>(instance_texel(instance, 2u)),
    );
}

// Returns the index of the caller's draw.
fn instance_draw(instance: u32) -> u32 {
    return instance_texel(instance, 3u).x;
}

// Returns the number in the index buffer of the instance's triangle with this ID.
fn instance_triangle(instance: u32, id: u32) -> u32 {
    return id - 1u + instance_texel(instance, 3u).y;
}
