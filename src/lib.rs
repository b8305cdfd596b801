//! Texture-space shading with FastAtlas (Vining et al., Eurographics 2025).
//!
//! ```no_run
//! use fastatlas::{Renderer, Scene, Settings};
//!
//! # async fn example() -> Result<(), fastatlas::Error> {
//! let mut renderer = Renderer::new(Scene::built_in()?).await?;
//! let mut settings = Settings::default();
//! settings.set("rate", "0.5")?;
//! renderer.render(&settings)?;
//! let (frame, atlas) = (renderer.frame().await?, renderer.atlas().await?);
//! # Ok(())
//! # }
//! ```

#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod app;
mod atlas;
mod camera;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
mod effects;
mod error;
mod gpu;
mod metrics;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod reference;
mod render;
mod reuse;
mod rivals;
mod scene;
mod settings;
mod shading;
mod stage;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod testing;
mod text;

pub use error::Error;
pub use metrics::Figures;
pub use render::{Picture, Renderer};
pub use scene::{LoadOptions, Scene};
pub use settings::Settings;
