//! What can be read back of the last frame.

use glam::UVec2;

use super::{Picture, Renderer, Shading, Unshaded};
use crate::camera::{camera_warning, starting_camera};
use crate::error::Result;
use crate::gpu::Times;
use crate::metrics::{AtlasCounts, Figures};
use crate::settings::CameraChoice;
use crate::trace::Metering;
use crate::warnings::WarningKind;

impl Renderer {
    /// The last frame. With several `views` it is their quilt, with the leftmost at the bottom left.
    pub fn frame(&self) -> impl Future<Output = Result<Picture>> + use<> {
        self.picture(self.color())
    }

    /// The last frame's atlas. Texels that were not shaded are transparent.
    pub fn atlas(&self) -> impl Future<Output = Result<Picture>> + use<> {
        self.picture(self.blanked_atlas().as_ref().map_err(Clone::clone))
    }

    pub(crate) fn blanked_atlas(&self) -> Result<wgpu::TextureView> {
        let atlas = self.last_atlas()?;
        Ok(self.scene.gpu.submit(&mut Default::default(), |recorder| atlas.blanked(recorder)))
    }

    /// The last frame's figures. The next frame may be submitted before they arrive.
    pub fn figures(&mut self) -> impl Future<Output = Result<Figures>> + use<> {
        let pending = self.start_figures();
        async { pending?.await }
    }

    pub(crate) fn picture(
        &self,
        source: Result<&wgpu::TextureView>,
    ) -> impl Future<Output = Result<Picture>> + use<> {
        Picture::read(&self.scene.gpu, &self.readback, source.cloned())
    }

    /// The last frame's `ms`.
    pub(crate) fn times(&self) -> impl Future<Output = Result<Times>> + use<> {
        self.timer.read(&self.scene.gpu, &self.readback)
    }

    /// `None` unless the last frame had an atlas.
    pub(crate) fn counts(&mut self) -> Option<impl Future<Output = Result<AtlasCounts>> + use<>> {
        let frame = &self.history.drawn()?.frame;
        let atlas = frame.atlas.as_ref()?;
        Some(AtlasCounts::read(&self.scene.gpu, &self.readback, &mut self.counts_pool, atlas, &frame.shaded))
    }

    fn start_figures(&mut self) -> Result<impl Future<Output = Result<Figures>> + use<>> {
        // The clock must be read before anything else is submitted.
        let times = self.times();
        let mut pool = std::mem::take(&mut self.novel_census_pool);
        let pixel_counts = self.count_novel(&mut pool);
        pool.sweep();
        self.novel_census_pool = pool;
        let pixel_counts =
            pixel_counts?.map(|counts| self.readback.value::<[u32; 2]>(&self.scene.gpu, &counts));
        let novel = self.history.novel().map(|novel| (novel.unshaded == Unshaded::Shaded, novel.has_shaded));

        let (drawn, settings) = (self.last()?, self.settings()?);
        let asked = &settings.asked;
        let listed = drawn
            .key_layout
            .as_ref()
            .map(|layout| self.readback.value::<u32>(&self.scene.gpu, &layout.listed_triangles));
        let (shape, asked_rate) = (self.scene.draws.shape, asked.rate);
        let (recipe, reusing, frame) = (drawn.recipe.clone(), drawn.reusing, drawn.frame.clone());
        let mut warnings = self.scene.warnings.clone();
        settings.warn(&mut warnings);
        warnings.extend(camera_warning(&self.scene.model, asked));
        let may_look_away =
            asked.eye.is_none() && matches!(starting_camera(&self.scene.model, asked), CameraChoice::File(_));
        if !self.scene.is_uploaded_for(&drawn.settings) {
            let warning = "texture_budget or variant differs from what the scene was uploaded with. Give them to Renderer::with_settings.";
            warnings.push(warning);
        }
        let (gpu, counts) = (self.scene.gpu.clone(), self.counts());
        let (rows, others) = self.census().expect("a frame has been drawn");
        let rows = self.readback.buffer(&gpu, &rows);
        let others: Vec<_> = others.iter().map(|rows| self.readback.buffer(&gpu, rows)).collect();

        let (bvh, folds) = (self.bvh(&recipe)?, self.chart_maker(&recipe)?.folds());
        let mut figures = Figures {
            adapter: gpu.adapter_name(),
            triangles: self.scene.model.triangles(),
            memory_bytes: self.scene.bytes() + self.prepared.borrow().bytes() + self.own_bytes(),
            settled: recipe.traced.then(|| self.settled().into()),
            folded_triangles: folds.map(|[triangles, _]| triangles),
            folded_charts: folds.map(|[_, charts]| charts),
            bvh_ms: bvh.as_ref().and_then(|bvh| bvh.milliseconds),
            bvh_bytes: bvh.map(|bvh| bvh.bytes()),
            warnings,
            ..Figures::default()
        };
        let tally = frame.tally.as_ref().map(|tally| self.readback.value::<[u32; 2]>(&gpu, tally));
        let metering =
            frame.metered.as_ref().map(|metered| self.readback.value::<Metering>(&gpu, &metered.0));
        let one_scale = frame.atlas.is_some_and(|atlas| atlas.placements.one_scale);
        Ok(async move {
            figures.ms = times.await?;
            let rows = rows.await?;
            if let (Some(counts), Shading::Atlas(source, method)) = (counts, &recipe.shading) {
                let (counts, plan) = (counts.await?, &method.plan);
                figures.count_atlas(&rows, &counts, plan, one_scale);
                let misfit = source.misfit(method.packer, counts.packed_boxes, plan.atlas);
                if let Some(sentence) = counts.whole_screen_warning(plan, misfit) {
                    figures.warnings.push_kind(WarningKind::Misfit, sentence);
                }
                if let (Some(headbox), Some(listed)) = (&recipe.headbox, listed) {
                    figures.count_key_views(headbox, asked_rate, plan.atlas);
                    figures.warn_of_unlisted(listed.await?, shape.visible_capacity(plan));
                }
            } else {
                figures.count_forward(&rows, area(recipe.size) / area(recipe.depth_size()));
            }
            for rows in others {
                figures.count_also(&rows.await?);
            }
            if let Some(tally) = tally {
                figures.count_traced(tally.await?);
            }
            if let Some(metering) = metering {
                figures.warnings.extend(metering.await?.warning());
            }
            if let (Some(pixel_counts), Some((is_live, has_shaded))) = (pixel_counts, novel) {
                figures.count_novel(
                    pixel_counts.await?,
                    is_live.then_some(has_shaded),
                    recipe.shades_what_it_lacks(),
                );
            }
            if may_look_away && figures.covered_pixels == 0 {
                figures.warnings.push("The file's camera sees nothing. Use camera=auto to frame the scene.");
            }
            if reusing {
                figures.count_reused(&rows);
            }
            Ok(figures)
        })
    }

    fn census(&mut self) -> Option<(wgpu::Buffer, Vec<wgpu::Buffer>)> {
        let (drawn, scene, pool) = (self.history.drawn()?, &self.scene, &mut self.census_pool);
        let count = || {
            let census = scene.gpu.submit(pool, |recorder| drawn.frame.count(recorder, scene));
            pool.sweep();
            census
        };
        Some(drawn.census.get_or_init(count).clone())
    }

    /// Without the scene's, which siblings share.
    pub(crate) fn own_bytes(&self) -> u64 {
        self.history.bytes()
            + self.census_pool.bytes()
            + self.novel_census_pool.bytes()
            + self.counts_pool.bytes()
    }
}

fn area(size: UVec2) -> f64 {
    f64::from(size.element_product())
}
