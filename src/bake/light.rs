//! Gathers a bake's traced light in an atlas of key views.

use super::baking::Baking;
use crate::error::Result;
use crate::gpu::Pool;
use crate::render::{Recipe, Renderer};
use crate::trace::Metering;
use crate::warnings::{WarningKind, Warnings};

/// Leaves the settled light as `renderer`'s last frame.
pub(super) async fn gather(
    baking: &Baking<'_>,
    renderer: &mut Renderer,
    warnings: &mut Warnings,
) -> Result<()> {
    let (scene, pool) = (baking.setup.scene, &mut Pool::default());
    let (settings, headbox) = baking.vantage.for_light(&scene.model, baking.setup.settings);
    let recipe = Recipe::with_headbox(scene, &settings, Some(headbox))?;
    // The first frame places the samples and the last one filters them. Nobody sees those between.
    renderer.shade(&settings, recipe.clone(), 1)?;
    while renderer.settled() < 1.0 {
        scene.gpu.finished().await?;
        baking.report("Tracing the light", renderer.settled())?;
        renderer.add_paths(pool)?;
    }
    renderer.shade(&settings, recipe, 1)?;

    let frame = &renderer.last()?.frame;
    if let Some(metered) = &frame.metered {
        warnings.extend(baking.readback.value::<Metering>(&scene.gpu, &metered.0).await?.warning());
    }
    if let Some(tally) = &frame.tally
        && baking.readback.value::<[u32; 2]>(&scene.gpu, tally).await?[1] > 0
    {
        let sentence = "Some surfaces found no room among the samples, and their light is not traced. Use a smaller size or headbox.";
        warnings.push_kind(WarningKind::UnlistedSamples, sentence.into());
    }
    Ok(())
}
