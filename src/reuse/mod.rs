//! Temporal reuse: pixels that an earlier frame shaded take their colour from it, and claim no texels.

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use glam::{Mat4, UVec2};

use crate::atlas::Plan;
use crate::camera::{Camera, radius};
use crate::gpu::{Bindings, Recorder, Shader, Step, Work};
use crate::settings::{Reuse, Settings};
use crate::shading::{color_image, given_color};
use crate::stage::{Frame, Stage};

/// Past these, highlights would be too stale and little would be in view: shares of the scene's radius, and degrees.
const CUT_DISTANCE: f32 = 0.1;
const CUT_ANGLE: f32 = 40.0;

/// An earlier frame: the last fully shaded one, or for reprojection simply the last.
pub(crate) struct Kept {
    pub bindings: Bindings,
    /// Which copy of the resources holds it.
    pub copy: u32,
    pub camera: Camera,
    pub view_projection: Mat4,
    pub settings: Settings,
    /// Frames since the last full shading, that one included.
    pub age: u32,
}

impl Kept {
    /// Whether the next frame may draw on this one. Whatever moves also moves its shadow, so any change
    /// of pose rules it out.
    pub fn serves(&self, settings: &Settings, camera: &Camera, stage: &Stage) -> bool {
        let shading = |settings: &Settings| Settings {
            eye: None,
            target: None,
            tint_reused: false,
            time: if stage.scene.duration() > 0.0 { settings.time } else { 0.0 },
            ..settings.clone()
        };
        self.age < settings.refresh
            && shading(settings) == shading(&self.settings)
            && camera.eye.distance(self.camera.eye) < CUT_DISTANCE * radius(&stage.scene.bounds)
            && camera.axes()[2].angle_between(self.camera.axes()[2]) < CUT_ANGLE.to_radians()
    }

    /// Leaves what it has of this frame in `given_color`. Finding it counts as shading time.
    pub fn look_up(&self, recorder: &mut Recorder, plan: &Plan, frame: &Frame) {
        recorder.step(Step::Shade);
        let reprojection = self.view_projection.as_dmat4() * frame.view_projection.as_dmat4().inverse();
        recorder.uniform("reprojection", &reprojection.as_mat4());
        given_color(recorder, frame.size);

        let current = recorder.resources.bindings();
        recorder.resources.restore(&self.bindings);
        for (name, own) in [
            ("current_ids", "pixel_ids"),
            ("current_depths", "pixel_depths"),
            ("current_ranks", "triangle_ranks"),
            ("current_triangles", "visible_triangles"),
            ("reprojection", "reprojection"),
            ("given_out", "given_out"),
        ] {
            recorder.bind(name, current[own].clone());
        }
        let module = if self.settings.reuse == Reuse::Atlas { "reuse/atlas" } else { "reuse/reproject" };
        recorder.compute(&plan.shader(module), "look_up_pixels", Work::Grid(frame.size));
        recorder.resources.restore(&current);
    }
}

/// Tints `color`, and leaves it as it was in `plain_color`.
pub(crate) fn tint(recorder: &mut Recorder, size: UVec2) {
    let (color, plain) =
        (recorder.resources.view("color"), recorder.texture("plain_color", color_image(size)));
    let (color, plain) = (color.texture(), plain.texture());
    recorder.encoder().copy_texture_to_texture(color.as_image_copy(), plain.as_image_copy(), color.size());
    recorder.compute(&Shader::new("reuse/tint"), "tint_reused", Work::Grid(size));
}
