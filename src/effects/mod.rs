//! Depth of field and foveation: one packing, two atlases, and full-rate shading only where the frame stays sharp.

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use glam::{UVec2, Vec2};
use wgpu::TextureFormat;

use crate::atlas::Plan;
use crate::camera::{Camera, radius};
use crate::gpu::{Image, Recorder, Shader, Step, Work, shared_struct};
use crate::settings::{Effect, Settings};
use crate::shading::{given_color, texels};
use crate::stage::{Batch, Frame, Stage, scene_shader};

shared_struct! {
    struct Lens {
        /// As fractions of the frame, from the top left.
        focus: Vec2,
        /// In pixels.
        max_radius: f32,
        /// Stands in for the background's depth, which is 0.
        farthest_depth: f32,
    }
}

impl Effect {
    /// How many times smaller the second atlas is.
    pub(crate) fn shrink(self) -> u32 {
        match self {
            Self::None => 1,
            Self::Dof => 8,
            Self::Foveated => 4,
        }
    }

    fn shader(self, shader: Shader) -> Shader {
        shader.declare::<Lens>().flag("FOVEATED", self == Self::Foveated)
    }
}

/// Binds `lens`.
pub(crate) fn focus(
    recorder: &mut Recorder,
    settings: &Settings,
    stage: &Stage,
    camera: &Camera,
    frame: &Frame,
) {
    let bounds = &stage.scene.bounds;
    let beyond = camera.eye + camera.axes()[2] * (camera.eye.distance(bounds.center()) + radius(bounds));
    // At 1080 rows the widest blur spans nine texels of the small atlas, which hides their aliasing.
    let max_radius = 4.5 * settings.effect.shrink() as f32 * frame.size.y as f32 / 1080.0;
    let farthest_depth = frame.view_projection.project_point3(beyond).z;
    recorder.uniform("lens", &Lens { focus: settings.focus, max_radius, farthest_depth });
}

/// Shades the small atlas, whose layout is bound, into `coarse_color`, and draws `given_color` from it.
pub(crate) fn shade_coarse(
    recorder: &mut Recorder,
    effect: Effect,
    coarse: &Plan,
    stage: &Stage,
    batches: &[Batch],
    size: UVec2,
) {
    // What blends has no depth to blur by, so it is shaded at the full rate.
    let opaque = Plan { layers: 1, ..coarse.clone() };
    recorder.in_copy(1, |recorder| texels::record(recorder, &opaque, stage, batches));
    recorder.alias("coarse_color", "atlas_color");
    recorder.step(Step::Resolve);
    given_color(recorder, size);
    recorder.compute(&effect.shader(opaque.shader("effects/coarse")), "resolve_coarse", Work::Grid(size));
}

/// Replaces the small atlas's layout with the same one for `plan`.
pub(crate) fn enlarge_layout(recorder: &mut Recorder, effect: Effect, plan: &Plan, frame: &Frame) {
    recorder.step(Step::Pack);
    plan.bind_frame(recorder, frame);
    let shader = plan.shader("effects/enlarge").number("SHRINK", effect.shrink());
    recorder.compute(&shader, "enlarge_boxes", Work::List(plan.box_capacity));
    recorder.compute(&shader, "enlarge_scale", Work::Groups(1));
}

/// Blurs `color` in place.
pub(crate) fn blur(recorder: &mut Recorder, effect: Effect, size: UVec2) {
    recorder.step(Step::Resolve);
    let shader = effect.shader(scene_shader().with("effects/blur"));
    for (entry, target) in [("measure_blur", "sharp_light"), ("blur_rows", "streaked_light")] {
        recorder.texture(target, Image::new(size, TextureFormat::Rgba16Float));
        recorder.alias("blur_out", target);
        recorder.compute(&shader, entry, Work::Grid(size));
        recorder.alias("blur_in", target);
    }
    recorder.alias("color_out", "color");
    recorder.compute(&shader, "blur_columns", Work::Grid(size));
}
