//! The triangles that an atlas is made for, wherever they come from.

use wgpu::{VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::{Draw, GeometryShape, Plan};
use crate::shaders::atlas::geometry;

/// How many BLEND surfaces of one pixel get charts.
pub(crate) const BLEND_LAYERS: u32 = 4;

/// For the key views of a scene of few, large triangles, which many of them list.
const SPARE_TRIANGLES: u32 = 1 << 16;
/// As many as one binding holds under WebGPU's default limits.
const MOST_LISTED_TRIANGLES: u32 = (128 << 20) / size_of::<super::VisibleTriangle>() as u32;

/// `scene_draws` as a vertex buffer, which shaders take as `DrawInput`.
pub(crate) const DRAW_BUFFER: VertexBufferLayout = VertexBufferLayout {
    array_stride: size_of::<Draw>() as u64,
    step_mode: VertexStepMode::Instance,
    attributes: &vertex_attr_array![8 => Float32x4, 9 => Float32x4, 10 => Float32x4, 11 => Uint32x4],
};

#[derive(Clone)]
pub(crate) struct Geometry {
    pub bindings: geometry::Bindings,
    pub shape: GeometryShape,
    /// Across all draws and layers.
    pub welded_vertices: u32,
}

impl GeometryShape {
    /// Layers of the visibility buffer: one for what is opaque, and more if anything blends.
    pub fn layers(&self) -> u32 {
        if self.blended_triangles > 0 { 1 + BLEND_LAYERS } else { 1 }
    }

    /// One more than the largest triangle ID, the copies for BLEND layers included.
    pub fn id_count(&self) -> u32 {
        self.solid_triangles + BLEND_LAYERS * self.blended_triangles + 1
    }

    /// The most triangles that can be visible at once in a frame.
    pub fn visible_capacity(&self, plan: &Plan) -> u32 {
        let pixels = plan.size.element_product();
        if plan.views > 1 {
            // Key views list few triangles twice. One that finds no room is left out.
            let most = (self.id_count() + self.id_count() / 4 + SPARE_TRIANGLES).min(MOST_LISTED_TRIANGLES);
            return most.min(self.id_count() * plan.views).min(pixels * plan.layers);
        }
        self.solid_triangles.min(pixels * plan.samples)
            + (self.layers() - 1) * self.blended_triangles.min(pixels)
    }
}
