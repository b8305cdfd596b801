//! The device, and what turns a pass into a line of code: shaders are linked from modules, and
//! their resources are bound by name.

mod device;
mod layouts;
mod link;
mod pipelines;
mod readback;
mod recorder;
mod resources;
mod timing;

pub(crate) use device::Gpu;
pub(crate) use layouts::{Declared, Field, shared_struct};
pub(crate) use link::Shader;
pub(crate) use pipelines::Raster;
pub(crate) use readback::Readback;
pub(crate) use recorder::{Recorder, Target, Work};
pub(crate) use resources::{Bindings, Image, Resource, Resources};
pub(crate) use timing::{Step, Timer};
