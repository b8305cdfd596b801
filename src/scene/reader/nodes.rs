//! Orders a file's nodes, parents first, and finds those of the chosen scene.

use glam::{DAffine3, DMat4, DQuat, DVec3};
use serde_json::Value;

use super::damaged;
use super::document::{Document, item, numbers, optional};
use super::source::Source;
use crate::error::{Error, Result};
use crate::scene::limits;
use crate::scene::rig::{Node, Rig};

pub(super) struct Tree {
    /// The rig's index for each of the file's nodes.
    pub slots: Vec<usize>,
    parents: Vec<Option<usize>>,
    /// Whether any node says if it is visible.
    hides_any: bool,
}

impl Tree {
    /// Adds every node to `rig`, since a skin may use joints outside its scene.
    pub fn new(source: &Source, rig: &mut Rig) -> Result<Self> {
        let (root, raw) = (&source.document.root, &source.document.raw["nodes"]);
        let mut parents = vec![None; root.nodes.len()];
        for (index, node) in root.nodes.iter().enumerate() {
            for child in node.children.iter().flatten().map(|child| child.value()) {
                item(&root.nodes, child, "node")?;
                if *parents[child].get_or_insert(index) != index {
                    source.warn(format!("Node {child} has several parents, and is drawn under the first."));
                }
            }
        }
        let hides_any =
            (0..parents.len()).any(|node| raw[node]["extensions"]["KHR_node_visibility"].is_object());
        let mut tree = Self { slots: vec![0; parents.len()], parents, hides_any };
        let order = tree.descend(source.document, tree.roots())?;
        for (slot, &index) in order.iter().enumerate() {
            tree.slots[index] = slot;
            let first_weight = rig.weights.len();
            add_weights(source, index, &mut rig.weights)?;
            let parent = tree.parents[index].map(|parent| tree.slots[parent]);
            rig.nodes.push(Node {
                parent,
                weights: first_weight..rig.weights.len(),
                ..transform(&raw[index])
            });
        }
        Ok(tree)
    }

    /// The file's indices of the nodes in `scene`, or of all nodes if the file has no scenes.
    pub fn members(&self, document: &Document, scene: usize) -> Result<Vec<usize>> {
        let roots = match document.root.scenes.get(scene) {
            Some(scene) => scene.nodes.iter().map(|node| node.value()).collect(),
            None => self.roots(),
        };
        self.descend(document, roots)
    }

    /// Whether `KHR_node_visibility` hides the node, or one above it.
    pub fn is_hidden(&self, document: &Document, node: usize) -> bool {
        let hides = |node: usize| {
            document.raw["nodes"][node]["extensions"]["KHR_node_visibility"]["visible"] == false
        };
        self.hides_any
            && std::iter::successors(Some(node), |&node| self.parents[node])
                .take(limits::NODE_DEPTH)
                .any(hides)
    }

    fn roots(&self) -> Vec<usize> {
        // Nodes under a cycle come last, by which time only they are unvisited.
        let (mut roots, others): (Vec<_>, Vec<_>) =
            (0..self.parents.len()).partition(|&node| self.parents[node].is_none());
        roots.extend(others);
        roots
    }

    /// Depth first from each of `starts`, visiting a node once.
    fn descend(&self, document: &Document, starts: Vec<usize>) -> Result<Vec<usize>> {
        let nodes = &document.root.nodes;
        let (mut order, mut visited, mut on_path) =
            (Vec::new(), vec![false; nodes.len()], vec![false; nodes.len()]);
        let mut path: Vec<usize> = Vec::new();
        let mut stack: Vec<(usize, usize)> = starts.into_iter().rev().map(|start| (start, 0)).collect();
        while let Some((index, depth)) = stack.pop() {
            let node = item(nodes, index, "node")?;
            path.drain(depth..).for_each(|left| on_path[left] = false);
            if on_path[index] {
                return Err(damaged(format!("its nodes form a cycle (node {index} is its own ancestor)")));
            }
            let adopted = path.last().is_some_and(|&parent| self.parents[index] != Some(parent));
            if adopted || std::mem::replace(&mut visited[index], true) {
                continue;
            }
            if depth >= limits::NODE_DEPTH {
                return Err(limits::exceeded(&format!("{} levels of nested nodes", limits::NODE_DEPTH)));
            }
            order.push(index);
            path.push(index);
            on_path[index] = true;
            stack.extend(node.children.iter().flatten().rev().map(|child| (child.value(), depth + 1)));
        }
        Ok(order)
    }
}

/// The scene to show: the one asked for, else the file's default, unless that is empty and another is not.
pub(super) fn choose_scene(document: &Document, asked: Option<usize>) -> Result<usize> {
    let scenes = &document.root.scenes;
    let count = scenes.len().max(1);
    match asked {
        Some(index) if index < count => Ok(index),
        Some(index) => Err(Error::new(format!("There is no scene {index}: choose from 0 to {}.", count - 1))),
        None => {
            let filled = |&index: &usize| scenes.get(index).is_some_and(|scene| !scene.nodes.is_empty());
            Ok(optional(document.root.scene).into_iter().chain(0..count).find(filled).unwrap_or(0))
        }
    }
}

fn transform(raw: &Value) -> Node {
    let matrix = numbers(&raw["matrix"]).map(|matrix| DAffine3::from_mat4(DMat4::from_cols_array(&matrix)));
    let matrix = matrix.filter(|matrix| *matrix != DAffine3::IDENTITY);
    let parts = matrix.filter(|matrix| matrix.matrix3.determinant().is_normal());
    let (scale, rotation, translation) =
        parts.map(|matrix| matrix.to_scale_rotation_translation()).unwrap_or((
            numbers(&raw["scale"]).map_or(DVec3::ONE, DVec3::from),
            numbers(&raw["rotation"]).map_or(DQuat::IDENTITY, crate::scene::pose::rotation),
            numbers(&raw["translation"]).map_or(DVec3::ZERO, DVec3::from),
        ));
    Node { parent: None, matrix, translation, rotation, scale, weights: 0..0 }
}

fn add_weights(source: &Source, index: usize, weights: &mut Vec<f32>) -> Result<()> {
    let root = &source.document.root;
    let node = &root.nodes[index];
    let Some(mesh) = optional(node.mesh).and_then(|mesh| root.meshes.get(mesh)) else { return Ok(()) };
    let targets =
        mesh.primitives.iter().filter_map(|primitive| Some(primitive.targets.as_ref()?.len())).max();
    let targets = targets.unwrap_or(0);
    if targets > limits::MORPH_TARGETS {
        return Err(limits::exceeded(&format!("{} morph targets a mesh", limits::MORPH_TARGETS)));
    }
    source.budget.spend(targets, size_of::<f32>())?;
    let given = node.weights.as_ref().or(mesh.weights.as_ref()).into_iter().flatten().copied();
    weights.extend(given.map(crate::scene::limits::bounded).chain(std::iter::repeat(0.0)).take(targets));
    Ok(())
}
