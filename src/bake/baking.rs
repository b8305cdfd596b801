//! What every step of a bake works with.

use glam::Vec3;

use crate::error::Result;
use crate::gpu::{Readback, Recorder};
use crate::gpu_scene::Setup;
use crate::headbox::Headbox;
use crate::shading::Illumination;
use crate::texels::AtlasFrame;
use crate::trace::Metered;

/// Is told what a bake is doing, and the share of that step that is done. An error from it ends the bake.
pub(crate) type Progress<'a> = &'a dyn Fn(&str, f32) -> Result<()>;

pub(super) struct Baking<'a> {
    pub setup: &'a Setup<'a>,
    pub headbox: &'a Headbox,
    /// The box's middle, and then its corners.
    pub eyes: &'a [Vec3],
    /// With traced light: the headbox's atlas of settled light, and the exposure that it was given.
    pub traced: Option<&'a AtlasFrame>,
    pub metered: Option<&'a Metered>,
    pub readback: Readback,
    pub progress: Progress<'a>,
}

impl Baking<'_> {
    pub fn report(&self, step: &str, share: f32) -> Result<()> {
        (self.progress)(step, share)
    }

    /// The angle of one of the frame's pixels, in radians. A bake at rate 1 has a texel for each.
    pub fn pixel_angle(&self) -> f32 {
        self.headbox.pixel_angle * self.headbox.resolution
    }

    pub fn illumination(&self, recorder: &mut Recorder, setup: &Setup) -> Illumination {
        let light = Illumination::new(recorder, setup);
        self.metered.iter().for_each(|metered| light.expose(recorder, metered));
        light
    }
}
