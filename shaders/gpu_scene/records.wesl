// Generated from src/gpu_scene/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

struct Material {
    base_color: vec4f,
    // Multiplies the second texture: roughness in g and metallic in b, or specular and glossiness.
    roughness_factors: vec4f,
    emissive: vec3f,
    cutoff: f32,
    // For each texture: the rows that take both UV sets to its u and v, and its offset.
    uv_rows: array<vec4f, 15>,
    normal_scale: f32,
    occlusion_strength: f32,
    blended: u32,
    index: u32,
}

// The factors of a material's extensions.
struct Extension {
    // As a material's, for each extra texture, and then for the frames of the coat's normal and of the anisotropy.
    uv_rows: array<vec4f, 24>,
    // For each map, the number of its extra texture, or -1.
    map_slots: array<vec4f, 3>,
    specular_color: vec3f,
    specular: f32,
    absorption: vec3f,
    transmission: f32,
    sheen_color: vec3f,
    sheen_roughness: f32,
    film_thickness: vec2f,
    // The cosine and the sine of the anisotropy's rotation.
    anisotropy_rotation: vec2f,
    ior: f32,
    thickness: f32,
    coat: f32,
    coat_roughness: f32,
    coat_normal_scale: f32,
    iridescence: f32,
    film_ior: f32,
    anisotropy: f32,
}

// One of the sun's shadow maps.
struct ShadowLayer {
    // These two take a point from the sun's view to the map's u, v and depth.
    scale: vec3f,
    // In the scene's units, as is the step from one depth to the next.
    texel_size: f32,
    offset: vec3f,
    depth_step: f32,
}

// The light that is not punctual.
struct Daylight {
    to_sun_view: mat4x4f,
    toward: vec3f,
    // Multiplies all light before the tone curve.
    exposure: f32,
    intensity: vec3f,
    // Multiplies the environment's light.
    sky: f32,
    // Each cascade serves what lies within its reach of this point. One that is not in use has a reach of 0.
    shadow_center: vec3f,
    padding: f32,
    cascade_reaches: vec4f,
    // The map of the whole scene, and then the cascades from the widest on.
    shadow_layers: array<ShadowLayer, 5>,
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
