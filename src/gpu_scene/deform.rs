//! Poses the scene for a moment of an animation. The CPU moves nodes, and the GPU moves vertices
//! by morph targets and linear blend skinning.

use glam::{Mat4, Vec4};

use crate::error::{Error, Result};
use crate::gpu::{Recorder, Work};
use crate::scene::{Deformation, Pose, Scene, Vertex};
use crate::settings::Clip;
use crate::shaders::gpu_scene::deform;

/// The largest buffer that deforming `scene` needs, its vertices aside.
pub(super) fn binding_size(scene: &Scene) -> u64 {
    let rig = &scene.rig;
    let transforms = rig.joints.len() * size_of::<[Vec4; 3]>();
    size_of_val(&rig.influences[..]).max(size_of_val(&rig.displacements[..])).max(transforms) as u64
}

/// `None` plays the first animation, if there is one.
pub(super) fn pose(scene: &Scene, clip: Option<Clip>, time: f32) -> Result<Pose> {
    let count = scene.rig.animations.len();
    if let Some(Clip::One(index)) = clip
        && index >= count
    {
        return Err(Error::in_settings(
            &["animation"],
            format!(
                "The scene has no animation {index}: it has {count}, counted from 0. Choose another, or leave animation out."
            ),
        ));
    }
    Ok(scene.pose(clip.unwrap_or(Clip::FIRST), time))
}

/// What skinning and morphing need that no pose changes.
pub(super) struct GpuRig {
    vertices: u32,
    rest_vertices: wgpu::Buffer,
    deformations: wgpu::Buffer,
    influences: wgpu::Buffer,
    displacements: wgpu::Buffer,
}

impl GpuRig {
    /// `None` if no vertex deforms.
    pub fn upload(recorder: &mut Recorder, scene: &Scene) -> Option<Self> {
        let rig = Some(&scene.rig).filter(|rig| !rig.deformations.is_empty())?;
        let vertices =
            |part: &Deformation| &scene.vertices[part.first_vertex as usize..][..part.vertices as usize];
        let rest: Vec<Vertex> = rig.deformations.iter().flat_map(vertices).copied().collect();
        Some(Self {
            vertices: rest.len() as u32,
            rest_vertices: recorder.upload("rest vertices", &rest),
            deformations: recorder.upload("deformations", &rig.deformations),
            influences: recorder.upload("influences", &rig.influences),
            displacements: recorder.upload("displacements", &rig.displacements),
        })
    }

    pub fn deform(&self, recorder: &mut Recorder, pose: &Pose, scene_vertices_out: &wgpu::Buffer) {
        let rows = pose.joints.iter().map(|&joint| [0, 1, 2].map(|row| Mat4::from(joint).row(row)));
        let inputs = deform::Inputs {
            scene_vertices_out,
            rest_vertices: &self.rest_vertices,
            deformations: &self.deformations,
            skin_influences: &self.influences,
            skin_transforms: &recorder.upload("skin transforms", &rows.collect::<Vec<_>>()),
            morph_displacements: &self.displacements,
            morph_weights: &recorder.upload("morph weights", &pose.weights),
        };
        recorder.compute(inputs.deform_vertices(), Work::List(self.vertices));
    }
}
