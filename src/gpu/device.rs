//! The adapter and the device, and the faults that they report.

use std::sync::{Arc, Mutex, PoisonError};

use futures_channel::oneshot;

use super::{Context, Pool, Recorder};
use crate::error::{Error, ErrorKind, Result};

/// A WebGPU device with the pipelines built on it. Clones share them.
#[derive(Clone)]
pub(crate) struct Gpu {
    #[cfg(target_arch = "wasm32")]
    pub(crate) instance: wgpu::Instance,
    pub(crate) adapter: wgpu::Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    /// Filters trilinearly, and clamps at the edges.
    pub(crate) linear_sampler: wgpu::Sampler,
    pub(super) context: Context,
    faults: Arc<Mutex<Faults>>,
}

#[derive(Default)]
struct Faults {
    first_error: Option<Error>,
    lost: Option<Error>,
}

impl Gpu {
    /// Opens the fastest adapter with WebGPU's default limits.
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn new() -> Result<Self> {
        Self::with_binding_size(0).await
    }

    /// As [`Gpu::new`], but with the adapter's largest buffers if the default binding is under `bytes`.
    pub(crate) async fn with_binding_size(bytes: u64) -> Result<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // Our own shaders write the indirect arguments; checking them costs a pass a dispatch.
        descriptor.flags = wgpu::InstanceFlags::empty();
        let instance = wgpu::Instance::new(descriptor.with_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await.map_err(|_| Error::new(NO_ADAPTER))?;

        let mut limits = wgpu::Limits::default();
        if bytes > limits.max_storage_buffer_binding_size {
            limits.max_storage_buffer_binding_size = adapter.limits().max_storage_buffer_binding_size;
            limits.max_buffer_size = adapter.limits().max_buffer_size;
        }
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & OPTIONAL_FEATURES,
            required_limits: limits,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
            Error::new(format!("The GPU refused to open ({error}). Update its driver and try again."))
        })?;
        let faults = watch(&device);
        let linear_sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Ok(Self {
            #[cfg(target_arch = "wasm32")]
            instance,
            adapter,
            context: Context::new(&device, Some(&queue)),
            device,
            queue,
            linear_sampler,
            faults,
        })
    }

    /// The same device, with the work cut as for another kind of adapter.
    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn with_work_shape(&self, shape: super::WorkShape) -> Self {
        let mut gpu = self.clone();
        gpu.context.work_shape = shape;
        gpu
    }

    /// The same device, with atomics used as on Direct3D.
    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn without_atomic_load(&self) -> Self {
        let mut gpu = self.clone();
        gpu.context.has_atomic_load = false;
        gpu
    }

    /// Submits what `record` records, with resources from `pool`.
    pub fn submit<T>(&self, pool: &mut Pool, record: impl FnOnce(&mut Recorder) -> T) -> T {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let result = record(&mut Recorder::new(&self.context, pool, &mut encoder));
        self.queue.submit([encoder.finish()]);
        result
    }

    /// Does a dry run of `record` for pipeline warm-up: it lists the pipelines to build, and discards the commands.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub fn dry_run(&self, record: impl FnOnce(&mut Recorder)) -> Vec<super::PipelineKey> {
        let (pool, encoder) =
            (&mut Pool::default(), &mut self.device.create_command_encoder(&Default::default()));
        let mut recorder = Recorder::new(&self.context, pool, encoder);
        recorder.missing = Some(Vec::new());
        record(&mut recorder);
        recorder.missing.take().unwrap_or_default()
    }

    #[cfg(any(test, target_arch = "wasm32"))]
    pub fn build(&self, pipeline: super::PipelineKey) {
        self.context.pipeline(pipeline);
    }

    /// Makes the calls that would build the pipeline, and drops what they return.
    #[cfg(target_arch = "wasm32")]
    pub fn describe(&self, pipeline: &super::PipelineKey) {
        self.context.create(pipeline);
    }

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn pipeline_count(&self) -> usize {
        self.context.pipeline_count()
    }

    /// The adapter's name, as reports give it.
    pub fn adapter_name(&self) -> String {
        let info = self.adapter.get_info();
        let name = if info.name.is_empty() { "Unnamed adapter" } else { &info.name };
        let driver = info.driver_info.split(" (").next().filter(|driver| !driver.is_empty());
        let driver = driver.map(|driver| format!(", {driver}")).unwrap_or_default();
        format!("{name} ({:?}, {:?}{driver})", info.device_type, info.backend)
    }

    /// Software rasterizers get no anisotropic filtering, which would take most of their frame time.
    pub(crate) fn anisotropy(&self) -> u16 {
        if self.adapter.get_info().device_type == wgpu::DeviceType::Cpu { 1 } else { 8 }
    }

    /// This budget, in MB, applies if the settings name none. No API tells how much memory a GPU has; the page knows more.
    pub(crate) fn texture_budget(&self) -> u32 {
        match self.adapter.get_info().device_type {
            wgpu::DeviceType::DiscreteGpu | wgpu::DeviceType::Cpu => 2000,
            _ => 1000,
        }
    }

    pub(crate) fn max_binding_size(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
    }

    /// Takes the first error since the last call. A lost device stays an error.
    pub(crate) fn check(&self) -> Result<()> {
        let mut faults = self.faults.lock().unwrap_or_else(PoisonError::into_inner);
        let error = faults.first_error.take();
        faults.lost.clone().or(error).map_or(Ok(()), Err)
    }

    #[cfg(target_arch = "wasm32")]
    pub(crate) fn is_lost(&self) -> bool {
        self.faults.lock().unwrap_or_else(PoisonError::into_inner).lost.is_some()
    }

    /// Resolves once the GPU has done all that was submitted, to what went wrong meanwhile.
    pub(crate) async fn finished(&self) -> Result<()> {
        self.wait_for(self.completion()).await
    }

    /// Is told when the GPU has done all that has been submitted so far.
    pub(super) fn completion(&self) -> oneshot::Receiver<()> {
        let (sender, receiver) = oneshot::channel();
        self.queue.on_submitted_work_done(move || _ = sender.send(()));
        receiver
    }

    pub(super) async fn wait_for(&self, completion: oneshot::Receiver<()>) -> Result<()> {
        self.run_callbacks();
        _ = completion.await;
        self.check()
    }

    /// Blocks natively; in a browser the event loop runs them.
    pub(super) fn run_callbacks(&self) {
        // A failure here is a lost device, which `check` reports.
        _ = self.device.poll(wgpu::PollType::wait_indefinitely());
    }
}

/// These features are requested where the adapter has them. Nothing depends on one.
const OPTIONAL_FEATURES: wgpu::Features = wgpu::Features::TIMESTAMP_QUERY
    .union(wgpu::Features::TEXTURE_COMPRESSION_BC)
    .union(wgpu::Features::TEXTURE_COMPRESSION_ETC2)
    .union(wgpu::Features::TEXTURE_COMPRESSION_ASTC);

const NO_ADAPTER: &str = if cfg!(target_arch = "wasm32") {
    "The browser offers no WebGPU adapter. Turn on graphics acceleration in its settings, or use a current Chrome, Edge or Firefox."
} else {
    "No GPU was found. Install a Vulkan, Metal or DirectX 12 driver; without a GPU, Mesa's lavapipe works."
};

fn watch(device: &wgpu::Device) -> Arc<Mutex<Faults>> {
    let faults = Arc::<Mutex<Faults>>::default();
    let on_error = faults.clone();
    device.on_uncaptured_error(Arc::new(move |error| {
        let error = match error {
            wgpu::Error::OutOfMemory { .. } => Error::of_kind(
                ErrorKind::OutOfMemory,
                "The GPU is out of memory. Choose a smaller atlas, frame size or scene.",
            ),
            other => {
                Error::new(format!("The GPU refused a command, which is a bug worth reporting: {other}"))
            }
        };
        on_error.lock().unwrap_or_else(PoisonError::into_inner).first_error.get_or_insert(error);
    }));
    let on_loss = faults.clone();
    device.set_device_lost_callback(move |_, reason| {
        let message = format!("The GPU was lost ({reason}). Try again, with a smaller size or fewer lights.");
        on_loss.lock().unwrap_or_else(PoisonError::into_inner).lost = Some(Error::new(message));
    });
    faults
}
