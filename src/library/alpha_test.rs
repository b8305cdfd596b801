//! A caller's alpha test, as pipelines that draw into the visibility buffer.

use std::sync::OnceLock;

use wgpu::{Face, ShaderStages, TextureFormat};

use super::draws::Instances;
use crate::gpu::{Context, Interface, Pool, Recorder};
use crate::shaders::atlas::view;
use crate::shaders::library::alpha_api;

const ENTRY_POINTS: &str = "
@vertex
fn fastatlas_place(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> fastatlas_TestedCorner {
    return atlas_tested_corner(corner, instance);
}

@fragment
fn fastatlas_test(corner: fastatlas_TestedCorner) -> @location(0) u32 {
    if !alpha_test(atlas_fragment_of(corner)) { discard; }
    return corner.numbers.x;
}";

/// Your function that cuts holes into a [`Draw`](crate::Draw), as into leaves or a fence.
///
/// ```wgsl
/// @group(1) @binding(0) var<storage> uvs: array<vec2f>;
/// @group(1) @binding(1) var leaf: texture_2d<f32>;
/// @group(1) @binding(2) var filtering: sampler;
///
/// fn alpha_test(fragment: AtlasFragment) -> bool {
///     let corners = mat3x2f(uvs[fragment.corners.x], uvs[fragment.corners.y], uvs[fragment.corners.z]);
///     return textureSample(leaf, filtering, corners * fragment.weights).a >= 0.5;
/// }
/// ```
///
/// It returns whether the fragment is kept. An `AtlasFragment` has the `draw`, `instance`, `triangle`, `corners`,
/// `weights` and `position` of an `AtlasTexel`. It runs in a fragment shader, so it may take derivatives.
#[derive(Debug)]
pub struct AlphaTest {
    device: wgpu::Device,
    module: wgpu::ShaderModule,
    /// The layout of group 0.
    pub(super) bind_group_layout: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    /// One for each cull mode, built on first use.
    pipelines: [OnceLock<wgpu::RenderPipeline>; 3],
}

impl AlphaTest {
    /// `wgsl` declares `alpha_test`, and `bind_group_layout` is that of its group 1, for the fragment stage.
    ///
    /// The device reports a mistake in the WGSL, as it does for any shader of yours.
    pub fn new(device: &wgpu::Device, wgsl: &str, bind_group_layout: &wgpu::BindGroupLayout) -> Self {
        // The shader's text and layout come with its bindings, so a recording that is never submitted makes some.
        let (context, mut pool) = (Context::new(device, None), Pool::lending());
        let encoder = &mut device.create_command_encoder(&Default::default());
        let recorder = &mut Recorder::new(&context, &mut pool, encoder);
        let nothing = &recorder.buffer::<u32>("nothing", 3);
        let instances = Instances::new(recorder, &super::Mesh::new(nothing, nothing));
        let view = &view::Bindings { view: nothing.clone() };
        let inputs =
            alpha_api::Inputs { geometry: &instances.geometry.bindings, instances: &instances.table, view };
        let shader = inputs.exported();

        // The caller's text comes first, so that the lines of an error are its own.
        let source =
            wgpu::ShaderSource::Wgsl(format!("{wgsl}\n{}{ENTRY_POINTS}", shader.exported_wgsl()).into());
        let ours = Interface::of(device, &shader, ShaderStages::VERTEX).0;
        let bind_group_layouts = &[Some(&ours), Some(bind_group_layout)];
        Self {
            device: device.clone(),
            module: device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("alpha test"), source }),
            layout: device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts,
                ..Default::default()
            }),
            bind_group_layout: ours,
            pipelines: Default::default(),
        }
    }

    pub(super) fn pipeline(&self, cull_mode: Option<Face>) -> &wgpu::RenderPipeline {
        let index = match cull_mode {
            None => 0,
            Some(Face::Front) => 1,
            Some(Face::Back) => 2,
        };
        self.pipelines[index].get_or_init(|| self.build(cull_mode))
    }

    fn build(&self, cull_mode: Option<Face>) -> wgpu::RenderPipeline {
        let raster = crate::atlas::visibility::nearest_wins(cull_mode);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("alpha test"),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some("fastatlas_place"),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some("fastatlas_test"),
                compilation_options: Default::default(),
                targets: &[Some(TextureFormat::R32Uint.into())],
            }),
            primitive: raster.primitive,
            depth_stencil: Some(wgpu::DepthStencilState {
                format: TextureFormat::Depth32Float,
                depth_write_enabled: Some(raster.depth_write),
                depth_compare: raster.depth_test,
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
