//! Texture-space shading with FastAtlas (Vining et al., Eurographics 2025).

mod error;
mod scene;

pub use error::Error;
pub use scene::Scene;
