//! Where a scene is, and how far it moves.

use glam::Vec3;

use super::{damaged, subject};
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
        let boxes = posed_boxes(scene, &pose, u32::MAX);
        let whole = drawable(boxes.iter().copied())
            .ok_or_else(|| damaged("its positions are not finite once transformed"));
        whole.map(|whole| (pose, boxes, whole))
    };
    let (mut pose, mut boxes, mut whole) = measure(scene)?;
    if is_far_off(&whole) {
        scene.origin += whole.center().as_dvec3();
        (pose, boxes, whole) = measure(scene)?;
    }
    let mut chosen = subject::choose(scene, &boxes);
    let start = around_chosen(&boxes, &chosen).unwrap_or(whole);
    (scene.reach, scene.extent) = reach(scene, start, whole, &chosen);
    // A model that grows from nothing cannot be framed as it starts.
    let grows = start.radius() < 1e-3 * scene.reach.radius();
    scene.bounds = if grows { scene.reach } else { start };
    chosen.iter_mut().filter(|_| grows).for_each(|chosen| *chosen = false);
    scene.subject = subject::describe(scene, &pose, &boxes, &chosen);
    for (instance, transform) in scene.instances.iter_mut().zip(pose.transforms) {
        instance.transform = transform;
    }
    (scene.lights, scene.cameras) = (pose.lights, pose.cameras);
    Ok(())
}

/// Of the chosen parts, and of all.
fn reach(scene: &Scene, mut start: Bounds, mut whole: Bounds, chosen: &[bool]) -> (Bounds, Bounds) {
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
    for (index, time) in moments.take(poses) {
        let boxes = posed_boxes(scene, &scene.pose(index, time), SAMPLED_VERTICES);
        start = drawable(around_chosen(&boxes, chosen).into_iter().chain([start])).unwrap_or(start);
        whole = drawable(boxes.into_iter().chain([whole])).unwrap_or(whole);
    }
    (start, whole)
}

/// A box for each primitive of each instance.
fn posed_boxes(scene: &Scene, pose: &Pose, most_vertices: u32) -> Vec<Bounds> {
    // Deformations are in the order of the primitives that have no bounds of their own.
    let mut deformed = scene.rig.deformations.iter().map(|part| {
        let numbers = (0..part.vertices).step_by(part.vertices.div_ceil(most_vertices) as usize);
        Bounds::around(numbers.map(|number| scene.deformed(pose, part, number)))
    });
    let mut parts = |mesh: &crate::scene::Mesh| -> Vec<Bounds> {
        mesh.primitives
            .iter()
            .map(|primitive| primitive.bounds.or_else(|| deformed.next()?).unwrap_or_default())
            .collect()
    };
    let meshes: Vec<_> = scene.meshes.iter().map(&mut parts).collect();
    let boxes = scene.instances.iter().zip(&pose.transforms).flat_map(|(instance, transform)| {
        meshes[instance.mesh].iter().map(move |bounds| bounds.transformed(transform))
    });
    boxes.collect()
}

fn around_chosen(boxes: &[Bounds], chosen: &[bool]) -> Option<Bounds> {
    drawable(boxes.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(bounds, _)| *bounds))
}

/// The box around these, unless it is too large to draw.
fn drawable(boxes: impl Iterator<Item = Bounds>) -> Option<Bounds> {
    let within = |corner: Vec3| corner.abs().cmplt(Vec3::splat(FURTHEST)).all();
    Bounds::around(boxes.flat_map(|bounds| [bounds.min, bounds.max]))
        .filter(|bounds| within(bounds.min) && within(bounds.max))
}
