//! Structs that Rust and WGSL share.

use glam::{Mat4, UVec2, UVec4, Vec3, Vec4};

use crate::gpu::shared_struct;

shared_struct! {
    /// Up to four children, in four loads.
    struct BvhNode {
        /// The bits of its box's low corner, and of its extent.
        origin: UVec4,
        extent: UVec4,
        /// For each axis, a byte for each child: where its box starts, as a share of the extent. The last words of
        /// these three fields hold where it ends.
        lows: UVec4,
        /// A node's index, a triangle's number with `LEAF` set, or `NOTHING`.
        children: UVec4,
    }
}

shared_struct! {
    /// A triangle in world space, with its material averaged over it.
    struct BvhTriangle {
        corner: Vec3,
        /// Four bytes: the roots of the albedo, and the share of rays that it stops.
        albedo: u32,
        first_edge: Vec3,
        /// The emitted radiance is packed as RGB9E5.
        emission: u32,
        /// The first edge crossed with this one points to the front, also for a mirrored instance.
        second_edge: Vec3,
        /// `shaders/trace/triangle.wesl` explains the bits.
        traits: u32,
    }
}

shared_struct! {
    /// A point whose light is traced: a pixel's or a texel's.
    struct SurfaceSample {
        position: Vec3,
        /// How far above the surface its rays start.
        ray_offset: f32,
        /// Both face the eye, and are octahedral, in two signed shorts.
        geometric_normal: u32,
        normal: u32,
        /// How far the smooth surface that the normals imply lies above the triangle.
        bulge: f32,
        /// The mean over its triangle, of the material's sharpest lobe.
        roughness: f32,
    }
}

shared_struct! {
    /// The means of a sample's paths so far.
    struct AccumulatedLight {
        /// It leaves out direct sunlight.
        irradiance: Vec3,
        paths: f32,
        /// Four signed shorts: the mean direction toward that light, and the sun's visibility.
        direction_and_sun: UVec2,
        /// Two unsigned shorts: the sky's visibility, and the mean width of the sun's penumbra.
        sky_and_penumbra: u32,
        /// The mean square of the brightest channel, which gives the variance.
        second_moment: f32,
    }
}

shared_struct! {
    /// The means of a smooth sample's specular paths so far.
    struct AccumulatedReflection {
        /// Of the surfaces that it mirrors. The pixel adds the environment itself.
        radiance: Vec3,
        paths: f32,
        /// The share of its rays that reach the environment.
        sky_visibility: f32,
        /// The share of the punctual lights' irradiance that is not shadowed.
        light_visibility: f32,
        padding: UVec2,
    }
}

shared_struct! {
    /// What one frame traces.
    struct TraceStep {
        /// Homogeneous, as in `View`.
        eye: Vec4,
        /// For each sample whose turn it is.
        paths: u32,
        /// That is one sample in `stride`, from `phase` on.
        stride: u32,
        phase: u32,
        seed: u32,
        /// The most that earlier paths count for in the sun's shadow and in reflections, which reprojection would blur.
        sharp_history: f32,
        /// What shadow rays pass through. The light meter decides that, and `shaders/trace/bvh.wesl` names the values.
        opening: u32,
        /// The light table has so many cells of the environment, and then so many triangles from `first_emitter` on.
        environment_cells: u32,
        emitters: u32,
        first_emitter: u32,
        scene_radius: f32,
        padding: UVec2,
    }
}

shared_struct! {
    /// What the light meter is given, and what it makes of that.
    struct Metering {
        /// It takes a point of the frame, in NDC, to the world.
        world_from_clip: Mat4,
        /// Homogeneous, as in `View`.
        eye: Vec4,
        /// It multiplies these two by the gain that it has adapted to.
        exposure: f32,
        background_gain: f32,
        /// The share of the way from the last frame's gain to the metered one that this frame goes.
        adapted_share: f32,
        /// It sets this to 0 if the opening has changed.
        history_limit: f32,
        /// The `TraceStep::opening` that it finds, and the gain in stops.
        opening: u32,
        metered_stops: f32,
        /// Whether it has found them.
        is_done: u32,
        padding: u32,
    }
}

shared_struct! {
    /// What the light meter carries from frame to frame.
    struct Adapted {
        opening: u32,
        metered_stops: f32,
        stops: f32,
    }
}

shared_struct! {
    /// What the triangles of one material are given, beside its factors and textures.
    struct AveragedMaterial {
        first_triangle: u32,
        triangles: u32,
        traits: u32,
        /// 1 for an opaque material, whose alpha is ignored.
        least_alpha: f32,
        transmission: f32,
        /// 1 without a coat.
        coat_roughness: f32,
    }
}
