//! Shows a renderer's last frame, working out only what the chosen views need.

use glam::{UVec2, Vec2};

use super::canvases::{AtlasPicture, AtlasShown, Pictures, draw_atlas, draw_frame, marks_surfaces};
use super::labels::{self, Labelled};
use super::panes::Panes;
use super::records::{Canvas, FollowedPixel};
use super::replay::{self, Replay};
use super::request::{PaneName, Request, View};
use crate::error::Result;
use crate::gpu::{Gpu, PipelineKey, Pool, Work};
use crate::render::{Recipe, Renderer};
use crate::settings::Reuse;
use crate::shaders::app::{extent, follow_pixel};
use crate::texels::AtlasFrame;

#[derive(Default)]
pub(super) struct Views {
    recipe: Option<Recipe>,
    pools: Pools,
    canvas_format: Option<wgpu::TextureFormat>,
    /// Outlives changes of recipe, so that charts keep their colours.
    triangle_labels: Pool,
    /// What a video codec has made of the last frame's atlas, to be shown in its place.
    pub decoded_atlas: Option<wgpu::TextureView>,
    /// What lay under the pointer when the canvases were last drawn.
    pub picked: Option<wgpu::Buffer>,
    // What has been worked out about the last frame.
    /// Whether it has labels, and if so whether they are for the view of eyes.
    labelled: Option<bool>,
    candidates: Option<wgpu::Buffer>,
    replay: Option<Replay>,
}

/// One for each job, since each is recorded on its own.
#[derive(Default)]
struct Pools {
    labels: Pool,
    candidates: Pool,
    replay: Pool,
    canvases: Pool,
    extent: Pool,
    followed: Pool,
}

impl Views {
    /// Call it after each of the renderer's frames.
    pub fn follow(&mut self, renderer: &Renderer) -> Result<()> {
        let recipe = Some(renderer.last()?.recipe.clone());
        if self.recipe != recipe {
            (self.pools, self.picked, self.recipe) = (Pools::default(), None, recipe);
        }
        (self.decoded_atlas, self.labelled, self.candidates, self.replay) = (None, None, None, None);
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        let Pools { labels, candidates, replay, canvases, extent, followed } = &self.pools;
        [labels, candidates, replay, canvases, extent, followed, &self.triangle_labels]
            .map(Pool::bytes)
            .iter()
            .sum()
    }

    /// The pipelines that pointing at either canvas has yet to build.
    pub fn missing_pipelines(&self, gpu: &Gpu, atlas: &AtlasFrame) -> Vec<PipelineKey> {
        let Some(format) = self.canvas_format else { return Vec::new() };
        let target = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("dry run's canvas"),
            size: wgpu::Extent3d::default(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        let (view, picture) = (&target.create_view(&Default::default()), &self.atlas_picture(atlas));
        let missing = gpu.dry_run(|recorder| {
            let (style, labels) = (Canvas::default(), &recorder.buffer::<u32>("labels", 1));
            let canvas = &style.bindings(recorder);
            let request = &Request { pointer: Some((PaneName::Frame, Vec2::ZERO)), ..Request::default() };
            let pictures =
                &Pictures { left: picture.shown_atlas.clone(), right: None, novel: None, edges: Vec::new() };
            draw_atlas(recorder, view, style, AtlasShown::Nothing, None);
            for pane in [PaneName::Frame, PaneName::Atlas] {
                let labelled = &labels::record(recorder, atlas, labels, true, canvas, Some(pane));
                draw_frame(recorder, view, style, request, pictures, Some((labelled, picture)));
                draw_atlas(recorder, view, style, AtlasShown::WithBoxes(picture, labelled), None);
            }
        });
        target.destroy();
        missing
    }

    /// The last frame's atlas as it is shown.
    pub fn atlas_picture(&self, atlas: &AtlasFrame) -> AtlasPicture {
        let own = plain_picture(atlas);
        AtlasPicture { shown_atlas: self.decoded_atlas.clone().unwrap_or(own.shown_atlas), ..own }
    }

    /// Every evenly spaced candidate, if the frame was packed by a fold.
    pub fn candidates(&mut self, gpu: &Gpu, atlas: &AtlasFrame) -> Option<wgpu::Buffer> {
        let fold = atlas.layout.packed.fold.as_ref()?;
        let measure = || {
            gpu.submit(&mut self.pools.candidates, |recorder| replay::measure(recorder, &atlas.plan, fold))
        };
        Some(self.candidates.get_or_insert_with(measure).clone())
    }

    /// The right and the bottom edge of the part of the atlas that holds boxes.
    pub fn extent(&mut self, gpu: &Gpu, atlas: &AtlasFrame) -> wgpu::Buffer {
        gpu.submit(&mut self.pools.extent, |recorder| {
            let used_extent = recorder.zeroed::<UVec2>("used extent", 1);
            let (pixels, bounds) = (&atlas.visible.pixels, &atlas.layout.boxes);
            let inputs = extent::Inputs {
                pixels,
                shape: &atlas.shape,
                bounds,
                layout: &atlas.placements,
                used_extent: &used_extent,
            };
            recorder.compute(inputs.measure_extent(), Work::Groups(1));
            used_extent
        })
    }

    /// Returns a `FollowedPixel`, if a fold has packed the boxes of one view's screen.
    pub fn follow_pixel(&mut self, gpu: &Gpu, atlas: &AtlasFrame, pixel: UVec2) -> Option<wgpu::Buffer> {
        let AtlasFrame { plan, visible, layout, .. } = atlas;
        let fold = layout.packed.fold.as_ref().filter(|_| layout.flat_charts.is_none() && plan.views == 1)?;
        Some(gpu.submit(&mut self.pools.followed, |recorder| {
            let followed_out = recorder.zeroed::<FollowedPixel>("followed pixel", 1);
            let inputs = follow_pixel::Inputs {
                pixels: &visible.pixels,
                visible: &visible.triangles,
                shape: &atlas.shape,
                bounds: &layout.boxes,
                ordered: &fold.ordered,
                layout: &atlas.placements,
                cells: layout.cells.as_ref(),
                followed_at: &recorder.uniform("followed at", &pixel.min(plan.size - 1)),
                followed_out: &followed_out,
            };
            recorder.compute(inputs.follow_pixel(), Work::Groups(1));
            recorder.compute(inputs.find_rank(), Work::Groups(1));
            followed_out
        }))
    }

    pub fn present(
        &mut self,
        renderer: &Renderer,
        panes: &Panes,
        pictures: &Pictures,
        request: &Request,
    ) -> Result<()> {
        let (mut frame_pane, mut atlas_pane) = (panes.frame.borrow_mut(), panes.atlas.borrow_mut());
        let (gpu, atlas) = (&renderer.scene.gpu, renderer.last_atlas().ok());
        let (size, atlas_size) = (pictures.part(request).1, request.atlas_size);
        let frame_canvas = Canvas::new(request, size, frame_pane.size().x);
        let mut atlas_canvas = Canvas::new(request, atlas_size, atlas_pane.size().x);
        if let Some(atlas) = atlas {
            let (window, side) = (panes.atlas_window, atlas.plan.atlas as f32);
            atlas_canvas.atlas_corner = window.corner * side;
            atlas_canvas.atlas_zoom = atlas_canvas.size.x / (window.side * side);
            atlas_canvas.pointer = match request.pointer {
                Some((PaneName::Atlas, at)) => {
                    window.corner * side + at * atlas_canvas.size / atlas_canvas.atlas_zoom
                }
                Some((PaneName::Frame, at)) => at * size.as_vec2(),
                None => atlas_canvas.pointer,
            };
        }

        let moving = request.progress.is_some()
            && atlas.is_some_and(|atlas| self.replay(gpu, atlas, request.candidate));
        let labelled = (atlas.filter(|_| marks_surfaces(request) || request.outlines || moving))
            .map(|atlas| self.label(gpu, atlas, request, &atlas_canvas));
        let picture = atlas.map(|atlas| self.atlas_picture(atlas));
        // The frame's own atlas is nearly empty between refreshes, and would flash at each.
        let kept = renderer.history.kept().filter(|kept| kept.settings.reuse == Reuse::Atlas);
        let kept = kept.map(|kept| plain_picture(&kept.atlas));
        let shown = match (&picture, &labelled, self.replay.as_ref().filter(|_| moving)) {
            (None, ..) => AtlasShown::Nothing,
            (Some(picture), None, _) => AtlasShown::Plain(kept.as_ref().unwrap_or(picture)),
            (Some(picture), Some(labelled), None) => AtlasShown::WithBoxes(picture, labelled),
            (Some(picture), Some(labelled), Some(replay)) => AtlasShown::Moving(picture, labelled, replay),
        };
        let coarse = renderer.history.drawn().and_then(|drawn| drawn.frame.coarse_atlas.as_ref());
        let inset = coarse.map(plain_picture);

        let (frame_target, atlas_target) =
            (frame_pane.target(gpu, size)?, atlas_pane.target(gpu, atlas_size)?);
        self.canvas_format = Some(frame_target.texture().format());
        gpu.submit(&mut self.pools.canvases, |recorder| {
            draw_frame(
                recorder,
                &frame_target,
                frame_canvas,
                request,
                pictures,
                labelled.as_ref().zip(picture.as_ref()),
            );
            draw_atlas(recorder, &atlas_target, atlas_canvas, shown, inset.as_ref());
        });
        Ok(())
    }

    /// Returns whether the frame was packed by a fold, which is the packer that can be replayed.
    fn replay(&mut self, gpu: &Gpu, atlas: &AtlasFrame, candidate: Option<u32>) -> bool {
        let Some(fold) = &atlas.layout.packed.fold else { return false };
        if self.replay.as_ref().is_none_or(|replay| replay.candidate != candidate) {
            let candidates = candidate.and_then(|_| self.candidates(gpu, atlas));
            let chosen = candidates.as_ref().zip(candidate);
            self.replay = Some(gpu.submit(&mut self.pools.replay, |recorder| {
                replay::record(recorder, &atlas.plan, fold, chosen)
            }));
        }
        true
    }

    fn label<'a>(
        &mut self,
        gpu: &Gpu,
        atlas: &'a AtlasFrame,
        request: &Request,
        canvas: &Canvas,
    ) -> Labelled<'a> {
        let ids = labels::labelled_ids(atlas);
        let triangle_labels =
            gpu.submit(&mut self.triangle_labels, |recorder| recorder.buffer::<u32>("labels", ids));
        self.triangle_labels.sweep();
        let by_eye = request.view == View::Eyes;
        let (fresh, pane) =
            (self.labelled.replace(by_eye) != Some(by_eye), request.pointer.map(|(pane, _)| pane));
        let labelled = gpu.submit(&mut self.pools.labels, |recorder| {
            let canvas = canvas.bindings(recorder);
            labels::record(recorder, atlas, &triangle_labels, fresh, &canvas, pane)
        });
        self.picked = Some(labelled.labels.picked.clone());
        labelled
    }
}

fn plain_picture(atlas: &AtlasFrame) -> AtlasPicture {
    AtlasPicture {
        shaded_owners: atlas.owners.texel_owners.clone(),
        shaded_atlas: atlas.filter.atlas_color.clone(),
        shown_atlas: atlas.filter.atlas_color.clone(),
    }
}
