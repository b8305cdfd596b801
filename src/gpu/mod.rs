//! What turns a pass into a few lines of code: pipelines and resources that are made on first use, and a
//! recorder that opens and closes passes.

#[cfg(feature = "gltf")]
mod device;
mod pipelines;
mod pool;
#[cfg(feature = "gltf")]
mod queries;
#[cfg(feature = "gltf")]
mod readback;
mod recorder;
mod records;
mod shader;
mod shared;
mod target;
#[cfg(feature = "gltf")]
mod timer;
mod timestamps;
mod work_shape;

pub(crate) use pipelines::{Context, Interface, PipelineKey, Raster};
pub(crate) use pool::{Pool, TextureShape};
pub(crate) use recorder::{Recorder, Work};
pub(crate) use records::Count;
pub(crate) use shader::{EntryPoint, LinkedText, Replacement, Resource, Shader, Slot, Values, Variant};
pub(crate) use shared::{Field, shared_struct};
pub(crate) use target::Target;
pub(crate) use timestamps::Stage;
pub(crate) use work_shape::WorkShape;
#[cfg(feature = "gltf")]
pub(crate) use {
    device::Gpu,
    readback::Readback,
    timer::{Timer, Times},
};
