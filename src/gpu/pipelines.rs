//! Pipelines, built on first use.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use wgpu::{ShaderStages, TextureFormat};

use super::Shader;
use super::shader::Constant;

/// A device with the pipelines built on it. Clones share them.
#[derive(Clone)]
pub(crate) struct Context {
    pub device: wgpu::Device,
    /// `None` where the commands go into a caller's encoder.
    pub(super) queue: Option<wgpu::Queue>,
    pipelines: Arc<Mutex<Pipelines>>,
}

#[derive(Default)]
struct Pipelines {
    compute: FxHashMap<Key, (wgpu::ComputePipeline, Interface)>,
    render: FxHashMap<(Key, Option<Key>, Raster, Formats), (wgpu::RenderPipeline, Interface)>,
}

/// A variant's address, and its overrides.
type Key = (usize, Vec<Constant>);

fn key(shader: &Shader) -> Key {
    (std::ptr::from_ref(shader.variant).addr(), shader.overrides.iter().map(|(_, value)| *value).collect())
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
pub(super) struct Formats {
    pub color: Option<TextureFormat>,
    pub depth: Option<TextureFormat>,
}

/// The layout of the one bind group that some shaders take together.
#[derive(Clone)]
pub(crate) struct Interface(pub wgpu::BindGroupLayout);

impl Interface {
    pub fn new(device: &wgpu::Device, shaders: &[(&Shader, ShaderStages)]) -> Self {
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
        Self { device: device.clone(), queue: queue.cloned(), pipelines: Arc::default() }
    }

    pub(super) fn compute_pipeline(&self, shader: &Shader) -> (wgpu::ComputePipeline, Interface) {
        let build = || {
            let interface = Interface::new(&self.device, &[(shader, ShaderStages::COMPUTE)]);
            let compiled = Compiled::new(&self.device, shader);
            let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(shader.name),
                layout: Some(&interface.pipeline_layout(&self.device)),
                module: &compiled.module,
                entry_point: Some(shader.name),
                compilation_options: compiled.options(),
                cache: None,
            });
            (pipeline, interface)
        };
        self.pipelines().compute.entry(key(shader)).or_insert_with(build).clone()
    }

    pub(super) fn render_pipeline(
        &self,
        vertex: &Shader,
        fragment: Option<&Shader>,
        raster: &Raster,
        formats: Formats,
    ) -> (wgpu::RenderPipeline, Interface) {
        let state = (key(vertex), fragment.map(key), raster.clone(), formats);
        let build = || build_render(&self.device, vertex, fragment, raster, formats);
        self.pipelines().render.entry(state).or_insert_with(build).clone()
    }

    fn pipelines(&self) -> MutexGuard<'_, Pipelines> {
        self.pipelines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Compiled {
    name: &'static str,
    module: wgpu::ShaderModule,
    constants: Vec<(&'static str, f64)>,
}

impl Compiled {
    fn new(device: &wgpu::Device, shader: &Shader) -> Self {
        let source = wgpu::ShaderSource::Wgsl(shader.variant.wgsl().into());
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

fn build_render(
    device: &wgpu::Device,
    vertex: &Shader,
    fragment: Option<&Shader>,
    raster: &Raster,
    formats: Formats,
) -> (wgpu::RenderPipeline, Interface) {
    let mut stages = vec![(vertex, ShaderStages::VERTEX)];
    stages.extend(fragment.map(|fragment| (fragment, ShaderStages::FRAGMENT)));
    let interface = Interface::new(device, &stages);
    let (vertex, fragment) = (Compiled::new(device, vertex), fragment.map(|own| Compiled::new(device, own)));
    let target =
        |format| Some(wgpu::ColorTargetState { blend: raster.blend, ..wgpu::ColorTargetState::from(format) });
    let targets: Vec<_> = formats.color.into_iter().map(target).collect();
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
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    (pipeline, interface)
}
