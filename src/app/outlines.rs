//! Draws a new view from an old frame's atlas: for flying away from a frozen atlas, and for streaming.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};

use super::blend::over;
use super::canvases::AtlasPicture;
use super::records::NovelView;
use crate::camera::radius;
use crate::error::Result;
use crate::gpu::{Pool, Raster, Target, TextureShape};
use crate::gpu_scene::{GpuScene, InView};
use crate::render::{Drawn, Renderer};
use crate::settings::Settings;
use crate::shaders::app::novel_view;
use crate::shading::Illumination;

/// The new view's visibility and picture.
#[derive(Default)]
pub(super) struct NovelFrame {
    pub pool: Pool,
    pub picture: Option<wgpu::TextureView>,
    /// The old frustum on the new frame, in its pixels.
    pub edges: Vec<Vec4>,
}

impl NovelFrame {
    /// `atlas_picture` is that of the renderer's last frame.
    pub fn draw(
        &mut self,
        renderer: &Renderer,
        atlas_picture: &AtlasPicture,
        settings: &Settings,
        fills_holes: bool,
    ) -> Result<()> {
        let (scene, old, atlas) = (&renderer.scene, renderer.last()?, renderer.last_atlas()?);
        let (camera, size, posed) = (scene.camera(settings)?, settings.frame_size(), scene.pose(settings)?);
        let view = camera.view(settings, &scene.model);
        let environment_light = scene.environment_light(settings)?;
        let world_from_clip = view.view_projection.as_dmat4().inverse().as_mat4();
        let uniform = NovelView { world_from_clip, fills_holes: fills_holes.into(), ..NovelView::default() };

        self.picture = Some(scene.gpu.submit(&mut self.pool, |recorder| {
            let seen = InView::new(recorder, scene, &posed.geometry, &posed.transforms, &view);
            let (pixels, _) = seen.draw_ids(recorder, 1, true);
            let light = Illumination::new(recorder, scene, &posed, &environment_light, settings, &camera);
            // The background must match the atlas, which was exposed for the old camera.
            if let Some(metered) = &old.frame.metered {
                light.expose(recorder, metered);
            }
            let inputs = novel_view::Inputs {
                atlas: atlas.bindings(),
                atlas_picture,
                novel_view: &recorder.upload("novel view", &[uniform]),
                novel_ids: &pixels.pixel_ids,
                novel_depths: &pixels.pixel_depths,
            };
            let picture = recorder.texture("novel frame", TextureShape::color(size));
            recorder.render("novel view", Target::cleared(&picture), None);
            light.draw_background(recorder, &seen.view, &Raster::default());
            recorder.fill(inputs.draw_novel_view(), &over());
            picture
        }));
        self.pool.sweep();

        let to_pixels = |clip: Vec4| (clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * size.as_vec2();
        let shown = !fills_holes && (camera.eye, camera.target) != (old.camera.eye, old.camera.target);
        self.edges = (frustum(scene, old).into_iter().filter(|_| shown))
            .filter_map(|edge| clipped(edge.map(|end| view.view_projection * end.extend(1.0))))
            .map(|[start, end]| (to_pixels(start), to_pixels(end)).into())
            .collect();
        Ok(())
    }
}

/// The edges of a frame's frustum, cut off a little way into the scene.
fn frustum(scene: &GpuScene, drawn: &Drawn) -> Vec<[Vec3; 2]> {
    let (camera, bounds) = (&drawn.camera, &scene.model.bounds);
    let view_projection = camera.view(&drawn.settings, &scene.model).view_projection.as_dmat4();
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
