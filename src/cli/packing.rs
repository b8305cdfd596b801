//! The packers on a file of boxes, for `fastatlas pack` and for the benchmark in `benches/`.

use std::path::Path;

use glam::UVec2;

use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::layout::standalone::{PackedBoxes, pack_boxes};
use crate::settings::Settings;

pub fn read_boxes(path: &Path) -> Result<Vec<UVec2>> {
    let named = |error: &dyn std::fmt::Display| Error::new(format!("{}: {error}", path.display()));
    let bytes = std::fs::read(path).map_err(|error| named(&format!("{error}. Check the path.")))?;
    super::box_file::parse(&bytes).map_err(|error| named(&error))
}

pub struct Packers(Gpu);

impl Packers {
    pub async fn new() -> Result<Self> {
        Gpu::new().await.map(Self)
    }

    pub fn adapter(&self) -> String {
        self.0.adapter_name()
    }

    /// The scale that the packer of the method in `settings` reaches.
    pub async fn scale(&self, sizes: &[UVec2], settings: &Settings) -> Result<f64> {
        Ok(self.pack(sizes, settings).await?.scale)
    }

    pub(super) async fn pack(&self, sizes: &[UVec2], settings: &Settings) -> Result<PackedBoxes> {
        pack_boxes(&self.0, sizes, settings).await
    }
}
