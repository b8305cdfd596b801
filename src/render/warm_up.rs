//! Pipeline warm-up: a dry run finds the pipelines that a frame will need, so that the page can build them a few at a time.

use glam::UVec2;

use super::frame::FrameInputs;
use super::novel::NovelInputs;
use super::renewal::{Renewal, keeps_texels};
use super::{KeyLayout, Recipe, Renderer, Shading, Unshaded};
use crate::error::Result;
use crate::gpu::{PipelineKey, Pool};
use crate::gpu_scene::Setup;
use crate::headbox::Quilt;
use crate::settings::{Auto, Lighting, Reuse, Settings};
use crate::trace::{Adaptation, Change, Meter, Progress};

impl Renderer {
    /// Those that frames with these settings, and their figures, have yet to build.
    pub(crate) fn missing_pipelines(&self, asked: &Settings) -> Result<Vec<PipelineKey>> {
        let mut missing = self.missing_for(asked)?;
        if self.effective(asked).has_headbox() && !asked.is_frozen() {
            let plain = self.missing_for(&Settings {
                headbox: Auto::Given(0.0),
                reuse: Reuse::Off,
                ..asked.clone()
            })?;
            missing.retain(|pipeline| !plain.contains(pipeline));
            missing.extend(plain);
        }
        Ok(missing)
    }

    fn missing_for(&self, asked: &Settings) -> Result<Vec<PipelineKey>> {
        let scene = &*self.scene;
        let real = Recipe::new(scene, &self.effective(asked))?;
        let (chart_maker, bvh) = (&*self.chart_maker(&real)?, self.bvh(&real)?);
        // A tiny frame has the same pipelines.
        let lighting = if real.traced { Lighting::Traced } else { Lighting::Direct };
        let settings = &self.effective(&Settings {
            size: Some(UVec2::splat(64)),
            atlas: 256,
            lighting,
            ..asked.clone()
        });
        let mut recipe = Recipe::new(scene, settings)?;
        if let Shading::Atlas(_, method) = &mut recipe.shading {
            // Just enough that the scans take several blocks, as they do in a real frame.
            method.plan.box_capacity = 1 << 15;
        }
        let (recipe, setup) = (&recipe, &Setup::new(scene, settings, Some(&scene.camera(asked)?))?);
        bvh.iter().for_each(|bvh| bvh.update(scene, &setup.posed, &setup.environment_light));
        let progress = &Progress::after(None, Change::View, self.seed, 1.0, settings);
        let tracing = bvh.as_deref().map(|bvh| (bvh, progress));
        let adaptation =
            (settings.exposure == Auto::Auto).then(|| Adaptation::new(&scene.gpu, &mut Pool::default()));
        let meter =
            adaptation.as_ref().map(|adaptation| Meter::Reading { adaptation, share: 1.0, has_moved: true });
        let plain = FrameInputs::plain(setup, recipe);
        Ok(scene.gpu.dry_run(|recorder| {
            let key_layout = KeyLayout::record(recorder, setup, recipe);
            let inputs =
                FrameInputs { chart_maker, tracing, meter, key_layout: key_layout.as_ref(), ..plain };
            let first = &inputs.record(recorder);
            first.count(recorder, scene);
            if tracing.is_some() {
                FrameInputs { last: Some(first), ..inputs }.record(recorder);
            }
            if let Some(atlas) = first.atlas.as_ref().filter(|_| key_layout.is_some()) {
                let (colors, unshaded) = (&atlas.filter.atlas_color, Unshaded::Shaded);
                let (quilt, cameras) = (Quilt::squarest(1, recipe.size), &[setup.camera]);
                let novel =
                    NovelInputs { frame: plain, shaded: first, atlas, colors, unshaded, quilt, cameras };
                let (_, picture) = novel.record(recorder);
                novel.count(recorder, &picture);
                let mut renewal = Renewal::new(settings.clone(), setup.camera, recipe.clone());
                while settings.has_headbox() && renewal.parts_left() > 0 {
                    renewal.record_part(recorder, setup, Some(atlas).filter(|_| keeps_texels(setup)));
                }
            }
            if let Some(kept) = first.kept(setup, 1).filter(|_| recipe.reuse != Reuse::Off) {
                FrameInputs { kept: Some(&kept), ..inputs }.record(recorder).count(recorder, scene);
            }
        }))
    }
}
