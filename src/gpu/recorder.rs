//! Records passes, opening and closing them as needed.

use bytemuck::Pod;
use glam::UVec2;
use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

use super::pipelines::Formats;
use super::{Gpu, Image, Raster, Resource, Resources, Shader, Step, Timer};

/// How many workgroups a dispatch has. `shaders/gpu/work.wgsl` is the other half.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    Groups(u32),
    /// An invocation an item, in workgroups of `LIST`.
    List(u32),
    /// An invocation a point, in workgroups of `TILE` by `TILE`.
    Grid(UVec2),
    /// The arguments at this index of the named `array<vec4u>`.
    Indirect(&'static str, u32),
}

/// An attachment of a render pass.
pub(crate) struct Target {
    view: wgpu::TextureView,
    clear: bool,
}

impl Target {
    /// Starts as zeros, which for reversed depth is infinitely far.
    pub fn cleared(view: wgpu::TextureView) -> Option<Self> {
        Some(Self { view, clear: true })
    }

    pub fn kept(view: wgpu::TextureView) -> Option<Self> {
        Some(Self { view, clear: false })
    }

    fn operations<V>(&self, zero: V) -> wgpu::Operations<V> {
        let load = if self.clear { wgpu::LoadOp::Clear(zero) } else { wgpu::LoadOp::Load };
        wgpu::Operations { load, store: wgpu::StoreOp::Store }
    }
}

#[allow(clippy::large_enum_variant, reason = "there is only one, and boxing would allocate for each pass")]
enum Pass {
    None,
    Compute(wgpu::ComputePass<'static>),
    Render(wgpu::RenderPass<'static>, Formats),
}

pub(crate) struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub resources: &'a mut Resources,
    timer: Option<&'a mut Timer>,
    // Declared before the encoder, because it must be dropped first.
    pass: Pass,
    encoder: wgpu::CommandEncoder,
    uniform_writes: FxHashMap<&'static str, u32>,
}

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, resources: &'a mut Resources) -> Self {
        let encoder = gpu.device.create_command_encoder(&Default::default());
        Self { gpu, resources, timer: None, pass: Pass::None, encoder, uniform_writes: FxHashMap::default() }
    }

    pub fn timed(mut self, timer: &'a mut Timer) -> Self {
        timer.restart();
        self.timer = Some(timer);
        self
    }

    /// Charges the passes that follow to `step`.
    pub fn step(&mut self, step: Step) {
        self.pass = Pass::None;
        if let Some(timer) = &mut self.timer {
            timer.step = step;
        }
    }

    /// Lets `record` make and use another copy of whatever it asks for. The usual one is 0.
    pub fn in_copy<T>(&mut self, copy: u32, record: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.resources.copy, copy);
        let result = record(self);
        self.resources.copy = before;
        result
    }

    /// Binds a storage buffer with room for `count` of `T`. It keeps its contents from frame to frame.
    pub fn buffer<T>(&mut self, name: &'static str, count: u32) -> wgpu::Buffer {
        let usage = BufferUsages::STORAGE | BufferUsages::UNIFORM | BufferUsages::INDIRECT;
        let usage = usage
            | BufferUsages::VERTEX
            | BufferUsages::INDEX
            | BufferUsages::COPY_SRC
            | BufferUsages::COPY_DST;
        let size = size_of::<T>() as u64 * u64::from(count.max(1));
        self.resources.ensure_buffer(&self.gpu.device, (name, 0), size, usage)
    }

    pub fn zeroed<T>(&mut self, name: &'static str, count: u32) {
        let buffer = self.buffer::<T>(name, count);
        self.encoder().clear_buffer(&buffer, 0, None);
    }

    /// Binds a buffer that holds `items` from the start of this recording.
    pub fn upload<T: Pod>(&mut self, name: &'static str, items: &[T]) {
        let buffer = self.buffer::<T>(name, items.len() as u32);
        self.gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
    }

    /// Binds `value` for the passes that follow; earlier ones keep theirs.
    pub fn uniform<T: Pod>(&mut self, name: &'static str, value: &T) {
        let writes = self.uniform_writes.entry(name).or_default();
        *writes += 1;
        let size = size_of::<T>().next_multiple_of(16) as u64;
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let buffer = self.resources.ensure_buffer(&self.gpu.device, (name, *writes), size, usage);
        self.gpu.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(value));
    }

    pub fn texture(&mut self, name: &'static str, image: Image) -> wgpu::TextureView {
        self.resources.ensure_texture(&self.gpu.device, name, image)
    }

    pub fn bind(&mut self, name: &'static str, resource: Resource) {
        self.resources.bind(name, resource);
    }

    /// Lets shaders see what is bound as `existing` under `name` too.
    pub fn alias(&mut self, name: &'static str, existing: &str) {
        self.bind(name, self.resources.get(existing));
    }

    pub fn compute(&mut self, shader: &Shader, entry: &'static str, work: Work) {
        const LIST: u32 = 256;
        const TILE: u32 = 16;
        const ROW: u32 = 32768;

        if !matches!(self.pass, Pass::Compute(_)) {
            self.pass = Pass::None;
            let timestamp_writes =
                self.timer.as_mut().and_then(|timer| timer.next_pass()).map(|(query_set, first)| {
                    wgpu::ComputePassTimestampWrites {
                        query_set,
                        beginning_of_pass_write_index: Some(first),
                        end_of_pass_write_index: Some(first + 1),
                    }
                });
            let descriptor = wgpu::ComputePassDescriptor { label: Some(entry), timestamp_writes };
            self.pass = Pass::Compute(self.encoder.begin_compute_pass(&descriptor).forget_lifetime());
        }
        let Pass::Compute(pass) = &mut self.pass else { unreachable!() };
        let (pipeline, interface) = &*self.gpu.pipelines.compute(&self.gpu.device, shader, entry);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.resources.bind_group(&self.gpu.device, interface), &[]);
        match work {
            Work::Groups(groups) => pass.dispatch_workgroups(groups, 1, 1),
            Work::List(items) => {
                let groups = items.div_ceil(LIST).max(1);
                pass.dispatch_workgroups(groups.min(ROW), groups.div_ceil(ROW), 1);
            }
            Work::Grid(size) => pass.dispatch_workgroups(size.x.div_ceil(TILE), size.y.div_ceil(TILE), 1),
            Work::Indirect(name, index) => {
                pass.dispatch_workgroups_indirect(&self.resources.buffer(name), u64::from(index) * 16);
            }
        }
    }

    /// Opens a render pass for [`Recorder::draw`]. On its own it clears its targets.
    pub fn render(&mut self, label: &str, color: Option<Target>, depth: Option<Target>) {
        self.pass = Pass::None;
        let timestamp_writes =
            self.timer.as_mut().and_then(|timer| timer.next_pass()).map(|(query_set, first)| {
                wgpu::RenderPassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(first),
                    end_of_pass_write_index: Some(first + 1),
                }
            });
        let attachment = color.as_ref().map(|target| wgpu::RenderPassColorAttachment {
            view: &target.view,
            depth_slice: None,
            resolve_target: None,
            ops: target.operations(wgpu::Color::TRANSPARENT),
        });
        let pass = self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &[attachment][..usize::from(color.is_some())],
            depth_stencil_attachment: depth.as_ref().map(|target| wgpu::RenderPassDepthStencilAttachment {
                view: &target.view,
                depth_ops: Some(target.operations(0.0)),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..Default::default()
        });
        let format = |target: &Option<Target>| target.as_ref().map(|target| target.view.texture().format());
        self.pass =
            Pass::Render(pass.forget_lifetime(), Formats { color: format(&color), depth: format(&depth) });
    }

    /// Sets the open render pass up for draws with `shader`, and returns it.
    pub fn draw(&mut self, shader: &Shader, raster: &Raster) -> &mut wgpu::RenderPass<'static> {
        let Pass::Render(pass, formats) = &mut self.pass else { panic!("no render pass is open") };
        let (pipeline, interface) = &*self.gpu.pipelines.render(&self.gpu.device, shader, raster, *formats);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.resources.bind_group(&self.gpu.device, interface), &[]);
        pass
    }

    /// Runs `fragment` on every pixel of the open render pass. The shader imports `gpu/work`.
    pub fn fill(&mut self, shader: &Shader, fragment: &'static str) {
        let raster = Raster { vertex: "cover_target", fragment: Some(fragment), ..Default::default() };
        self.draw(shader, &raster).draw(0..3, 0..1);
    }

    /// For copies; it ends the open pass.
    pub fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.pass = Pass::None;
        &mut self.encoder
    }

    pub fn submit(mut self) {
        self.pass = Pass::None;
        if let Some(timer) = self.timer {
            timer.resolve(&mut self.encoder);
        }
        self.gpu.queue.submit([self.encoder.finish()]);
    }
}
