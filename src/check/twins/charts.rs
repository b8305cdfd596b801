//! Stage 2: a flood fill across shared vertices.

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
