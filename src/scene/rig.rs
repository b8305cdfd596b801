//! What moves a scene: its node tree, animations, skins and morph targets.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, DAffine3, DQuat, DVec3, Vec3};

use super::{Deformation, Influence};
use crate::settings::Clip;

#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Rig {
    /// Where the file puts the whole scene.
    pub offset: DVec3,
    /// Parents come before their children.
    pub nodes: Vec<Node>,
    /// The morph weights of all nodes, at rest.
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub weights: Vec<f32>,
    pub animations: Vec<Animation>,
    /// The joints of all skins.
    pub joints: Vec<Joint>,
    /// Each skin's range of `joints`.
    pub skins: Vec<Range<usize>>,
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub deformations: Vec<Deformation>,
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub influences: Vec<Influence>,
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub displacements: Vec<Displacement>,
    /// Where each of `Scene::instances` hangs.
    pub attachments: Vec<Attachment>,
    /// The node of each of `Scene::lights`, and of each of `Scene::cameras`.
    pub light_nodes: Vec<usize>,
    pub camera_nodes: Vec<usize>,
}

#[derive(Clone)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Node {
    pub parent: Option<usize>,
    /// Stands in for the three parts, until a channel sets one of them.
    pub matrix: Option<DAffine3>,
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
    /// A range of `Rig::weights`.
    pub weights: Range<usize>,
}

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Attachment {
    Node {
        node: usize,
        local: DAffine3,
    },
    /// The joints alone transform a skinned mesh. Its node says only whether it is mirrored.
    Skinned {
        mirrored: bool,
    },
}

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Joint {
    pub node: usize,
    pub inverse_bind: Affine3A,
    /// As in `Attachment::Skinned`: the joint undoes its instance's mirror.
    pub mirrored: bool,
}

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Animation {
    /// For the page's picker.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
    pub name: String,
    pub duration: f32,
    pub channels: Vec<Channel>,
}

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// Not empty, and never decreasing.
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub times: Vec<f32>,
    /// The same number for each time; under `Cubic`, an in-tangent, a value and an out-tangent.
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    pub values: Vec<f32>,
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Interpolation {
    Step,
    Linear,
    Cubic,
}

/// What a morph target adds to a vertex, at a weight of 1.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Displacement {
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: Vec3,
    pub color: [f32; 4],
}

impl Rig {
    pub fn playing(&self, clip: Clip) -> &[Animation] {
        match clip {
            Clip::One(index) => self.animations.get(index..=index).unwrap_or_default(),
            Clip::All => &self.animations,
        }
    }

    /// Animations that play together share one timeline, so a short one holds its last pose until the longest ends.
    pub fn duration(&self, clip: Clip) -> f32 {
        self.playing(clip).iter().map(|animation| animation.duration).fold(0.0, f32::max)
    }

    /// For each instance, the nearest node that it hangs from and that an animation moves.
    pub fn movers(&self) -> Vec<Option<usize>> {
        let mut movers = vec![None; self.nodes.len()];
        for channel in self.animations.iter().flat_map(|animation| &animation.channels) {
            movers[channel.node] = Some(channel.node);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            movers[index] = movers[index].or(node.parent.and_then(|parent| movers[parent]));
        }
        let mover = |attachment: &Attachment| match attachment {
            Attachment::Node { node, .. } => movers[*node],
            Attachment::Skinned { .. } => None,
        };
        self.attachments.iter().map(mover).collect()
    }

    /// Places the next instance on a node of its own.
    pub fn hang(&mut self, transform: Affine3A) {
        self.attachments.push(Attachment::Node { node: self.nodes.len(), local: transform.as_daffine3() });
        let (translation, rotation, scale) = (DVec3::ZERO, DQuat::IDENTITY, DVec3::ONE);
        self.nodes.push(Node { parent: None, matrix: None, translation, rotation, scale, weights: 0..0 });
    }
}
