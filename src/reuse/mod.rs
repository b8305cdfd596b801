//! Temporal reuse: pixels that an earlier frame shaded take their colour from it, and claim no texels.

pub(crate) mod kept_texels;
pub(crate) mod novel_view;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;

use glam::Mat4;

use crate::atlas::Visible;
use crate::camera::Camera;
use crate::gpu::{Recorder, Stage, TextureShape, Work};
use crate::scene::Scene;
use crate::scene::radius;
use crate::settings::{Cached, Effective, Reuse};
use crate::shaders::reuse::{kept_atlas, kept_picture, reprojection, tint};
use crate::texels::{AtlasFrame, KnownColors};

/// Past these, highlights would be too stale and little would be in view: shares of the scene's radius, and degrees.
const CUT_DISTANCE: f32 = 0.1;
const CUT_ANGLE: f32 = 40.0;

/// An earlier frame: the last fully shaded one, or for reprojection simply the last.
pub(crate) struct Kept {
    pub atlas: AtlasFrame,
    pub picture: wgpu::TextureView,
    pub pixel_light: wgpu::TextureView,
    pub camera: Camera,
    pub view_projection: Mat4,
    pub settings: Effective,
    /// Frames since the last full shading, that one included.
    pub age: u32,
}

impl Kept {
    /// Whether the next frame may draw on this one. Whatever moves also moves its shadow, so any change
    /// of pose rules it out.
    pub fn serves(&self, settings: &Effective, camera: &Camera, scene: &Scene) -> bool {
        self.age < settings.refresh
            && settings.keeps(Cached::KeptFrame, &self.settings)
            && camera.eye.distance(self.camera.eye) < CUT_DISTANCE * radius(&scene.bounds)
            && camera.axes()[2].angle_between(self.camera.axes()[2]) < CUT_ANGLE.to_radians()
    }

    /// What it has of the frame that sees `current`. Kept light goes straight into `pixel_light`. Finding it
    /// counts as shading time.
    pub fn look_up(
        &self,
        recorder: &mut Recorder,
        current: &Visible,
        view_projection: &Mat4,
        pixel_light: &wgpu::TextureView,
    ) -> KnownColors {
        recorder.stage(Stage::Shade);
        let AtlasFrame { plan, visible, .. } = &self.atlas;
        let known_color = recorder.texture("reused colours", TextureShape::color(plan.size).storage());
        let matrix = self.view_projection.as_dmat4() * view_projection.as_dmat4().inverse();
        let reprojection = &reprojection::Bindings {
            reprojection: recorder.uniform("reprojection", &matrix.as_mat4()),
            current_ids: current.pixels.pixel_ids.clone(),
            current_depths: current.pixels.pixel_depths.clone(),
            reused_out: known_color.clone(),
            kept_light: self.pixel_light.clone(),
            reused_light_out: pixel_light.clone(),
        };
        let (view, pixels) = (&visible.view, &visible.pixels);
        if self.settings.reuse == Reuse::Atlas {
            let inputs = kept_atlas::Inputs {
                atlas: self.atlas.bindings(),
                reprojection,
                current_ranks: &current.triangles.triangle_ranks,
                current_triangles: &current.triangles.visible_triangles,
            };
            recorder.compute(inputs.read_kept_atlas(), Work::Grid(plan.size));
        } else {
            let inputs = kept_picture::Inputs {
                view,
                pixels,
                reprojection,
                kept_picture: &self.picture,
                light_atlas: self.atlas.light.as_ref(),
            };
            recorder.compute(inputs.read_kept_picture(), Work::Grid(plan.size));
        }
        KnownColors { known_color }
    }
}

/// A copy of the frame with its reused pixels in green.
pub(crate) fn tint(
    recorder: &mut Recorder,
    plain_color: &wgpu::TextureView,
    known_colors: &KnownColors,
) -> wgpu::TextureView {
    let size = glam::UVec2::new(plain_color.texture().width(), plain_color.texture().height());
    let tinted = recorder.texture("tinted frame", TextureShape::color(size).storage());
    let inputs = tint::Inputs { plain_color, known_colors, tinted_out: &tinted };
    recorder.compute(inputs.tint_reused(), Work::Grid(size));
    tinted
}
