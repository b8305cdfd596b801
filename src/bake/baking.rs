//! What every step of a bake works with.

use super::vantage::Vantage;
use crate::error::Result;
use crate::gpu::{Readback, Recorder};
use crate::gpu_scene::Setup;
use crate::shading::Illumination;
use crate::texels::AtlasFrame;
use crate::trace::Metered;

/// Is told what a bake is doing, and the share of that step that is done. An error from it ends the bake.
pub(crate) type Progress<'a> = &'a dyn Fn(&str, f32) -> Result<()>;

#[derive(Clone)]
pub(super) struct Baking<'a> {
    pub setup: &'a Setup<'a>,
    pub vantage: &'a Vantage,
    /// With traced light: the key views' atlas of settled light, and the exposure that it was given.
    pub traced: Option<&'a AtlasFrame>,
    pub metered: Option<&'a Metered>,
    pub readback: Readback,
    pub progress: Progress<'a>,
}

impl Baking<'_> {
    pub fn report(&self, step: &str, share: f32) -> Result<()> {
        (self.progress)(step, share)
    }

    pub fn illumination(&self, recorder: &mut Recorder, setup: &Setup) -> Illumination {
        let light = Illumination::new(recorder, setup);
        self.metered.iter().for_each(|metered| light.expose(recorder, metered));
        light
    }
}
