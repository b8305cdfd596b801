// Generated from src/gpu_scene/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

struct Material {
    base_color: vec4f,
    // Multiplies the second texture: roughness in g and metallic in b, or specular and glossiness.
    finish: vec4f,
    emissive: vec3f,
    cutoff: f32,
    // For each texture: the rows that take both UV sets to its u and v, and its offset.
    uv_rows: array<vec4f, 15>,
    normal_scale: f32,
    occlusion_strength: f32,
    blended: u32,
    index: u32,
}

struct Sun {
    view_projection: mat4x4f,
    toward: vec3f,
    // Of the shadow map, in the scene's units.
    texel_size: f32,
    intensity: vec3f,
    // Multiplies the environment's light.
    sky: f32,
}

struct Light {
    position: vec3f,
    inverse_range2: f32,
    intensity: vec3f,
    // Added to the squared distance, to soften the light near its source.
    core2: f32,
    // The cone's strength is `dot(cone_axis, to_light) + cone_offset`, from 0 to 1.
    cone_axis: vec3f,
    cone_offset: f32,
}
