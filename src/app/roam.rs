//! Draws a new view from an old frame's atlas: for flying away from a frozen atlas, and for streaming.

use glam::{Mat4, UVec3, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::look::{atlas_shader, overlay};
use crate::camera::radius;
use crate::error::Result;
use crate::gpu::{Recorder, Resources, Target, shared_struct};
use crate::render::{Drawn, Renderer};
use crate::settings::Settings;
use crate::shading::color_image;
use crate::stage::{DepthOutput, Frame, Stage, draw_depth};

shared_struct! {
    struct Roam {
        world_from_clip: Mat4,
        padding: UVec3,
        /// Whether what was never shaded takes its neighbours' colour, rather than being marked.
        fills_holes: u32,
    }
}

/// The new view's visibility and picture.
#[derive(Default)]
pub(super) struct Roaming {
    resources: Resources,
    /// The old frustum on the new frame, in its pixels.
    pub edges: Vec<Vec4>,
}

impl Roaming {
    pub fn picture(&self) -> wgpu::TextureView {
        self.resources.view("roam_color")
    }

    /// `old_resources` holds the renderer's bindings and `shown_atlas`.
    pub fn draw(
        &mut self,
        renderer: &Renderer,
        old_resources: &mut Resources,
        settings: &Settings,
        fills_holes: bool,
    ) -> Result<()> {
        let (stage, old) = (&renderer.stage, renderer.last()?);
        let shader = atlas_shader(renderer.plan()?, "app/roam");
        let (camera, size) = (stage.camera(settings)?, settings.frame_size());
        let frame = Frame::new(stage, &camera, settings, 0);
        let posed = stage.pose(settings)?;

        self.resources.bind_all(&posed.resources);
        let mut recorder = Recorder::new(&stage.gpu, &mut self.resources);
        recorder.uniform("frame", &frame);
        let batches = stage.draws.batches(&posed.transforms, &frame.view_projection);
        draw_depth(&mut recorder, stage, &batches, size, DepthOutput::WithIds);
        let picture = recorder.texture("roam_color", color_image(size));
        recorder.render("background", Target::cleared(picture.clone()), None);
        recorder.fill(&shader, "roam_background");
        recorder.submit();

        let mut recorder = Recorder::new(&stage.gpu, old_resources);
        recorder.bind("roam_ids", self.resources.get("pixel_ids"));
        recorder.bind("roam_depths", self.resources.get("pixel_depths"));
        let world_from_clip = frame.view_projection.as_dmat4().inverse().as_mat4();
        recorder
            .uniform("roam", &Roam { world_from_clip, fills_holes: fills_holes.into(), ..Roam::default() });
        recorder.render("roam", Target::kept(picture), None);
        recorder.draw(&shader, &overlay("cover_target", "roam_surfaces")).draw(0..3, 0..1);
        recorder.submit();

        let to_pixels = |clip: Vec4| (clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * size.as_vec2();
        let shown = !fills_holes && (camera.eye, camera.target) != (old.camera.eye, old.camera.target);
        self.edges = (frustum(stage, old).into_iter().filter(|_| shown))
            .filter_map(|edge| clipped(edge.map(|end| frame.view_projection * end.extend(1.0))))
            .map(|[start, end]| (to_pixels(start), to_pixels(end)).into())
            .collect();
        Ok(())
    }
}

/// The edges of a frame's frustum, cut off a little way into the scene.
fn frustum(stage: &Stage, drawn: &Drawn) -> Vec<[Vec3; 2]> {
    let (camera, bounds) = (&drawn.camera, &stage.scene.bounds);
    let view_projection = Frame::new(stage, camera, &drawn.settings, 0).view_projection.as_dmat4();
    let reach = (camera.eye.distance(bounds.center()) / 3.0).max(radius(bounds) / 8.0);
    let end = view_projection.project_point3((camera.eye + camera.axes()[2] * reach).as_dvec3()).z;
    let corner = |index: usize, depth: f64| {
        let (x, y) = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)][index % 4];
        view_projection.inverse().project_point3((x, y, depth).into()).as_vec3()
    };
    let sides = |index| {
        let [near, far] = [1.0, end].map(|depth| [corner(index, depth), corner(index + 1, depth)]);
        [near, far, [near[0], far[0]]]
    };
    (0..4).flat_map(sides).collect()
}

/// The part of a segment in clip space that is on the screen.
fn clipped([mut start, mut end]: [Vec4; 2]) -> Option<[Vec4; 2]> {
    for axis in [Vec3::NEG_Z, Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y] {
        let (from, to) = (axis.extend(1.0).dot(start), axis.extend(1.0).dot(end));
        let crossing = start.lerp(end, from / (from - to));
        match (from > 0.0, to > 0.0) {
            (false, false) => return None,
            (false, true) => start = crossing,
            (true, false) => end = crossing,
            (true, true) => {}
        }
    }
    Some([start, end])
}
