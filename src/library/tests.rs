//! The public core, as a caller sees it.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Vec3, Vec4};
use pollster::block_on;
use wgpu::util::DeviceExt;

use super::*;
use crate::gpu::{Gpu, Pool, Readback, TextureShape};
use crate::testing::{gpu, settings};

/// Shows where a texel lies in the mesh. Its locals have names that the interface has too, behind its prefix.
const PAINT: &str = "
const view = 0.25; const packing = 0.5;
@compute @workgroup_size(ATLAS_WORKGROUP_SIZE)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let texel = atlas_texel(id);
    atlas_store(texel, vec4f(texel.position.xy * view + packing, texel.normal.z, 1.0));
}";

const STORE_LIGHT: (&str, &str) = (
    "atlas_store(texel, vec4f(texel.position.xy * view + packing, texel.normal.z, 1.0));",
    "atlas_store_light(texel, vec3f(300.0 + 100.0 * texel.position.x, 200.0, 0.0), vec3f(0.6, 0.0, 0.8));",
);
const READ_LIGHT: (&str, &str) =
    ("atlas_read(id.xy)", "vec4f(atlas_read_light(id.xy).color, atlas_read_light(id.xy).direction.x)");

/// For each pixel of a frame that is 32 wide: its colour, then its triangle and its place in the atlas.
const READ: &str = "
@group(1) @binding(0) var<storage, read_write> found: array<array<vec4f, 2>>;
@compute @workgroup_size(1)
fn read(@builtin(global_invocation_id) id: vec3u) {
    found[32u * id.y + id.x] = array(atlas_read(id.xy), vec4f(f32(atlas_triangle(id.xy)), atlas_position(id.xy), 0.0));
}";

pub(super) struct Caller {
    gpu: Gpu,
    pub atlas: Atlas,
    shading: wgpu::ComputePipeline,
    reading: wgpu::ComputePipeline,
    positions: wgpu::Buffer,
    indices: wgpu::Buffer,
}

pub(super) fn buffer(gpu: &Gpu, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

impl Caller {
    /// A square from -1 to 1 that faces +Z, with a spare number after each position.
    fn new(gpu: &Gpu, options: &str) -> Self {
        Self::with(gpu, Atlas::new(&gpu.device, &settings(options)).unwrap(), options, [PAINT, READ])
    }

    pub fn with(gpu: &Gpu, atlas: Atlas, options: &str, [paint, read]: [&str; 2]) -> Self {
        let (device, atlas) = (&gpu.device, atlas);
        let ty = wgpu::BufferBindingType::Storage { read_only: false };
        let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let pipeline = |interface: &ShaderInterface, wgsl: &str, buffers: u32| {
            let entry = |binding| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: ShaderStages::COMPUTE,
                ty,
                count: None,
            };
            let entries = &Vec::from_iter((0..buffers).map(entry));
            let own =
                device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
            let bind_group_layouts = &[Some(&interface.bind_group_layout), (buffers > 0).then_some(&own)];
            let source = wgpu::ShaderSource::Wgsl(format!("{}{wgsl}", interface.wgsl).into());
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: Some(&device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    bind_group_layouts,
                    ..Default::default()
                })),
                module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
                entry_point: None,
                compilation_options: Default::default(),
                cache: None,
            })
        };
        let adapt = |wgsl: &str, (color, light)| {
            wgsl.replace(color, if options.contains("holds=light") { light } else { color })
        };
        let (paint, read) = (&adapt(paint, STORE_LIGHT), &adapt(read, READ_LIGHT));
        // The docs promise room for two storage buffers of the caller's.
        pipeline(atlas.shading(), paint, 2);
        let corners =
            [[-1.0f32, -1.0, 0.0, 9.0], [1.0, -1.0, 0.0, 9.0], [1.0, 1.0, 0.0, 9.0], [-1.0, 1.0, 0.0, 9.0]];
        Self {
            shading: pipeline(atlas.shading(), paint, 0),
            reading: pipeline(atlas.reading(), read, 1),
            positions: buffer(gpu, bytemuck::cast_slice(&corners), wgpu::BufferUsages::STORAGE),
            indices: buffer(gpu, bytemuck::cast_slice(&[0u32, 1, 2, 0, 2, 3]), wgpu::BufferUsages::STORAGE),
            gpu: gpu.clone(),
            atlas,
        }
    }

    /// Records all the views into one encoder, and returns what `READ` found in each.
    fn draw(&mut self, views: &[View], cull_mode: Option<wgpu::Face>) -> Vec<Vec<[Vec4; 2]>> {
        self.draw_groups(views.chunks(1), cull_mode)
    }

    /// The same with one layout for each group of views.
    fn draw_groups<'a>(
        &mut self,
        groups: impl Iterator<Item = &'a [View]>,
        cull_mode: Option<wgpu::Face>,
    ) -> Vec<Vec<[Vec4; 2]>> {
        let (positions, indices) = (self.positions.clone(), self.indices.clone());
        self.draw_mesh(&Mesh { stride: 16, cull_mode, ..Mesh::new(&positions, &indices) }, groups)
    }

    pub fn draw_mesh<'a>(
        &mut self,
        mesh: &Mesh,
        groups: impl Iterator<Item = &'a [View]>,
    ) -> Vec<Vec<[Vec4; 2]>> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut results = Vec::new();
        for views in groups {
            let view = &views[0];
            let mut layout = self.atlas.lay_out_views(&mut encoder, mesh, views).unwrap();
            layout.shade(&mut encoder, &self.shading, &[]);
            let found = buffer(
                &self.gpu,
                &[0; 32 * 32 * 32],
                wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC,
            );
            let own = self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &self.reading.get_bind_group_layout(1),
                entries: &[wgpu::BindGroupEntry { binding: 0, resource: found.as_entire_binding() }],
            });
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.reading);
            pass.set_bind_group(0, layout.bind_group(), &[]);
            pass.set_bind_group(1, &own, &[]);
            pass.dispatch_workgroups(view.size[0], view.size[1], 1);
            results.push(found);
        }
        self.gpu.queue.submit([encoder.finish()]);
        results.iter().map(|found| block_on(Readback::default().buffer(&self.gpu, found)).unwrap()).collect()
    }
}

/// From 2 units along +Z, showing from -2 to 2 about (x, 0).
pub(super) fn front_view(projection: Mat4, x: f32, side: u32) -> View {
    let matrix = projection * view::look_to_mat4(Vec3::new(x, 0.0, 2.0), Vec3::NEG_Z, Vec3::Y);
    View::new(matrix.to_cols_array_2d(), [side; 2])
}

#[test]
fn an_atlas_can_hold_light_far_brighter_than_white() {
    let view = front_view(directx::perspective(90f32.to_radians(), 1.0, 0.1, 10.0), 0.0, 32);
    for method in ["fastatlas", "tight"] {
        let found = Caller::new(&gpu(), &format!("method={method} holds=light rate=0.5"))
            .draw(std::slice::from_ref(&view), None);
        // The pixel's centre lies at x = 0.3125.
        assert!(
            found[0][32 * 16 + 18][0].abs_diff_eq(Vec4::new(331.25, 200.0, 0.0, 0.6), 1.5),
            "{method}: {}",
            found[0][32 * 16 + 18][0]
        );
        assert!((found[0][32 * 16 + 18][0].w - 0.6).abs() < 0.01 && found[0][0][0] == Vec4::ZERO, "{method}");
    }
}

#[test]
fn views_of_any_kind_and_size_can_share_an_encoder() {
    let (gpu, fov) = (gpu(), 90f32.to_radians());
    let shots = [(0.0, 32), (0.5, 32), (-0.5, 16), (0.25, 32)];
    let views = [
        front_view(directx::perspective(fov, 1.0, 0.1, 10.0), 0.0, 32),
        View {
            reversed_depth: true,
            ..front_view(directx::perspective_infinite_reverse(fov, 1.0, 0.1), 0.5, 32)
        },
        front_view(directx::perspective(fov, 1.0, 0.1, 10.0), -0.5, 16),
        front_view(directx::orthographic(-2.0, 2.0, -2.0, 2.0, 0.0, 10.0), 0.25, 32),
    ];
    for options in ["method=fastatlas", "method=tight cell=16"] {
        let results = Caller::new(&gpu, options).draw(&views, Some(wgpu::Face::Back));
        for ((shift, side), found) in shots.into_iter().zip(results) {
            for (x, y) in (0..side * side).map(|index| (index % side, index / side)) {
                let at = |pixel: u32| (pixel as f32 + 0.5) / side as f32 * 4.0 - 2.0;
                let (position, [color, place]) =
                    (glam::vec2(at(x) + shift, -at(y)), found[(32 * y + x) as usize]);
                let label = format!("{options} from {shift} at {x}, {y}: {color} {place}");
                if position.abs().max_element() > 1.0 {
                    assert_eq!((color, place), (Vec4::ZERO, Vec4::new(-1.0, -1.0, -1.0, 0.0)), "{label}");
                    continue;
                }
                assert!(color.abs_diff_eq((position * 0.25 + 0.5, 1.0, 1.0).into(), 0.01), "{label}");
                assert!(position.x == position.y || place.x == f32::from(position.y > position.x), "{label}");
                assert!(place.y > 1.0 && place.z > 1.0 && place.z < 20.0, "{label}");
            }
        }
    }
}

#[test]
fn a_fragment_shader_can_read_the_atlas() {
    const SCREEN: &str = "
@vertex fn place(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}
@fragment fn paint(@builtin(position) at: vec4f) -> @location(0) vec4f { return atlas_read(vec2u(at.xy)); }";
    let gpu = gpu();
    let Caller { mut atlas, shading, positions, indices, .. } = Caller::new(&gpu, "method=tight");
    let source = wgpu::ShaderSource::Wgsl(format!("{}{SCREEN}", atlas.reading().wgsl).into());
    let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let bind_group_layouts = &[Some(&atlas.reading().bind_group_layout)];
    let targets = &[Some(wgpu::TextureFormat::Rgba8Unorm.into())];
    let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts,
            ..Default::default()
        })),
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
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });

    let mut pool = Pool::default();
    let frame =
        gpu.submit(&mut pool, |recorder| recorder.texture("frame", TextureShape::color([32, 32].into())));
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let mesh = Mesh { stride: 16, ..Mesh::new(&positions, &indices) };
    let view = front_view(directx::perspective(90f32.to_radians(), 1.0, 0.1, 10.0), 0.0, 32);
    let mut layout = atlas.lay_out(&mut encoder, &mesh, &view).unwrap();
    layout.shade(&mut encoder, &shading, &[]);
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::RED), store: wgpu::StoreOp::Store };
    let target =
        wgpu::RenderPassColorAttachment { view: &frame, depth_slice: None, resolve_target: None, ops };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(target)],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, layout.bind_group(), &[]);
    pass.draw(0..3, 0..1);
    drop(pass);
    gpu.queue.submit([encoder.finish()]);

    let pixels: Vec<[u8; 4]> = block_on(Readback::default().texture(&gpu, frame.texture())).unwrap();
    assert_eq!(pixels.len(), 32 * 32);
    for (index, pixel) in pixels.into_iter().enumerate() {
        let at = |pixel: usize| (pixel as f32 + 0.5) / 8.0 - 2.0;
        let position = glam::vec2(at(index % 32), -at(index / 32));
        let is_covered = position.abs().max_element() < 1.0;
        let expected = if is_covered { (position * 0.25 + 0.5, 1.0, 1.0).into() } else { Vec4::ZERO };
        let found = Vec4::from(pixel.map(f32::from)) / 255.0;
        assert!(found.abs_diff_eq(expected, 0.01), "{found} at {position}");
    }
}

#[test]
fn a_setting_that_would_be_ignored_is_refused_by_name() {
    let gpu = gpu();
    let refused = "lighting=traced shader=x part=light";
    for option in refused.split(' ') {
        let message = Atlas::new(&gpu.device, &settings(option)).err().unwrap().to_string();
        let name = option.split_once('=').unwrap().0;
        assert!(
            message.contains(&format!("setting {name},")) && message.contains("use Renderer"),
            "{message}"
        );
    }
    let taken = "method=tight packer=fold rate=0.5 holds=light filter=bilinear scales=16 clip=0 pixel_boxes=0 cell=0 \
                 exact_fold=0 sparse=0 guided=0 mip_bias=0 camera=0 eye=1,2,3 target=0,0,1 fov=30 weld=0 lights=9 \
                 paths=1 path_budget=4096 refresh=2 tint_reused=1 focus=0,0 lighting=direct environment=sky \
                 sun=false sun_from=0,20 bake_for=room exposure=1 background=808080 variant=0 animation=0 time=1 texture_budget=100";
    assert_eq!(Atlas::new(&gpu.device, &settings(taken)).err(), None);
}

#[test]
fn a_culled_side_shows_nothing() {
    let view = front_view(directx::perspective(1.5, 1.0, 0.1, 10.0), 0.0, 32);
    let found = Caller::new(&gpu(), "").draw(&[view], Some(wgpu::Face::Front));
    assert!(found[0].iter().all(|[color, place]| *color == Vec4::ZERO && place.x == -1.0));
}

#[test]
fn bad_input_is_named_and_the_atlas_still_works() {
    let gpu = gpu();
    for options in ["method=forward", "method=sas", "reuse=atlas", "effect=dof"] {
        let message = Atlas::new(&gpu.device, &settings(options)).err().unwrap().to_string();
        assert!(message.contains("fastatlas and tight"), "{message}");
    }
    let mut caller = Caller::new(&gpu, "");
    let (positions, indices) = (caller.positions.clone(), caller.indices.clone());
    let (mesh, view) =
        (Mesh::new(&positions, &indices), front_view(directx::perspective(1.5, 1.0, 0.1, 10.0), 0.0, 32));
    let (unbindable, short) = (
        buffer(&gpu, &[0; 48], wgpu::BufferUsages::VERTEX),
        buffer(&gpu, &[0; 4], wgpu::BufferUsages::STORAGE),
    );
    for (mesh, view, cause) in [
        (Mesh { positions: &unbindable, ..mesh }, view.clone(), "STORAGE"),
        (Mesh { indices: &short, ..mesh }, view.clone(), "indices take 4 bytes"),
        (Mesh { stride: 14, ..mesh }, view.clone(), "stride"),
        (Mesh { triangles: 3, ..mesh }, view.clone(), "3 triangles"),
        (mesh.clone(), View { size: [0, 4], ..view }, "size"),
        (mesh.clone(), View { view_projection: [[0.0; 4]; 4], ..view }, "inverse"),
        (mesh.clone(), View { view_projection: [[f32::NAN; 4]; 4], ..view }, "inverse"),
    ] {
        let encoder = &mut gpu.device.create_command_encoder(&Default::default());
        let message = caller.atlas.lay_out(encoder, &mesh, &view).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(caller.draw(&[view], None)[0][32 * 16 + 16][0].abs_diff_eq(Vec4::new(0.5, 0.5, 1.0, 1.0), 0.02));
}

#[test]
fn an_atlas_can_move_to_another_thread_and_makes_nothing_for_a_moving_view() {
    let mut caller = Caller::new(&gpu(), "method=tight");
    let created = std::thread::spawn(move || {
        [0.0, 0.1, 0.2].map(|x| {
            caller.draw(&[front_view(directx::perspective(1.5, 1.0, 0.1, 10.0), x, 32)], None);
            caller.atlas.stages.layout_pool.created + caller.atlas.stages.shading_pool.created
        })
    });
    let created = created.join().unwrap();
    assert_eq!(created[0], created[2]);
}

/// For 32 by 32 points of the square: what the atlas has there, and whether it has anything.
const READ_SURFACE: &str = "
@group(1) @binding(0) var<storage, read_write> found: array<array<vec4f, 2>>;
@compute @workgroup_size(1)
fn read(@builtin(global_invocation_id) id: vec3u) {
    let point = (vec2f(id.xy) + 0.5) / 17.0 - 16.0 / 17.0;
    let surface = atlas_read_surface(vec3f(point, 0.0), vec3f(0.0, 0.0, -3.0), vec3f(0.2, 0.1, 2.0));
    found[32u * id.y + id.x] = array(surface.color, vec4f(point, f32(surface.exists), 0.0));
}";

#[test]
fn several_views_share_an_atlas_that_any_eye_can_read() {
    let (gpu, projection) = (gpu(), directx::perspective(90f32.to_radians(), 1.0, 0.1, 10.0));
    // Each sees one half of the square.
    let halves = [-2.0, 2.0].map(|x| front_view(projection, x, 32));
    for options in ["method=fastatlas", "method=tight cell=16", "method=tight holds=light"] {
        let atlas = Atlas::for_views(&gpu.device, &settings(options)).unwrap();
        let mut caller = Caller::with(&gpu, atlas, options, [PAINT, READ_SURFACE]);
        let found = caller.draw_groups([&halves[..1], &halves].into_iter(), None);
        assert!(found[0].iter().all(|[_, point]| (point.z == 1.0) == (point.x < 0.0)), "{options}");
        for [color, point] in &found[1] {
            let (expected, tolerance) = if options.contains("light") {
                (Vec4::new(300.0 + 100.0 * point.x, 200.0, 0.0, 1.0), 8.0)
            } else {
                (Vec4::new(0.25 * point.x + 0.5, 0.25 * point.y + 0.5, 1.0, 1.0), 0.02)
            };
            assert!(
                point.z == 1.0 && color.abs_diff_eq(expected, tolerance),
                "{options}: {color} at {point}"
            );
        }
    }
}

#[test]
fn views_that_cannot_share_an_atlas_are_refused() {
    let (gpu, projection) = (gpu(), directx::perspective(1.0, 1.0, 0.1, 10.0));
    let (mut single, view) = (Caller::new(&gpu, ""), front_view(projection, 0.0, 32));
    let mut shared = Atlas::for_views(&gpu.device, &settings("")).unwrap();
    let mesh = Mesh { stride: 16, ..Mesh::new(&single.positions, &single.indices) };
    let refusal = |atlas: &mut Atlas, views: &[View]| {
        let encoder = &mut gpu.device.create_command_encoder(&Default::default());
        atlas.lay_out_views(encoder, &mesh, views).err().unwrap().to_string()
    };
    assert!(refusal(&mut single.atlas, &[view.clone(), view.clone()]).contains("for_views"));
    assert!(refusal(&mut shared, &[]).contains("at least one"));
    assert!(refusal(&mut shared, &vec![view.clone(); 65]).contains("at most 64"));
    assert!(refusal(&mut shared, &[view, front_view(projection, 0.0, 16)]).contains("one size"));
    let flat = front_view(directx::orthographic(-1.0, 1.0, -1.0, 1.0, 0.0, 9.0), 0.0, 32);
    assert!(refusal(&mut shared, &[flat]).contains("perspective"));
}
