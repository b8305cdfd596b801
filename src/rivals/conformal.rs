//! Lays a meshlet flat by a least-squares conformal map (Lévy et al. 2002), as Neff et al.'s MSA-UV does. Nothing
//! keeps the map from folding over. Unwrapping crates cut a chart until it does not, which is another method.

use glam::{DVec2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::piece::{Chart, Piece};

/// Conjugate gradients would be exact after a step for each of 128 unknowns, but for rounding.
const MOST_STEPS: usize = 400;
/// Of a triangle's longest edge: the least height that it is taken to have.
const THINNEST: f64 = 1e-4;

/// A triangle of a meshlet. Points are complex numbers, which `rotate` multiplies.
struct Face {
    vertices: [usize; 3],
    /// Its own shape, with its first edge along x.
    shape: [DVec2; 3],
}

impl Face {
    /// The map is conformal on it if the sum of these times its mapped corners is 0.
    fn weights(&self) -> [DVec2; 3] {
        let root_area = area(self.shape).sqrt();
        [0, 1, 2].map(|corner| (self.shape[(corner + 2) % 3] - self.shape[(corner + 1) % 3]) / root_area)
    }
}

/// Gives the chart's members their places in its unit square, and its gauges.
pub(super) fn flatten(piece: &Piece, chart: Chart) -> Chart {
    let (mut numbers, mut positions) = (FxHashMap::default(), Vec::new());
    let mut face = |member: usize| {
        let vertices = piece.corners[member].map(|vertex| {
            *numbers.entry(vertex).or_insert_with(|| {
                positions.push(piece.positions[vertex as usize]);
                positions.len() - 1
            })
        });
        Face { vertices, shape: own_shape(piece.triangle(member)) }
    };
    let faces: Vec<_> = chart.members.iter().map(|(member, _)| face(*member)).collect();
    let points = solve(&faces, &positions);
    let mapped = |face: &Face| face.vertices.map(|vertex| points[vertex]);

    let low = points.iter().copied().fold(DVec2::MAX, DVec2::min);
    let extent = (points.iter().copied().fold(DVec2::MIN, DVec2::max) - low).max(DVec2::splat(1e-9));
    // The unit square's sides on the surface, at the map's mean scale.
    let [true_area, mapped_area] = [false, true].map(|flat| {
        faces.iter().map(|face| area(if flat { mapped(face) } else { face.shape }).abs()).sum::<f64>()
    });
    let sides = extent * (true_area / mapped_area.max(1e-3 * extent.element_product())).sqrt();
    let gauge = |face: &Face| {
        let turn = (mapped(face)[1] - mapped(face)[0]).normalize_or(DVec2::X);
        face.shape.map(|corner| (turn.rotate(corner) / sides).as_vec2())
    };
    let place = |face: &Face| mapped(face).map(|point| ((point - low) / extent).as_vec2().saturate());
    Chart {
        members: chart.members.iter().zip(&faces).map(|((member, _), face)| (*member, place(face))).collect(),
        gauges: faces.iter().map(gauge).collect(),
        ..chart
    }
}

/// Whether the map has turned a triangle over, so that it lies on its neighbours. `shaders/app/overlay.wesl` asks alike.
pub(super) fn is_folded([a, b, c]: [Vec2; 3]) -> bool {
    (b - a).perp_dot(c - a) < 0.0
}

fn area([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a) / 2.0
}

fn own_shape(corners: [Vec3; 3]) -> [DVec2; 3] {
    let [first, second] = [1, 2].map(|corner| (corners[corner] - corners[0]).as_dvec3());
    let (along, least) =
        (first.normalize_or_zero(), (THINNEST * first.length().max(second.length())).max(1e-12));
    let apex = DVec2::new(second.dot(along), second.reject_from_normalized(along).length().max(least));
    [DVec2::ZERO, DVec2::X * first.length().max(least), apex]
}

/// Two vertices that lie far apart are pinned to 0 and 1.
fn solve(faces: &[Face], positions: &[Vec3]) -> Vec<DVec2> {
    let farthest = |from: usize| {
        let distance = |other: &usize| positions[*other].distance_squared(positions[from]);
        (0..positions.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(from)
    };
    let pins = [farthest(0), farthest(farthest(0))];
    let weights: Vec<_> = faces.iter().map(Face::weights).collect();
    // Of the conformal energy, for the vertices that are free.
    let gradient = |points: &[DVec2]| {
        let mut gradient = vec![DVec2::ZERO; points.len()];
        for (face, weights) in faces.iter().zip(&weights) {
            let corners = || weights.iter().zip(face.vertices);
            let residual: DVec2 = corners().map(|(weight, vertex)| weight.rotate(points[vertex])).sum();
            corners()
                .for_each(|(weight, vertex)| gradient[vertex] += weight.with_y(-weight.y).rotate(residual));
        }
        pins.iter().for_each(|&pin| gradient[pin] = DVec2::ZERO);
        gradient
    };
    let dot =
        |first: &[DVec2], second: &[DVec2]| first.iter().zip(second).map(|(a, b)| a.dot(*b)).sum::<f64>();

    let mut points = vec![DVec2::ZERO; positions.len()];
    points[pins[1]] = DVec2::X;
    let mut downhill: Vec<_> = gradient(&points).into_iter().map(|part| -part).collect();
    let (mut direction, mut error) = (downhill.clone(), dot(&downhill, &downhill));
    let enough = 1e-18 * error;
    for _ in 0..MOST_STEPS {
        let bend = gradient(&direction);
        let length = error / dot(&direction, &bend);
        if error <= enough || !length.is_finite() {
            break;
        }
        for vertex in 0..points.len() {
            points[vertex] += length * direction[vertex];
            downhill[vertex] -= length * bend[vertex];
        }
        let before = std::mem::replace(&mut error, dot(&downhill, &downhill));
        direction.iter_mut().zip(&downhill).for_each(|(own, down)| *own = *down + *own * (error / before));
    }
    points
}
