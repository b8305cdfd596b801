//! Depth of field and foveation: one packing, two atlases, and full-rate shading only where the frame stays sharp.

mod records;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;

use glam::UVec2;
use wgpu::TextureFormat;

use crate::atlas::{Plan, View, Visible};
use crate::camera::Camera;
use crate::gpu::{Recorder, Stage, TextureShape, Work};
use crate::layout::Layout;
use crate::scene::Bounds;
use crate::scene::radius;
use crate::settings::{Effect, Settings};
use crate::shaders::atlas::view;
use crate::shaders::effects::{blur, coarse, enlarge, lens};
use crate::texels::{AtlasFrame, KnownColors, TexelPlan};
pub(crate) use records::Lens;

impl Lens {
    pub fn new(settings: &Settings, bounds: &Bounds, camera: &Camera, view: &View) -> Self {
        let beyond = camera.eye + camera.axes()[2] * (camera.eye.distance(bounds.center()) + radius(bounds));
        // At 1080 rows the widest blur spans nine texels of the small atlas, which hides their aliasing.
        let max_radius = 4.5 * settings.effect.shrink() as f32 * view.size.y as f32 / 1080.0;
        Self {
            focus: settings.focus,
            max_radius,
            farthest_depth: view.view_projection.project_point3(beyond).z,
        }
    }

    /// On a frame with these depths.
    pub fn bindings(
        &self,
        recorder: &mut Recorder,
        effect: Effect,
        depths: &wgpu::TextureView,
    ) -> lens::Bindings {
        lens::Bindings {
            lens: recorder.uniform("lens", self),
            lens_depths: depths.clone(),
            foveated: effect == Effect::Foveated,
        }
    }
}

/// The small atlas, yet to be shaded. What blends has no depth to blur by, so it is left to the large one.
pub(crate) fn coarse_atlas(
    recorder: &mut Recorder,
    plan: &Plan,
    texels: TexelPlan,
    visible: &Visible,
    layout: &Layout,
) -> AtlasFrame {
    let mut opaque = visible.clone();
    (opaque.pixels.layers, opaque.pixels.samples) = (1, 1);
    AtlasFrame::new(recorder, plan, texels, opaque, layout.clone(), None)
}

/// The colours that pixels take from the small atlas.
pub(crate) fn read_coarse(recorder: &mut Recorder, atlas: &AtlasFrame, lens: &lens::Bindings) -> KnownColors {
    recorder.stage(Stage::Resolve);
    let known_color = recorder.texture("coarse colours", TextureShape::color(atlas.plan.size).storage());
    let inputs = coarse::Inputs { atlas: atlas.bindings(), lens, coarse_out: &known_color };
    recorder.compute(inputs.resolve_coarse(), Work::Grid(atlas.plan.size));
    KnownColors { known_color }
}

/// Turns the small atlas's layout, in place, into the same one for an atlas that is `shrink` times larger.
pub(crate) fn enlarge_layout(
    recorder: &mut Recorder,
    plan: &Plan,
    visible: &Visible,
    layout: &Layout,
    shrink: u32,
) {
    recorder.stage(Stage::Pack);
    let (shape, pixels) = (&plan.shape(recorder), &visible.pixels);
    let inputs =
        enlarge::Inputs { shape, pixels, bounds: &layout.boxes, placing: &layout.packed.placed, shrink };
    recorder.compute(inputs.enlarge_boxes(), Work::List(plan.box_capacity));
    recorder.compute(inputs.enlarge_packing(), Work::Groups(1));
}

/// A blurred copy of `color`, which has this size.
pub(crate) fn blur(
    recorder: &mut Recorder,
    color: &wgpu::TextureView,
    size: UVec2,
    view: &view::Bindings,
    lens: &lens::Bindings,
) -> wgpu::TextureView {
    recorder.stage(Stage::Resolve);
    let [sharp, streaked] = ["sharp light", "streaked light"]
        .map(|label| recorder.texture(label, TextureShape::new(size, TextureFormat::Rgba16Float).storage()));
    let blurred = recorder.texture("blurred frame", TextureShape::color(size).storage());
    let inputs = |blur_in, blur_out| blur::Inputs {
        view,
        lens,
        sharp_color: color,
        blur_in,
        blur_out,
        blurred_out: &blurred,
    };
    recorder.compute(inputs(&streaked, &sharp).measure_blur(), Work::Grid(size));
    recorder.compute(inputs(&sharp, &streaked).blur_rows(), Work::Grid(size));
    recorder.compute(inputs(&streaked, &sharp).blur_columns(), Work::Grid(size));
    blurred
}
