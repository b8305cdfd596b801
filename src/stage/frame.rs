//! What every pass knows about the frame.

use glam::{Mat4, UVec2, Vec3, Vec4};

use super::Stage;
use crate::camera::Camera;
use crate::gpu::shared_struct;
use crate::scene::Projection;
use crate::settings::Settings;

shared_struct! {
    struct Frame {
        view_projection: Mat4,
        /// Homogeneous: at infinity for an orthographic view.
        eye: Vec4,
        /// The background's ray through (x, y) in NDC is `ray_center + x * ray_right + y * ray_up`.
        ray_center: Vec3,
        lights: u32,
        ray_right: Vec3,
        solid_triangles: u32,
        ray_up: Vec3,
        blended_triangles: u32,
        size: UVec2,
        /// The part of the atlas that may be used; its width is its side.
        atlas: UVec2,
        /// Texels a pixel, in 65,536ths.
        rate: u32,
        cell_shift: u32,
        box_capacity: u32,
        band_rows: u32,
        /// How many bits number the pixels of all layers.
        pixel_bits: u32,
        /// Roughly, a pixel's width over its distance.
        pixel_angle: f32,
        /// Where a pixel's row and its layer start among those bits.
        pixel_shifts: UVec2,
        /// Multiplies the width over which textures are filtered below the full rate.
        mip_scale: f32,
        padding: u32,
        more_padding: UVec2,
    }
}

impl Frame {
    /// The fields about the atlas stay zero.
    pub fn new(stage: &Stage, camera: &Camera, settings: &Settings, file_lights: u32) -> Self {
        let size = settings.frame_size();
        let [column_bits, row_bits, layer_bits] =
            [size.x, size.y, stage.layers()].map(|count| count.next_power_of_two().ilog2());
        let aspect = size.x as f32 / size.y as f32;
        let [right, up, forward] = camera.axes();
        let spread = match camera.projection {
            Projection::Perspective { fov } => (fov / 2.0).tan(),
            Projection::Orthographic { .. } => 0.5,
        };
        Self {
            view_projection: camera.view_projection(aspect, &stage.scene.bounds),
            eye: camera.homogeneous_eye(),
            ray_center: forward,
            lights: file_lights + settings.lights,
            ray_right: right * spread * aspect,
            solid_triangles: stage.draws.solid_triangles,
            ray_up: up * spread,
            blended_triangles: stage.draws.blended_triangles,
            size,
            pixel_bits: (column_bits + row_bits + layer_bits).max(16),
            pixel_shifts: UVec2::new(column_bits, column_bits + row_bits),
            mip_scale: settings.mip_bias.exp2(),
            pixel_angle: 2.0 * spread / size.y as f32,
            ..Self::default()
        }
    }
}
