//! Materials as the shaders read them.

use glam::{Vec2, Vec4};
use wgpu::util::DeviceExt;

use super::records::Material;
use super::textures::{Content, Textures};
use crate::gpu::Gpu;
use crate::scene::{self, Alpha, Scene, Workflow};
use crate::shaders::gpu_scene::material::{Bindings, METALLIC_ROUGHNESS, SPECULAR_GLOSSINESS, UNLIT};

pub(crate) struct Materials {
    bound: Vec<Bindings>,
    textures: Textures,
}

impl Materials {
    pub(super) async fn new(gpu: &Gpu, scene: &Scene, budget: u32, warnings: &mut Vec<String>) -> Self {
        let uses = scene.materials.iter().flat_map(|material| {
            let slots = material.textures.iter().zip(contents(material));
            slots.filter_map(|(texture, content)| Some((texture.as_ref()?.image, content)))
        });
        let mut textures = Textures::upload(gpu, &scene.images, uses.collect(), budget, warnings).await;
        let bound = (0..)
            .zip(&scene.materials)
            .map(|(index, material)| bind(gpu, &mut textures, index, material))
            .collect();
        Self { bound, textures }
    }

    pub fn len(&self) -> usize {
        self.bound.len()
    }

    pub fn bindings(&self, index: usize) -> &Bindings {
        &self.bound[index]
    }

    pub fn bytes(&self) -> u64 {
        self.textures.bytes() + (self.bound.len() * size_of::<Material>()) as u64
    }
}

impl Drop for Materials {
    fn drop(&mut self) {
        self.bound.iter().for_each(|bindings| bindings.material.destroy());
    }
}

fn contents(material: &scene::Material) -> [Content; 5] {
    let base = if material.alpha == Alpha::Opaque { Content::Color } else { Content::Cutout };
    let specular = matches!(material.workflow, Workflow::SpecularGlossiness { .. });
    [
        base,
        if specular { Content::Color } else { Content::Data },
        Content::Data,
        Content::Data,
        Content::Color,
    ]
}

fn bind(gpu: &Gpu, textures: &mut Textures, index: u32, material: &scene::Material) -> Bindings {
    let mut uniform = Material { index, ..factors(material) };
    let mut slots = Vec::<(wgpu::TextureView, wgpu::Sampler)>::new();
    let mut used = 0;
    for (slot, (texture, content)) in material.textures.iter().zip(contents(material)).enumerate() {
        let found =
            texture.as_ref().and_then(|texture| Some((texture, textures.view(texture.image, content)?)));
        let Some((texture, view)) = found else {
            slots.push(textures.white(gpu));
            continue;
        };
        let rows = texture.transform.matrix2.transpose();
        let spread =
            |row: Vec2| if texture.uv_set == 0 { (row, Vec2::ZERO).into() } else { (Vec2::ZERO, row).into() };
        let offset = (texture.transform.translation, Vec2::ZERO).into();
        uniform.uv_rows[3 * slot..][..3].copy_from_slice(&[spread(rows.x_axis), spread(rows.y_axis), offset]);
        if slot == 2 {
            uniform.normal_scale = material.normal_scale;
        }
        slots.push((view, textures.sampler(gpu, texture.sampler)));
        // Rounded up, so that there are few variants of a shader.
        used = [1, 3, 3, 5, 5][slot];
    }
    let uniform = gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("material"),
        contents: bytemuck::bytes_of(&uniform),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let workflow = match material.workflow {
        Workflow::MetallicRoughness { .. } => METALLIC_ROUGHNESS,
        Workflow::SpecularGlossiness { .. } => SPECULAR_GLOSSINESS,
        Workflow::Unlit => UNLIT,
    };
    let (view, sampler) = (|slot: usize| slots[slot].0.clone(), |slot: usize| slots[slot].1.clone());
    Bindings {
        material: uniform,
        base_texture: view(0),
        base_sampler: sampler(0),
        finish_texture: view(1),
        finish_sampler: sampler(1),
        normal_texture: view(2),
        normal_sampler: sampler(2),
        occlusion_texture: view(3),
        occlusion_sampler: sampler(3),
        emissive_texture: view(4),
        emissive_sampler: sampler(4),
        textures: used,
        workflow,
    }
}

/// `normal_scale` stays 0, so that white in place of a normal map leaves the normal alone.
fn factors(material: &scene::Material) -> Material {
    let finish = match material.workflow {
        Workflow::MetallicRoughness { metallic, roughness } => Vec4::new(1.0, roughness, metallic, 1.0),
        Workflow::SpecularGlossiness { specular, glossiness } => specular.extend(glossiness),
        Workflow::Unlit => Vec4::ONE,
    };
    Material {
        base_color: material.base_color,
        finish,
        emissive: material.emissive,
        // What blends but cannot be seen must not use up a layer.
        cutoff: if let Alpha::Mask { cutoff } = material.alpha { cutoff } else { 1.0 / 255.0 },
        occlusion_strength: material.occlusion_strength,
        blended: u32::from(material.alpha == Alpha::Blend),
        ..Material::default()
    }
}
