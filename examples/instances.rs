//! A scene as a renderer has it: several draws of instances, an alpha test, HDR colour, and water that is drawn
//! without the atlas into the same frame.
//!
//! `cargo run --no-default-features --example instances -- OUT.png`
#![cfg_attr(target_arch = "wasm32", no_main)]
#![cfg(not(target_arch = "wasm32"))]

use std::error::Error;

use fastatlas::wgpu::util::DeviceExt;
use fastatlas::wgpu::{BufferUsages, TextureFormat, TextureUsages};
use fastatlas::{AlphaTest, Atlas, Draw, Mesh, Settings, View, wgpu};
use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Quat, Vec3};

pub const SIZE: [u32; 2] = [640, 480];
const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// Runs once for each texel. The sun is far brighter than white.
const MATERIAL: &str = "
@compute @workgroup_size(ATLAS_WORKGROUP_SIZE)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let texel = atlas_texel(id);
    let paint = select(0.5 + 0.45 * cos(f32(texel.instance) + vec3f(0, 2, 4)), vec3f(1.0, 0.6, 0.1), texel.draw == 1u);
    atlas_store_hdr(texel, paint * (0.2 + 6.0 * saturate(dot(texel.normal, vec3f(1, 2, 2) / 3.0))));
}";

/// Cuts a ring out of a square. A material would sample its texture here.
const RING: &str = "
@group(1) @binding(0) var<storage> positions: array<vec4f>;

fn alpha_test(fragment: AtlasFragment) -> bool {
    let corners = mat3x4f(positions[fragment.corners.x], positions[fragment.corners.y], positions[fragment.corners.z]);
    return abs(length((corners * fragment.weights).xy) - 0.75) < 0.25;
}";

/// Covers the screen, and writes each pixel's colour and depth from the atlas.
const SCREEN: &str = "
@vertex
fn place(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

struct Painted {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn paint(@builtin(position) at: vec4f) -> Painted {
    let pixel = vec2u(at.xy);
    let color = select(atlas_read_hdr(pixel), vec3f(3.0), atlas_instance(pixel) < 0);
    return Painted(vec4f(color / (1.0 + color), 1.0), atlas_depth(pixel));
}";

/// A triangle that knows nothing of the atlas. It lies at y = 0, and reaches far out of view.
const WATER: &str = "
@group(0) @binding(0) var<uniform> camera: mat4x4f;

@vertex
fn place(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    let point = vec2f(vec2u(corner & 1u, corner >> 1u)) * 120.0 - 30.0;
    return camera * vec4f(point.x, 0.0, point.y, 1.0);
}

@fragment
fn paint() -> @location(0) vec4f { return vec4f(0.02, 0.1, 0.2, 0.85); }";

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("Name the picture to write, as in: instances OUT.png")?;
    let mut settings = Settings::default();
    settings.set("holds", "light")?;
    settings.set_atlas(1024)?;
    settings.set_rate(0.5)?;
    Ok(pollster::block_on(draw(&settings))?.save(path)?)
}

pub fn camera() -> Mat4 {
    directx::perspective(0.7, SIZE[0] as f32 / SIZE[1] as f32, 0.5, 100.0)
        * view::look_at_mat4(Vec3::new(0.0, 10.0, 15.0), Vec3::new(0.0, 0.0, 1.0), Vec3::Y)
}

/// The transforms of 256 cubes that float in the water, and of 64 rings above them.
pub fn instances() -> [Vec<Mat4>; 2] {
    let grid = |side: u32, height: f32, size: f32, tilt: f32| {
        let place = |index: u32| {
            let across = |step: u32| ((step as f32 + 0.5) / side as f32 - 0.5) * 16.0;
            let turn = Quat::from_rotation_y(index as f32) * Quat::from_rotation_x(tilt);
            let position = Vec3::new(across(index % side), height, across(index / side));
            Mat4::from_scale_rotation_translation(Vec3::splat(size), turn, position)
        };
        (0..side * side).map(place).collect()
    };
    [grid(16, 0.1, 0.3, 0.4), grid(8, 1.2, 0.55, -1.1)]
}

/// The positions and indices of a cube and then a square, both from -1 to 1. Each counts its indices from 0.
fn shapes() -> (Vec<[f32; 4]>, Vec<u32>) {
    let corner = |index: u32| [1, 2, 4, 0].map(|bit| if index & bit == 0 { -1.0 } else { 1.0 });
    let square = (0..4).map(corner).map(|[x, y, _, w]| [x, y, 0.0, w]);
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 3, 2]];
    let indices = faces.into_iter().flat_map(|[a, b, c, d]| [a, b, c, a, c, d]);
    ((0..8).map(corner).chain(square).collect(), indices.collect())
}

pub async fn draw(settings: &Settings) -> Result<image::RgbaImage, Box<dyn Error>> {
    let adapter = wgpu::Instance::default().request_adapter(&Default::default()).await?;
    let (device, queue) = &adapter.request_device(&Default::default()).await?;
    let (positions, indices) = shapes();
    let positions = buffer(device, bytemuck::cast_slice(&positions), BufferUsages::STORAGE);
    let indices = buffer(device, bytemuck::cast_slice(&indices), BufferUsages::STORAGE);
    let [frame, depth] = [COLOR, DEPTH].map(|format| target(device, format));

    // Once: the atlas, the pipelines that begin with its WGSL, the alpha test, and the water.
    let mut atlas = Atlas::new(device, settings)?;
    let (shading, reading) = (atlas.shading(), atlas.reading());
    let material = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&pipeline_layout(device, &shading.bind_group_layout)),
        module: &module(device, &format!("{}{MATERIAL}", shading.wgsl)),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let screen = raster(device, &format!("{}{SCREEN}", reading.wgsl), &reading.bind_group_layout);
    let (ring_layout, ring_group) =
        bind(device, &positions, wgpu::BufferBindingType::Storage { read_only: true });
    let ring = AlphaTest::new(device, RING, &ring_layout);
    let camera_buffer = buffer(device, bytemuck::bytes_of(&camera()), BufferUsages::UNIFORM);
    let (water_layout, water_group) = bind(device, &camera_buffer, wgpu::BufferBindingType::Uniform);
    let water = raster(device, WATER, &water_layout);

    // Each frame: list the draws, lay the atlas out and shade it.
    let [cubes, rings] = instances();
    let mut draws = [
        Draw::new(0..36, 0..8, bytemuck::cast_slice(&cubes)),
        Draw::new(36..42, 8..12, bytemuck::cast_slice(&rings)),
    ];
    draws[0].cull_mode = Some(wgpu::Face::Back);
    draws[1].alpha_test = Some((&ring, &ring_group));
    let mut mesh = Mesh::new(&positions, &indices);
    mesh.stride = 16;
    mesh.draws = Some(&draws);
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut layout = atlas.lay_out(&mut encoder, &mesh, &View::new(camera().to_cols_array_2d(), SIZE))?;
    layout.shade(&mut encoder, &material, &[]);

    // Then one render pass of your own draws from the atlas, and whatever else you like.
    let mut pass = begin_pass(&mut encoder, &frame, &depth);
    for (pipeline, bind_group) in [(&screen, layout.bind_group()), (&water, &water_group)] {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, bind_group, &[]);
        pass.draw(0..3, 0..1);
    }
    drop(pass);

    let blank = vec![0; (4 * SIZE[0] * SIZE[1]) as usize];
    let copy = &buffer(device, &blank, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let rows = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE[0]), ..Default::default() };
    let (from, to) = (frame.texture(), wgpu::TexelCopyBufferInfo { buffer: copy, layout: rows });
    encoder.copy_texture_to_buffer(from.as_image_copy(), to, from.size());
    queue.submit([encoder.finish()]);
    copy.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(image::RgbaImage::from_raw(SIZE[0], SIZE[1], copy.get_mapped_range(..)?.to_vec())
        .ok_or("a short copy")?)
}

// The rest is plain wgpu.

fn buffer(device: &wgpu::Device, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

fn target(device: &wgpu::Device, format: TextureFormat) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    texture.create_view(&Default::default())
}

/// A bind group of one buffer, and its layout.
fn bind(
    device: &wgpu::Device,
    buffer: &wgpu::Buffer,
    ty: wgpu::BufferBindingType,
) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entries = &[wgpu::BindGroupLayoutEntry { binding: 0, visibility, ty, count: None }];
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries });
    (layout, group)
}

fn module(device: &wgpu::Device, wgsl: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

fn pipeline_layout(device: &wgpu::Device, group: &wgpu::BindGroupLayout) -> wgpu::PipelineLayout {
    let bind_group_layouts = &[Some(group)];
    device
        .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() })
}

/// A pipeline that blends, and that tests and writes depth.
fn raster(device: &wgpu::Device, wgsl: &str, group: &wgpu::BindGroupLayout) -> wgpu::RenderPipeline {
    let module = &module(device, wgsl);
    let blended = wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..COLOR.into() };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&pipeline_layout(device, group)),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(blended)],
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    depth: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    let color = wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: depth,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
