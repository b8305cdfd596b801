//! Stage 2, twice: a flood fill across shared vertices, and the shader's union-find, one triangle at a time.

use std::collections::HashMap;
use std::hash::Hash;

/// The chart of each triangle, given its three vertices. Charts are numbered by their first triangles.
pub(crate) fn charts<Vertex: Eq + Hash>(triangles: &[[Vertex; 3]]) -> Vec<u32> {
    let mut users = HashMap::<_, Vec<_>>::new();
    for (index, vertices) in triangles.iter().enumerate() {
        vertices.iter().for_each(|vertex| users.entry(vertex).or_default().push(index));
    }
    let mut charts = vec![None; triangles.len()];
    let mut count = 0;
    for root in 0..triangles.len() {
        if charts[root].is_some() {
            continue;
        }
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            charts[index] = Some(count);
            pending.extend(triangles[index].iter().filter_map(|vertex| users.remove(vertex)).flatten());
        }
        count += 1;
    }
    charts.into_iter().flatten().collect()
}

/// The GPU links all triangles at once, so its parents along the way may differ from these. Its roots never do.
#[derive(Clone)]
pub(crate) struct UnionFind {
    pub parents: Vec<u32>,
    /// For each vertex, the last triangle that reached it.
    owners: Vec<Option<u32>>,
}

impl UnionFind {
    pub fn new(triangles: u32, vertices: u32) -> Self {
        Self { parents: (0..triangles).collect(), owners: vec![None; vertices as usize] }
    }

    /// Returns the triangle that it met at each corner.
    pub fn link(&mut self, triangle: u32, vertices: [u32; 3]) -> [Option<u32>; 3] {
        vertices.map(|vertex| {
            let neighbor = self.owners[vertex as usize].replace(triangle)?;
            let roots = [triangle, neighbor].map(|start| self.find_root(start));
            self.parents[roots[0].max(roots[1]) as usize] = roots[0].min(roots[1]);
            Some(neighbor)
        })
    }

    /// Each node on the way takes its grandparent as its parent.
    pub fn find_root(&mut self, start: u32) -> u32 {
        let mut node = start as usize;
        while self.parents[node] as usize != node {
            let parent = self.parents[node] as usize;
            self.parents[node] = self.parents[parent];
            node = parent;
        }
        node as u32
    }
}
