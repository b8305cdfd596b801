//! Records passes, opening and closing them as needed.

use bytemuck::Pod;
use glam::{UVec2, UVec4};
use wgpu::BufferUsages;
use wgpu::util::DeviceExt;

use super::pipelines::{Formats, Pipeline};
use super::timestamps::Timestamps;
use super::{
    Context, Count, Interface, PipelineKey, Pool, Raster, Replacement, Resource, Shader, Stage, Target,
    TextureShape, WorkShape,
};
use crate::shaders::gpu::work::TILE;
use crate::shaders::gpu::{atomics, fullscreen};

/// How many workgroups a dispatch has. `shaders/gpu/work.wesl` is the other half.
#[derive(Clone, Copy)]
pub(crate) enum Work<'a> {
    Groups(u32),
    /// An invocation an item, in workgroups of `LIST`.
    List(u32),
    /// An invocation a point, in workgroups of `TILE` by `TILE`.
    Grid(UVec2),
    /// An invocation for each item of a [`Count`].
    Counted(&'a wgpu::Buffer),
    /// The arguments at this index of an `array<vec4u>`.
    Indirect(&'a wgpu::Buffer, u32),
}

#[allow(clippy::large_enum_variant, reason = "there is only one, and boxing would allocate for each pass")]
enum Pass {
    None,
    Compute(wgpu::ComputePass<'static>),
    Render(wgpu::RenderPass<'static>, Formats),
}

pub(crate) struct Recorder<'a> {
    context: &'a Context,
    pool: &'a mut Pool,
    encoder: &'a mut wgpu::CommandEncoder,
    pub(super) timestamps: Option<&'a mut Timestamps>,
    /// In a dry run nothing is built or run: this only gathers the pipelines that are missing.
    pub(super) missing: Option<Vec<PipelineKey>>,
    /// For each compute and fragment shader from now on.
    pub replacement: Option<Replacement>,
    pass: Pass,
}

impl<'a> Recorder<'a> {
    /// What the pool's last recording left in its resources may be overwritten by this one.
    pub fn new(context: &'a Context, pool: &'a mut Pool, encoder: &'a mut wgpu::CommandEncoder) -> Self {
        pool.restart();
        Self { context, pool, encoder, timestamps: None, missing: None, replacement: None, pass: Pass::None }
    }

    pub fn work_shape(&self) -> WorkShape {
        self.context.work_shape
    }

    pub fn atomics(&self) -> atomics::Bindings {
        atomics::Bindings { reads_first: self.context.has_atomic_load }
    }

    /// Submits what has been recorded so far, unless the encoder is a caller's. A frame of many views calls it after
    /// each. A watchdog times each submission, and Metal loses the device once about 2,000 passes wait in one.
    #[cfg(feature = "gltf")]
    pub fn flush(&mut self) {
        let context = self.context;
        if let Some(queue) = context.queue.as_ref().filter(|_| self.missing.is_none()) {
            let next = context.device.create_command_encoder(&Default::default());
            queue.submit([std::mem::replace(self.encoder(), next).finish()]);
        }
    }

    /// Charges the passes that follow to `stage`.
    pub fn stage(&mut self, stage: Stage) {
        if let Some(timestamps) = self.timestamps.as_mut().filter(|timestamps| timestamps.stage != stage) {
            timestamps.stage = stage;
            self.pass = Pass::None;
        }
    }

    /// A buffer with room for `count` of `T`. It holds what the last recording left in it, and zeros at first.
    pub fn buffer<T>(&mut self, label: &'static str, count: u32) -> wgpu::Buffer {
        let bound = BufferUsages::STORAGE | BufferUsages::UNIFORM | BufferUsages::INDIRECT;
        let drawn = BufferUsages::VERTEX | BufferUsages::INDEX;
        let usage = bound | drawn | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        self.pool.buffer(&self.context.device, label, size_of::<T>() as u64 * u64::from(count.max(1)), usage)
    }

    pub fn zeroed<T>(&mut self, label: &'static str, count: u32) -> wgpu::Buffer {
        let buffer = self.buffer::<T>(label, count);
        self.clear(&buffer);
        buffer
    }

    pub fn clear(&mut self, buffer: &wgpu::Buffer) {
        self.pool.tally.cleared_bytes += buffer.size();
        self.encoder().clear_buffer(buffer, 0, None);
    }

    /// A buffer that holds `items`.
    pub fn upload<T: Pod>(&mut self, label: &'static str, items: &[T]) -> wgpu::Buffer {
        let buffer = self.buffer::<T>(label, items.len() as u32);
        self.write(&buffer, bytemuck::cast_slice(items));
        buffer
    }

    /// For a value that changes from frame to frame.
    pub fn uniform<T: Pod>(&mut self, label: &'static str, value: &T) -> wgpu::Buffer {
        let (size, usage) =
            (size_of::<T>().next_multiple_of(16), BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let buffer = self.pool.buffer(&self.context.device, label, size as u64, usage);
        self.write(&buffer, bytemuck::bytes_of(value));
        buffer
    }

    /// For a value that changes only with the settings: each gets a buffer of its own, which is written once.
    pub fn constant<T: Pod>(&mut self, label: &'static str, value: &T) -> wgpu::Buffer {
        self.pool.constant(&self.context.device, label, bytemuck::bytes_of(value))
    }

    fn write(&mut self, buffer: &wgpu::Buffer, contents: &[u8]) {
        if self.missing.is_some() {
            return;
        }
        if let Some(queue) = &self.context.queue {
            return queue.write_buffer(buffer, 0, contents);
        }
        // A caller may record several views before it submits, so the write must keep its place among them.
        let descriptor =
            wgpu::util::BufferInitDescriptor { label: None, contents, usage: BufferUsages::COPY_SRC };
        let staging = self.context.device.create_buffer_init(&descriptor);
        self.encoder().copy_buffer_to_buffer(&staging, 0, buffer, 0, None);
    }

    pub fn texture(&mut self, label: &'static str, shape: TextureShape) -> wgpu::TextureView {
        self.pool.texture(&self.context.device, label, shape)
    }

    /// The textures that `record` takes are handed out again afterward, so that many views need no more than one.
    pub fn with_scratch<T>(&mut self, record: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.pool.mark();
        let result = record(self);
        self.pool.release_textures_since(&mark);
        result
    }

    /// Keeps a resource that an earlier recording took from this pool, with what it holds.
    pub fn retain(&mut self, resource: Resource) {
        self.pool.retain(resource);
    }

    /// One layer of an array, as a plain 2D texture.
    pub fn layer(&mut self, array: &wgpu::TextureView, layer: u32) -> wgpu::TextureView {
        self.pool.slice(array, layer, 0)
    }

    pub fn level(&mut self, texture: &wgpu::TextureView, level: u32) -> wgpu::TextureView {
        self.pool.slice(texture, 0, level)
    }

    pub fn bind_group(&mut self, interface: &Interface, shader: &Shader) -> wgpu::BindGroup {
        self.pool.bind_group(&self.context.device, interface, &shader.resources)
    }

    pub fn compute(&mut self, shader: Shader, work: Work) {
        let name = shader.program.name;
        if let Some((Pipeline::Compute(pipeline), interface)) =
            self.pipeline(PipelineKey::Compute(shader.program.replacing(self.replacement.as_ref())))
        {
            let group = self.pool.bind_group(&self.context.device, &interface, &shader.resources);
            self.dispatch(name, &pipeline, &[&group], work);
        }
    }

    /// `None` in a dry run.
    fn pipeline(&mut self, key: PipelineKey) -> Option<(Pipeline, Interface)> {
        let Some(missing) = &mut self.missing else { return Some(self.context.pipeline(key)) };
        if !self.context.has_built(&key) && !missing.contains(&key) {
            missing.push(key);
        }
        None
    }

    /// As [`Recorder::compute`], for a pipeline that was built elsewhere.
    pub fn dispatch(
        &mut self,
        label: &str,
        pipeline: &wgpu::ComputePipeline,
        groups: &[&wgpu::BindGroup],
        work: Work,
    ) {
        if !matches!(self.pass, Pass::Compute(_)) {
            self.pass = Pass::None;
            let queries = self.timestamps.as_mut().and_then(|timestamps| timestamps.next_pass());
            let timestamp_writes = queries.map(|(query_set, first)| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            });
            let descriptor = wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes };
            self.pass = Pass::Compute(self.encoder.begin_compute_pass(&descriptor).forget_lifetime());
        }
        let Pass::Compute(pass) = &mut self.pass else { unreachable!() };
        self.timestamps.iter_mut().for_each(|timestamps| timestamps.note_work());
        pass.set_pipeline(pipeline);
        (0..).zip(groups).for_each(|(index, group)| pass.set_bind_group(index, *group, &[]));
        self.pool.tally.indirect_dispatches +=
            u32::from(matches!(work, Work::Counted(_) | Work::Indirect(..)));
        match work {
            Work::Groups(groups) => pass.dispatch_workgroups(groups, 1, 1),
            Work::List(items) => {
                let groups = Count::of(items.max(1)).groups;
                pass.dispatch_workgroups(groups.x, groups.y, 1);
            }
            Work::Grid(size) => pass.dispatch_workgroups(size.x.div_ceil(TILE), size.y.div_ceil(TILE), 1),
            Work::Counted(count) => pass.dispatch_workgroups_indirect(count, 0),
            Work::Indirect(launches, index) => {
                pass.dispatch_workgroups_indirect(launches, u64::from(index) * size_of::<UVec4>() as u64);
            }
        }
    }

    /// Opens a render pass for [`Recorder::draw`]. On its own it clears its targets.
    pub fn render(&mut self, label: &str, color: Option<Target>, depth: Option<Target>) {
        self.render_to(label, [color, None], depth);
    }

    /// As [`Recorder::render`], with up to two colour targets. Those that are `Some` take the locations from 0.
    pub fn render_to(&mut self, label: &str, colors: [Option<Target>; 2], depth: Option<Target>) {
        self.pass = Pass::None;
        let targets = || colors.iter().flatten().chain(&depth);
        self.pool.tally.cleared_bytes += targets().map(Target::cleared_bytes).sum::<u64>();
        let timestamp_writes = self.timestamps.as_mut().and_then(|timestamps| timestamps.next_pass()).map(
            |(query_set, first)| wgpu::RenderPassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            },
        );
        let attachments = colors.iter().flatten().map(|target| {
            Some(wgpu::RenderPassColorAttachment {
                view: &target.view,
                depth_slice: None,
                resolve_target: target.resolved.as_ref(),
                ops: target.operations(wgpu::Color::TRANSPARENT),
            })
        });
        let pass = self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &Vec::from_iter(attachments),
            depth_stencil_attachment: depth.as_ref().map(|target| wgpu::RenderPassDepthStencilAttachment {
                view: &target.view,
                depth_ops: Some(target.operations(0.0)),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..Default::default()
        });
        let format = |target: &Option<Target>| target.as_ref().map(|target| target.view.texture().format());
        let samples = targets().next().map_or(1, |target| target.view.texture().sample_count());
        self.pass = Pass::Render(
            pass.forget_lifetime(),
            Formats { colors: colors.each_ref().map(format), depth: format(&depth), samples },
        );
    }

    /// Sets the open render pass up for draws with these shaders, and returns it.
    pub fn draw(
        &mut self,
        vertex: Shader,
        fragment: Option<Shader>,
        raster: &Raster,
    ) -> &mut wgpu::RenderPass<'static> {
        let Pass::Render(_, formats) = self.pass else { panic!("no render pass is open") };
        self.timestamps.iter_mut().for_each(|timestamps| timestamps.note_work());
        let mut resources = vertex.resources;
        for &(number, resource) in fragment.iter().flat_map(|fragment| &fragment.resources) {
            if resources.iter().all(|(shared, _)| *shared != number) {
                resources.push((number, resource));
            }
        }
        let (vertex, fragment) =
            (vertex.program, fragment.map(|fragment| fragment.program.replacing(self.replacement.as_ref())));
        let key = PipelineKey::Render { vertex, fragment, raster: raster.clone(), formats };
        if let Some((Pipeline::Render(pipeline), interface)) = self.pipeline(key) {
            let group = self.pool.bind_group(&self.context.device, &interface, &resources);
            self.render_pass().set_pipeline(&pipeline);
            self.render_pass().set_bind_group(0, &group, &[]);
        }
        self.render_pass()
    }

    pub fn render_pass(&mut self) -> &mut wgpu::RenderPass<'static> {
        let Pass::Render(pass, _) = &mut self.pass else { panic!("no render pass is open") };
        pass
    }

    /// Runs `fragment` on every pixel of the open render pass.
    pub fn fill(&mut self, fragment: Shader, raster: &Raster) {
        self.draw(fullscreen::Inputs {}.cover_target(), Some(fragment), raster).draw(0..3, 0..1);
    }

    /// The largest level, between textures of one size.
    pub fn copy(&mut self, from: &wgpu::TextureView, to: &wgpu::TextureView) {
        self.copy_into(from, to, UVec2::ZERO);
    }

    /// The same into a part of a larger texture.
    pub fn copy_into(&mut self, from: &wgpu::TextureView, to: &wgpu::TextureView, corner: UVec2) {
        let (from, mut to) = (from.texture(), to.texture().as_image_copy());
        (to.origin.x, to.origin.y) = corner.into();
        self.encoder().copy_texture_to_texture(from.as_image_copy(), to, from.size());
    }

    /// One layer of an array, to a plain texture of its size.
    pub fn copy_layer(&mut self, array: &wgpu::TextureView, layer: u32, to: &wgpu::TextureView) {
        let (mut from, to) = (array.texture().as_image_copy(), to.texture());
        from.origin.z = layer;
        self.encoder().copy_texture_to_texture(from, to.as_image_copy(), to.size());
    }

    /// Fills a texture from a buffer that holds its rows. Several rows must each take a multiple of 256 bytes.
    pub fn copy_to_texture(&mut self, buffer: &wgpu::Buffer, to: &wgpu::TextureView) {
        let to = to.texture();
        let bytes_per_row = (to.height() > 1).then(|| buffer.size() as u32 / to.height());
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        let from = wgpu::TexelCopyBufferInfo { buffer, layout };
        self.encoder().copy_buffer_to_texture(from, to.as_image_copy(), to.size());
    }

    /// For copies; it ends the open pass.
    pub fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.pass = Pass::None;
        self.encoder
    }
}
