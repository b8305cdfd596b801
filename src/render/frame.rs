//! A frame, from the first pass to the last. Each step takes the outputs of those before it.

use glam::UVec2;

use super::key_layout::KeyLayout;
use super::output::Frame;
use super::{Recipe, Shading};
use crate::atlas::{Pixels, Plan, View, Visible, visibility};
use crate::effects::{self, Lens};
use crate::gpu::Recorder;
use crate::gpu_scene::{InView, Setup};
use crate::layout::{ChartMaker, Connected, Layout};
use crate::reuse::{self, Kept};
use crate::scene::Material;
use crate::scene::radius;
use crate::settings::{Effect, Holds, Reuse};
use crate::shaders::atlas::view;
use crate::shading::{self, Illumination, backdrop, forward, pixel_light, resolve, user_shader};
use crate::texels::{AtlasFrame, AtlasMethod, Band, Bands, Content, KnownColors};
use crate::trace::texels::TexelLight;
use crate::trace::{self, Bvh, History, Meter, Metered, Progress, Traced, Tracer};

/// What a frame is made from.
#[derive(Clone, Copy)]
pub(super) struct FrameInputs<'a> {
    pub setup: &'a Setup<'a>,
    pub recipe: &'a Recipe,
    pub chart_maker: &'a dyn ChartMaker,
    /// `Some` if the light is traced.
    pub tracing: Option<(&'a Bvh, &'a Progress)>,
    /// With traced light and `exposure=auto`.
    pub meter: Option<Meter<'a>>,
    /// What earlier frames hand to this one: the last, if its traced light still holds, or one to reuse.
    pub last: Option<&'a Frame>,
    pub kept: Option<&'a Kept>,
    /// `Some` for an atlas of key views, which is shaded but draws no picture.
    pub key_layout: Option<&'a KeyLayout>,
}

/// What one picture is drawn with: the frame's own, or that of what lies behind glass.
#[derive(Clone, Copy)]
struct Picture<'a> {
    seen: &'a InView<'a>,
    light: &'a Illumination,
    tracer: Option<&'a Tracer<'a>>,
    history: History<'a>,
}

/// What stage 6 leaves beside the atlas.
#[derive(Default)]
struct Shaded {
    /// Of each band's texels.
    counts: Vec<wgpu::Buffer>,
    traced: Option<Traced>,
}

impl<'a> FrameInputs<'a> {
    /// For a frame that has the paper's charts, traces nothing and draws on no earlier one.
    pub fn plain(setup: &'a Setup, recipe: &'a Recipe) -> Self {
        Self {
            setup,
            recipe,
            chart_maker: &Connected,
            tracing: None,
            meter: None,
            last: None,
            kept: None,
            key_layout: None,
        }
    }

    pub fn record(&self, recorder: &mut Recorder) -> Frame {
        recorder.replacement = self.setup.settings.shader.as_deref().and_then(user_shader::replacement);
        let mut light = Illumination::new(recorder, self.setup);
        let tracer = self.tracer(recorder, &light);
        let metered = tracer.as_ref().and_then(|tracer| self.meter(recorder, tracer, &light));
        // Glass takes its colour from the backdrop, and key views that hold light have no colour yet.
        let needs_backdrop = self.key_layout.is_none() || self.setup.settings.holds == Holds::Color;
        let backdrop = needs_backdrop
            .then(|| self.draw_backdrop(recorder, tracer.as_ref(), &mut light))
            .flatten()
            .map(Box::new);

        let seen = &match self.recipe.shading {
            Shading::Atlas(..) => self.setup.in_view(recorder, &self.setup.view),
            Shading::Forward(shaded_size) => self.scaled_view(recorder, shaded_size),
        };
        let picture =
            &Picture { seen, light: &light, tracer: tracer.as_ref(), history: self.history(self.last) };
        let frame = match (&self.recipe.shading, self.key_layout) {
            (Shading::Atlas(_, method), Some(layout)) => {
                self.shade_key_views(recorder, method, layout, picture)
            }
            (Shading::Atlas(_, method), None) => {
                self.through_atlas(recorder, self.chart_maker, method, picture)
            }
            (Shading::Forward(_), _) => self.forward(recorder, picture),
        };
        let tally = tracer.as_ref().map(Tracer::tally);
        self.post_process(recorder, Frame { backdrop, metered, tally, ..frame })
    }

    fn through_atlas(
        &self,
        recorder: &mut Recorder,
        chart_maker: &dyn ChartMaker,
        method: &AtlasMethod,
        picture: &Picture,
    ) -> Frame {
        let (Picture { seen, light, .. }, content) = (*picture, method.texels.content);
        let holds_color = content == Content::Color;
        let (pixels, depths) = seen.draw_ids(recorder, method.plan.samples, holds_color);
        let pixel_light = pixel_light::texture(recorder, &pixels, content, self.recipe.reuse != Reuse::Off);

        // Stages 1 to 5 find a place in the atlas for each visible surface.
        let (visible, layout) = self.lay_out(recorder, chart_maker, method, seen, pixels);
        // Pixels that an effect's small atlas or an earlier frame has shaded need no texels.
        let (coarse_atlas, mut counts, blurred) =
            self.shade_coarse(recorder, method, &visible, &layout, picture);
        let reused = self.reuse(recorder, &visible, &pixel_light);
        // Stage 6 shades the atlas.
        let atlas =
            AtlasFrame::new(recorder, &method.plan, method.texels, visible, layout, blurred.or(reused));
        let shaded = self.shade(recorder, &atlas, picture);
        // Stage 7 draws the frame from it.
        let at_pixels = &seen.unbiased(recorder);
        let color = if holds_color {
            resolve::record(recorder, &atlas, at_pixels, &depths, light)
        } else {
            shading::light::resolve(recorder, &atlas, &pixel_light, at_pixels, &depths, light)
        };

        counts.extend(shaded.counts);
        let (atlas, pixel_light, traced) = (Some(atlas), Some(pixel_light), shaded.traced);
        Frame { atlas, pixel_light, coarse_atlas, shaded: counts, traced, ..Frame::new(color, depths.layers) }
    }

    /// Stage 6 alone: the layout stands still while the eye is in the headbox, and each view runs stage 7 itself.
    fn shade_key_views(
        &self,
        recorder: &mut Recorder,
        method: &AtlasMethod,
        key_layout: &KeyLayout,
        picture: &Picture,
    ) -> Frame {
        let (atlas, frame) = key_layout.unshaded(recorder, method);
        let Shaded { counts, traced } =
            self.shade(recorder, &atlas, &Picture { seen: &picture.seen.all_around(), ..*picture });
        Frame { shaded: counts, traced, ..frame }
    }

    /// The paper's five stages. `screen` needs only the first.
    fn lay_out(
        &self,
        recorder: &mut Recorder,
        chart_maker: &dyn ChartMaker,
        method: &AtlasMethod,
        seen: &InView,
        pixels: Pixels,
    ) -> (Visible, Layout) {
        let plan = &self.packed_plan(method);
        let visible = visibility::record(recorder, plan, seen.geometry, &seen.view, pixels, None);
        let layout = match &method.screen {
            Some(screen) => screen.layout(recorder),
            None => Layout::record(recorder, plan, &visible, chart_maker, method.bounding, method.packer),
        };
        (visible, layout)
    }

    /// Stage 6, a band of rows at a time. Only an atlas of 8192 has more than one.
    fn shade(&self, recorder: &mut Recorder, atlas: &AtlasFrame, picture: &Picture) -> Shaded {
        let bands = Bands::start(recorder, atlas, self.setup.scene.materials.len() as u32);
        let mut shaded = Shaded::default();
        for index in 0..atlas.plan.bands {
            let band = bands.list(recorder, atlas, index);
            let (traced, texel_light) = self.trace_texels(recorder, atlas, &band, picture).unzip();
            // An atlas of traced light needs no materials, and is complete by now.
            if atlas.texels.content != Content::TracedLight {
                shading::atlas::record(
                    recorder,
                    atlas,
                    &band,
                    picture.seen,
                    picture.light,
                    texel_light.flatten().as_ref(),
                );
            }
            shaded.counts.push(band.count);
            shaded.traced = traced;
        }
        shaded
    }

    /// Path tracing in the atlas. `None` with direct light.
    fn trace_texels(
        &self,
        recorder: &mut Recorder,
        atlas: &AtlasFrame,
        band: &Band,
        picture: &Picture,
    ) -> Option<(Traced, Option<TexelLight>)> {
        let tracer = picture.tracer?;
        let traced = match picture.history {
            History::Still(last) => last.continued(recorder),
            _ => trace::texels::place(recorder, tracer, self.setup.scene, atlas, band),
        };
        if let History::Moved(last, last_atlas) = picture.history {
            trace::texels::reproject(recorder, tracer, &traced, last, last_atlas);
        }
        tracer.accumulate(recorder, &traced);
        let filtered =
            trace::texels::denoise(recorder, atlas, band, &traced, self.setup.settings.is_for_bake);
        let texel_light = trace::texels::store(recorder, tracer, atlas, band, &filtered);
        Some((traced, texel_light))
    }

    /// Forward rendering. With traced light, each pixel follows its own paths, without reprojection or a filter.
    fn forward(&self, recorder: &mut Recorder, picture: &Picture) -> Frame {
        let Picture { seen, light, .. } = *picture;
        let Some(tracer) = picture.tracer else {
            let depths = seen.draw_depths(recorder, self.recipe.samples);
            return Frame::new(forward::record(recorder, seen, &depths, light), depths.layers);
        };
        let (pixels, depths) = seen.draw_ids(recorder, self.recipe.samples, false);
        let traced = match picture.history {
            History::Still(last) => last.continued(recorder),
            _ => trace::pixels::place(recorder, tracer, seen, &pixels),
        };
        tracer.accumulate(recorder, &traced);
        let pixel_light = &pixel_light::texture(recorder, &pixels, Content::TracedLight, true);
        trace::pixels::store(recorder, tracer, &traced, pixel_light);
        let light = &light.holding(recorder, &pixels, pixel_light, true);
        let color = shading::light::relight(recorder, seen, &depths, light);
        Frame { traced: Some(traced), ..Frame::new(color, depths.layers) }
    }

    /// With traced light and `exposure=auto`: meters that light, and gives `light` and `tracer` the result.
    fn meter(&self, recorder: &mut Recorder, tracer: &Tracer, light: &Illumination) -> Option<Metered> {
        let metered = self.meter?.record(recorder, tracer, &self.setup.view, light.exposure);
        light.expose(recorder, &metered);
        metered.open(recorder, tracer);
        Some(metered)
    }

    /// If glass is in view: draws what lies behind it, and gives `light` that picture to refract.
    pub fn draw_backdrop(
        &self,
        recorder: &mut Recorder,
        tracer: Option<&Tracer>,
        light: &mut Illumination,
    ) -> Option<Frame> {
        self.setup.scene.model.materials.iter().find(|material| material.is_glass())?;
        let seen = &self.scaled_view(recorder, self.recipe.backdrop_size());
        seen.only(Material::is_glass).batches.first()?;
        if tracer.is_none() {
            let (color, depths) = backdrop::record(recorder, seen, self.recipe.samples, light);
            return Some(Frame::new(color, depths.layers));
        }
        let history = self.history(self.last.and_then(|last| last.backdrop.as_deref()));
        let picture = &Picture {
            seen: &seen.only(|material| !material.is_glass()),
            light: &light.linear(),
            tracer,
            history,
        };
        let frame = match self.recipe.backdrop_method(seen.geometry.shape.layers()) {
            Some(method) => self.through_atlas(recorder, &Connected, &method, picture),
            None => self.forward(recorder, picture),
        };
        backdrop::adopt(recorder, &frame.color, light);
        Some(frame)
    }

    /// With an effect: shades its small atlas, and then enlarges the layout for the large one. Returns that atlas, its
    /// counts, and the colours that it gives the blurred pixels.
    fn shade_coarse(
        &self,
        recorder: &mut Recorder,
        method: &AtlasMethod,
        visible: &Visible,
        layout: &Layout,
        picture: &Picture,
    ) -> (Option<AtlasFrame>, Vec<wgpu::Buffer>, Option<KnownColors>) {
        if self.recipe.shrink == 1 {
            return (None, Vec::new(), None);
        }
        let coarse =
            effects::coarse_atlas(recorder, &self.packed_plan(method), method.texels, visible, layout);
        let counts = self.shade(recorder, &coarse, picture).counts;
        let lens = self.lens().bindings(recorder, self.recipe.effect, &visible.pixels.pixel_depths);
        let colors = effects::read_coarse(recorder, &coarse, &lens);
        effects::enlarge_layout(recorder, &method.plan, visible, layout, self.recipe.shrink);
        (Some(coarse), counts, Some(colors))
    }

    /// With reuse: what the kept frame has of this one's pixels.
    fn reuse(
        &self,
        recorder: &mut Recorder,
        visible: &Visible,
        pixel_light: &wgpu::TextureView,
    ) -> Option<KnownColors> {
        Some(self.kept?.look_up(recorder, visible, &self.setup.view.view_projection, pixel_light))
    }

    /// Scales a smaller picture up, and adds the blur of an effect or the tint of the reused pixels.
    fn post_process(&self, recorder: &mut Recorder, mut frame: Frame) -> Frame {
        if self.recipe.depth_size() != self.recipe.size {
            frame.color = forward::upsample(
                recorder,
                &frame.color,
                &self.setup.scene.gpu.linear_sampler,
                self.recipe.size,
            );
            frame.plain_color = frame.color.clone();
        }
        if self.recipe.effect != Effect::None {
            let view = view::Bindings { view: recorder.uniform("view", &self.setup.view) };
            let lens = self.lens().bindings(recorder, self.recipe.effect, &frame.depths);
            frame.color = effects::blur(recorder, &frame.color, self.recipe.size, &view, &lens);
            frame.plain_color = frame.color.clone();
        }
        let reused = frame.atlas.as_ref().and_then(|atlas| atlas.known_colors.as_ref());
        if let Some(reused) = reused.filter(|_| self.setup.settings.tint_reused) {
            frame.color = reuse::tint(recorder, &frame.plain_color, reused);
        }
        frame
    }

    /// An effect's layout is packed for its small atlas.
    fn packed_plan(&self, method: &AtlasMethod) -> Plan {
        method.plan.shrunk(self.recipe.shrink)
    }

    pub fn tracer(&self, recorder: &mut Recorder, light: &Illumination) -> Option<Tracer<'_>> {
        let scene_radius = radius(&self.setup.scene.model.bounds);
        Some(Tracer::new(
            recorder,
            self.tracing?,
            &light.lights,
            &light.environment_light,
            self.setup.view.eye,
            scene_radius,
        ))
    }

    fn history<'b>(&self, last: Option<&'b Frame>) -> History<'b> {
        last.zip(self.tracing).map_or(History::Empty, |(last, (_, progress))| last.history(progress.change))
    }

    fn scaled_view(&self, recorder: &mut Recorder, size: UVec2) -> InView<'_> {
        // As for atlases, the bias never makes textures sharper than at the frame's size.
        let mip_scale = self
            .setup
            .view
            .mip_scale
            .max((size.y as f32 / self.recipe.size.y as f32).min(1.0) * self.setup.view.finest_footprint);
        self.setup.in_view(recorder, &View { size, mip_scale, ..self.setup.view })
    }

    fn lens(&self) -> Lens {
        Lens::new(self.setup.settings, &self.setup.scene.model.bounds, &self.setup.camera, &self.setup.view)
    }
}
