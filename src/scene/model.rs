//! What the renderer needs of a scene, with every index checked and every number finite.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, DVec3, Vec2, Vec3};

use super::records::Deformation;
use super::rig::Rig;
use super::viewpoint::Viewpoints;
use super::{Hull, Material, Raycaster};
use crate::settings::Clip;

/// A scene that is ready to draw.
#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub struct Scene {
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub(crate) vertices: Vec<Vertex>,
    /// Three a triangle, counted from the start of `vertices`.
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub(crate) indices: Vec<u32>,
    pub(crate) meshes: Vec<Mesh>,
    pub(crate) instances: Vec<Instance>,
    /// Distinct and in use: each costs a dispatch a frame.
    pub(crate) materials: Vec<Material>,
    pub(crate) images: Vec<Image>,
    pub(crate) lights: Vec<Light>,
    pub(crate) cameras: Vec<SceneCamera>,
    /// The names of the file's material variants.
    pub(crate) variants: Vec<String>,
    /// Around what the scene is about: without what cannot be seen, a sky dome, or strays far away.
    pub(crate) bounds: Bounds,
    /// As `bounds`, but around wherever the animations take the scene.
    pub(crate) reach: Bounds,
    /// As `reach`, but around everything.
    pub(crate) extent: Bounds,
    pub(crate) subject: Subject,
    pub(crate) raycaster: Raycaster,
    pub(crate) viewpoints: Viewpoints,
    /// Subtracted from every position in the file, so that far-off models keep their precision.
    pub(crate) origin: DVec3,
    pub(crate) warnings: Vec<String>,
    /// The file's `asset.copyright`, which a bake carries over.
    pub(crate) copyright: Option<String>,
    /// Every scene in the file, and which of them this is.
    pub(crate) scene_names: Vec<String>,
    pub(crate) scene_index: usize,
    /// What moves. The fields above hold the start of the first animation, but for deformed vertices.
    pub(crate) rig: Rig,
}

impl Scene {
    /// The number of triangles, instances counted.
    pub fn triangles(&self) -> u64 {
        self.instances
            .iter()
            .flat_map(|instance| &self.meshes[instance.mesh].primitives)
            .map(|primitive| primitive.indices.len() as u64 / 3)
            .sum()
    }

    /// Whether it has a light beside the one that is its sun.
    pub(crate) fn has_punctual_lights(&self) -> bool {
        !matches!(self.lights[..], [] | [Light { kind: LightKind::Directional, .. }])
    }

    /// `None` for a primitive that is rigid.
    pub(crate) fn deformation_of(&self, primitive: &Primitive) -> Option<&Deformation> {
        let (deformations, vertex) =
            (&self.rig.deformations, self.indices.get(primitive.indices.start as usize)?);
        let after = deformations.partition_point(|deformation| deformation.first_vertex <= *vertex);
        deformations[..after].last().filter(|_| primitive.bounds.is_none())
    }

    /// The length of the longest animation, in seconds; 0 if nothing is animated.
    pub fn duration(&self) -> f32 {
        self.rig.duration(Clip::All)
    }
}

/// What framing and automatic exposure need to know of what lies in `Scene::bounds`.
#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Subject {
    /// As the first animation starts.
    pub hull: Hull,
    /// Around wherever each animation takes it, and last all of them at once. These leave out a wide ground.
    pub swept_hulls: Vec<Hull>,
    /// A few points spread over it, at which its lights are metered.
    pub probes: Vec<Vec3>,
    /// Roughly, the brightest channel of its mean base colour.
    pub albedo: f32,
    /// Whether it is an object to show in a studio, rather than a setting under a sky.
    pub is_object: bool,
}

impl Subject {
    pub fn swept_hull(&self, clip: Clip) -> &Hull {
        let own = match clip {
            Clip::One(index) => self.swept_hulls.get(index),
            Clip::All => self.swept_hulls.last(),
        };
        own.unwrap_or(&self.hull)
    }
}

/// A vertex as the GPU stores it; `shaders/gpu_scene/vertex.wesl` unpacks it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(crate) struct Vertex {
    pub position: Vec3,
    /// Shared by all vertices of one mesh at this exact position; below `Mesh::welded_vertices`.
    pub weld: u32,
    pub uv: [Vec2; 2],
    /// Three signed 10-bit components, x lowest: see [`pack_direction`]. Zero means flat shading.
    pub normal: u32,
    /// As `normal`, with the handedness in the top two bits. Zero means that the shader derives one.
    pub tangent: u32,
    /// Linear RGBA, normalized.
    pub color: [u16; 4],
}

/// Packs a unit vector as three signed 10-bit numbers, and `sign` (-1, 0 or 1) as a signed 2-bit one.
pub(crate) fn pack_direction(direction: Vec3, sign: i32) -> u32 {
    let [x, y, z] = direction
        .to_array()
        .map(|component| (component.clamp(-1.0, 1.0) * 511.0).round() as i32 as u32 & 0x3ff);
    x | y << 10 | z << 20 | (sign as u32) << 30
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Mesh {
    pub primitives: Vec<Primitive>,
    pub welded_vertices: u32,
}

#[derive(Clone, Debug)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Primitive {
    /// A range of `Scene::indices`.
    pub indices: Range<u32>,
    pub material: usize,
    /// Pairs of a variant, and the material that it has in place of that one.
    pub variants: Vec<(usize, usize)>,
    /// In the mesh's space. `None` for a primitive that deforms, which is never culled.
    pub bounds: Option<Bounds>,
}

#[derive(Clone, Debug)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Instance {
    pub mesh: usize,
    pub transform: Affine3A,
    /// Multiplies its base colour.
    pub color: Vec3,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    /// The box around `points`, if there are any.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select(glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0), self.max, self.min)
        })
    }

    pub fn center(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    pub fn radius(&self) -> f32 {
        self.min.distance(self.max) / 2.0
    }

    /// The box around this one after `transform`.
    pub fn transformed(&self, transform: &Affine3A) -> Self {
        let center = transform.transform_point3(self.center());
        let half_extent = transform.matrix3.abs() * ((self.max - self.min) / 2.0);
        Self { min: center - half_extent, max: center + half_extent }
    }
}

/// The size of what lies in `bounds`, which is never zero.
pub(crate) fn radius(bounds: &Bounds) -> f32 {
    Some(bounds.radius()).filter(|radius| radius.is_normal()).unwrap_or(1.0)
}

/// An image, still encoded: it is decoded on its way to the GPU, and again if the device is lost.
#[derive(Clone, Debug)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Image {
    pub name: String,
    /// As its header states; `None` if that cannot be read, though a decoder may still manage.
    pub size: Option<[u32; 2]>,
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum LightKind {
    Directional,
    Point,
    /// Half-angles, in radians.
    Spot {
        inner: f32,
        outer: f32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Light {
    pub kind: LightKind,
    pub position: Vec3,
    /// The direction in which the light travels.
    pub direction: Vec3,
    /// Colour times intensity, in glTF's units.
    pub intensity: Vec3,
    pub range: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Projection {
    /// The vertical field of view, in radians.
    Perspective {
        fov: f32,
    },
    Orthographic {
        half_height: f32,
    },
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SceneCamera {
    pub name: String,
    pub eye: Vec3,
    pub forward: Vec3,
    pub up: Vec3,
    pub projection: Projection,
    /// The width over the height of what it sees, if the file says.
    pub aspect: Option<f32>,
    pub near: Option<f32>,
    pub far: Option<f32>,
}
