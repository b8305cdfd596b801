//! Samples an animation: where every instance, joint, light and camera is at one time.

use glam::{Affine3A, DAffine3, DQuat, DVec3, DVec4, Vec3};

use super::rig::{Attachment, Channel, Interpolation, Node, Property, Rig};
use super::{Deformation, Light, Scene, SceneCamera};
use crate::settings::Clip;

pub(crate) struct Pose {
    /// For each of `Scene::instances`.
    pub transforms: Vec<Affine3A>,
    /// For each of `Rig::joints`: from a skinned mesh at rest to the space of its instance.
    pub joints: Vec<Affine3A>,
    /// As `Rig::weights`.
    pub weights: Vec<f32>,
    pub lights: Vec<Light>,
    pub cameras: Vec<SceneCamera>,
}

impl Scene {
    /// The scene `time` seconds into an animation, which loops. An unknown animation gives the rest pose.
    pub(crate) fn pose(&self, clip: Clip, time: f32) -> Pose {
        let rig = &self.rig;
        let (worlds, weights) = rig.sample(clip, time, self.origin);
        let transforms = rig.attachments.iter().map(|placement| match *placement {
            Attachment::Node { node, local } => worlds[node] * local,
            Attachment::Skinned { mirrored } => mirror(mirrored),
        });
        let joints = (rig.joints.iter())
            .map(|joint| mirror(joint.mirrored) * worlds[joint.node] * joint.inverse_bind.as_daffine3());
        let to_world = |node: usize| finite(worlds[node]);
        let lights = self.lights.iter().zip(&rig.light_nodes).map(|(light, &node)| Light {
            position: to_world(node).translation.into(),
            direction: to_world(node).transform_vector3(Vec3::NEG_Z).normalize_or(Vec3::NEG_Z),
            ..*light
        });
        let cameras = self.cameras.iter().zip(&rig.camera_nodes).map(|(camera, &node)| {
            let forward = to_world(node).transform_vector3(Vec3::NEG_Z).normalize_or(Vec3::NEG_Z);
            let up = to_world(node).transform_vector3(Vec3::Y).reject_from_normalized(forward);
            let up = up.normalize_or(forward.any_orthonormal_vector());
            SceneCamera { eye: to_world(node).translation.into(), forward, up, ..camera.clone() }
        });
        Pose {
            transforms: transforms.map(finite).collect(),
            joints: joints.map(finite).collect(),
            weights,
            lights: lights.collect(),
            cameras: cameras.collect(),
        }
    }

    /// Where a pose puts vertex `number` of `deformation`, in the space of its instance.
    pub(crate) fn deformed(&self, pose: &Pose, deformation: &Deformation, number: u32) -> Vec3 {
        let mut position = self.vertices[(deformation.first_vertex + number) as usize].position;
        for target in 0..deformation.targets {
            let displacement = deformation.first_displacement + target * deformation.vertices + number;
            position += self.rig.displacements[displacement as usize].position
                * pose.weights[(deformation.first_weight + target) as usize];
        }
        let first = (deformation.first_influence + number * deformation.influences) as usize;
        let pulls = self.rig.influences[first..][..deformation.influences as usize].iter().map(|influence| {
            pose.joints[influence.joint as usize].transform_point3(position) * influence.weight
        });
        pulls.reduce(|sum, pull| sum + pull).unwrap_or(position)
    }
}

impl Rig {
    /// Each node's transform to the world, less `origin`, and the morph weights.
    pub(super) fn sample(&self, clip: Clip, time: f32, origin: DVec3) -> (Vec<DAffine3>, Vec<f32>) {
        let (mut nodes, mut weights) = (self.nodes.clone(), self.weights.clone());
        let duration = self.duration(clip);
        // The end itself shows the last key, so that scrubbing can reach it.
        let inside = (0.0..=duration).contains(&time) || duration == 0.0;
        let time = if inside { time } else { time.rem_euclid(duration) };
        for channel in self.playing(clip).iter().flat_map(|animation| &animation.channels) {
            channel.apply(time, &mut nodes[channel.node], &mut weights);
        }
        let mut worlds: Vec<DAffine3> = Vec::with_capacity(nodes.len());
        for node in nodes {
            let parts =
                || DAffine3::from_scale_rotation_translation(node.scale, node.rotation, node.translation);
            let parent =
                node.parent.map_or(DAffine3::from_translation(self.offset - origin), |parent| worlds[parent]);
            worlds.push(parent * node.matrix.unwrap_or_else(parts));
        }
        (worlds, weights)
    }
}

impl Channel {
    fn apply(&self, time: f32, node: &mut Node, weights: &mut [f32]) {
        let next = self.times.partition_point(|&key| key <= time);
        let (before, after) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = f64::from(self.times[after]) - f64::from(self.times[before]);
        let held = span == 0.0 || self.interpolation == Interpolation::Step;
        let t = if held { 0.0 } else { (f64::from(time) - f64::from(self.times[before])) / span };
        let stride = self.values.len() / self.times.len();
        let value = |key: usize, component: usize| f64::from(self.values[key * stride + component]);
        let blend = |component: usize| {
            if self.interpolation != Interpolation::Cubic {
                return value(before, component) * (1.0 - t) + value(after, component) * t;
            }
            let [incoming, middle, outgoing] = [0, 1, 2].map(|part| part * stride / 3 + component);
            let ease = t * t * (3.0 - 2.0 * t);
            let slopes = value(before, outgoing) * (1.0 - t) - value(after, incoming) * t;
            value(before, middle) * (1.0 - ease) + value(after, middle) * ease + slopes * span * t * (1.0 - t)
        };
        match self.property {
            Property::Translation => node.translation = [0, 1, 2].map(blend).into(),
            Property::Scale => node.scale = [0, 1, 2].map(blend).into(),
            Property::Rotation if self.interpolation == Interpolation::Linear => {
                let [from, to] =
                    [before, after].map(|key| rotation([0, 1, 2, 3].map(|part| value(key, part))));
                node.rotation = from.slerp(to, t);
            }
            Property::Rotation => node.rotation = rotation([0, 1, 2, 3].map(blend)),
            Property::Weights => {
                for (component, weight) in weights[node.weights.clone()].iter_mut().enumerate() {
                    *weight = super::limits::bounded(blend(component) as f32);
                }
                return;
            }
        }
        node.matrix = None;
    }
}

/// A unit quaternion, also from a file's sloppy or zero one.
pub(super) fn rotation(components: [f64; 4]) -> DQuat {
    DQuat::from_vec4(DVec4::from(components).normalize_or(DVec4::W))
}

fn mirror(mirrored: bool) -> DAffine3 {
    DAffine3::from_scale(DVec3::new(if mirrored { -1.0 } else { 1.0 }, 1.0, 1.0))
}

/// A transform that overflows collapses what it carries to a point.
fn finite(transform: DAffine3) -> Affine3A {
    Some(transform.as_affine3a()).filter(Affine3A::is_finite).unwrap_or(Affine3A::ZERO)
}
