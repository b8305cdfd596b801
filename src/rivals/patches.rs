//! Cuts a piece into patches of one to three triangles, the charts of Mueller et al. (2018).

use glam::{Vec2, vec2};
use rustc_hash::FxHashMap;

use super::piece::{Chart, Piece};

/// The edge from a triangle's corner to its next.
#[derive(Clone, Copy)]
struct Edge {
    member: usize,
    corner: usize,
}

/// Pairs triangles into quads, the most rectangular first. One that is left over joins a quad beside it.
pub(super) fn cut(piece: &Piece) -> Vec<Chart> {
    let shared = shared_edges(piece);
    // Each quad's diagonal, and the edge to its third triangle with the quad's side first.
    let mut quads = Vec::<([Edge; 2], Option<[Edge; 2]>)>::new();
    let mut quad_of = vec![None; piece.len()];
    for &[a, b] in &shared {
        if quad_of[a.member].is_none() && quad_of[b.member].is_none() {
            (quad_of[a.member], quad_of[b.member]) = (Some(quads.len()), Some(quads.len()));
            quads.push(([a, b], None));
        }
    }
    for [inner, outer] in shared.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
        if let (Some(quad), None) = (quad_of[inner.member], quad_of[outer.member])
            && quads[quad].1.is_none()
        {
            quads[quad].1 = Some([inner, outer]);
            quad_of[outer.member] = Some(quad);
        }
    }

    let joined = quads.into_iter().map(|([a, b], third)| match third {
        None => quad(piece, a, b),
        Some(right) => fan(piece, if a.member == right[0].member { [a, b] } else { [b, a] }, right),
    });
    let alone = (0..piece.len()).filter(|&member| quad_of[member].is_none());
    (joined.map(|members| Chart { members, ..Chart::default() }))
        .chain(alone.map(|member| piece.lone_chart(member)))
        .collect()
}

/// Best first: an edge makes a good diagonal if it is the longest of both triangles, and they lie flat.
fn shared_edges(piece: &Piece) -> Vec<[Edge; 2]> {
    let (mut open, mut shared) = (FxHashMap::default(), Vec::new());
    for (member, &[a, b, c]) in piece.corners.iter().enumerate() {
        if a == b || b == c || c == a {
            continue;
        }
        for (corner, (from, to)) in [(a, b), (b, c), (c, a)].into_iter().enumerate() {
            let (key, edge) = ((from.min(to), from.max(to)), Edge { member, corner });
            match open.remove(&key) {
                Some(other) => shared.push([other, edge]),
                None => _ = open.insert(key, edge),
            }
        }
    }
    let shape = |edge: Edge| {
        let [from, to, apex] = edge.vertices(piece).map(|vertex| piece.positions[vertex as usize]);
        let longest = from.distance(to).max(apex.distance(from)).max(apex.distance(to));
        (
            from.distance(to) / longest.max(f32::MIN_POSITIVE),
            (to - from).cross(apex - from).normalize_or_zero(),
        )
    };
    shared.sort_by_cached_key(|pair| {
        let [(share_a, normal_a), (share_b, normal_b)] = pair.map(shape);
        (-1e4 * share_a * share_b * (2.0 + normal_a.dot(normal_b))) as i32
    });
    shared
}

type Laid = (usize, [Vec2; 3]);

fn quad(piece: &Piece, a: Edge, b: Edge) -> Vec<Laid> {
    let start = a.vertices(piece)[0];
    vec![
        a.lay(piece, start, [Vec2::X, Vec2::Y, Vec2::ZERO]),
        b.lay(piece, start, [Vec2::X, Vec2::Y, Vec2::ONE]),
    ]
}

/// Three triangles around a hub on the square's top side. Each pair of edges has the middle triangle's first.
fn fan(piece: &Piece, left: [Edge; 2], right: [Edge; 2]) -> Vec<Laid> {
    let [from, to, _] = left[0].vertices(piece);
    let hub = if right[0].vertices(piece)[..2].contains(&from) { from } else { to };
    let reach = |edge: Edge| {
        piece.positions[edge.vertices(piece)[2] as usize].distance(piece.positions[hub as usize]) + 1e-20
    };
    let top = vec2((reach(left[1]) / (reach(left[1]) + reach(right[1]))).clamp(0.25, 0.75), 0.0);
    vec![
        left[1].lay(piece, hub, [top, Vec2::Y, Vec2::ZERO]),
        left[0].lay(piece, hub, [top, Vec2::Y, Vec2::ONE]),
        right[1].lay(piece, hub, [top, Vec2::ONE, Vec2::X]),
    ]
}

impl Edge {
    /// Its two ends, then the triangle's third vertex.
    fn vertices(self, piece: &Piece) -> [u32; 3] {
        [0, 1, 2].map(|step| piece.corners[self.member][(self.corner + step) % 3])
    }

    /// Puts the edge's end `start`, its other end and the third vertex at `points`.
    fn lay(self, piece: &Piece, start: u32, mut points: [Vec2; 3]) -> Laid {
        if self.vertices(piece)[0] != start {
            points.swap(0, 1);
        }
        points.rotate_right(self.corner);
        (self.member, points)
    }
}
