//! All that outlives a frame: its resources, and the judgement of what the next frame may take from them.

use super::key_layout::KeyLayout;
use super::novel::{NovelPicture, Unshaded};
use super::output::Frame;
use super::recipe::Recipe;
use super::renewal::{Renewal, SHADING_SCRATCH, Slot};
use crate::atlas::View;
use crate::camera::Camera;
use crate::gpu::Pool;
use crate::gpu_scene::Setup;
use crate::headbox::Quilt;
use crate::reuse::Kept;
use crate::scene::Material;
use crate::settings::{Cached, Effective, Reuse};
use crate::texels::AtlasFrame;
use crate::trace::{Change, Progress};

#[derive(Default)]
pub(crate) struct FrameHistory {
    /// A frame takes the first, unless that holds the frame that it draws on.
    slots: [Slot; 2],
    drawn: Option<Drawn>,
    /// What `reuse` draws on, with the index of its slot.
    kept: Option<(Kept, usize)>,
    novel: Option<Novel>,
    /// For novel views, with the recipe that it was last swept for.
    novel_pool: (Pool, Option<Recipe>),
    /// Holds the exposure that traced light has adapted to.
    pub(super) adaptation_pool: Pool,
    /// The last frame's settings and camera, if it asked for a headbox.
    pub(super) last_request: Option<(Effective, Camera)>,
    /// The next atlas. It has taken the slot that `drawn` does not use.
    pub(super) renewal: Option<(Box<Renewal>, Slot)>,
    pub service: Service,
    /// The memory of the last atlas of key views that was made, with its layout.
    pub(super) headbox_bytes: u64,
}

/// How a frame with a headbox came by its shading.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Service {
    /// It shaded all that it needed itself, or needed nothing.
    #[default]
    Own,
    /// It was the first from an atlas that earlier frames had made.
    Renewed,
    /// It did without the headbox.
    Plain,
}

/// What was last shaded. That is the last frame, unless a novel one has been drawn from its atlas.
pub(crate) struct Drawn {
    pub settings: Effective,
    pub camera: Camera,
    view: View,
    pub recipe: Recipe,
    pub frame: Frame,
    pub key_layout: Option<KeyLayout>,
    /// What [`Frame::count`] has made of it, which many novel frames may share.
    pub(super) census: std::cell::OnceCell<(wgpu::Buffer, Vec<wgpu::Buffer>)>,
    /// Whether it drew on a kept frame.
    pub reusing: bool,
    /// `Some` if its light is traced.
    progress: Option<Progress>,
    /// If so, it can still be shown and counted, but no later frame draws on it.
    is_forgotten: bool,
    /// Whether some of its texels come from an earlier atlas.
    has_kept_texels: bool,
    slot: usize,
}

/// The last frame, if it was drawn from an atlas that was shaded for another camera, or for several.
pub(crate) struct Novel {
    pub settings: Effective,
    pub(super) recipe: Recipe,
    /// One for each view, from the left.
    pub cameras: Vec<Camera>,
    pub quilt: Quilt,
    pub color: wgpu::TextureView,
    pub leftmost: NovelPicture,
    pub unshaded: Unshaded,
    /// Whether this frame shaded the atlas too.
    pub has_shaded: bool,
}

/// What a frame takes from those before it.
pub(super) struct Inherited {
    /// `Some` if its light is traced.
    pub progress: Option<Progress>,
    /// What has happened to the view and its light, whichever method drew the last frame.
    pub exposure_change: Change,
    /// The last frame, if its traced light still holds.
    pub last: Option<Frame>,
    /// The last frame's, if every sample is where it was.
    pub key_layout: Option<KeyLayout>,
    kept: Option<(Kept, usize)>,
    has_new_recipe: bool,
    slot: usize,
}

impl Inherited {
    pub fn kept(&self) -> Option<&Kept> {
        self.kept.as_ref().map(|(kept, _)| kept)
    }
}

impl FrameHistory {
    pub fn drawn(&self) -> Option<&Drawn> {
        self.drawn.as_ref()
    }

    pub fn novel(&self) -> Option<&Novel> {
        self.novel.as_ref()
    }

    #[cfg(target_arch = "wasm32")]
    pub fn kept(&self) -> Option<&Kept> {
        self.kept.as_ref().map(|(kept, _)| kept)
    }

    /// How far traced light has settled, from 0 to 1.
    pub fn settled(&self) -> f32 {
        self.drawn().and_then(|drawn| drawn.progress).map_or(1.0, |progress| progress.settled())
    }

    /// Counts one more frame's paths for the last frame's samples, and returns that frame's step.
    pub(super) fn advance_light(&mut self, seed: u16) -> Option<Progress> {
        let Drawn { progress, recipe, settings, .. } = self.drawn.as_mut()?;
        let samples = recipe.nominal_samples(settings);
        *progress = Some(Progress::after(Some(progress.as_ref()?), Change::Nothing, seed, samples, settings));
        *progress
    }

    /// The atlas that a novel frame with these `settings` and this `camera` may be drawn from. Otherwise the atlas is to
    /// be shaded as `wanted`.
    pub(super) fn shared_atlas(
        &self,
        settings: &Effective,
        wanted: &Effective,
        camera: &Camera,
    ) -> Option<&Drawn> {
        let drawn = self.drawn().filter(|drawn| !drawn.is_forgotten)?;
        let serves = match drawn.recipe.headbox.as_ref().filter(|_| !settings.is_frozen()) {
            Some(headbox) => {
                wanted.keeps(Cached::SharedAtlas, &drawn.settings) && headbox.serves(&drawn.camera, camera)
            }
            None => *drawn.settings == **wanted,
        };
        serves.then_some(drawn)
    }

    /// Decides what the next frame draws on, and frees what it cannot. Hand the result back to [`Self::remember`].
    pub(super) fn inherit(&mut self, setup: &Setup, recipe: &Recipe, seed: u16) -> Inherited {
        let Setup { scene, settings, camera, view, .. } = setup;
        let traced = self.drawn().filter(|drawn| recipe.traced && drawn.progress.is_some());
        let exposure_change = traced
            .map_or(Change::Light, |last| Change::between(&last.settings, settings, last.view == *view));
        let change = traced.map_or(Change::Light, |last| last.change_until(setup, recipe));
        let progress = recipe.traced.then(|| {
            // What lies behind glass takes as many samples again.
            let pictures = 1.0 + f32::from(scene.model.materials.iter().any(Material::is_glass));
            let before = traced.and_then(|last| last.progress.as_ref());
            Progress::after(before, change, seed, pictures * recipe.nominal_samples(settings), settings)
        });

        let has_new_recipe = self.drawn().is_some_and(|drawn| drawn.recipe != *recipe);
        if !recipe.traced && self.drawn().is_some_and(|drawn| drawn.key_layout.is_some() && drawn.slot == 1) {
            // A renewal has left its atlas there, and this frame takes the first slot.
            self.slots.swap(0, 1);
        }
        if has_new_recipe && change == Change::Light {
            self.make_room_for(recipe);
        }
        let kept = self.kept.take().filter(|(kept, _)| kept.serves(settings, camera, &scene.model));
        let last = self.drawn().filter(|_| change != Change::Light);
        let standing = last.filter(|_| change == Change::Nothing);
        // A frame that reads an earlier one's layout must leave that one's slot alone.
        let read_slot = last.map(|last| last.slot).or(kept.as_ref().map(|(_, slot)| *slot));
        let slot = standing.map_or(usize::from(read_slot == Some(0)), |standing| standing.slot);
        let (last, key_layout) =
            (last.map(|last| last.frame.clone()), standing.and_then(|last| last.key_layout.clone()));
        Inherited { progress, exposure_change, last, key_layout, kept, has_new_recipe, slot }
    }

    /// The resources that the next frame records into.
    pub(super) fn slot(&mut self, inherited: &Inherited) -> &mut Slot {
        &mut self.slots[inherited.slot]
    }

    pub(super) fn remember(&mut self, inherited: Inherited, setup: &Setup, recipe: Recipe, frame: Frame) {
        let Inherited { progress, key_layout, kept, has_new_recipe, slot, .. } = inherited;
        // Traced light outlives a change of recipe, whose leavings may then lie in either slot.
        if has_new_recipe || recipe.traced {
            self.slots[slot].pool.sweep();
        }
        if key_layout.is_none() {
            self.slots.iter_mut().for_each(|slot| slot.layout_pool = Pool::default());
        } else {
            self.headbox_bytes = self.slots[slot].pool.bytes() + self.slots[slot].layout_pool.bytes();
        }
        let (reusing, age) = (kept.is_some(), kept.as_ref().map_or(1, |(kept, _)| kept.age + 1));
        self.kept = match (recipe.reuse, kept) {
            (Reuse::Off, _) => None,
            (Reuse::Atlas, Some((kept, slot))) => Some((Kept { age, ..kept }, slot)),
            _ => frame.kept(setup, age).map(|kept| (kept, slot)),
        };
        let (settings, camera, view, census) =
            (setup.settings.clone(), setup.camera, setup.view, Default::default());
        self.drawn = Some(Drawn {
            settings,
            camera,
            view,
            recipe,
            frame,
            key_layout,
            census,
            reusing,
            progress,
            is_forgotten: false,
            has_kept_texels: false,
            slot,
        });
        self.novel = None;
    }

    /// The camera that the sun's shadow is fitted to while an atlas is made ahead. All frames share one set of maps.
    pub(super) fn renewal_camera(&self) -> Option<&Camera> {
        self.renewal.as_ref().map(|(renewal, _)| &renewal.camera)
    }

    /// The camera that the sun's shadow is fitted to in frames that read the last atlas.
    pub(super) fn shadow_camera(&self) -> Option<&Camera> {
        self.renewal_camera().or(self.drawn().map(|drawn| &drawn.camera))
    }

    fn spare_slot(&self) -> usize {
        usize::from(self.drawn().is_some_and(|drawn| drawn.slot == 0))
    }

    /// Takes the place of any that is under way.
    pub(super) fn start_renewal(&mut self, renewal: Renewal) {
        let (spare, under_way) = (self.spare_slot(), self.renewal.take());
        let mut slot = under_way.map_or_else(|| std::mem::take(&mut self.slots[spare]), |(_, slot)| slot);
        if self.drawn().is_some_and(|drawn| drawn.key_layout.is_some()) && !renewal.recipe.traced {
            self.slots[1 - spare].pool.hand_over(&SHADING_SCRATCH, &mut slot.pool);
        }
        self.renewal = Some((Box::new(renewal), slot));
    }

    /// The atlas that a renewal may take texels from. A copy of a copy would blur, and its highlights would lag further.
    pub(super) fn original_atlas(&self, wanted: &Effective) -> Option<&AtlasFrame> {
        let is_original = |drawn: &&Drawn| drawn.key_layout.is_some() && !drawn.has_kept_texels;
        let drawn = self.drawn().filter(is_original)?;
        drawn.frame.atlas.as_ref().filter(|_| wanted.keeps(Cached::SharedAtlas, &drawn.settings))
    }

    /// Makes an atlas that is shaded whole the last one.
    pub(super) fn adopt(&mut self, setup: &Setup, renewal: Renewal, slot: Slot, frame: Frame) {
        let mut inherited = Inherited {
            progress: None,
            exposure_change: Change::Light,
            last: None,
            key_layout: None,
            kept: None,
            has_new_recipe: true,
            slot: self.spare_slot(),
        };
        self.adopt_layout(&mut inherited, renewal.key_layout, slot);
        self.remember(inherited, setup, renewal.recipe, frame);
        self.drawn.iter_mut().for_each(|drawn| drawn.has_kept_texels = renewal.has_kept_texels);
    }

    /// Gives the next frame a layout that has been made ahead, in this slot.
    pub(super) fn adopt_layout(
        &mut self,
        inherited: &mut Inherited,
        key_layout: Option<KeyLayout>,
        mut slot: Slot,
    ) {
        slot.layout_pool.sweep();
        (inherited.key_layout, inherited.slot) = (key_layout, self.spare_slot());
        self.slots[inherited.slot] = slot;
    }

    pub(super) fn novel_pool(&mut self) -> &mut Pool {
        &mut self.novel_pool.0
    }

    pub(super) fn remember_novel(&mut self, novel: Novel) {
        let (pool, swept_for) = &mut self.novel_pool;
        if swept_for.replace(novel.recipe.clone()).as_ref() != Some(&novel.recipe) {
            pool.sweep();
        }
        self.novel = Some(novel);
    }

    pub(super) fn free_novel_pool(&mut self) {
        self.novel_pool = Default::default();
    }

    /// For a stream, whose two renderers take turns at drawing: one set of a novel view's textures serves both.
    #[cfg(target_arch = "wasm32")]
    pub(super) fn take_novel_pool(&mut self, other: &mut Self) {
        (self.novel_pool, self.novel, other.novel) = (std::mem::take(&mut other.novel_pool), None, None);
    }

    /// Makes the next frame draw on none before it.
    pub fn forget(&mut self) {
        (self.kept, self.last_request, self.renewal) = (None, None, None);
        self.drawn.iter_mut().for_each(|drawn| (drawn.progress, drawn.is_forgotten) = (None, true));
    }

    pub fn bytes(&self) -> u64 {
        self.slots
            .iter()
            .chain(self.renewal.as_ref().map(|(_, slot)| slot))
            .flat_map(|slot| [&slot.pool, &slot.layout_pool])
            .chain([&self.novel_pool.0])
            .map(Pool::bytes)
            .sum()
    }

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn frame_pools(&mut self) -> impl Iterator<Item = &mut Pool> {
        self.slots.iter_mut().map(|slot| &mut slot.pool)
    }

    /// Frees what a new recipe cannot use. With an atlas of the same size, much of the first slot can stay.
    fn make_room_for(&mut self, recipe: &Recipe) {
        let side = |recipe: &Recipe| recipe.atlas().map(|method| method.plan.atlas);
        if self.drawn.take().is_some_and(|drawn| side(&drawn.recipe) != side(recipe)) {
            self.slots[0].pool = Pool::default();
        }
        (self.slots[1], self.kept, self.novel) = Default::default();
    }
}

impl Drawn {
    /// What happens to its traced light on the way to the next frame.
    fn change_until(&self, next: &Setup, recipe: &Recipe) -> Change {
        let change =
            Change::between(&self.settings, next.settings, self.recipe == *recipe && self.view == next.view);
        // Only an atlas's light is reprojected, and a rival's layout lasts only while its charts do.
        let same_charts = recipe.charts().is_some() && recipe.charts() == self.recipe.charts();
        // A screen buffer's side follows the frame's size and the rate.
        let reprojects = same_charts || (recipe.is_screen() && self.recipe.is_screen());
        if change == Change::Nothing || reprojects { change } else { Change::Light }
    }
}
