//! Pictures read back from the GPU.

use crate::error::Result;
use crate::gpu::{Gpu, Readback};

/// Pixels in sRGB, four bytes each, in rows from the top.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub rgba: Vec<u8>,
}

impl Picture {
    pub(crate) fn read(
        gpu: &Gpu,
        readback: &Readback,
        source: Result<wgpu::TextureView>,
    ) -> impl Future<Output = Result<Self>> + use<> {
        let pending = source.map(|view| (view.texture().size(), readback.texture(gpu, view.texture())));
        async {
            let (size, rgba) = pending?;
            Ok(Self { width: size.width, height: size.height, rgba: rgba.await? })
        }
    }
}
