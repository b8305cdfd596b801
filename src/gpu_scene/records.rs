//! Structs that Rust and WGSL share.

use glam::{Mat4, Vec2, Vec3, Vec4};

use crate::gpu::shared_struct;

shared_struct! {
    struct Material {
        base_color: Vec4,
        /// Multiplies the second texture: roughness in g and metallic in b, or specular and glossiness.
        roughness_factors: Vec4,
        emissive: Vec3,
        cutoff: f32,
        /// For each texture: the rows that take both UV sets to its u and v, and its offset.
        uv_rows: [Vec4; 15],
        normal_scale: f32,
        occlusion_strength: f32,
        blended: u32,
        index: u32,
    }
}

shared_struct! {
    /// The factors of a material's extensions.
    struct Extension {
        /// As a material's, for each extra texture, and then for the frames of the coat's normal and of the anisotropy.
        uv_rows: [Vec4; 24],
        /// For each map, the number of its extra texture, or -1.
        map_slots: [Vec4; 3],
        specular_color: Vec3,
        specular: f32,
        absorption: Vec3,
        transmission: f32,
        sheen_color: Vec3,
        sheen_roughness: f32,
        film_thickness: Vec2,
        /// The cosine and the sine of the anisotropy's rotation.
        anisotropy_rotation: Vec2,
        ior: f32,
        thickness: f32,
        coat: f32,
        coat_roughness: f32,
        coat_normal_scale: f32,
        iridescence: f32,
        film_ior: f32,
        anisotropy: f32,
    }
}

shared_struct! {
    /// One of the sun's shadow maps.
    struct ShadowLayer {
        /// These two take a point from the sun's view to the map's u, v and depth.
        scale: Vec3,
        /// In the scene's units, as is the step from one depth to the next.
        texel_size: f32,
        offset: Vec3,
        depth_step: f32,
    }
}

shared_struct! {
    /// The light that is not punctual.
    struct Daylight {
        to_sun_view: Mat4,
        toward: Vec3,
        /// Multiplies all light before the tone curve.
        exposure: f32,
        intensity: Vec3,
        /// Multiplies the environment's light.
        sky: f32,
        /// Each cascade serves what lies within its reach of this point. One that is not in use has a reach of 0.
        shadow_center: Vec3,
        padding: f32,
        cascade_reaches: Vec4,
        /// The map of the whole scene, and then the cascades from the widest on.
        shadow_layers: [ShadowLayer; 5],
    }
}

shared_struct! {
    struct Light {
        position: Vec3,
        inverse_range2: f32,
        intensity: Vec3,
        /// Added to the squared distance, to soften the light near its source.
        core2: f32,
        /// The cone's strength is `dot(cone_axis, to_light) + cone_offset`, from 0 to 1.
        cone_axis: Vec3,
        cone_offset: f32,
    }
}
