//! Flattens a scene into the triangle soup that the BVH's builder takes.

use glam::{DVec3, Vec3};

use crate::gpu_scene::GpuScene;
use crate::scene::{Material, Workflow};
use crate::settings::Clip;

/// Holds the scene's triangles at the start of its first animation, in the order of their IDs.
/// `builder::build` explains the fields.
pub(crate) struct Soup {
    pub corners: Vec<f32>,
    pub groups: Vec<u32>,
}

impl Soup {
    pub fn of(scene: &GpuScene) -> Self {
        let (model, pose) = (&scene.model, scene.model.pose(Clip::FIRST, 0.0));
        let mut positions: Vec<Vec3> = model.vertices.iter().map(|vertex| vertex.position).collect();
        for deformation in &model.rig.deformations {
            for number in 0..deformation.vertices {
                positions[(deformation.first_vertex + number) as usize] =
                    model.deformed(&pose, deformation, number);
            }
        }

        let (triangles, movers) = (model.triangles() as usize, model.rig.movers());
        let (mut corners, mut groups) = (Vec::with_capacity(9 * triangles), Vec::with_capacity(triangles));
        for part in &scene.draws.parts {
            let (range, transform) = (&part.primitive.indices, pose.transforms[part.instance]);
            let indices = &model.indices[range.start as usize..range.end as usize];
            let own = || indices.iter().map(|&index| positions[index as usize]);
            corners.extend(own().flat_map(|position| transform.transform_point3(position).to_array()));
            let material = &model.materials[part.primitive.material];
            let group = match (part.primitive.bounds, movers[part.instance]) {
                // Rays pass through unlit surfaces, such as a sky dome.
                _ if material.workflow == Workflow::Unlit || is_outline(material, own()) => u32::MAX,
                // A primitive without bounds deforms.
                (None, _) => (1 + model.rig.nodes.len() + part.instance) as u32,
                (_, Some(node)) => 1 + node as u32,
                (_, None) => 0,
            };
            groups.resize(corners.len() / 9, group);
        }
        Self { corners, groups }
    }
}

/// Detects an inverted-hull outline: a black shell around the model, turned inside out. It would block all light.
fn is_outline(material: &Material, corners: impl Iterator<Item = Vec3>) -> bool {
    const BLACK: f32 = 0.02;
    if material.double_sided || material.base_color.truncate().max_element() > BLACK {
        return false;
    }
    let corners: Vec<_> = corners.map(|corner| corner.as_dvec3()).collect();
    let middle = corners.iter().sum::<DVec3>() / corners.len() as f64;
    let normals = || corners.chunks_exact(3).map(|own| (own[0], (own[1] - own[0]).cross(own[2] - own[0])));
    let volume: f64 = normals().map(|(corner, normal)| normal.dot(corner - middle)).sum();
    // A flat sheet encloses nothing, give or take rounding.
    volume < -1e-4 * normals().map(|(_, normal)| normal.length()).sum::<f64>().powf(1.5)
}
