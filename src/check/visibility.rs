//! Stage 1: a ray through each pixel's centre, against every triangle.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2, Vec3, Vec4Swizzles};

use crate::gpu_scene::GpuScene;
use crate::scene::Alpha;

pub(crate) struct Triangle {
    pub instance: usize,
    pub indices: [u32; 3],
    /// In the mesh's space.
    pub positions: [Vec3; 3],
    pub clip: [DVec4; 3],
    /// The sign of the determinant of those that face the eye, or 0 if both sides show.
    pub front: f64,
    pub blended: bool,
}

/// The scene's triangles at rest. A triangle's ID is its index plus 1.
pub(crate) fn triangles(gpu_scene: &GpuScene, view_projection: DMat4) -> Vec<Triangle> {
    let scene = &gpu_scene.model;
    let mut triangles = Vec::new();
    for part in &gpu_scene.draws.parts {
        let transform = DMat4::from(scene.instances[part.instance].transform.as_daffine3());
        let material = &scene.materials[part.primitive.material];
        let range = &part.primitive.indices;
        for &indices in scene.indices[range.start as usize..range.end as usize].as_chunks().0 {
            let positions = indices.map(|index| scene.vertices[index as usize].position);
            triangles.push(Triangle {
                instance: part.instance,
                indices,
                positions,
                clip: positions.map(|position| view_projection * transform * position.as_dvec3().extend(1.0)),
                front: if material.double_sided { 0.0 } else { transform.determinant().signum() },
                blended: material.alpha == Alpha::Blend,
            });
        }
    }
    triangles
}

/// The ID of the nearest triangle that does not blend, at each of these points on the screen, or 0.
pub(crate) fn nearest(triangles: &[Triangle], size: UVec2, points: &[DVec2]) -> Vec<u32> {
    let rays: Vec<_> = points
        .iter()
        .map(|point| ((point / size.as_dvec2() - 0.5) * DVec2::new(2.0, -2.0)).extend(1.0))
        .collect();
    let mut nearest = vec![(0.0, 0); points.len()];
    for (id, triangle) in (1..).zip(triangles).filter(|(_, triangle)| !triangle.blended) {
        let [a, b, c] = triangle.clip;
        let corners = DMat3::from_cols(a.xyw(), b.xyw(), c.xyw());
        if corners.determinant() == 0.0 || corners.determinant() * triangle.front < 0.0 {
            continue;
        }
        let to_weights = corners.inverse();
        for (ray, best) in rays.iter().zip(&mut nearest) {
            let weights = to_weights * *ray;
            let depth = weights.dot(DVec3::new(a.z, b.z, c.z));
            if weights.min_element() >= 0.0 && (best.0..=1.0).contains(&depth) {
                *best = (depth, id);
            }
        }
    }
    nearest.into_iter().map(|(_, id)| id).collect()
}

/// The IDs that occur in a visibility buffer, in rising order.
pub(crate) fn visible(pixel_ids: &[u32]) -> Vec<u32> {
    let ids: std::collections::BTreeSet<_> = pixel_ids.iter().copied().filter(|&id| id != 0).collect();
    ids.into_iter().collect()
}
