//! Which settings the library takes. One that is not listed here is refused, so a new one is never silently ignored.

use crate::error::{Error, Result};
use crate::settings::{Effect, Method, Reuse, Settings};

const APPLIED: &str =
    "method packer atlas rate holds filter scales clip pixel_boxes cell exact_fold sparse guided mip_bias";
/// The scene, the camera and the lights are the caller's own, so one `Settings` can serve `Renderer` too.
const CALLERS_OWN: &str = "size camera eye target fov weld lights environment sun exposure background variant \
                           animation time texture_budget";
/// These only tune traced light, reuse, an effect, a headbox or a row of views, which are refused.
const WITHOUT_EFFECT: &str = "paths path_budget refresh tint_reused focus headbox_turn baseline";

pub(super) fn check(settings: &Settings) -> Result<()> {
    let plain = settings.reuse == Reuse::Off && settings.effect == Effect::None && settings.samples == 1;
    if !plain || !matches!(settings.method, Method::FastAtlas | Method::Tight) {
        return Err(Error::new(
            "Atlas has the methods fastatlas and tight, with one sample and without reuse or an effect. Choose one of those, or use Renderer.",
        ));
    }
    let defaults = Vec::from_iter(Settings::default().values());
    let is_taken = |name| {
        [APPLIED, CALLERS_OWN, WITHOUT_EFFECT].iter().any(|names| names.split(' ').any(|own| own == name))
    };
    match settings.values().find(|setting| !is_taken(setting.0) && !defaults.contains(setting)) {
        Some((name, _)) => Err(Error::new(format!(
            "Atlas cannot apply the setting {name}, since the mesh and its shading are your own. Leave it at its default, or use Renderer."
        ))),
        None => Ok(()),
    }
}
