//! Pipeline warm-up: a dry run finds the pipelines that a frame will need, so that the page can build them a few at a time.

use glam::UVec2;

use super::frame::FrameInputs;
use super::novel::NovelInputs;
use super::{KeyLayout, Recipe, Renderer, Shading, Unshaded, effective};
use crate::error::Result;
use crate::gpu::PipelineKey;
use crate::headbox::Quilt;
use crate::reuse::Kept;
use crate::settings::{Lighting, Reuse, Settings};
use crate::trace::{Change, Progress};

impl Renderer {
    /// Those that frames with these settings, and their figures, have yet to build.
    pub(crate) fn missing_pipelines(&self, settings: &Settings) -> Result<Vec<PipelineKey>> {
        let scene = &*self.scene;
        let real = Recipe::new(scene, settings)?;
        let (source, bvh) = (&self.source(&real)?, self.bvh(&real)?);
        let (camera, posed) = (scene.camera(settings)?, &scene.pose(settings)?);
        let environment_light = &scene.environment_light(settings)?;
        bvh.iter().for_each(|bvh| bvh.update(scene, posed, environment_light));
        // A tiny frame has the same pipelines.
        let lighting = if real.traced { Lighting::Traced } else { Lighting::Direct };
        let tiny = Settings { size: Some(UVec2::splat(64)), atlas: 256, lighting, ..settings.clone() };
        let (mut recipe, settings) = (Recipe::new(scene, &tiny)?, &effective(scene, &tiny).settings);
        if let Shading::Atlas(_, method) = &mut recipe.shading {
            // Just enough that the scans take several blocks, as they do in a real frame.
            method.plan.box_capacity = 1 << 15;
        }
        let (recipe, view) = (&recipe, camera.view(settings, &scene.model));
        let progress = &Progress::after(None, Change::View, self.seed, 1.0, settings);
        let tracing = bvh.as_deref().map(|bvh| (bvh, progress));
        let (kept, last, key_layout) = (None, None, None);
        let plain = FrameInputs {
            scene,
            posed,
            environment_light,
            settings,
            recipe,
            source,
            camera: &camera,
            view,
            kept,
            tracing,
            last,
            key_layout,
        };
        Ok(scene.gpu.dry_run(|recorder| {
            let key_layout = recipe.headbox.as_ref().zip(recipe.atlas()).map(|(headbox, method)| {
                KeyLayout::record(recorder, (scene, posed), (&camera, &view), headbox, method)
            });
            let inputs = FrameInputs { key_layout: key_layout.as_ref(), ..plain };
            let first = inputs.record(recorder);
            first.count(recorder, scene);
            if tracing.is_some() {
                FrameInputs { last: Some(&first), ..inputs }.record(recorder);
            }
            if let Some(atlas) = first.atlas.as_ref().filter(|_| key_layout.is_some()) {
                let (frame, colors, quilt) = (
                    FrameInputs { tracing: None, ..plain },
                    &atlas.filter.atlas_color,
                    Quilt::squarest(1, recipe.size),
                );
                let novel = NovelInputs {
                    frame,
                    shaded: &first,
                    atlas,
                    colors,
                    unshaded: Unshaded::Shaded,
                    quilt,
                    cameras: &[camera],
                };
                let (_, picture) = novel.record(recorder);
                novel.count(recorder, &picture);
            }
            let Some((atlas, pixel_light)) =
                first.atlas.zip(first.pixel_light).filter(|_| recipe.reuse != Reuse::Off)
            else {
                return;
            };
            let (picture, view_projection) = (first.plain_color, view.view_projection);
            let kept = Kept {
                atlas,
                pixel_light,
                picture,
                pool: 0,
                camera,
                view_projection,
                settings: settings.clone(),
                age: 1,
            };
            let second = FrameInputs { kept: Some(&kept), ..inputs }.record(recorder);
            second.count(recorder, scene);
        }))
    }
}
