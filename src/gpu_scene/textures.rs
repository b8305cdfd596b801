//! The scene's images on the GPU, with mipmaps, and their samplers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;
use wgpu::util::DeviceExt;
use wgpu::{FilterMode, MipmapFilterMode, TextureFormat, TextureUsages};

use super::budget::{Room, area};
use crate::gpu::{Gpu, Pool, Raster, Target};
use crate::scene::{BlockFormat, Decoded, Image, Sampler, Texels, decode_image};
use crate::shaders::gpu_scene::mipmap;
use crate::warnings::Warnings;

/// This limits how much is decoded in parallel.
const DECODING_PIXELS: u64 = 2 * 4096 * 4096;

/// What an image's numbers mean, which decides its format and how its mipmaps are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Data,
    Color,
    /// Colour whose alpha is used.
    Cutout,
}

pub(super) struct Textures {
    views: BTreeMap<(usize, Content), wgpu::TextureView>,
    white: wgpu::TextureView,
    samplers: FxHashMap<Sampler, wgpu::Sampler>,
}

impl Textures {
    pub async fn upload(
        gpu: &Gpu,
        images: &[Image],
        uses: BTreeSet<(usize, Content)>,
        budget: u32,
        warnings: &mut Warnings,
    ) -> Self {
        let uses = Vec::from_iter(uses);
        let format = block_format(gpu.device.features());
        let room =
            Room { budget, side: gpu.device.limits().max_texture_dimension_2d, has_blocks: format.is_some() };
        let max_side =
            room.max_side(&Vec::from_iter(uses.iter().map(|(image, _)| &images[*image])), warnings);
        let mut waiting = uses.chunk_by(|a, b| a.0 == b.0).peekable();
        let (mut views, mut decoding, mut pixels) = (BTreeMap::new(), VecDeque::new(), 0);
        let cost = |uses: &[(usize, Content)]| area(&images[uses[0].0], u32::MAX).max(DECODING_PIXELS / 8);
        loop {
            while let Some(uses) =
                waiting.next_if(|uses| pixels == 0 || pixels + cost(uses) <= DECODING_PIXELS)
            {
                pixels += cost(uses);
                decoding.push_back((uses, decode_image(&images[uses[0].0], max_side, format)));
            }
            let Some((uses, decoded)) = decoding.pop_front() else { break };
            match decoded.await {
                Ok(decoded) => views.extend(uses.iter().map(|&key| (key, upload(gpu, &decoded, key.1)))),
                Err(error) => warnings.push(error.to_string()),
            }
            pixels -= cost(uses);
        }
        let white = Decoded { width: 1, height: 1, texels: Texels::Rgba(vec![255; 4]) };
        Self { views, white: upload(gpu, &white, Content::Data), samplers: FxHashMap::default() }
    }

    /// `None` for an image that could not be decoded.
    pub fn view(&self, image: usize, content: Content) -> Option<wgpu::TextureView> {
        self.views.get(&(image, content)).cloned()
    }

    /// What a slot without a texture reads.
    pub fn white(&mut self, gpu: &Gpu) -> (wgpu::TextureView, wgpu::Sampler) {
        let nearest = FilterMode::Nearest;
        let sampler = Sampler { wrap: Default::default(), magnify: nearest, minify: nearest, mipmap: None };
        (self.white.clone(), self.sampler(gpu, sampler))
    }

    pub fn sampler(&mut self, gpu: &Gpu, sampler: Sampler) -> wgpu::Sampler {
        let smooth = (sampler.magnify, sampler.minify, sampler.mipmap)
            == (FilterMode::Linear, FilterMode::Linear, Some(MipmapFilterMode::Linear));
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u: sampler.wrap[0],
            address_mode_v: sampler.wrap[1],
            mag_filter: sampler.magnify,
            min_filter: sampler.minify,
            mipmap_filter: sampler.mipmap.unwrap_or_default(),
            // Not 0, which would make every sample a magnification.
            lod_max_clamp: if sampler.mipmap.is_some() { 32.0 } else { 0.25 },
            anisotropy_clamp: if smooth { gpu.anisotropy() } else { 1 },
            ..Default::default()
        };
        self.samplers.entry(sampler).or_insert_with(|| gpu.device.create_sampler(&descriptor)).clone()
    }

    pub fn bytes(&self) -> u64 {
        let level_bytes = |texture: &wgpu::Texture, level| {
            let size = texture.size().mip_level_size(level, wgpu::TextureDimension::D2);
            texture.format().theoretical_memory_footprint(size)
        };
        let textures = self.views.values().map(wgpu::TextureView::texture);
        textures
            .flat_map(|texture| (0..texture.mip_level_count()).map(move |level| level_bytes(texture, level)))
            .sum()
    }
}

impl Drop for Textures {
    fn drop(&mut self) {
        self.views.values().chain([&self.white]).for_each(|view| view.texture().destroy());
    }
}

/// The best that the device has.
fn block_format(features: wgpu::Features) -> Option<BlockFormat> {
    BlockFormat::ALL.into_iter().find(|format| features.contains(texture_format(*format).required_features()))
}

fn texture_format(format: BlockFormat) -> TextureFormat {
    match format {
        BlockFormat::Bc7 => TextureFormat::Bc7RgbaUnorm,
        BlockFormat::Astc => {
            TextureFormat::Astc { block: wgpu::AstcBlock::B4x4, channel: wgpu::AstcChannel::Unorm }
        }
        BlockFormat::Etc2 => TextureFormat::Etc2Rgba8Unorm,
    }
}

fn upload(gpu: &Gpu, image: &Decoded, content: Content) -> wgpu::TextureView {
    let size = wgpu::Extent3d { width: image.width, height: image.height, depth_or_array_layers: 1 };
    let encoded =
        |format: TextureFormat| if content == Content::Data { format } else { format.add_srgb_suffix() };
    let plain = wgpu::TextureDescriptor {
        label: Some("scene texture"),
        size,
        mip_level_count: size.max_mips(wgpu::TextureDimension::D2),
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: encoded(TextureFormat::Rgba8Unorm),
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_DST,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    if let Texels::Blocks(format, mip_level_count, ref blocks) = image.texels {
        let (format, usage) = (encoded(texture_format(format)), TextureUsages::TEXTURE_BINDING);
        let descriptor = wgpu::TextureDescriptor { format, mip_level_count, usage, ..plain };
        let texture =
            gpu.device.create_texture_with_data(&gpu.queue, &descriptor, Default::default(), blocks);
        return texture.create_view(&Default::default());
    }
    let texture = gpu.device.create_texture(&plain);
    match &image.texels {
        Texels::Blocks(..) => unreachable!("blocks bring their own mipmaps"),
        Texels::Rgba(bytes) => {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * image.width), ..Default::default() };
            gpu.queue.write_texture(texture.as_image_copy(), bytes, layout, size);
        }
        #[cfg(target_arch = "wasm32")]
        Texels::Bitmap(bitmap) => {
            let source = wgpu::CopyExternalImageSourceInfo {
                source: wgpu::ExternalImageSource::ImageBitmap(bitmap.clone()),
                origin: wgpu::Origin2d::ZERO,
                flip_y: false,
            };
            let destination = texture.as_image_copy().to_tagged(wgpu::PredefinedColorSpace::Srgb, false);
            gpu.queue.copy_external_image_to_texture(&source, destination, size);
        }
    }
    make_mipmaps(gpu, &texture, content);
    texture.create_view(&Default::default())
}

fn make_mipmaps(gpu: &Gpu, texture: &wgpu::Texture, content: Content) {
    let level = |base_mip_level| {
        texture.create_view(&wgpu::TextureViewDescriptor {
            base_mip_level,
            mip_level_count: Some(1),
            ..Default::default()
        })
    };
    gpu.submit(&mut Pool::default(), |recorder| {
        for smaller in 1..texture.mip_level_count() {
            let larger = texture.size().mip_level_size(smaller - 1, wgpu::TextureDimension::D2);
            let inputs = mipmap::Inputs {
                larger_level: &level(smaller - 1),
                odd: [larger.width, larger.height].iter().any(|&side| side > 1 && side % 2 == 1),
                weigh_by_alpha: content == Content::Cutout,
            };
            recorder.render("mipmap", Target::cleared(&level(smaller)), None);
            recorder.fill(inputs.halve(), &Raster::default());
        }
    });
}
