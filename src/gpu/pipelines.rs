//! Pipelines, built on first use with a layout that is read from their shader's declarations.

use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use wgpu::{ShaderStages, TextureFormat};

use super::link::{Linked, Shader};

/// The fixed-function state of a draw.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Raster {
    pub vertex: &'static str,
    pub fragment: Option<&'static str>,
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

pub(super) struct Interface {
    pub layout: wgpu::BindGroupLayout,
    pub names: Vec<String>,
}

/// Shaders that differ only in what an entry point never reaches link to one source, and share a pipeline.
struct Cache<State, Pipeline> {
    by_shader: FxHashMap<(Shader, State), Rc<(Pipeline, Interface)>>,
    by_source: FxHashMap<(String, State), Rc<(Pipeline, Interface)>>,
}

impl<State, Pipeline> Default for Cache<State, Pipeline> {
    fn default() -> Self {
        Self { by_shader: FxHashMap::default(), by_source: FxHashMap::default() }
    }
}

impl<State: Clone + Eq + Hash, Pipeline> Cache<State, Pipeline> {
    fn get(
        &mut self,
        shader: &Shader,
        state: State,
        entries: &[(&str, ShaderStages)],
        build: impl FnOnce(Linked) -> (Pipeline, Interface),
    ) -> Rc<(Pipeline, Interface)> {
        let link = || {
            let linked = shader.link(entries);
            let key = (linked.source.clone(), state.clone());
            self.by_source.entry(key).or_insert_with(|| Rc::new(build(linked))).clone()
        };
        self.by_shader.entry((shader.clone(), state.clone())).or_insert_with(link).clone()
    }
}

#[derive(Default)]
pub(super) struct Pipelines {
    compute: RefCell<Cache<&'static str, wgpu::ComputePipeline>>,
    render: RefCell<Cache<(Raster, Formats), wgpu::RenderPipeline>>,
}

impl Pipelines {
    pub fn compute(
        &self,
        device: &wgpu::Device,
        shader: &Shader,
        entry: &'static str,
    ) -> Rc<(wgpu::ComputePipeline, Interface)> {
        self.compute.borrow_mut().get(shader, entry, &[(entry, ShaderStages::COMPUTE)], |linked| {
            let (module, layout, interface) = compile(device, entry, linked);
            let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: Some(&layout),
                module: &module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                cache: None,
            });
            (pipeline, interface)
        })
    }

    pub fn render(
        &self,
        device: &wgpu::Device,
        shader: &Shader,
        raster: &Raster,
        formats: Formats,
    ) -> Rc<(wgpu::RenderPipeline, Interface)> {
        let mut entries = vec![(raster.vertex, ShaderStages::VERTEX)];
        entries.extend(raster.fragment.map(|entry| (entry, ShaderStages::FRAGMENT)));
        let build = |linked| build_render(device, linked, raster, formats);
        self.render.borrow_mut().get(shader, (raster.clone(), formats), &entries, build)
    }
}

fn build_render(
    device: &wgpu::Device,
    linked: Linked,
    raster: &Raster,
    formats: Formats,
) -> (wgpu::RenderPipeline, Interface) {
    let label = raster.fragment.unwrap_or(raster.vertex);
    let (module, layout, interface) = compile(device, label, linked);
    let target =
        |format| Some(wgpu::ColorTargetState { blend: raster.blend, ..wgpu::ColorTargetState::from(format) });
    let targets: Vec<_> = formats.color.into_iter().map(target).collect();
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(label),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: Some(raster.vertex),
            compilation_options: Default::default(),
            buffers: raster.buffers,
        },
        fragment: raster.fragment.map(|entry| wgpu::FragmentState {
            module: &module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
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

fn compile(
    device: &wgpu::Device,
    label: &str,
    linked: Linked,
) -> (wgpu::ShaderModule, wgpu::PipelineLayout, Interface) {
    let label = Some(label);
    let source = wgpu::ShaderSource::Wgsl(linked.source.into());
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
    let entries: Vec<_> = (0..)
        .zip(&linked.bindings)
        .map(|(number, binding)| wgpu::BindGroupLayoutEntry {
            binding: number,
            visibility: binding.stages,
            ty: binding_type(&binding.declaration),
            count: None,
        })
        .collect();
    let layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
    let pipeline_layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label,
        bind_group_layouts: &[Some(&layout)],
        immediate_size: 0,
    });
    let names = linked.bindings.into_iter().map(|binding| binding.name).collect();
    (module, pipeline_layout, Interface { layout, names })
}

fn binding_type(declaration: &str) -> wgpu::BindingType {
    use wgpu::{BindingType, BufferBindingType, SamplerBindingType, StorageTextureAccess, TextureSampleType};

    let (variable, kind) = declaration.split_once(':').unwrap_or_default();
    let has = |part| kind.contains(part);
    let view_dimension =
        if has("_array") { wgpu::TextureViewDimension::D2Array } else { wgpu::TextureViewDimension::D2 };
    if variable.starts_with("var<") {
        let storage = BufferBindingType::Storage { read_only: !variable.contains("read_write") };
        let ty = if variable.starts_with("var<uniform") { BufferBindingType::Uniform } else { storage };
        BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
    } else if has("sampler") {
        let comparison = has("comparison");
        BindingType::Sampler(if comparison {
            SamplerBindingType::Comparison
        } else {
            SamplerBindingType::Filtering
        })
    } else if has("texture_storage") {
        let formats = [
            ("rgba8unorm", TextureFormat::Rgba8Unorm),
            ("rgba16float", TextureFormat::Rgba16Float),
            ("r32uint", TextureFormat::R32Uint),
            ("rg32uint", TextureFormat::Rg32Uint),
            ("r32float", TextureFormat::R32Float),
        ];
        let (_, format) = formats.into_iter().find(|(name, _)| has(name)).expect("a listed storage format");
        let access =
            if has("read_write") { StorageTextureAccess::ReadWrite } else { StorageTextureAccess::WriteOnly };
        BindingType::StorageTexture { access, format, view_dimension }
    } else {
        let sample_type = match () {
            () if has("depth") => TextureSampleType::Depth,
            () if has("u32") => TextureSampleType::Uint,
            () => TextureSampleType::Float { filterable: true },
        };
        BindingType::Texture { sample_type, view_dimension, multisampled: false }
    }
}
