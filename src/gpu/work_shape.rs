//! The few places where a GPU and a software rasterizer want the same work cut differently. The results are the same.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WorkShape {
    /// Many short invocations, whose reads lie side by side. Spare workgroups cost next to nothing.
    Gpu,
    /// Few long invocations, and none spare: lavapipe runs all of a shader even where every lane has left it.
    Cpu,
}

impl WorkShape {
    pub fn of(device: &wgpu::Device) -> Self {
        if device.adapter_info().device_type == wgpu::DeviceType::Cpu { Self::Cpu } else { Self::Gpu }
    }

    /// The pixels of a row that one invocation takes.
    pub fn pixel_run(self) -> u32 {
        match self {
            Self::Gpu => 4,
            Self::Cpu => 16,
        }
    }
}
