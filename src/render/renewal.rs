//! A headbox's next atlas, which is made a part at a time while the last one, or plain frames, still serve.

use super::Recipe;
use super::frame::FrameInputs;
use super::key_layout::{KeyLayout, KeyViewPasses};
use super::output::Frame;
use crate::camera::Camera;
use crate::gpu::{Count, Pool, Recorder, Stage};
use crate::gpu_scene::Setup;
use crate::reuse::kept_texels;
use crate::settings::Effective;
use crate::shading::{self, Illumination, user_shader};
use crate::texels::{AtlasFrame, Band, Bands, Content, SLICES, Slice};

/// The frames that share the work of one atlas.
pub(super) const RENEWAL_FRAMES: u32 = 7;
/// What only shading needs, so that one set serves two atlases.
pub(super) const SHADING_SCRATCH: [&str; 3] = ["texel claims", "texel list", "sought texels"];

/// Whether texels are worth taking from the last atlas. With few lights, they are shaded sooner than they are found.
pub(super) fn keeps_texels(setup: &Setup) -> bool {
    setup.settings.lights as usize + setup.scene.model.lights.len() >= 16
}

/// The resources of one frame.
#[derive(Default)]
pub(super) struct Slot {
    pub pool: Pool,
    /// The layout of key views stands while many frames shade it, so it has a pool of its own.
    pub layout_pool: Pool,
}

/// Its parts are each key view, the layout, and for each band its list and its slices. Traced light is gathered only
/// once the atlas serves, so with that the layout is the last part.
pub(super) struct Renewal {
    pub settings: Effective,
    pub camera: Camera,
    pub recipe: Recipe,
    /// Whether any of its texels come from the last atlas.
    pub has_kept_texels: bool,
    pub key_layout: Option<KeyLayout>,
    parts_done: u32,
    key_views: Option<KeyViewPasses>,
    shading: Option<Shading>,
}

struct Shading {
    frame: Frame,
    atlas: AtlasFrame,
    bands: Bands,
    band: Option<Band>,
    /// Holds what lies behind glass.
    first_light: Illumination,
    sought_texels: Option<wgpu::Buffer>,
}

impl Renewal {
    pub fn new(settings: Effective, camera: Camera, recipe: Recipe) -> Self {
        Self {
            settings,
            camera,
            recipe,
            has_kept_texels: false,
            key_layout: None,
            parts_done: 0,
            key_views: None,
            shading: None,
        }
    }

    fn key_view_count(&self) -> u32 {
        self.recipe.headbox.as_ref().map_or(0, |headbox| headbox.key_view_count())
    }

    fn parts(&self) -> u32 {
        let bands = self.recipe.atlas().filter(|_| !self.recipe.traced).map_or(0, |method| method.plan.bands);
        self.key_view_count() + 1 + bands * (1 + SLICES)
    }

    pub fn parts_left(&self) -> u32 {
        self.parts() - self.parts_done
    }

    pub fn parts_a_frame(&self) -> u32 {
        self.parts().div_ceil(RENEWAL_FRAMES)
    }

    /// The pool that the next part records into.
    pub fn pool<'a>(&self, slot: &'a mut Slot) -> &'a mut Pool {
        match self.parts_done.checked_sub(self.key_view_count() + 1) {
            None => slot.layout_pool.resumed(self.parts_done > 0),
            Some(shading_part) => slot.pool.resumed(shading_part > 0),
        }
    }

    /// `setup` has the renewal's settings. Texels are taken from the `last` atlas where it has them.
    pub fn record_part(&mut self, recorder: &mut Recorder, setup: &Setup, last: Option<&AtlasFrame>) {
        let (part, key_views) = (self.parts_done, self.key_view_count());
        self.parts_done += 1;
        if part == 0 {
            self.key_views = KeyViewPasses::start(recorder, setup, &self.recipe);
        }
        if part < key_views {
            recorder.stage(Stage::Visibility);
            self.key_views.iter().for_each(|passes| passes.draw(recorder, setup, part));
        } else if part == key_views {
            self.key_layout = self.key_views.take().map(|passes| passes.finish(recorder));
        } else {
            self.shade_part(recorder, setup, part - key_views - 1, last);
        }
    }

    /// `None` with traced light.
    pub fn shaded_frame(&mut self) -> Option<Frame> {
        self.shading.take().map(|shading| shading.frame)
    }

    fn shade_part(&mut self, recorder: &mut Recorder, setup: &Setup, part: u32, last: Option<&AtlasFrame>) {
        recorder.replacement = setup.settings.shader.as_deref().and_then(user_shader::replacement);
        recorder.stage(Stage::Shade);
        if part == 0 {
            self.shading = self.start_shading(recorder, setup, last.is_some());
        }
        let Some(Shading { frame, atlas, bands, band, first_light, sought_texels }) = &mut self.shading
        else {
            return;
        };
        let (Some(index), Some(band), Some(shaded)) =
            ((part % (1 + SLICES)).checked_sub(1), &band, frame.shaded.last())
        else {
            *band = Some(bands.list(recorder, atlas, part / (1 + SLICES)));
            return frame.shaded.push(recorder.zeroed::<Count>("shaded in slices", 1));
        };
        let kept = last.zip(sought_texels.as_ref());
        let slice = Slice::new(recorder, band, index, shaded, kept.is_some());
        if let Some((last, scratch)) = kept {
            kept_texels::take(recorder, setup.scene, [last, atlas], &slice, scratch);
            self.has_kept_texels = true;
        }
        slice.launch(recorder);
        // The shadow maps may have been drawn anew since the last part.
        let mut light = Illumination::new(recorder, setup);
        light.share_backdrop(first_light);
        let seen = setup.in_view(recorder, &setup.view).all_around();
        shading::atlas::record(recorder, atlas, band, &seen, &light, None);
    }

    fn start_shading(&self, recorder: &mut Recorder, setup: &Setup, keeps_texels: bool) -> Option<Shading> {
        let (atlas, frame) = self.key_layout.as_ref()?.unshaded(recorder, self.recipe.atlas()?);
        let mut first_light = Illumination::new(recorder, setup);
        let backdrop = (atlas.texels.content == Content::Color)
            .then(|| FrameInputs::plain(setup, &self.recipe).draw_backdrop(recorder, None, &mut first_light));
        Some(Shading {
            frame: Frame { backdrop: backdrop.flatten().map(Box::new), ..frame },
            bands: Bands::start(recorder, &atlas, setup.scene.materials.len() as u32).cleared(recorder),
            band: None,
            first_light,
            sought_texels: keeps_texels.then(|| kept_texels::scratch(recorder, &atlas)),
            atlas,
        })
    }
}
