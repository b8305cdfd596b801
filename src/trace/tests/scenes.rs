//! The parts that the cases build their scenes from.

use std::f32::consts::{PI, TAU};

use glam::{DQuat, DVec3, Vec2, vec3};

use super::*;
use crate::scene::{LightKind, pack_direction};

pub(super) const GREY: Vec3 = Vec3::splat(0.6);
pub(super) const RED: Vec3 = vec3(0.7, 0.05, 0.05);
/// Two opposite corners.
pub(super) const ROOM: [Vec3; 2] = [vec3(-2.0, 0.0, -2.0), vec3(2.0, 3.0, 2.0)];
pub(super) const CUBE: [Vec3; 2] = [vec3(-0.5, 0.0, -0.5), vec3(0.5, 1.0, 0.5)];
pub(super) const CUBE_TOP: Vec3 = Vec3::Y;

/// The faces of a box, which face outward. Their order is -X, +X, -Y, +Y, -Z, +Z.
pub(super) fn faces([min, max]: [Vec3; 2]) -> [Vec<Triangle>; 6] {
    std::array::from_fn(|face| {
        let [depth, across, along] = [0, 1, 2].map(|step| Vec3::AXES[(face / 2 + step) % 3] * (max - min));
        match face % 2 {
            0 => panel(min.into(), along, across),
            _ => panel((min + depth).into(), across, along),
        }
    })
}

/// It faces outward, and its poles lie on the Y axis.
pub(super) fn ball(steps: u32, center: Vec3, radius: f32) -> Vec<Triangle> {
    grid(steps, |at| {
        let around = Vec2::from_angle(TAU * at.x) * (PI * at.y).sin();
        center + radius * vec3(around.x, (PI * at.y).cos(), around.y)
    })
}

pub(super) fn flipped(triangles: &[Triangle]) -> Vec<Triangle> {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

pub(super) fn ground() -> Vec<Triangle> {
    panel([-4.0, 0.0, -4.0], Vec3::Z * 8.0, Vec3::X * 8.0)
}

pub(super) fn one_sided(color: Vec3) -> Material {
    Material { double_sided: false, ..matte(color) }
}

pub(super) fn scene_of(parts: impl IntoIterator<Item = (Vec<Triangle>, Material)>) -> Scene {
    let mut scene = Scene::default();
    for (triangles, material) in parts {
        scene.add(&triangles, material, &[Affine3A::IDENTITY]);
    }
    (scene.reach, scene.extent) = (scene.bounds, scene.bounds);
    scene.subject.albedo = GREY.x;
    scene
}

pub(super) fn red_cube_with(triangles: Vec<Triangle>, material: Material) -> Scene {
    scene_of([(triangles, material), (faces(CUBE).concat(), matte(RED))])
}

/// Adds a dome or a stray mesh. The reader leaves those out of the scene's bounds, and so does this.
pub(super) fn with_distant(mut scene: Scene, triangles: &[Triangle], material: Material) -> Scene {
    scene.add(triangles, material, &[Affine3A::IDENTITY]);
    (scene.extent, scene.bounds) = (scene.bounds, scene.reach);
    scene
}

pub(super) fn under_dome(material: Material) -> Scene {
    with_distant(red_cube_with(ground(), matte(GREY)), &flipped(&ball(12, Vec3::ZERO, 60.0)), material)
}

pub(super) fn with_sun(mut scene: Scene, toward: Vec3) -> Scene {
    let toward = toward.normalize();
    scene.add_light(LightKind::Directional, Vec3::ZERO, 3.0);
    scene.lights[0].direction = -toward;
    scene.rig.nodes.last_mut().unwrap().rotation = DQuat::from_rotation_arc(DVec3::Z, toward.as_dvec3());
    scene
}

pub(super) fn with_lamp(mut scene: Scene, position: Vec3, intensity: f32) -> Scene {
    scene.add_point_light(position, intensity);
    scene
}

/// Gives the scene's first mesh the normals of a sphere.
pub(super) fn smoothed(mut scene: Scene, center: Vec3) -> Scene {
    let count = scene.meshes[0].primitives[0].indices.len();
    for vertex in &mut scene.vertices[..count] {
        vertex.normal = pack_direction((vertex.position - center).normalize(), 0);
    }
    scene
}
