//! A bounding volume hierarchy for the CPU, split at spatial medians. It answers only a few thousand queries, so it is
//! made to be quick to build. The tracer's builder makes better trees, but the page fetches that one only on demand.

use std::cell::Cell;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::Bounds;

const LEAF_ITEMS: usize = 8;
/// Below this depth, items are halved by their number, which bounds the depth of any tree.
const DEEPEST_SPATIAL_SPLIT: u32 = 40;

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
struct Node {
    bounds: Bounds,
    /// A leaf's range of the items. An inner node has a `count` of 0, and its two children start at `first`.
    first: u32,
    count: u32,
}

#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct BoxTree {
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    nodes: Vec<Node>,
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    items: Vec<u32>,
}

/// The state of a search for the nearest thing, which nested trees share.
pub(super) struct Search {
    /// Only what lies nearer than this is still of interest.
    pub limit: Cell<f32>,
    /// The search gives up once it has visited this many more nodes.
    pub steps_left: Cell<u32>,
}

impl BoxTree {
    /// Each item comes with its centre.
    pub fn new(mut items: Vec<(u32, Vec3)>, bounds_of: &dyn Fn(u32) -> Bounds) -> Self {
        let mut tree = Self::default();
        if let Some(centers) = Bounds::around(items.iter().map(|(_, center)| *center)) {
            tree.nodes.push(Node::default());
            tree.build(0, &mut items, centers, 0, bounds_of);
        }
        tree
    }

    fn build(
        &mut self,
        node: usize,
        items: &mut [(u32, Vec3)],
        centers: Bounds,
        depth: u32,
        bounds_of: &dyn Fn(u32) -> Bounds,
    ) {
        if items.len() <= LEAF_ITEMS {
            let bounds = items.iter().map(|(item, _)| bounds_of(*item)).reduce(Bounds::union);
            let (first, count) = (self.items.len() as u32, items.len() as u32);
            self.nodes[node] = Node { bounds: bounds.unwrap_or_default(), first, count };
            return self.items.extend(items.iter().map(|(item, _)| item));
        }
        let axis = (centers.max - centers.min).max_position();
        let mut split = partition(items, axis, centers.center()[axis]);
        if split == 0 || split == items.len() || depth > DEEPEST_SPATIAL_SPLIT {
            split = items.len() / 2;
        }
        let first = self.nodes.len();
        self.nodes.extend([Node::default(); 2]);
        let (low, high) = items.split_at_mut(split);
        for (child, items) in [(first, low), (first + 1, high)] {
            let centers = Bounds::around(items.iter().map(|(_, center)| *center)).unwrap_or_default();
            self.build(child, items, centers, depth + 1, bounds_of);
        }
        let bounds = self.nodes[first].bounds.union(self.nodes[first + 1].bounds);
        self.nodes[node] = Node { bounds, first: first as u32, count: 0 };
    }

    /// Visits the items whose boxes lie within the search's limit, the nearer boxes first. `visit` may lower the limit.
    pub fn search(&self, search: &Search, distance_to: &dyn Fn(&Bounds) -> f32, visit: &mut dyn FnMut(u32)) {
        if self.nodes.first().is_some_and(|root| distance_to(&root.bounds) < search.limit.get()) {
            self.descend(0, search, distance_to, visit);
        }
    }

    fn descend(
        &self,
        node: usize,
        search: &Search,
        distance_to: &dyn Fn(&Bounds) -> f32,
        visit: &mut dyn FnMut(u32),
    ) {
        let Some(steps_left) = search.steps_left.get().checked_sub(1) else { return };
        search.steps_left.set(steps_left);
        let (first, count) = (self.nodes[node].first as usize, self.nodes[node].count as usize);
        if count > 0 {
            return self.items[first..first + count].iter().for_each(|item| visit(*item));
        }
        let distances = [first, first + 1].map(|child| distance_to(&self.nodes[child].bounds));
        let nearer = usize::from(distances[1] < distances[0]);
        for child in [nearer, 1 - nearer] {
            if distances[child] < search.limit.get() {
                self.descend(first + child, search, distance_to, visit);
            }
        }
    }
}

/// Moves the items that lie below `middle` to the front, and returns their number.
fn partition(items: &mut [(u32, Vec3)], axis: usize, middle: f32) -> usize {
    let mut below = 0;
    for index in 0..items.len() {
        // A branch here would be mispredicted for every other item.
        let is_below = items[index].1[axis] < middle;
        items.swap(below, index);
        below += usize::from(is_below);
    }
    below
}
