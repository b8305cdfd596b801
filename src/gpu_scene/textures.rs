//! The scene's images on the GPU, with mipmaps, and their samplers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;
use wgpu::{FilterMode, MipmapFilterMode, TextureFormat, TextureUsages};

use crate::gpu::{Gpu, Pool, Raster, Target};
use crate::scene::{Decoded, Image, Pixels, Sampler, decode_image, fit};
use crate::shaders::gpu_scene::mipmap;

/// With their mipmaps, this many texels take 2 GiB. A scene that has more is scaled down.
const MOST_TEXELS: u64 = 6 * 8192 * 8192;
/// How much is decoded side by side.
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
        warnings: &mut Vec<String>,
    ) -> Self {
        let uses = Vec::from_iter(uses);
        let max_side = max_side(gpu.device.limits().max_texture_dimension_2d, images, &uses, warnings);
        let mut waiting = uses.chunk_by(|a, b| a.0 == b.0).peekable();
        let (mut views, mut decoding, mut pixels) = (BTreeMap::new(), VecDeque::new(), 0);
        let cost = |uses: &[(usize, Content)]| area(&images[uses[0].0], u32::MAX).max(DECODING_PIXELS / 8);
        loop {
            while let Some(uses) =
                waiting.next_if(|uses| pixels == 0 || pixels + cost(uses) <= DECODING_PIXELS)
            {
                pixels += cost(uses);
                decoding.push_back((uses, decode_image(&images[uses[0].0], max_side)));
            }
            let Some((uses, decoded)) = decoding.pop_front() else { break };
            match decoded.await {
                Ok(decoded) => views.extend(uses.iter().map(|&key| (key, upload(gpu, &decoded, key.1)))),
                Err(error) => warnings.push(error.to_string()),
            }
            pixels -= cost(uses);
        }
        let white = Decoded { width: 1, height: 1, pixels: Pixels::Rgba(vec![255; 4]) };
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
            4 * u64::from(size.width) * u64::from(size.height)
        };
        let textures = self.views.values().map(wgpu::TextureView::texture);
        textures
            .flat_map(|texture| (0..texture.mip_level_count()).map(move |level| level_bytes(texture, level)))
            .sum()
    }
}

impl Drop for Textures {
    fn drop(&mut self) {
        self.views.values().for_each(|view| view.texture().destroy());
    }
}

/// The texels of `image` once it fits `max_side`. An image of unknown size counts as a large one.
fn area(image: &Image, max_side: u32) -> u64 {
    let [width, height] = image.size.unwrap_or([8192; 2]);
    let (width, height) = fit(width, height, max_side);
    u64::from(width) * u64::from(height)
}

/// The longest side at which all the textures fit the device and [`MOST_TEXELS`].
fn max_side(device: u32, images: &[Image], uses: &[(usize, Content)], warnings: &mut Vec<String>) -> u32 {
    let texels = |side| uses.iter().map(|&(image, _)| area(&images[image], side)).sum::<u64>();
    let mut side = device;
    while side > 1 && texels(side) > MOST_TEXELS {
        side /= 2;
    }
    if let Some(image) = images.iter().find(|image| image.size.into_iter().flatten().any(|own| own > side)) {
        warnings.push(format!(
            "Textures larger than {side} pixels a side, such as {}, are scaled down to fit the GPU.",
            image.name
        ));
    }
    side
}

fn upload(gpu: &Gpu, image: &Decoded, content: Content) -> wgpu::TextureView {
    let size = wgpu::Extent3d { width: image.width, height: image.height, depth_or_array_layers: 1 };
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("scene texture"),
        size,
        mip_level_count: size.max_mips(wgpu::TextureDimension::D2),
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: if content == Content::Data {
            TextureFormat::Rgba8Unorm
        } else {
            TextureFormat::Rgba8UnormSrgb
        },
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_DST,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    match &image.pixels {
        Pixels::Rgba(bytes) => {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * image.width), ..Default::default() };
            gpu.queue.write_texture(texture.as_image_copy(), bytes, layout, size);
        }
        #[cfg(target_arch = "wasm32")]
        Pixels::Bitmap(bitmap) => {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_large_textures_are_scaled_down_together() {
        let side = |count: usize, warnings: &mut Vec<String>| {
            let images = vec![Image { name: "wall.png".into(), size: Some([4096; 2]), bytes: vec![] }; count];
            max_side(
                8192,
                &images,
                &Vec::from_iter((0..count).map(|image| (image, Content::Color))),
                warnings,
            )
        };
        let mut warnings = Vec::new();
        assert_eq!((side(24, &mut warnings), warnings.len()), (8192, 0));
        assert_eq!((side(25, &mut warnings), side(97, &mut warnings)), (2048, 1024));
        assert!(warnings[0].contains("2048") && warnings[0].contains("wall.png"));
    }
}
