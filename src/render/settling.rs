//! What the renderer does for traced light: it keeps the BVH, and renders until the light has settled.

use std::rc::Rc;

use super::frame::FrameInputs;
use super::{Recipe, Renderer};
use crate::error::Result;
use crate::gpu::Pool;
use crate::gpu_scene::Setup;
use crate::settings::Settings;
use crate::shading::Illumination;
use crate::trace::Bvh;

impl Renderer {
    /// How far the last frame's traced light has settled, from 0 to 1. Each further frame with the same settings adds
    /// to it. Direct light is settled at once.
    pub fn settled(&self) -> f32 {
        self.history.settled()
    }

    /// Renders until the light has settled, a frame at a time so that no submit is long.
    pub async fn settle(&mut self, settings: &Settings) -> Result<()> {
        self.render(settings)?;
        while self.settled() < 1.0 {
            self.scene.gpu.finished().await?;
            self.render(settings)?;
        }
        Ok(())
    }

    /// Adds one frame's paths to the last frame's samples, and neither filters nor draws them. The next frame does.
    pub(crate) fn add_paths(&mut self, pool: &mut Pool) -> Result<()> {
        let progress = self.history.advance_light(self.seed);
        let (scene, drawn) = (&*self.scene, self.last()?);
        let (setup, bvh) = (&Setup::new(scene, &drawn.settings, None)?, self.bvh(&drawn.recipe)?);
        let inputs = FrameInputs {
            tracing: bvh.as_deref().zip(progress.as_ref()),
            ..FrameInputs::plain(setup, &drawn.recipe)
        };
        scene.gpu.submit(pool, |recorder| {
            let light = Illumination::new(recorder, setup);
            let Some((tracer, traced)) = inputs.tracer(recorder, &light).zip(drawn.frame.traced.as_ref())
            else {
                return;
            };
            if let Some(metered) = &drawn.frame.metered {
                light.expose(recorder, metered);
                metered.open(recorder, &tracer);
            }
            tracer.accumulate(recorder, traced);
        });
        Ok(())
    }

    /// `None` unless the recipe is traced. The page builds it in a worker, and hands it over before it is needed.
    pub(crate) fn bvh(&self, recipe: &Recipe) -> Result<Option<Rc<Bvh>>> {
        if !recipe.traced {
            return Ok(None);
        }
        let bvh = &mut self.prepared.borrow_mut().bvh;
        #[cfg(not(target_arch = "wasm32"))]
        if bvh.is_none() {
            *bvh = Some(Rc::new(Bvh::build(&self.scene)));
        }
        let lacking =
            || crate::error::Error::new("Traced light is not ready yet. Wait for the page to show it.");
        bvh.clone().map(Some).ok_or_else(lacking)
    }
}
