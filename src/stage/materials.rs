//! Materials as the shaders read them.

use glam::{Vec2, Vec3, Vec4};
use wgpu::util::DeviceExt;

use super::textures::{Content, Textures};
use crate::gpu::{Gpu, Recorder, Resource, Shader, shared_struct};
use crate::scene::{self, Alpha, Scene, Workflow};

shared_struct! {
    struct Material {
        base_color: Vec4,
        /// Multiplies the second texture: roughness in g and metallic in b, or specular and glossiness.
        finish: Vec4,
        emissive: Vec3,
        cutoff: f32,
        /// For each texture: the rows that take both UV sets to its u and v, and its offset.
        uv_rows: [Vec4; 15],
        normal_scale: f32,
        occlusion_strength: f32,
        blended: u32,
        index: u32,
    }
}

const SLOTS: [(&str, &str); 5] = [
    ("base_texture", "base_sampler"),
    ("finish_texture", "finish_sampler"),
    ("normal_texture", "normal_sampler"),
    ("occlusion_texture", "occlusion_sampler"),
    ("emissive_texture", "emissive_sampler"),
];

pub(crate) struct Materials {
    bound: Vec<Bound>,
    textures: Textures,
}

struct Bound {
    uniform: wgpu::Buffer,
    slots: Vec<(wgpu::TextureView, wgpu::Sampler)>,
    /// The slots to read, rounded up so that there are few variants of a shader.
    textures: u32,
    workflow: u32,
}

impl Materials {
    pub(super) async fn new(gpu: &Gpu, scene: &Scene, warnings: &mut Vec<String>) -> Self {
        let uses = scene.materials.iter().flat_map(|material| {
            let slots = material.textures.iter().zip(contents(material));
            slots.filter_map(|(texture, content)| Some((texture.as_ref()?.image, content)))
        });
        let mut textures = Textures::upload(gpu, &scene.images, uses.collect(), warnings).await;
        let bound = (0..)
            .zip(&scene.materials)
            .map(|(index, material)| bind(gpu, &mut textures, index, material))
            .collect();
        Self { bound, textures }
    }

    pub fn len(&self) -> usize {
        self.bound.len()
    }

    /// Binds a material, and returns the variant of `shader` that suits it.
    pub fn bind(&self, recorder: &mut Recorder, index: usize, shader: Shader) -> Shader {
        let bound = &self.bound[index];
        recorder.bind("material", Resource::Buffer(bound.uniform.clone()));
        for ((texture_name, sampler_name), (view, sampler)) in SLOTS.into_iter().zip(&bound.slots) {
            recorder.bind(texture_name, Resource::View(view.clone()));
            recorder.bind(sampler_name, Resource::Sampler(sampler.clone()));
        }
        shader.number("TEXTURES", bound.textures).number("WORKFLOW", bound.workflow)
    }

    pub fn bytes(&self) -> u64 {
        self.textures.bytes() + (self.bound.len() * size_of::<Material>()) as u64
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

fn bind(gpu: &Gpu, textures: &mut Textures, index: u32, material: &scene::Material) -> Bound {
    let mut uniform = Material { index, ..factors(material) };
    let mut slots = Vec::new();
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
        used = [1, 3, 3, 5, 5][slot];
    }
    let uniform = gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("material"),
        contents: bytemuck::bytes_of(&uniform),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let workflow = match material.workflow {
        Workflow::MetallicRoughness { .. } => 0,
        Workflow::SpecularGlossiness { .. } => 1,
        Workflow::Unlit => 2,
    };
    Bound { uniform, slots, textures: used, workflow }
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
