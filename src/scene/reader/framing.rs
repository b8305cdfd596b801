//! Where a scene is, and how far it moves.

use glam::Vec3;

use super::{damaged, subject};
use crate::error::Result;
use crate::scene::viewpoint::Viewpoints;
use crate::scene::{Bounds, Hull, Pose, Raycaster, Scene};
use crate::settings::Clip;

/// Squared distances must fit a float.
const FURTHEST: f32 = 1e18;
/// The reach of animations is estimated from this many poses, and this many vertices of each primitive.
const POSES: usize = 64;
const SAMPLED_VERTICES: u32 = 256;
/// Hulls are taken from about this many vertices of the first pose, and of each further one.
const START_POINTS: usize = 200_000;
const POSE_POINTS: usize = 2_000;
/// Roughly, the transforms that the estimate may take; a larger scene gets fewer poses.
const WORK: usize = 4_000_000;

/// Whether geometry is so far from the origin, for its size, that it is better moved there.
pub(super) fn is_far_off(bounds: &Bounds) -> bool {
    bounds.center().length() > 100.0 * bounds.radius()
}

/// Moves a far-off scene to the origin, and puts everything where the first animation starts, and chooses the views that it
/// opens on. `front` is the direction that it faces.
pub(super) fn settle(scene: &mut Scene, front: Vec3) -> Result<()> {
    let measure = |scene: &Scene| {
        let pose = scene.pose(Clip::FIRST, 0.0);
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
    let framed = subject::without_ground(&boxes, &chosen);
    chosen.iter_mut().filter(|_| grows).for_each(|chosen| *chosen = false);
    let points = subject::sampled_points(scene, &pose, &chosen, START_POINTS);
    scene.subject = subject::describe(scene, &pose, &boxes, &chosen, &points);
    if framed != chosen || scene.duration() > 0.0 {
        scene.subject.swept_hulls = swept_hulls(scene, &pose, &framed);
    }
    scene.raycaster = Raycaster::new(scene, &pose, &boxes);
    for (instance, transform) in scene.instances.iter_mut().zip(pose.transforms) {
        instance.transform = transform;
    }
    (scene.lights, scene.cameras) = (pose.lights, pose.cameras);
    scene.viewpoints = Viewpoints::choose(scene, &points, front);
    Ok(())
}

/// Moments that are spread over all animations, each with the animation's index.
fn moments(scene: &Scene) -> impl Iterator<Item = (usize, f32)> {
    let rig = &scene.rig;
    let draws = scene.instances.iter().map(|instance| scene.meshes[instance.mesh].primitives.len());
    let vertices = (rig.deformations.iter())
        .map(|part| part.vertices.min(SAMPLED_VERTICES) as usize * (part.influences + part.targets) as usize);
    let work = draws.chain(vertices).sum::<usize>() + rig.nodes.len() + rig.joints.len() + rig.weights.len();
    let poses = (WORK / work).min(POSES);
    let each = poses.div_ceil(rig.animations.len().max(1));
    let moments = rig.animations.iter().enumerate().flat_map(move |(index, animation)| {
        (1..=each).map(move |step| (index, animation.duration * (step as f32 / each as f32)))
    });
    moments.take(poses)
}

/// Of the chosen parts, and of all.
fn reach(scene: &Scene, mut start: Bounds, mut whole: Bounds, chosen: &[bool]) -> (Bounds, Bounds) {
    for (index, time) in moments(scene) {
        let boxes = posed_boxes(scene, &scene.pose(Clip::One(index), time), SAMPLED_VERTICES);
        start = drawable(around_chosen(&boxes, chosen).into_iter().chain([start])).unwrap_or(start);
        whole = drawable(boxes.into_iter().chain([whole])).unwrap_or(whole);
    }
    (start, whole)
}

/// As `Subject::swept_hulls`, of the `framed` parts.
fn swept_hulls(scene: &Scene, start: &Pose, framed: &[bool]) -> Vec<Hull> {
    let outline =
        |pose: &Pose, count| Hull::around(&subject::sampled_points(scene, pose, framed, count)).points;
    let clips = scene.rig.animations.len();
    let mut swept = vec![outline(start, START_POINTS); clips + 1];
    for (index, time) in moments(scene) {
        let own = outline(&scene.pose(Clip::One(index), time), POSE_POINTS);
        let together =
            if clips > 1 { outline(&scene.pose(Clip::All, time), POSE_POINTS) } else { own.clone() };
        swept[index].extend(own);
        swept[clips].extend(together);
    }
    let hull = |mut points: Vec<Vec3>| {
        points.retain(|point| point.abs().max_element() < FURTHEST);
        if points.is_empty() { scene.subject.hull.clone() } else { Hull::around(&points) }
    };
    swept.into_iter().map(hull).collect()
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
