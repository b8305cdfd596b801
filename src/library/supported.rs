//! Which settings the library takes. Each says so in its row of the table.

use crate::error::{Error, Result};
use crate::settings::{Effect, InLibrary, Method, OPTIONS, Reuse, Settings};

pub(super) fn check(settings: &Settings) -> Result<()> {
    let plain = settings.reuse == Reuse::Off && settings.effect == Effect::None && settings.samples == 1;
    if !plain || !matches!(settings.method, Method::FastAtlas | Method::Tight) {
        return Err(Error::new(
            "Atlas has the methods fastatlas and tight, with one sample and without reuse or an effect. Choose one of those, or use Renderer.",
        ));
    }
    let defaults = Settings::default();
    let mut refused = OPTIONS.iter().filter(|option| option.in_library == InLibrary::Refuses);
    match refused.find(|option| (option.differs)(settings, &defaults)).map(|option| option.name) {
        Some(name) => Err(Error::new(format!(
            "Atlas cannot apply the setting {name}, since the mesh and its shading are your own. Leave it at its default, or use Renderer."
        ))),
        None => Ok(()),
    }
}
