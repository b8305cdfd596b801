//! Finds what a scene is about, so that a sky dome, an invisible helper or a stray mesh far away changes neither
//! its framing nor its light. A part is one primitive of one instance.

use glam::{Vec2, Vec3};

use crate::scene::{Bounds, Hull, Material, Pose, Scene, Subject, Workflow};

/// In radii of the rest: the gap beyond which a part is a stray, and the size from which an unlit one is a dome.
const STRAY_GAP: f32 = 20.0;
const DOME_SIZE: f32 = 3.0;
/// A flat part is a ground if it is this many times as wide as it is high, and as all that stands on it.
const GROUND_SIZE: f32 = 10.0;
/// Of eight level rays from a scene's middle, how many meet a wall if it is an interior, and how far toward its edge.
const WALLS: usize = 5;
const WALL_SHARE: f32 = 0.3;
const MOST_RAY_TESTS: usize = 20_000_000;
/// How many vertices meter the light.
const PROBES: usize = 64;

fn materials(scene: &Scene) -> impl Iterator<Item = &Material> {
    let primitives = scene.instances.iter().flat_map(|instance| &scene.meshes[instance.mesh].primitives);
    primitives.map(|primitive| &scene.materials[primitive.material])
}

/// For each part, whether it belongs to the subject.
pub(super) fn choose(scene: &Scene, boxes: &[Bounds]) -> Vec<bool> {
    let lit: Vec<_> = materials(scene).map(|material| material.workflow != Workflow::Unlit).collect();
    // An animation may yet scale a part up.
    let seen = |(material, bounds): (&Material, &Bounds)| {
        !material.is_invisible() && (bounds.radius() > 0.0 || scene.duration() > 0.0)
    };
    let mut chosen: Vec<_> = materials(scene).zip(boxes).map(seen).collect();
    if !chosen.contains(&true) {
        return vec![true; boxes.len()];
    }
    let lit_parts = (0..boxes.len()).filter(|&part| chosen[part] && lit[part]);
    if let Some(inner) = Bounds::around(lit_parts.flat_map(|part| [boxes[part].min, boxes[part].max])) {
        let encloses = |outer: &Bounds| outer.min.cmple(inner.min).all() && outer.max.cmpgt(inner.max).all();
        for (chosen, outer) in chosen.iter_mut().zip(boxes) {
            *chosen &= !(encloses(outer) && outer.radius() > DOME_SIZE * inner.radius());
        }
    }
    strays(boxes, &chosen, &lit).into_iter().for_each(|part| chosen[part] = false);
    chosen
}

/// The chosen parts, less a ground so wide that what stands on it would be a speck in a picture of both.
pub(super) fn without_ground(boxes: &[Bounds], chosen: &[bool]) -> Vec<bool> {
    let is_flat = |bounds: &Bounds| {
        let sides = bounds.max - bounds.min;
        sides.x.min(sides.z) > GROUND_SIZE * sides.y
    };
    let parts = || boxes.iter().zip(chosen);
    let standing = parts().filter(|(bounds, chosen)| **chosen && !is_flat(bounds)).map(|(bounds, _)| *bounds);
    let widest = standing.reduce(Bounds::union).map_or(f32::MAX, |standing| GROUND_SIZE * standing.radius());
    parts().map(|(bounds, chosen)| *chosen && bounds.radius() <= widest).collect()
}

/// Grows a cluster from the largest part. What lies far beyond it is astray, unless that is most of the scene.
fn strays(boxes: &[Bounds], chosen: &[bool], lit: &[bool]) -> Vec<usize> {
    let mut parts: Vec<_> = (0..boxes.len()).filter(|&part| chosen[part]).collect();
    let rank =
        |part: usize| (lit[part], boxes[part].radius().to_bits(), !boxes[part].center().length().to_bits());
    let Some(seed) = parts.iter().max_by_key(|&&part| rank(part)).map(|&part| boxes[part]) else {
        return parts;
    };
    let distance = |part: usize| boxes[part].center().distance(seed.center());
    let gap = |part: usize| (distance(part) - boxes[part].radius()).max(0.0);
    parts.sort_unstable_by_key(|&part| gap(part).to_bits());
    let mut cluster_radius = seed.radius();
    let joined = parts.iter().take_while(|&&part| {
        let near = gap(part) <= STRAY_GAP * cluster_radius;
        cluster_radius = cluster_radius.max(distance(part) + boxes[part].radius());
        near
    });
    let count = joined.count();
    if 2 * count >= parts.len() { parts.split_off(count) } else { Vec::new() }
}

pub(super) fn describe(
    scene: &Scene,
    pose: &Pose,
    boxes: &[Bounds],
    chosen: &[bool],
    points: &[Vec3],
) -> Subject {
    let (mut weighted, mut total) = (0.0, 0.0);
    for ((material, bounds), _) in materials(scene).zip(boxes).zip(chosen).filter(|(_, chosen)| **chosen) {
        let area = f64::from(bounds.radius()).powi(2);
        let textured = if material.textures[0].is_some() { 0.5 } else { 1.0 };
        if material.workflow != Workflow::Unlit && !material.is_glass() {
            weighted += area * f64::from(material.base_color.truncate().max_element().min(1.0) * textured);
            total += area;
        }
    }
    Subject {
        hull: Hull { bounds: scene.bounds, ..Hull::around(points) },
        swept_hulls: Vec::new(),
        probes: points.iter().copied().step_by(points.len().div_ceil(PROBES).max(1)).collect(),
        albedo: (weighted / total.max(f64::MIN_POSITIVE)) as f32,
        is_object: !is_walled(scene, pose, boxes, chosen),
    }
}

/// Whether surfaces around its middle face it, as a room's walls do. Size cannot tell, since files come in any unit.
fn is_walled(scene: &Scene, pose: &Pose, boxes: &[Bounds], chosen: &[bool]) -> bool {
    let (middle, half) = (scene.bounds.center(), (scene.bounds.max - scene.bounds.min) / 2.0);
    // Each ends near the edge of the bounds, and none runs along a likely seam.
    let rays = [0, 1, 2, 3, 4, 5, 6, 7]
        .map(|step| Vec2::from_angle(0.13 + step as f32 * std::f32::consts::FRAC_PI_4));
    let rays = rays.map(|ray| Vec3::new(ray.x, 0.0, ray.y) / ray.abs().max_element());
    let instances = scene.instances.iter().zip(&pose.transforms);
    let parts = instances.flat_map(|(instance, transform)| {
        scene.meshes[instance.mesh].primitives.iter().map(move |part| (part, transform))
    });
    let level = parts
        .zip(boxes)
        .zip(chosen)
        .filter(|((_, bounds), chosen)| **chosen && bounds.min.y < middle.y && middle.y < bounds.max.y);
    let triangles = level.flat_map(|(((part, transform), _), _)| {
        let indices =
            scene.indices[part.indices.start as usize..part.indices.end as usize].as_chunks::<3>().0;
        let world_position = move |vertex: u32| {
            (transform.transform_point3(scene.vertices[vertex as usize].position) - middle) / half
        };
        indices
            .iter()
            .map(move |corners| (corners.map(world_position), transform.matrix3.determinant().signum()))
    });
    let mut walled = [false; 8];
    for ([a, b, c], winding) in triangles.take(MOST_RAY_TESTS / rays.len()) {
        let sides = [a.cross(b), b.cross(c), c.cross(a)].map(|side| side * winding);
        for (walled, ray) in walled.iter_mut().zip(rays) {
            let shares = Vec3::from(sides.map(|side| ray.dot(side)));
            *walled |= shares.max_element() <= 0.0
                && c.dot(sides[0]) / shares.element_sum() > WALL_SHARE
                && shares != Vec3::ZERO;
        }
    }
    // A vase has walls too, but is taller than it is wide.
    walled.iter().filter(|walled| **walled).count() >= WALLS && half.y < 1.2 * half.x.max(half.z)
}

/// About `count` of the chosen parts' vertices.
pub(super) fn sampled_points(scene: &Scene, pose: &Pose, chosen: &[bool], count: usize) -> Vec<Vec3> {
    // Odd, so that it does not keep to one corner of a grid's triangles.
    let stride = (3 * scene.triangles() as usize / count) | 1;
    let (mut points, mut chosen, mut passed) = (Vec::new(), chosen.iter(), 0usize);
    for (instance, transform) in scene.instances.iter().zip(&pose.transforms) {
        for primitive in
            scene.meshes[instance.mesh].primitives.iter().filter(|_| chosen.next() == Some(&true))
        {
            let corners = &scene.indices[primitive.indices.start as usize..primitive.indices.end as usize];
            let deformation = scene.deformation_of(primitive);
            let position = |&vertex: &u32| match deformation {
                Some(part) => scene.deformed(pose, part, vertex - part.first_vertex),
                None => scene.vertices[vertex as usize].position,
            };
            // A floor of two triangles has few corners, and every one of them counts.
            let step = if corners.len() <= 36 && points.len() < count { 1 } else { stride };
            let sampled = corners.iter().skip(passed.next_multiple_of(step) - passed).step_by(step);
            points.extend(sampled.map(|vertex| transform.transform_point3(position(vertex))));
            passed += corners.len();
        }
    }
    points.retain(|point| point.is_finite());
    points
}
