//! What a caller gives the library for a frame.

use glam::{DMat4, DVec4, Vec2, Vec4Swizzles};

use super::Draw;
use crate::atlas::{self, Plan, VisibleTriangle};
use crate::error::{Error, Result};
use crate::gpu::Recorder;
use crate::settings::Settings;
use crate::shaders::atlas::caller_depth;

/// Triangles in buffers of your own, and how to draw them. All of it may change from frame to frame.
///
/// Triangles join into a chart where they share an index, within one instance. Both buffers need the usage `STORAGE`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh<'a> {
    /// Each vertex starts with its position, as three `f32`.
    pub positions: &'a wgpu::Buffer,
    /// Bytes from one vertex to the next: a multiple of 4. [`Mesh::new`] sets 12.
    pub stride: u32,
    /// Three `u32` for each triangle.
    pub indices: &'a wgpu::Buffer,
    /// How many triangles to take from the start of `indices`. [`Mesh::new`] takes all.
    pub triangles: u32,
    /// Which side is not drawn; the front winds counter-clockwise. [`Mesh::new`] draws both.
    pub cull_mode: Option<wgpu::Face>,
    /// These take the place of `triangles` and `cull_mode`. [`Mesh::new`] sets `None`, which is one opaque draw.
    pub draws: Option<&'a [Draw<'a>]>,
}

/// The camera, and the size of its frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// From the world to WebGPU's clip space, by columns.
    pub view_projection: [[f32; 4]; 4],
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Whether the matrix has depth 1 at the near plane, which is more precise. [`View::new`] takes it to have 0.
    pub reversed_depth: bool,
}

const POSITION_BYTES: u32 = 12;
const TRIANGLE_BYTES: u64 = 12;

impl<'a> Mesh<'a> {
    /// All the triangles of `indices`, over tightly packed positions.
    pub fn new(positions: &'a wgpu::Buffer, indices: &'a wgpu::Buffer) -> Self {
        let triangles = (indices.size() / TRIANGLE_BYTES) as u32;
        Self { positions, stride: POSITION_BYTES, indices, triangles, cull_mode: None, draws: None }
    }

    /// Finds what wgpu would only refuse later, and less clearly.
    pub(super) fn check(&self, plan: &Plan, limits: &wgpu::Limits) -> Result<()> {
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let refuse = |message: String| Err(Error::new(message));
        for (name, buffer) in [("positions", self.positions), ("indices", self.indices)] {
            if !buffer.usage().contains(wgpu::BufferUsages::STORAGE) {
                return refuse(format!(
                    "The mesh's {name} cannot be bound. Make their buffer with BufferUsages::STORAGE."
                ));
            }
            if !(TRIANGLE_BYTES..=most).contains(&buffer.size()) || buffer.size() % 4 != 0 {
                return refuse(format!(
                    "The mesh's {name} take {} bytes. Use a buffer of a multiple of 4, from {TRIANGLE_BYTES} to the device's limit of {most}.",
                    buffer.size()
                ));
            }
        }
        if self.stride < POSITION_BYTES || !self.stride.is_multiple_of(4) {
            return refuse(format!(
                "The mesh's stride is {}. Use a multiple of 4 bytes, and at least 12.",
                self.stride
            ));
        }
        let held = self.indices.size() / TRIANGLE_BYTES;
        if u64::from(self.triangles) > held {
            return refuse(format!(
                "The mesh has {} triangles, and its indices hold {held}. Ask for no more.",
                self.triangles
            ));
        }
        self.check_draws(most)?;
        if u64::from(self.shape().id_count()) * u64::from(plan.views) > (4 * most).min(u32::MAX.into()) {
            return refuse(
                "The mesh has too many triangles for so many views. Use fewer views, or a smaller mesh."
                    .into(),
            );
        }
        if u64::from(self.shape().visible_capacity(plan)) * size_of::<VisibleTriangle>() as u64 > most {
            return refuse("This view can show more triangles than the device's buffers hold. Use a smaller size or mesh, or raise max_storage_buffer_binding_size.".into());
        }
        Ok(())
    }
}

impl View {
    /// For a matrix with depth 0 at the near plane.
    pub fn new(view_projection: [[f32; 4]; 4], size: [u32; 2]) -> Self {
        Self { view_projection, size, reversed_depth: false }
    }

    pub(super) fn depth_convention(&self, recorder: &mut Recorder) -> caller_depth::Bindings {
        let far_and_step = if self.reversed_depth { Vec2::new(0.0, 1.0) } else { Vec2::new(1.0, -1.0) };
        caller_depth::Bindings { depth_convention: recorder.constant("depth convention", &far_and_step) }
    }

    /// As the stages take it.
    pub(super) fn record(&self, settings: &Settings) -> Result<atlas::View> {
        Settings::default().set_size(self.size[0], self.size[1])?;
        let mut rows = glam::Mat4::from_cols_array_2d(&self.view_projection).as_dmat4().transpose();
        if !self.reversed_depth {
            rows.z_axis = rows.w_axis - rows.z_axis;
        }
        let matrix: DMat4 = rows.transpose();
        // The one point that has no place on the screen. An orthographic view has it at infinity.
        let eye = matrix.inverse() * DVec4::Z;
        if !matrix.is_finite() || !eye.is_finite() {
            return Err(Error::new(
                "view_projection has no inverse. Give the product of a projection and a view matrix.",
            ));
        }
        let forward = rows.w_axis.xyz().length();
        let (eye, height) = if forward > 0.0 {
            (eye / eye.w, 2.0 * forward / rows.y_axis.xyz().length())
        } else {
            (eye.xyz().normalize().extend(0.0), 1.0)
        };
        Ok(atlas::View {
            view_projection: matrix.as_mat4(),
            eye: eye.as_vec4(),
            size: self.size.into(),
            pixel_angle: height as f32 / self.size[1] as f32,
            mip_scale: settings.mip_bias.exp2(),
            finest_footprint: 1.0,
            padding: Default::default(),
        })
    }
}
