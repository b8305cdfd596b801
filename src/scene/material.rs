//! A material, as glTF and its extensions describe one.

use glam::{Affine2, Vec2, Vec3, Vec4};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Alpha {
    Opaque,
    Mask { cutoff: f32 },
    Blend,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Workflow {
    MetallicRoughness { metallic: f32, roughness: f32 },
    SpecularGlossiness { specular: Vec3, glossiness: f32 },
    Unlit,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Material {
    /// The diffuse factor under specular-glossiness.
    pub base_color: Vec4,
    pub workflow: Workflow,
    /// With the emissive strength multiplied in.
    pub emissive: Vec3,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    pub alpha: Alpha,
    pub double_sided: bool,
    /// Base colour (or diffuse), metallic-roughness (or specular-glossiness), normal, occlusion, emissive.
    pub textures: [Option<Texture>; 5],
    /// `None` for a material that core glTF describes, which has a shorter shader.
    pub extended: Option<Box<Extended>>,
}

impl Material {
    /// Whether it refracts what lies behind it.
    pub fn is_glass(&self) -> bool {
        self.extended.as_ref().is_some_and(|extended| extended.transmission > 0.0)
    }

    /// Whether its specular highlights are too sharp for an atlas of light, which keeps only the lights' mean direction.
    pub fn is_lit_at_pixels(&self) -> bool {
        const SMOOTH: f32 = 0.25;
        let roughness = match self.workflow {
            Workflow::MetallicRoughness { roughness, .. } => roughness,
            Workflow::SpecularGlossiness { glossiness, .. } if self.textures[1].is_none() => 1.0 - glossiness,
            _ => 1.0,
        };
        roughness < SMOOTH
            || self.is_glass()
            || self.extended.as_ref().is_some_and(|extended| extended.clearcoat > 0.0)
    }

    pub fn all_textures(&self) -> impl Iterator<Item = &Texture> {
        let extra = self.extended.iter().flat_map(|extended| &extended.textures);
        self.textures.iter().flatten().chain(extra.map(|(texture, _)| texture))
    }

    pub fn is_invisible(&self) -> bool {
        match self.alpha {
            Alpha::Opaque => false,
            Alpha::Mask { cutoff } => self.base_color.w < cutoff.min(1.0) || cutoff > 1.0,
            Alpha::Blend => self.base_color.w < 1.0 / 255.0,
        }
    }
}

/// What the `KHR_materials_` extensions add, under their own names.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Extended {
    pub ior: f32,
    pub specular: f32,
    pub specular_color: Vec3,
    pub transmission: f32,
    pub thickness: f32,
    /// For each unit of distance.
    pub absorption: Vec3,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub clearcoat_normal_scale: f32,
    pub sheen_color: Vec3,
    pub sheen_roughness: f32,
    pub iridescence: f32,
    pub iridescence_ior: f32,
    /// The least and the most, in nanometres.
    pub iridescence_thickness: Vec2,
    pub anisotropy: f32,
    pub anisotropy_rotation: f32,
    /// Distinct, and at most `Extended::MOST_TEXTURES`. `true` marks one that holds colour.
    pub textures: Vec<(Texture, bool)>,
    /// For each of `Extended::MAPS`, which of those it reads.
    pub maps: [Option<usize>; 12],
}

impl Extended {
    /// With the five of core glTF and those of the renderer, this reaches WebGPU's default limit of 16.
    pub const MOST_TEXTURES: usize = 6;
    /// Each extension's textures, the most telling first. `shaders/gpu_scene/extended.wesl` numbers them alike.
    pub const MAPS: [(&str, &str); 12] = [
        ("transmission", "transmissionTexture"),
        ("sheen", "sheenColorTexture"),
        ("clearcoat", "clearcoatTexture"),
        ("iridescence", "iridescenceThicknessTexture"),
        ("anisotropy", "anisotropyTexture"),
        ("specular", "specularColorTexture"),
        ("specular", "specularTexture"),
        ("volume", "thicknessTexture"),
        ("iridescence", "iridescenceTexture"),
        ("clearcoat", "clearcoatNormalTexture"),
        ("clearcoat", "clearcoatRoughnessTexture"),
        ("sheen", "sheenRoughnessTexture"),
    ];
}

impl Default for Extended {
    /// These change nothing.
    fn default() -> Self {
        Self {
            ior: 1.5,
            specular: 1.0,
            specular_color: Vec3::ONE,
            transmission: 0.0,
            thickness: 0.0,
            absorption: Vec3::ZERO,
            clearcoat: 0.0,
            clearcoat_roughness: 0.0,
            clearcoat_normal_scale: 1.0,
            sheen_color: Vec3::ZERO,
            sheen_roughness: 0.0,
            iridescence: 0.0,
            iridescence_ior: 1.3,
            iridescence_thickness: Vec2::new(100.0, 400.0),
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            textures: Vec::new(),
            maps: [None; 12],
        }
    }
}

impl Default for Material {
    /// glTF's default material.
    fn default() -> Self {
        Self {
            base_color: Vec4::ONE,
            workflow: Workflow::MetallicRoughness { metallic: 1.0, roughness: 1.0 },
            emissive: Vec3::ZERO,
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            alpha: Alpha::Opaque,
            double_sided: false,
            textures: Default::default(),
            extended: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Texture {
    pub image: usize,
    pub sampler: Sampler,
    /// Which of `Vertex::uv` it reads.
    pub uv_set: usize,
    pub transform: Affine2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sampler {
    pub wrap: [wgpu::AddressMode; 2],
    pub magnify: wgpu::FilterMode,
    pub minify: wgpu::FilterMode,
    /// `None` reads the largest level only.
    pub mipmap: Option<wgpu::MipmapFilterMode>,
}
