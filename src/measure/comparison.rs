//! A second renderer of the same scene, and the FLIP error against what it draws.

use crate::error::Result;
use crate::gpu::Pool;
use crate::metrics::flip;
use crate::render::Renderer;
use crate::settings::{Method, Settings};

pub(crate) struct Comparison {
    pub reference: Renderer,
    /// The error map of the last comparison.
    pub map: Option<wgpu::TextureView>,
    pool: Pool,
}

impl Comparison {
    pub fn new(renderer: &Renderer) -> Self {
        Self { reference: renderer.sibling(), map: None, pool: Pool::default() }
    }

    /// Submits forward rendering of what `renderer` has drawn with these settings as the reference, so many `times`.
    pub fn draw_forward(&mut self, renderer: &Renderer, settings: &Settings, times: u32) -> Result<()> {
        self.reference.follow(renderer);
        self.reference
            .render_times(&Settings { method: Method::Forward, ..renderer.measured_view(settings) }, times)
    }

    /// Goes on with the reference until its light has settled.
    pub async fn settle(&mut self) -> Result<()> {
        if self.reference.settled() < 1.0 {
            self.reference.settle(&self.reference.settings()?.asked.clone()).await?;
        }
        Ok(())
    }

    /// The mean error of a picture against the reference's last frame, which must be as large.
    pub fn flip(&mut self, test: &wgpu::TextureView) -> Result<impl Future<Output = Result<f64>> + use<>> {
        let Renderer { scene, readback, .. } = &self.reference;
        let (map, mean) = flip::compare(&scene.gpu, &mut self.pool, readback, self.reference.color()?, test);
        self.map = Some(map);
        Ok(mean)
    }

    #[cfg(target_arch = "wasm32")]
    pub fn bytes(&self) -> u64 {
        self.reference.own_bytes() + self.pool.bytes()
    }

    /// The mean error of the renderer's last frame against forward rendering of the same view.
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn against_forward(&mut self, renderer: &Renderer) -> Result<f64> {
        self.draw_forward(renderer, &renderer.settings()?.asked, 1)?;
        self.settle().await?;
        self.flip(renderer.measured()?)?.await
    }
}
