//! Materials as the shaders read them.

use std::collections::BTreeSet;

use bytemuck::Pod;
use glam::{Affine2, Vec2, Vec4};
use wgpu::util::DeviceExt;

use super::records::{Extension, Material};
use super::textures::{Content, Textures};
use crate::gpu::Gpu;
use crate::scene::{self, Alpha, Extended, Scene, Texture, Workflow};
use crate::shaders::gpu_scene::extended::{self, ANISOTROPY_MAP, COAT_NORMAL_MAP};
use crate::shaders::gpu_scene::material::{self, METALLIC_ROUGHNESS, SPECULAR_GLOSSINESS, UNLIT};
use crate::warnings::Warnings;

pub(crate) struct Materials {
    bound: Vec<BoundMaterial>,
    textures: Textures,
}

pub(crate) struct BoundMaterial {
    pub core: material::Bindings,
    pub extended: Option<extended::Bindings>,
    pub is_lit_at_pixels: bool,
}

/// A texture as it is bound, with the rows of its transform. `None` where white stands in for it.
struct Slot {
    view: wgpu::TextureView,
    sampler: wgpu::Sampler,
    rows: Option<[Vec4; 3]>,
}

impl Materials {
    /// Only the materials that are `drawn` get their textures: the others belong to other variants.
    pub(super) async fn new(
        gpu: &Gpu,
        scene: &Scene,
        drawn: BTreeSet<usize>,
        budget: u32,
        warnings: &mut Warnings,
    ) -> Self {
        let uses = drawn.into_iter().map(|index| &scene.materials[index]).flat_map(|material| {
            core_textures(material)
                .chain(material.extended.iter().flat_map(|extended| extra_textures(extended)))
        });
        let uses = uses.filter_map(|(texture, content)| Some((texture?.image, content))).collect();
        let mut textures = Textures::upload(gpu, &scene.images, uses, budget, warnings).await;
        // These are decided for the whole scene, so that they add no pipelines.
        let all_textures = || scene.materials.iter().flat_map(scene::Material::all_textures);
        let transforms_uvs = all_textures().any(|texture| texture.transform != Affine2::IDENTITY);
        let has_second_uvs = all_textures().any(|texture| texture.uv_set != 0);
        let bound = (0..).zip(&scene.materials).map(|(index, material)| BoundMaterial {
            is_lit_at_pixels: material.is_lit_at_pixels(),
            core: material::Bindings {
                transforms_uvs,
                has_second_uvs,
                ..bind_core(gpu, &mut textures, index, material)
            },
            extended: material.extended.as_ref().map(|extended| bind_extended(gpu, &mut textures, extended)),
        });
        Self { bound: bound.collect(), textures }
    }

    pub fn len(&self) -> usize {
        self.bound.len()
    }

    pub fn bindings(&self, index: usize) -> &BoundMaterial {
        &self.bound[index]
    }

    pub fn bytes(&self) -> u64 {
        self.textures.bytes() + self.uniforms().map(wgpu::Buffer::size).sum::<u64>()
    }

    fn uniforms(&self) -> impl Iterator<Item = &wgpu::Buffer> {
        let extensions = self.bound.iter().filter_map(|bound| Some(&bound.extended.as_ref()?.extension));
        self.bound.iter().map(|bound| &bound.core.material).chain(extensions)
    }
}

impl Drop for Materials {
    fn drop(&mut self) {
        self.uniforms().for_each(wgpu::Buffer::destroy);
    }
}

fn core_textures(material: &scene::Material) -> impl Iterator<Item = (Option<&Texture>, Content)> {
    let base = if material.alpha == Alpha::Opaque { Content::Color } else { Content::Cutout };
    let roughness = if matches!(material.workflow, Workflow::SpecularGlossiness { .. }) {
        Content::Color
    } else {
        Content::Data
    };
    material.textures.iter().map(Option::as_ref).zip([
        base,
        roughness,
        Content::Data,
        Content::Data,
        Content::Color,
    ])
}

fn extra_textures(extended: &Extended) -> impl Iterator<Item = (Option<&Texture>, Content)> {
    (0..Extended::MOST_TEXTURES).map(|slot| match extended.textures.get(slot) {
        Some((texture, true)) => (Some(texture), Content::Color),
        other => (other.map(|(texture, _)| texture), Content::Data),
    })
}

fn slot(gpu: &Gpu, textures: &mut Textures, (texture, content): (Option<&Texture>, Content)) -> Slot {
    let Some((texture, view)) =
        texture.and_then(|texture| Some((texture, textures.view(texture.image, content)?)))
    else {
        let (view, sampler) = textures.white(gpu);
        return Slot { view, sampler, rows: None };
    };
    let rows = texture.transform.matrix2.transpose();
    let spread =
        |row: Vec2| if texture.uv_set == 0 { (row, Vec2::ZERO).into() } else { (Vec2::ZERO, row).into() };
    let offset = (texture.transform.translation, Vec2::ZERO).into();
    Slot {
        view,
        sampler: textures.sampler(gpu, texture.sampler),
        rows: Some([spread(rows.x_axis), spread(rows.y_axis), offset]),
    }
}

fn uniform(gpu: &Gpu, value: &impl Pod) -> wgpu::Buffer {
    let (contents, usage) = (bytemuck::bytes_of(value), wgpu::BufferUsages::UNIFORM);
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("material"),
        contents,
        usage,
    })
}

fn bind_core(
    gpu: &Gpu,
    textures: &mut Textures,
    index: u32,
    material: &scene::Material,
) -> material::Bindings {
    let slots: Vec<_> = core_textures(material).map(|texture| slot(gpu, textures, texture)).collect();
    let record = Material {
        index,
        uv_rows: std::array::from_fn(|row| slots[row / 3].rows.unwrap_or_default()[row % 3]),
        // So white, in place of a normal map, leaves the normal alone.
        normal_scale: slots[2].rows.map_or(0.0, |_| material.normal_scale),
        ..factors(material)
    };
    // Rounded up, so that there are few variants of a shader.
    let used = slots.iter().rposition(|slot| slot.rows.is_some()).map_or(0, |last| [1, 3, 3, 5, 5][last]);
    let workflow = match material.workflow {
        Workflow::MetallicRoughness { .. } => METALLIC_ROUGHNESS,
        Workflow::SpecularGlossiness { .. } => SPECULAR_GLOSSINESS,
        Workflow::Unlit => UNLIT,
    };
    let (view, sampler) = (|slot: usize| slots[slot].view.clone(), |slot: usize| slots[slot].sampler.clone());
    material::Bindings {
        material: uniform(gpu, &record),
        base_texture: view(0),
        base_sampler: sampler(0),
        roughness_texture: view(1),
        roughness_sampler: sampler(1),
        normal_texture: view(2),
        normal_sampler: sampler(2),
        occlusion_texture: view(3),
        occlusion_sampler: sampler(3),
        emissive_texture: view(4),
        emissive_sampler: sampler(4),
        textures: used,
        workflow,
        masked: matches!(material.alpha, Alpha::Mask { .. }),
        transforms_uvs: true,
        has_second_uvs: true,
    }
}

fn bind_extended(gpu: &Gpu, textures: &mut Textures, own: &Extended) -> extended::Bindings {
    let slots: Vec<_> = extra_textures(own).map(|texture| slot(gpu, textures, texture)).collect();
    let maps = own.maps.map(|slot| slot.filter(|&slot| slots[slot].rows.is_some()));
    // Without its texture, a tangent frame follows the first UV set.
    let frames = [COAT_NORMAL_MAP, ANISOTROPY_MAP].map(|map| {
        maps[map as usize].and_then(|slot| slots[slot].rows).unwrap_or([Vec4::X, Vec4::Y, Vec4::ZERO])
    });
    let rows: Vec<_> =
        slots.iter().map(|slot| slot.rows.unwrap_or_default()).chain(frames).flatten().collect();
    let record = Extension {
        uv_rows: std::array::from_fn(|row| rows[row]),
        map_slots: bytemuck::cast(maps.map(|slot| slot.map_or(-1.0, |slot| slot as f32))),
        specular_color: own.specular_color,
        specular: own.specular,
        absorption: own.absorption,
        transmission: own.transmission,
        sheen_color: own.sheen_color,
        sheen_roughness: own.sheen_roughness,
        film_thickness: own.iridescence_thickness,
        anisotropy_rotation: Vec2::from_angle(own.anisotropy_rotation),
        ior: own.ior,
        thickness: own.thickness,
        coat: own.clearcoat,
        coat_roughness: own.clearcoat_roughness,
        coat_normal_scale: own.clearcoat_normal_scale,
        iridescence: own.iridescence,
        film_ior: own.iridescence_ior,
        anisotropy: own.anisotropy,
    };
    let (view, sampler) = (|slot: usize| slots[slot].view.clone(), |slot: usize| slots[slot].sampler.clone());
    extended::Bindings {
        extension: uniform(gpu, &record),
        extra_texture_0: view(0),
        extra_sampler_0: sampler(0),
        extra_texture_1: view(1),
        extra_sampler_1: sampler(1),
        extra_texture_2: view(2),
        extra_sampler_2: sampler(2),
        extra_texture_3: view(3),
        extra_sampler_3: sampler(3),
        extra_texture_4: view(4),
        extra_sampler_4: sampler(4),
        extra_texture_5: view(5),
        extra_sampler_5: sampler(5),
        refracts: own.transmission > 0.0,
        coated: own.clearcoat > 0.0,
        has_sheen: own.sheen_color.max_element() > 0.0,
        iridescent: own.iridescence > 0.0,
        anisotropic: own.anisotropy > 0.0,
        extra_textures: own.textures.len() as u32,
    }
}

fn factors(material: &scene::Material) -> Material {
    let roughness_factors = match material.workflow {
        Workflow::MetallicRoughness { metallic, roughness } => Vec4::new(1.0, roughness, metallic, 1.0),
        Workflow::SpecularGlossiness { specular, glossiness } => specular.extend(glossiness),
        Workflow::Unlit => Vec4::ONE,
    };
    Material {
        base_color: material.base_color,
        roughness_factors,
        emissive: material.emissive,
        // An alpha that equals the cutoff passes, however it is rounded as it is interpolated. What blends but cannot
        // be seen must not use up a layer.
        cutoff: if let Alpha::Mask { cutoff } = material.alpha { cutoff - 1e-5 } else { 1.0 / 255.0 },
        occlusion_strength: material.occlusion_strength,
        blended: u32::from(material.alpha == Alpha::Blend),
        ..Material::default()
    }
}
