//! The pipeline cache. A pipeline is built on first use, unless pipeline warm-up has found it earlier in a dry run.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use wgpu::{ShaderStages, TextureFormat};

use super::Shader;
use super::shader::{Program, Replacement};

/// A device with the pipelines built on it. Clones share them.
#[derive(Clone)]
pub(crate) struct Context {
    pub device: wgpu::Device,
    /// `None` where the commands go into a caller's encoder.
    pub(super) queue: Option<wgpu::Queue>,
    pub(super) work_shape: super::WorkShape,
    pub(super) has_atomic_load: bool,
    pipelines: Arc<Mutex<FxHashMap<PipelineKey, (Pipeline, Interface)>>>,
}

/// All that a pipeline is built from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum PipelineKey {
    Compute(Program),
    Render { vertex: Program, fragment: Option<Program>, raster: Raster, formats: Formats },
}

impl PipelineKey {
    fn replacement(&self) -> Option<&Replacement> {
        match self {
            Self::Compute(program) => program.replacement.as_ref(),
            Self::Render { fragment, .. } => fragment.as_ref()?.replacement.as_ref(),
        }
    }
}

#[derive(Clone)]
pub(super) enum Pipeline {
    Compute(wgpu::ComputePipeline),
    Render(wgpu::RenderPipeline),
}

/// The fixed-function state of a draw.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Raster {
    pub buffers: &'static [Option<wgpu::VertexBufferLayout<'static>>],
    pub primitive: wgpu::PrimitiveState,
    pub depth_test: Option<wgpu::CompareFunction>,
    pub depth_write: bool,
    pub blend: Option<wgpu::BlendState>,
}

/// The formats of a render pass's attachments.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Formats {
    pub colors: [Option<TextureFormat>; 2],
    pub depth: Option<TextureFormat>,
    pub samples: u32,
}

/// The layout of the one bind group that some shaders take together.
#[derive(Clone)]
pub(crate) struct Interface(pub wgpu::BindGroupLayout);

impl Interface {
    pub fn of(device: &wgpu::Device, shader: &Shader, stages: ShaderStages) -> Self {
        Self::new(device, &[(&shader.program, stages)])
    }

    fn new(device: &wgpu::Device, shaders: &[(&Program, ShaderStages)]) -> Self {
        let mut entries = BTreeMap::new();
        for &(shader, visibility) in shaders {
            for slot in shader.variant.slots {
                let entry =
                    wgpu::BindGroupLayoutEntry { binding: slot.number, visibility, ty: slot.ty, count: None };
                entries.entry(slot.number).or_insert(entry).visibility |= visibility;
            }
        }
        let (label, entries) = (Some(shaders[0].0.name), &Vec::from_iter(entries.into_values()));
        Self(device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries }))
    }

    fn pipeline_layout(&self, device: &wgpu::Device) -> wgpu::PipelineLayout {
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&self.0)],
            immediate_size: 0,
        };
        device.create_pipeline_layout(&descriptor)
    }
}

impl Context {
    pub fn new(device: &wgpu::Device, queue: Option<&wgpu::Queue>) -> Self {
        Self {
            device: device.clone(),
            queue: queue.cloned(),
            work_shape: super::WorkShape::of(device),
            has_atomic_load: !runs_on_direct3d(device),
            pipelines: Arc::default(),
        }
    }

    pub(super) fn pipeline(&self, key: PipelineKey) -> (Pipeline, Interface) {
        let mut pipelines = self.pipelines();
        // Each edit of a shader would otherwise leave its pipelines behind.
        if let Some(latest) = key.replacement().filter(|_| !pipelines.contains_key(&key)) {
            pipelines.retain(|other, _| other.replacement().is_none_or(|own| own == latest));
        }
        pipelines.entry(key).or_insert_with_key(|key| self.create(key)).clone()
    }

    /// Leaves the cache alone.
    pub(super) fn create(&self, key: &PipelineKey) -> (Pipeline, Interface) {
        match key {
            PipelineKey::Compute(program) => build_compute(&self.device, program),
            PipelineKey::Render { vertex, fragment, raster, formats } => {
                build_render(&self.device, vertex, fragment.as_ref(), raster, *formats)
            }
        }
    }

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub(super) fn pipeline_count(&self) -> usize {
        self.pipelines().len()
    }

    pub(super) fn has_built(&self, key: &PipelineKey) -> bool {
        self.pipelines().contains_key(key)
    }

    fn pipelines(&self) -> MutexGuard<'_, FxHashMap<PipelineKey, (Pipeline, Interface)>> {
        self.pipelines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(not(all(target_arch = "wasm32", feature = "gltf")))]
fn runs_on_direct3d(device: &wgpu::Device) -> bool {
    device.adapter_info().backend == wgpu::Backend::Dx12
}

/// A browser does not name its back end, but on Windows each uses Direct3D.
#[cfg(all(target_arch = "wasm32", feature = "gltf"))]
fn runs_on_direct3d(_: &wgpu::Device) -> bool {
    let property = |of, name: &str| js_sys::Reflect::get(&of, &name.into()).ok();
    property(js_sys::global().into(), "navigator")
        .and_then(|navigator| property(navigator, "platform"))
        .is_some_and(|platform| platform == "Win32")
}

struct Compiled {
    name: &'static str,
    module: wgpu::ShaderModule,
    constants: Vec<(&'static str, f64)>,
}

impl Compiled {
    fn new(device: &wgpu::Device, shader: &Program) -> Self {
        // A driver's statistics follow this line, and have no names of their own. `scripts/shader-stats` reads both.
        #[cfg(not(target_arch = "wasm32"))]
        if std::env::var_os("FASTATLAS_LOG_SHADERS").is_some() {
            eprintln!("Compiling {}", shader.name);
        }
        let source = wgpu::ShaderSource::Wgsl(shader.wgsl().into());
        Self {
            name: shader.name,
            module: device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader.name), source }),
            constants: shader.overrides.iter().map(|(name, value)| (*name, value.as_f64())).collect(),
        }
    }

    fn options(&self) -> wgpu::PipelineCompilationOptions<'_> {
        wgpu::PipelineCompilationOptions { constants: &self.constants, ..Default::default() }
    }
}

fn build_compute(device: &wgpu::Device, program: &Program) -> (Pipeline, Interface) {
    let interface = Interface::new(device, &[(program, ShaderStages::COMPUTE)]);
    let compiled = Compiled::new(device, program);
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(program.name),
        layout: Some(&interface.pipeline_layout(device)),
        module: &compiled.module,
        entry_point: Some(program.name),
        compilation_options: compiled.options(),
        cache: None,
    });
    (Pipeline::Compute(pipeline), interface)
}

fn build_render(
    device: &wgpu::Device,
    vertex: &Program,
    fragment: Option<&Program>,
    raster: &Raster,
    formats: Formats,
) -> (Pipeline, Interface) {
    let mut stages = vec![(vertex, ShaderStages::VERTEX)];
    stages.extend(fragment.map(|fragment| (fragment, ShaderStages::FRAGMENT)));
    let interface = Interface::new(device, &stages);
    let (vertex, fragment) = (Compiled::new(device, vertex), fragment.map(|own| Compiled::new(device, own)));
    let target =
        |format| Some(wgpu::ColorTargetState { blend: raster.blend, ..wgpu::ColorTargetState::from(format) });
    let targets: Vec<_> = formats.colors.into_iter().flatten().map(target).collect();
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(fragment.as_ref().unwrap_or(&vertex).name),
        layout: Some(&interface.pipeline_layout(device)),
        vertex: wgpu::VertexState {
            module: &vertex.module,
            entry_point: Some(vertex.name),
            compilation_options: vertex.options(),
            buffers: raster.buffers,
        },
        fragment: fragment.as_ref().map(|fragment| wgpu::FragmentState {
            module: &fragment.module,
            entry_point: Some(fragment.name),
            compilation_options: fragment.options(),
            targets: &targets,
        }),
        primitive: raster.primitive,
        depth_stencil: formats.depth.map(|format| wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(raster.depth_write),
            depth_compare: Some(raster.depth_test.unwrap_or(wgpu::CompareFunction::Always)),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: formats.samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    });
    (Pipeline::Render(pipeline), interface)
}
