//! Splits the triangles of a bake into pieces that are small, as its eyes see them. UVs are linear on a piece and a
//! projection is not, so only a small one is sampled evenly. The hidden parts of a large triangle can then be left out too.

use glam::{Mat4, UVec3, Vec2, Vec3};

use super::baked::AlphaMode;
use super::vantage::Object;
use crate::camera::outside_frustum;
use crate::error::{Error, Result};
use crate::gpu_scene::{GpuScene, Posed};
use crate::scene::{Alpha, Bounds, Vertex};

/// One binding holds the corners of so many, under WebGPU's default limits.
const MOST_PIECES: usize = 3_500_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// Counter-clockwise, as its eye sees them. A double-sided triangle has pieces for each side that an eye faces.
    pub positions: [Vec3; 3],
    /// For each corner, the weights of the whole triangle's second and third vertices.
    pub weights: [Vec2; 3],
    pub corners: UVec3,
    pub draw: u32,
    pub alpha_mode: AlphaMode,
    pub is_back: bool,
    /// The area of its whole triangle, if that has one normal at all corners as the side of a box does. Otherwise 0.
    pub flat_area: f32,
    /// Which of the key eyes it is charted for.
    pub eye: usize,
}

pub(super) struct Splitter<'a> {
    /// These three are as in `Vantage`.
    pub eyes: &'a [Vec3],
    pub extent: f32,
    pub object: Option<Object>,
    pub frusta: &'a [Mat4],
    /// The longest that an edge may be, as a share of its distance from the eyes.
    pub longest_edge: f32,
}

impl Splitter<'_> {
    /// `vertices` are the scene's, as they are posed.
    pub fn split_scene(&self, scene: &GpuScene, posed: &Posed, vertices: &[Vertex]) -> Result<Vec<Piece>> {
        let (mut pieces, normal) = (Vec::new(), |vertex: u32| vertices[vertex as usize].normal);
        for (draw, part) in (0..).zip(&scene.draws.parts) {
            let (transform, material) =
                (&posed.transforms[part.instance], &scene.model.materials[part.primitive.material]);
            let alpha_mode = match material.alpha {
                _ if material.is_glass() => AlphaMode::Blend,
                Alpha::Opaque => AlphaMode::Opaque,
                Alpha::Mask { .. } => AlphaMode::Mask,
                Alpha::Blend => AlphaMode::Blend,
            };
            let is_mirrored = transform.matrix3.as_dmat3().determinant() < 0.0;
            let indices = &scene.model.indices
                [part.primitive.indices.start as usize..part.primitive.indices.end as usize];
            for corners in indices.chunks_exact(3).map(UVec3::from_slice) {
                let is_flat =
                    normal(corners.x) == normal(corners.y) && normal(corners.x) == normal(corners.z);
                let positions @ [a, b, c] = corners
                    .to_array()
                    .map(|vertex| transform.transform_point3(vertices[vertex as usize].position));
                let whole = Piece {
                    positions,
                    weights: [Vec2::ZERO, Vec2::X, Vec2::Y],
                    corners,
                    draw,
                    alpha_mode,
                    is_back: false,
                    flat_area: if is_flat { (b - a).cross(c - a).length() / 2.0 } else { 0.0 },
                    eye: 0,
                };
                let [front, back] =
                    if is_mirrored { [whole.flipped(), whole] } else { [whole, whole.flipped()] };
                self.crop_and_split(front, &mut pieces);
                if material.double_sided {
                    self.crop_and_split(Piece { is_back: true, ..back }, &mut pieces);
                }
                if pieces.len() > MOST_PIECES {
                    return Err(Error::new(
                        "More than 3,500,000 triangles face this bake's eyes, hidden ones included, which is the limit. Simplify the model, or bake one view.",
                    ));
                }
            }
        }
        Ok(pieces)
    }

    fn crop_and_split(&self, whole: Piece, pieces: &mut Vec<Piece>) {
        let is_cut = |crop: &Bounds| whole.positions.iter().any(|at| at.clamp(crop.min, crop.max) != *at);
        let Some(crop) = self.object.map(|object| object.crop).filter(is_cut) else {
            return self.split(whole, pieces);
        };
        let polygon = clipped(whole.positions.into_iter().zip(whole.weights).collect(), &crop);
        for last in 2..polygon.len() {
            let corners = [0, last - 1, last].map(|corner| polygon[corner]);
            self.split(
                Piece { positions: corners.map(|own| own.0), weights: corners.map(|own| own.1), ..whole },
                pieces,
            );
        }
    }

    /// Whether an edge is halved depends on that edge alone, so the pieces on its two sides agree, and no crack opens.
    pub fn split(&self, piece: Piece, pieces: &mut Vec<Piece>) {
        let Some(eye) = self.best_eye(&piece) else { return };
        let bounds = Bounds::around(piece.positions).expect("it has corners");
        if pieces.len() > MOST_PIECES || self.frusta.iter().all(|frustum| outside_frustum(frustum, &bounds)) {
            return;
        }
        let ends = |edge: usize| [edge, (edge + 1) % 3].map(|corner| piece.positions[corner]);
        let length = |edge: &usize| ends(*edge)[0].distance_squared(ends(*edge)[1]);
        let too_long = (0..3).filter(|edge| self.is_too_long(ends(*edge)));
        let Some(start) = too_long.max_by(|a, b| length(a).total_cmp(&length(b))) else {
            return pieces.push(Piece { eye, ..piece });
        };
        let end = (start + 1) % 3;
        for moved in [end, start] {
            let mut half = piece;
            half.positions[moved] = piece.positions[start].midpoint(piece.positions[end]);
            half.weights[moved] = piece.weights[start].midpoint(piece.weights[end]);
            self.split(half, pieces);
        }
    }

    fn is_too_long(&self, [start, end]: [Vec3; 2]) -> bool {
        let middle = start.midpoint(end);
        let from_box = ((middle - self.eyes[0]).abs() - self.extent / 2.0).max(Vec3::ZERO).length();
        // Surfaces inside the box would be split for ever, and so would an edge whose middle rounds to one of its ends.
        let distance = self.object.map_or(from_box.max(self.extent / 2.0), |object| object.orbit.distance());
        start.distance(end) > (self.longest_edge * distance).max(1e-5 * middle.abs().max_element())
    }

    /// A box's middle eye keeps neighbours in one chart, so it is taken unless another sees the piece more than three times
    /// as large. `None` if it faces away from all.
    fn best_eye(&self, piece: &Piece) -> Option<usize> {
        let normal = piece.normal()?;
        let solid_angle = |(index, eye): (usize, &Vec3)| {
            let to_eye = eye - piece.center();
            // Relative to the box, so that a scene of any size stays within a float's range.
            let distance = (to_eye.length() / self.extent).max(0.5);
            let preference = if index == 0 && self.object.is_none() { 3.0 } else { 1.0 };
            (index, normal.dot(to_eye / self.extent) / distance.powi(3) * preference)
        };
        let facing = self.eyes.iter().enumerate().map(solid_angle).filter(|(_, angle)| *angle > 0.0);
        facing.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}

impl Piece {
    pub fn center(&self) -> Vec3 {
        self.positions.iter().sum::<Vec3>() / 3.0
    }

    /// `None` if it has no area.
    pub fn normal(&self) -> Option<Vec3> {
        let [a, b, c] = self.positions;
        Some((b - a).as_dvec3().cross((c - a).as_dvec3()).try_normalize()?.as_vec3())
    }

    fn flipped(mut self) -> Self {
        self.positions.swap(1, 2);
        self.weights.swap(1, 2);
        self
    }
}

/// Clips a polygon to a box, by the method of Sutherland and Hodgman (1974). Each corner has a position and weights.
fn clipped(mut polygon: Vec<(Vec3, Vec2)>, bounds: &Bounds) -> Vec<(Vec3, Vec2)> {
    for side in 0..6 {
        let (axis, mut kept) = (side / 2, Vec::new());
        let depth =
            |at: Vec3| if side % 2 == 0 { at[axis] - bounds.min[axis] } else { bounds.max[axis] - at[axis] };
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let is_inside = depth(from.0) >= 0.0;
            kept.extend(is_inside.then_some(from));
            if is_inside != (depth(to.0) >= 0.0) {
                // Starting inside gives the triangles on both sides of an edge the same point.
                let (inner, outer) = if is_inside { (from, to) } else { (to, from) };
                let share = depth(inner.0) / (depth(inner.0) - depth(outer.0));
                kept.push((inner.0 + (outer.0 - inner.0) * share, inner.1.lerp(outer.1, share)));
            }
        }
        polygon = kept;
    }
    polygon
}
