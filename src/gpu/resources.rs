//! Buffers and textures under the names that shaders know them by. Each is made on first use.

use glam::UVec2;
use rustc_hash::FxHashMap;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::pipelines::Interface;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Resource {
    Buffer(wgpu::Buffer),
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

/// The shape of a texture without mipmaps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Image {
    pub size: UVec2,
    pub format: TextureFormat,
    /// `Some` makes an array, even of one layer.
    pub layers: Option<u32>,
}

impl Image {
    pub fn new(size: UVec2, format: TextureFormat) -> Self {
        Self { size, format, layers: None }
    }

    pub fn layers(self, layers: u32) -> Self {
        Self { layers: Some(layers), ..self }
    }
}

pub(crate) type Bindings = FxHashMap<&'static str, Resource>;

/// Owns what it makes, and frees it when dropped: a browser would wait for its garbage collector.
#[derive(Default)]
pub(crate) struct Resources {
    bound: Bindings,
    /// Each copy has buffers and textures of its own, under the same names.
    pub(super) copy: u32,
    buffers: FxHashMap<(&'static str, u32, u32), wgpu::Buffer>,
    textures: FxHashMap<(&'static str, u32), (Image, wgpu::TextureView)>,
    layers: FxHashMap<(wgpu::Texture, u32), wgpu::TextureView>,
    groups: FxHashMap<(wgpu::BindGroupLayout, Vec<Resource>), wgpu::BindGroup>,
    /// Buffers and textures made so far.
    pub created: u32,
}

impl Resources {
    /// Gives a name to something that is owned elsewhere, or a second name to something owned here.
    pub fn bind(&mut self, name: &'static str, resource: Resource) {
        self.bound.insert(name, resource);
    }

    pub fn bind_all(&mut self, other: &Self) {
        self.bound.extend(other.bound.iter().map(|(name, resource)| (*name, resource.clone())));
    }

    /// What each name stands for now.
    pub fn bindings(&self) -> Bindings {
        self.bound.clone()
    }

    pub fn restore(&mut self, bindings: &Bindings) {
        self.bound.clone_from(bindings);
    }

    pub fn find(&self, name: &str) -> Option<&Resource> {
        self.bound.get(name)
    }

    pub fn get(&self, name: &str) -> Resource {
        self.find(name).unwrap_or_else(|| panic!("nothing is bound as {name}")).clone()
    }

    pub fn buffer(&self, name: &str) -> wgpu::Buffer {
        let Resource::Buffer(buffer) = self.get(name) else { panic!("{name} is not a buffer") };
        buffer
    }

    pub fn view(&self, name: &str) -> wgpu::TextureView {
        let Resource::View(view) = self.get(name) else { panic!("{name} is not a texture") };
        view
    }

    /// One layer of an array, as a plain 2D texture.
    pub fn layer(&mut self, name: &str, layer: u32) -> wgpu::TextureView {
        let texture = self.view(name).texture().clone();
        let descriptor = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: layer,
            array_layer_count: Some(1),
            ..Default::default()
        };
        self.layers
            .entry((texture.clone(), layer))
            .or_insert_with(|| texture.create_view(&descriptor))
            .clone()
    }

    /// `version` tells apart the buffers that take turns under one name.
    pub(super) fn ensure_buffer(
        &mut self,
        device: &wgpu::Device,
        (name, version): (&'static str, u32),
        size: u64,
        usage: BufferUsages,
    ) -> wgpu::Buffer {
        let key = (name, self.copy, version);
        if self.buffers.get(&key).is_none_or(|buffer| buffer.size() != size) {
            let descriptor =
                wgpu::BufferDescriptor { label: Some(name), size, usage, mapped_at_creation: false };
            if self.buffers.insert(key, device.create_buffer(&descriptor)).is_some() {
                self.groups.clear();
            }
            self.created += 1;
        }
        let buffer = self.buffers[&key].clone();
        self.bind(name, Resource::Buffer(buffer.clone()));
        buffer
    }

    pub(super) fn ensure_texture(
        &mut self,
        device: &wgpu::Device,
        name: &'static str,
        image: Image,
    ) -> wgpu::TextureView {
        let key = (name, self.copy);
        if self.textures.get(&key).is_none_or(|(existing, _)| *existing != image) {
            if self.textures.insert(key, (image, create_texture(device, name, image))).is_some() {
                self.groups.clear();
                self.layers.clear();
            }
            self.created += 1;
        }
        let view = self.textures[&key].1.clone();
        self.bind(name, Resource::View(view.clone()));
        view
    }

    pub(super) fn bind_group(&mut self, device: &wgpu::Device, interface: &Interface) -> wgpu::BindGroup {
        let resources = interface.names.iter().map(|name| self.get(name)).collect();
        let create = |(layout, resources): &(_, Vec<Resource>)| {
            let entry =
                |(binding, resource)| wgpu::BindGroupEntry { binding, resource: binding_of(resource) };
            let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
            device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
        };
        self.groups.entry((interface.layout.clone(), resources)).or_insert_with_key(create).clone()
    }

    /// The GPU memory that is owned here.
    pub fn bytes(&self) -> u64 {
        let texture_bytes = |(image, _): &(Image, _)| {
            let texel = image.format.block_copy_size(None).unwrap_or(4);
            image.size.as_u64vec2().element_product() * u64::from(texel * image.layers.unwrap_or(1))
        };
        self.buffers.values().map(wgpu::Buffer::size).chain(self.textures.values().map(texture_bytes)).sum()
    }
}

impl Drop for Resources {
    fn drop(&mut self) {
        self.buffers.values().for_each(wgpu::Buffer::destroy);
        self.textures.values().for_each(|(_, view)| view.texture().destroy());
    }
}

fn binding_of(resource: &Resource) -> wgpu::BindingResource<'_> {
    match resource {
        Resource::Buffer(buffer) => buffer.as_entire_binding(),
        Resource::View(view) => wgpu::BindingResource::TextureView(view),
        Resource::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
    }
}

fn create_texture(device: &wgpu::Device, name: &str, image: Image) -> wgpu::TextureView {
    let mut usage =
        TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    if image.format.has_color_aspect() {
        usage |= TextureUsages::STORAGE_BINDING | TextureUsages::COPY_DST;
    }
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some(name),
        size: wgpu::Extent3d {
            width: image.size.x,
            height: image.size.y,
            depth_or_array_layers: image.layers.unwrap_or(1),
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: image.format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let dimension = image.layers.map(|_| wgpu::TextureViewDimension::D2Array);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}
