//! Poses the scene for a moment of an animation. The CPU moves nodes, and the GPU moves vertices.

use glam::{Mat4, Vec4};

use crate::error::{Error, Result};
use crate::gpu::{Recorder, Shader, Work};
pub(super) use crate::scene::Pose;
use crate::scene::{Deformation, Influence, Scene, Vertex};

/// The largest buffer that deforming `scene` needs, its vertices aside.
pub(super) fn binding_size(scene: &Scene) -> u64 {
    let rig = &scene.rig;
    let transforms = rig.joints.len() * size_of::<[Vec4; 3]>();
    size_of_val(&rig.influences[..]).max(size_of_val(&rig.displacements[..])).max(transforms) as u64
}

/// `None` plays the first animation, if there is one. Only the first call makes buffers.
pub(super) fn pose(
    recorder: &mut Recorder,
    scene: &Scene,
    animation: Option<usize>,
    time: f32,
) -> Result<Pose> {
    let count = scene.rig.animations.len();
    if let Some(index) = animation.filter(|index| *index >= count) {
        return Err(Error::new(format!(
            "The scene has no animation {index}: it has {count}, counted from 0. Choose another, or leave animation out."
        )));
    }
    let pose = scene.pose(animation.unwrap_or(0), time);
    let Some(last) = scene.rig.deformations.last() else { return Ok(pose) };
    if recorder.resources.find("rest_vertices").is_none() {
        upload_rig(recorder, scene);
    }
    let rows = pose.joints.iter().map(|&joint| [0, 1, 2].map(|row| Mat4::from(joint).row(row)));
    recorder.upload("skin_transforms", &rows.collect::<Vec<_>>());
    recorder.upload("morph_weights", &pose.weights);
    let shader = Shader::new("scene/deform").declare::<Deformation>().declare::<Influence>();
    recorder.compute(&shader, "deform_vertices", Work::List(last.first_rest + last.vertices));
    Ok(pose)
}

fn upload_rig(recorder: &mut Recorder, scene: &Scene) {
    let rig = &scene.rig;
    let vertices =
        |part: &Deformation| &scene.vertices[part.first_vertex as usize..][..part.vertices as usize];
    let rest: Vec<Vertex> = rig.deformations.iter().flat_map(vertices).copied().collect();
    recorder.upload("rest_vertices", &rest);
    recorder.upload("deformations", &rig.deformations);
    recorder.upload("skin_influences", &rig.influences);
    recorder.upload("morph_displacements", &rig.displacements);
}
