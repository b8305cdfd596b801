//! Where a scene is, and how far it moves.

use glam::Vec3;

use super::damaged;
use crate::error::Result;
use crate::scene::{Bounds, Pose, Scene};

/// Squared distances must fit a float.
const FURTHEST: f32 = 1e18;
/// The reach of animations is estimated from this many poses, and this many vertices of each primitive.
const POSES: usize = 64;
const SAMPLED_VERTICES: u32 = 256;
/// Roughly, the transforms that the estimate may take; a larger scene gets fewer poses.
const WORK: usize = 4_000_000;

/// Whether geometry is so far from the origin, for its size, that it is better moved there.
pub(super) fn is_far_off(bounds: &Bounds) -> bool {
    bounds.center().length() > 100.0 * bounds.radius()
}

/// Moves a far-off scene to the origin, and puts everything where the first animation starts.
pub(super) fn settle(scene: &mut Scene) -> Result<()> {
    let measure = |scene: &Scene| {
        let pose = scene.pose(0, 0.0);
        let bounds = posed_bounds(scene, &pose, u32::MAX);
        bounds
            .map(|bounds| (pose, bounds))
            .ok_or_else(|| damaged("its positions are not finite once transformed"))
    };
    let (mut pose, mut bounds) = measure(scene)?;
    if is_far_off(&bounds) {
        scene.origin = bounds.center().as_dvec3();
        (pose, bounds) = measure(scene)?;
    }
    scene.reach = reach(scene, bounds);
    // A model that grows from nothing cannot be framed as it starts.
    scene.bounds = if bounds.radius() < 1e-3 * scene.reach.radius() { scene.reach } else { bounds };
    for (instance, transform) in scene.instances.iter_mut().zip(pose.transforms) {
        instance.transform = transform;
    }
    (scene.lights, scene.cameras) = (pose.lights, pose.cameras);
    Ok(())
}

fn reach(scene: &Scene, start: Bounds) -> Bounds {
    let rig = &scene.rig;
    let draws = scene.instances.iter().map(|instance| scene.meshes[instance.mesh].primitives.len());
    let vertices = (rig.deformations.iter())
        .map(|part| part.vertices.min(SAMPLED_VERTICES) as usize * (part.influences + part.targets) as usize);
    let work = draws.chain(vertices).sum::<usize>() + rig.nodes.len() + rig.joints.len() + rig.weights.len();
    let poses = (WORK / work).min(POSES);
    let each = poses.div_ceil(rig.animations.len().max(1));
    let moments = rig.animations.iter().enumerate().flat_map(|(index, animation)| {
        (1..=each).map(move |step| (index, animation.duration * (step as f32 / each as f32)))
    });
    let moved = moments
        .take(poses)
        .filter_map(|(index, time)| posed_bounds(scene, &scene.pose(index, time), SAMPLED_VERTICES));
    around_boxes(moved.chain([start])).unwrap_or(start)
}

/// The box around the scene in `pose`, unless it is too large to draw.
fn posed_bounds(scene: &Scene, pose: &Pose, most_vertices: u32) -> Option<Bounds> {
    // Deformations are in the order of the primitives that have no bounds of their own.
    let mut deformed = scene.rig.deformations.iter().map(|part| {
        let numbers = (0..part.vertices).step_by(part.vertices.div_ceil(most_vertices) as usize);
        Bounds::around(numbers.map(|number| scene.deformed(pose, part, number)))
    });
    let mut parts = |mesh: &crate::scene::Mesh| -> Vec<Bounds> {
        mesh.primitives.iter().filter_map(|primitive| primitive.bounds.or_else(|| deformed.next()?)).collect()
    };
    let meshes: Vec<_> = scene.meshes.iter().map(&mut parts).collect();
    let boxes = scene.instances.iter().zip(&pose.transforms).flat_map(|(instance, transform)| {
        meshes[instance.mesh].iter().map(move |bounds| bounds.transformed(transform))
    });
    let within = |corner: Vec3| corner.abs().cmplt(Vec3::splat(FURTHEST)).all();
    around_boxes(boxes).filter(|bounds| within(bounds.min) && within(bounds.max))
}

fn around_boxes(boxes: impl Iterator<Item = Bounds>) -> Option<Bounds> {
    Bounds::around(boxes.flat_map(|bounds| [bounds.min, bounds.max]))
}
