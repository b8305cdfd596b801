//! Small scenes and sets of boxes, made from a seed.

use std::collections::HashMap;

use glam::{Affine3A, EulerRot, Quat, UVec2, Vec2, Vec2Swizzles, Vec3, Vec4};

use crate::scene::rig::Node;
use crate::scene::{
    Alpha, Bounds, Instance, Light, LightKind, Material, Mesh, Primitive, Raycaster, Scene, Vertex, Workflow,
};
use crate::settings::Clip;

pub(crate) type Triangle = [Vec3; 3];

impl Scene {
    /// Adds a mesh whose triangles share no vertex index, so that only welding joins them, and places it.
    /// `paint` gives the vertex colour at each position.
    pub(crate) fn add_painted(
        &mut self,
        triangles: &[Triangle],
        material: Material,
        transforms: &[Affine3A],
        paint: impl Fn(Vec3) -> Vec3,
    ) {
        let mut welds = HashMap::new();
        let first_index = self.indices.len() as u32;
        for &position in triangles.as_flattened() {
            let next_weld = welds.len() as u32;
            let weld = *welds.entry(position.to_array().map(f32::to_bits)).or_insert(next_weld);
            let color = (paint(position).extend(1.0) * 65535.0).as_u16vec4().to_array();
            self.indices.push(self.vertices.len() as u32);
            self.vertices.push(Vertex { position, weld, color, ..Vertex::default() });
        }
        let bounds = Bounds::around(triangles.as_flattened().iter().copied());
        let indices = first_index..self.indices.len() as u32;
        let primitives =
            vec![Primitive { indices, material: self.materials.len(), variants: Vec::new(), bounds }];
        for &transform in transforms {
            self.instances.push(Instance { mesh: self.meshes.len(), transform, color: Vec3::ONE });
            self.rig.hang(transform);
        }
        self.meshes.push(Mesh { primitives, welded_vertices: welds.len() as u32 });
        self.materials.push(material);

        let placed = transforms.iter().map(|transform| bounds.unwrap().transformed(transform));
        let corners = placed.chain([self.bounds]).flat_map(|bounds| [bounds.min, bounds.max]);
        self.bounds = Bounds::around(corners).unwrap();
        (self.subject.hull.bounds, self.viewpoints.outside) = (self.bounds, self.usual_direction());
        let placed = |instance: &Instance| {
            self.meshes[instance.mesh].primitives[0]
                .bounds
                .unwrap_or_default()
                .transformed(&instance.transform)
        };
        let boxes = Vec::from_iter(self.instances.iter().map(placed));
        self.raycaster = Raycaster::new(self, &self.pose(Clip::FIRST, 0.0), &boxes);
    }

    /// Adds a white light that points along -Z. The scene must have a mesh already.
    pub(crate) fn add_light(&mut self, kind: LightKind, position: Vec3, intensity: f32) {
        let intensity = Vec3::splat(intensity);
        self.lights.push(Light { kind, position, direction: Vec3::NEG_Z, intensity, range: None });
        self.rig.light_nodes.push(self.rig.nodes.len());
        self.rig.nodes.push(Node { translation: position.as_dvec3(), ..self.rig.nodes[0].clone() });
    }
}

/// Double-sided and lit.
pub(crate) fn matte(color: Vec3) -> Material {
    let workflow = Workflow::MetallicRoughness { metallic: 0.0, roughness: 0.7 };
    Material { base_color: color.extend(1.0), workflow, double_sided: true, ..Material::default() }
}

/// A surface of `steps` by `steps` quads over the unit square.
pub(crate) fn grid(steps: u32, place: impl Fn(Vec2) -> Vec3) -> Vec<Triangle> {
    let at = |x, y| place(Vec2::new(x as f32, y as f32) / steps as f32);
    let quad =
        |(x, y)| [[at(x, y), at(x + 1, y), at(x + 1, y + 1)], [at(x, y), at(x + 1, y + 1), at(x, y + 1)]];
    (0..steps * steps).map(|index| (index % steps, index / steps)).flat_map(quad).collect()
}

/// Crumpled sheets of all sizes, some mirrored and one of glass, and a view from among them: triangles cross
/// the near plane, lie behind the camera, and hide each other.
pub(crate) fn clutter(seed: u64) -> (Scene, String) {
    let random = &mut fastrand::Rng::with_seed(seed);
    let mut point = || Vec3::new(random.f32(), random.f32(), random.f32()) * 2.0 - 1.0;
    let mut scene = Scene::default();
    for (steps, copies, size, alpha) in [
        (1, 6, 3.0, Alpha::Opaque),
        (5, 14, 1.0, Alpha::Opaque),
        (16, 6, 0.7, Alpha::Opaque),
        (1, 150, 0.06, Alpha::Opaque),
        (3, 4, 0.8, Alpha::Blend),
    ] {
        let waves = point() * 6.0;
        let sheet = grid(steps, |at| (at * 2.0 - 1.0).extend(0.4 * (at.extend(1.0).dot(waves)).sin()));
        let transforms: Vec<_> = (0..copies)
            .map(|_| {
                let (turn, scale) = (point() * 3.0, point());
                let rotation = Quat::from_euler(EulerRot::XYZ, turn.x, turn.y, turn.z);
                let scale = (scale + 0.3 * scale.signum()) * size;
                Affine3A::from_scale_rotation_translation(scale, rotation, point() * (1.5 + 0.5 * size))
            })
            .collect();
        let base_color =
            Vec4::from((point().abs() * 0.7 + 0.3, if alpha == Alpha::Blend { 0.5 } else { 1.0 }));
        let material = Material { base_color, alpha, double_sided: steps != 5, ..matte(Vec3::ONE) };
        scene.add_painted(&sheet, material, &transforms, |position| {
            0.6 + 0.4 * (position * 5.0).map(f32::sin)
        });
    }
    let [eye, target] = [point() * 1.5, point() * 0.2].map(|at| format!("{},{},{}", at.x, at.y, at.z));
    (scene, format!("eye={eye} target={target} fov=80"))
}

/// Sides are spread evenly over their orders of magnitude.
pub(crate) fn random_boxes(seed: u64, count: usize, largest: UVec2) -> Vec<UVec2> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut size = |_| {
        let size = largest.map(|side| side + 1).as_vec2();
        let size = UVec2::new(size.x.powf(random.f32()) as u32, size.y.powf(random.f32()) as u32);
        if random.bool() { size.yx() } else { size }
    };
    (0..count).map(&mut size).collect()
}

/// From `name=value` pairs with spaces between them.
pub(super) fn set_all(settings: &mut crate::settings::Settings, pairs: &str) -> crate::error::Result<()> {
    let mut pairs = pairs.split(' ').filter_map(|pair| pair.split_once('='));
    pairs.try_for_each(|(name, value)| settings.set(name, value))
}
