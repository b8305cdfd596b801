//! Buffers and textures that last from one recording to the next.
//!
//! A recording that asks for the same things in the same order as the last one gets the same resources, with
//! what they held. So a moving camera creates none, and stages need keep nothing themselves.

use glam::UVec2;
use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::{Interface, Resource};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TextureShape {
    pub size: UVec2,
    pub format: TextureFormat,
    /// `Some` makes an array, even of one layer.
    pub layers: Option<u32>,
    pub levels: u32,
    pub samples: u32,
    /// Beyond being sampled, drawn into and copied from, which all allow.
    pub usage: TextureUsages,
}

impl TextureShape {
    pub fn new(size: UVec2, format: TextureFormat) -> Self {
        Self { size, format, layers: None, levels: 1, samples: 1, usage: TextureUsages::empty() }
    }

    /// Frames and atlases hold tone-mapped sRGB, ready to show, save or encode as video.
    pub fn color(size: UVec2) -> Self {
        Self::new(size, TextureFormat::Rgba8Unorm)
    }

    pub fn layers(self, layers: u32) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// For a texture that a compute shader writes. Only those ask for it, as it turns compression off on Apple's GPUs.
    pub fn storage(self) -> Self {
        Self { usage: self.usage | TextureUsages::STORAGE_BINDING, ..self }
    }
}

/// Destroys what it no longer needs, since a browser would wait for its garbage collector.
#[derive(Default)]
pub(crate) struct Pool {
    entries: Vec<Entry>,
    /// By layer and level.
    layers: FxHashMap<(wgpu::Texture, u32, u32), wgpu::TextureView>,
    groups: FxHashMap<(wgpu::BindGroupLayout, Vec<Held>), wgpu::BindGroup>,
    /// Whether commands that use its resources may wait in a caller's encoder. It then only lets go of them.
    lends: bool,
    /// Whether the next recording goes on from the last.
    resumes: bool,
    /// Buffers and textures made so far.
    pub created: u32,
    /// Of the last recording.
    pub tally: Tally,
}

/// Work that costs a GPU more than a software rasterizer's times show. Tests hold it down.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub cleared_bytes: u64,
    pub indirect_dispatches: u32,
}

struct Entry {
    label: &'static str,
    request: Request,
    resource: Held,
    /// Whether this recording has asked for it, and whether it still needs it.
    used: bool,
    taken: bool,
}

impl Entry {
    fn take(&mut self) {
        (self.used, self.taken) = (true, true);
    }
}

#[derive(PartialEq)]
enum Request {
    Buffer(u64, BufferUsages),
    /// A uniform that never changes, and so can be handed out many times.
    Constant(Vec<u8>),
    Texture(TextureShape),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Held {
    Buffer(wgpu::Buffer),
    TextureView(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

impl From<Resource<'_>> for Held {
    fn from(resource: Resource) -> Self {
        match resource {
            Resource::Buffer(buffer) => Self::Buffer(buffer.clone()),
            Resource::TextureView(view) => Self::TextureView(view.clone()),
            Resource::Sampler(sampler) => Self::Sampler(sampler.clone()),
        }
    }
}

/// Bind groups may hold the resources of other pools, whose end this one does not hear of.
const MOST_GROUPS: usize = 16_384;

impl Pool {
    pub fn lending() -> Self {
        let mut pool = Self::default();
        pool.lends = true;
        pool
    }

    /// Makes the next recording a further part of the last, so that it is handed nothing that the last one holds.
    pub fn resumed(&mut self, resumes: bool) -> &mut Self {
        self.resumes = resumes;
        self
    }

    /// Moves the resources with these labels to a pool whose next recording starts afresh.
    pub fn hand_over(&mut self, labels: &[&str], to: &mut Self) {
        to.entries.extend(self.entries.extract_if(.., |entry| labels.contains(&entry.label)));
    }

    pub(super) fn restart(&mut self) {
        if std::mem::take(&mut self.resumes) {
            return;
        }
        self.tally = Tally::default();
        self.entries.iter_mut().for_each(|entry| (entry.used, entry.taken) = (false, false));
        if self.groups.len() > MOST_GROUPS {
            self.groups.clear();
        }
    }

    /// Counts a resource of an earlier recording as asked for, so that it is neither freed nor handed out again.
    pub(super) fn retain(&mut self, resource: Resource) {
        let held = Held::from(resource);
        self.entries.iter_mut().filter(|entry| entry.resource == held).for_each(Entry::take);
    }

    /// Which resources are taken now, for [`Pool::release_textures_since`].
    pub(super) fn mark(&self) -> Vec<bool> {
        self.entries.iter().map(|entry| entry.taken).collect()
    }

    /// Buffers stay taken, since writes to them are queued ahead of the whole recording.
    pub(super) fn release_textures_since(&mut self, mark: &[bool]) {
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if matches!(entry.request, Request::Texture(_)) {
                entry.taken = mark.get(index) == Some(&true);
            }
        }
    }

    /// Frees all that the last recording did not ask for.
    pub fn sweep(&mut self) {
        for unused in self.entries.extract_if(.., |entry| !entry.used) {
            self.groups.clear();
            self.layers.clear();
            match unused.resource {
                _ if self.lends => {}
                Held::Buffer(buffer) => buffer.destroy(),
                Held::TextureView(view) => view.texture().destroy(),
                Held::Sampler(_) => {}
            }
        }
    }

    pub(super) fn buffer(
        &mut self,
        device: &wgpu::Device,
        label: &'static str,
        size: u64,
        usage: BufferUsages,
    ) -> wgpu::Buffer {
        self.take_buffer(device, label, Request::Buffer(size, usage))
    }

    pub(super) fn constant(
        &mut self,
        device: &wgpu::Device,
        label: &'static str,
        bytes: &[u8],
    ) -> wgpu::Buffer {
        let mut padded = bytes.to_vec();
        padded.resize(bytes.len().next_multiple_of(16), 0);
        self.take_buffer(device, label, Request::Constant(padded))
    }

    pub(super) fn texture(
        &mut self,
        device: &wgpu::Device,
        label: &'static str,
        shape: TextureShape,
    ) -> wgpu::TextureView {
        let Held::TextureView(view) = self.take(device, label, Request::Texture(shape)) else {
            unreachable!()
        };
        view
    }

    fn take_buffer(&mut self, device: &wgpu::Device, label: &'static str, request: Request) -> wgpu::Buffer {
        let Held::Buffer(buffer) = self.take(device, label, request) else { unreachable!() };
        buffer
    }

    fn take(&mut self, device: &wgpu::Device, label: &'static str, request: Request) -> Held {
        let shared = matches!(request, Request::Constant(_));
        let serves =
            |entry: &&mut Entry| (shared || !entry.taken) && entry.label == label && entry.request == request;
        if let Some(entry) = self.entries.iter_mut().find(serves) {
            entry.take();
            return entry.resource.clone();
        }
        let resource = create(device, label, &request);
        self.entries.push(Entry { label, request, resource: resource.clone(), used: true, taken: true });
        self.created += 1;
        resource
    }

    /// One level of one layer, as a plain 2D texture.
    pub(super) fn slice(&mut self, array: &wgpu::TextureView, layer: u32, level: u32) -> wgpu::TextureView {
        let descriptor = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: layer,
            array_layer_count: Some(1),
            base_mip_level: level,
            mip_level_count: Some(1),
            ..Default::default()
        };
        let texture = array.texture();
        self.layers
            .entry((texture.clone(), layer, level))
            .or_insert_with(|| texture.create_view(&descriptor))
            .clone()
    }

    pub(super) fn bind_group(
        &mut self,
        device: &wgpu::Device,
        interface: &Interface,
        resources: &[(u32, Resource)],
    ) -> wgpu::BindGroup {
        let create = || {
            let entries =
                &Vec::from_iter(resources.iter().map(|&(binding, resource)| entry(binding, resource)));
            device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &interface.0,
                entries,
            })
        };
        let key = (interface.0.clone(), resources.iter().map(|&(_, resource)| resource.into()).collect());
        self.groups.entry(key).or_insert_with(create).clone()
    }

    /// The GPU memory that it owns.
    pub fn bytes(&self) -> u64 {
        let bytes = |entry: &Entry| match &entry.request {
            Request::Buffer(size, _) => *size,
            Request::Constant(bytes) => bytes.len() as u64,
            Request::Texture(shape) => {
                let texel = shape.format.block_copy_size(None).unwrap_or(4);
                let area = |level: u32| (shape.size >> level).max(UVec2::ONE).as_u64vec2().element_product();
                (0..shape.levels).map(area).sum::<u64>()
                    * u64::from(texel * shape.layers.unwrap_or(1) * shape.samples)
            }
        };
        self.entries.iter().map(bytes).sum()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.restart();
        self.sweep();
    }
}

fn entry(binding: u32, resource: Resource<'_>) -> wgpu::BindGroupEntry<'_> {
    let resource = match resource {
        Resource::Buffer(buffer) => buffer.as_entire_binding(),
        Resource::TextureView(view) => wgpu::BindingResource::TextureView(view),
        Resource::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
    };
    wgpu::BindGroupEntry { binding, resource }
}

fn create(device: &wgpu::Device, label: &str, request: &Request) -> Held {
    let label = Some(label);
    match *request {
        Request::Buffer(size, usage) => Held::Buffer(device.create_buffer(&wgpu::BufferDescriptor {
            label,
            size,
            usage,
            mapped_at_creation: false,
        })),
        Request::Constant(ref contents) => {
            let usage =
                BufferUsages::UNIFORM | BufferUsages::STORAGE | BufferUsages::VERTEX | BufferUsages::COPY_SRC;
            Held::Buffer(device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label,
                contents,
                usage,
            }))
        }
        Request::Texture(shape) => Held::TextureView(create_texture(device, label, shape)),
    }
}

fn create_texture(device: &wgpu::Device, label: Option<&str>, shape: TextureShape) -> wgpu::TextureView {
    let mut usage = shape.usage
        | TextureUsages::TEXTURE_BINDING
        | TextureUsages::RENDER_ATTACHMENT
        | TextureUsages::COPY_SRC;
    if shape.format.has_color_aspect() && shape.samples == 1 {
        usage |= TextureUsages::COPY_DST;
    }
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label,
        size: wgpu::Extent3d {
            width: shape.size.x,
            height: shape.size.y,
            depth_or_array_layers: shape.layers.unwrap_or(1),
        },
        mip_level_count: shape.levels,
        sample_count: shape.samples,
        dimension: wgpu::TextureDimension::D2,
        format: shape.format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let dimension = shape.layers.map(|_| wgpu::TextureViewDimension::D2Array);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}
