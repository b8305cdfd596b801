//! FastAtlas in a renderer of your own: your device, your mesh and your material.
//!
//! `cargo run --no-default-features --example own_renderer -- OUT.png`
#![cfg_attr(target_arch = "wasm32", no_main)]
#![cfg(not(target_arch = "wasm32"))]

use std::error::Error;
use std::f32::consts::TAU;

use fastatlas::wgpu::util::DeviceExt;
use fastatlas::{Atlas, Mesh, Settings, ShaderInterface, View, wgpu};
use glam::camera::rh::{proj::directx, view};
use glam::{Quat, Vec3};

const SIZE: [u32; 2] = [640, 480];

/// Runs once for each texel, however many pixels show it.
const MATERIAL: &str = "
@group(1) @binding(0) var<storage> normals: array<vec4f>;

@compute @workgroup_size(ATLAS_WORKGROUP_SIZE)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let texel = atlas_texel(id);
    if !texel.exists { return; }
    let corners = mat3x4f(normals[texel.corners.x], normals[texel.corners.y], normals[texel.corners.z]);
    let light = 0.15 + 0.85 * saturate(dot(normalize((corners * texel.weights).xyz), normalize(vec3f(1, 2, 2))));
    let paint = select(vec3f(0.9, 0.3, 0.05), vec3f(0.05, 0.3, 0.9), texel.position.x > 0.0);
    atlas_store(texel, vec4f(pow(paint * light, vec3f(1.0 / 2.2)), 1.0));
}";

/// Runs once for each pixel. The fragment shader that draws your mesh could call `atlas_read` just as well.
const SCREEN: &str = "
@group(1) @binding(0) var<storage, read_write> picture: array<array<u32, 640>>;

@compute @workgroup_size(8, 8)
fn paint(@builtin(global_invocation_id) pixel: vec3u) {
    let color = select(atlas_read(pixel.xy), vec4f(1.0), atlas_triangle(pixel.xy) < 0);
    picture[pixel.y][pixel.x] = pack4x8unorm(color);
}";

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("Name the picture to write, as in: own_renderer OUT.png")?;
    let mut settings = Settings::default();
    settings.set_atlas(512)?;
    settings.set_rate(0.5)?;
    Ok(pollster::block_on(draw(&settings))?.save(path)?)
}

pub async fn draw(settings: &Settings) -> Result<image::RgbaImage, Box<dyn Error>> {
    let adapter = wgpu::Instance::default().request_adapter(&Default::default()).await?;
    let (device, queue) = adapter.request_device(&Default::default()).await?;
    let buffer = |contents: &[u8], usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    };
    let [positions, normals, indices] = ring().map(|bytes| buffer(&bytes, wgpu::BufferUsages::STORAGE));

    let blank = vec![0; (4 * SIZE[0] * SIZE[1]) as usize];
    let picture = buffer(&blank, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);

    // Once: the atlas, and two pipelines that begin with its WGSL.
    let mut atlas = Atlas::new(&device, settings)?;
    let (shading, material) = pipeline(&device, atlas.shading(), MATERIAL, &normals, true);
    let (screen, target) = pipeline(&device, atlas.reading(), SCREEN, &picture, false);

    // Each frame: lay the atlas out, shade it, and draw from it.
    let camera = directx::perspective(0.7, SIZE[0] as f32 / SIZE[1] as f32, 0.1, 100.0)
        * view::look_at_mat4(Vec3::new(0.0, 3.0, 3.5), Vec3::ZERO, Vec3::Y);
    let (mesh, view) = (Mesh::new(&positions, &indices), View::new(camera.to_cols_array_2d(), SIZE));
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut layout = atlas.lay_out(&mut encoder, &mesh, &view)?;
    layout.shade(&mut encoder, &shading, &[&material]);
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&screen);
    pass.set_bind_group(0, layout.bind_group(), &[]);
    pass.set_bind_group(1, &target, &[]);
    pass.dispatch_workgroups(SIZE[0] / 8, SIZE[1] / 8, 1);
    drop(pass);

    let copy = buffer(&blank, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
    encoder.copy_buffer_to_buffer(&picture, 0, &copy, 0, None);
    queue.submit([encoder.finish()]);
    copy.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(image::RgbaImage::from_raw(SIZE[0], SIZE[1], copy.get_mapped_range(..)?.to_vec())
        .ok_or("a short copy")?)
}

/// A torus's positions, normals and indices.
fn ring() -> [Vec<u8>; 3] {
    const STEPS: u32 = 64;
    let (mut positions, mut normals, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for (around, across) in (0..STEPS * STEPS).map(|vertex| (vertex / STEPS, vertex % STEPS)) {
        let turn = Quat::from_rotation_y(TAU * around as f32 / STEPS as f32);
        let normal = Quat::from_rotation_z(TAU * across as f32 / STEPS as f32) * Vec3::X;
        positions.push(turn * (Vec3::X * 1.2 + normal * 0.45));
        normals.push((turn * normal).extend(0.0));
        let corner = |(a, b): (u32, u32)| (around + a) % STEPS * STEPS + (across + b) % STEPS;
        indices.extend([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)].map(corner));
    }
    [bytemuck::cast_slice(&positions), bytemuck::cast_slice(&normals), bytemuck::cast_slice(&indices)]
        .map(<[u8]>::to_vec)
}

/// The atlas's WGSL and its bind group come first, and then your own: here one storage buffer.
fn pipeline(
    device: &wgpu::Device,
    interface: &ShaderInterface,
    wgsl: &str,
    buffer: &wgpu::Buffer,
    read_only: bool,
) -> (wgpu::ComputePipeline, wgpu::BindGroup) {
    let ty = wgpu::BufferBindingType::Storage { read_only };
    let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let entries = &[wgpu::BindGroupLayoutEntry {
        binding: 0,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    }];
    let own = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let bind_group_layouts = &[Some(&interface.bind_group_layout), Some(&own)];
    let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() };
    let source = wgpu::ShaderSource::Wgsl(format!("{}{wgsl}", interface.wgsl).into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&device.create_pipeline_layout(&layout)),
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
    (pipeline, device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &own, entries }))
}
