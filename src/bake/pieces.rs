//! Splits the triangles around a headbox into pieces that are small, as seen from it. UVs are linear on a piece and a
//! projection is not, so only a small one is sampled evenly. The hidden parts of a large triangle can then be left out too.

use glam::{Mat4, UVec3, Vec2, Vec3};

use super::baked::AlphaMode;
use crate::camera::outside_frustum;
use crate::error::{Error, Result};
use crate::gpu_scene::{GpuScene, Posed};
use crate::scene::{Alpha, Bounds, Vertex};

/// As many as one binding holds the corners of, under WebGPU's default limits.
const MOST_PIECES: usize = (128 << 20) / size_of::<[Vec3; 3]>();

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    /// Counter-clockwise, as its eye sees them. A double-sided triangle has pieces for each side that an eye faces.
    pub positions: [Vec3; 3],
    /// For each corner, the weights of the whole triangle's second and third vertices.
    pub weights: [Vec2; 3],
    pub corners: UVec3,
    pub draw: u32,
    pub alpha_mode: AlphaMode,
    /// Which of the key eyes it is charted for.
    pub eye: usize,
}

pub(super) struct Splitter<'a> {
    /// The first is the box's middle.
    pub eyes: &'a [Vec3],
    pub frusta: &'a [Mat4],
    pub side: f32,
    /// The longest that an edge may be, as a share of its distance from the box.
    pub longest_edge: f32,
}

impl Splitter<'_> {
    /// `vertices` are the scene's, as they are posed.
    pub fn split_scene(&self, scene: &GpuScene, posed: &Posed, vertices: &[Vertex]) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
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
                let positions = corners
                    .to_array()
                    .map(|vertex| transform.transform_point3(vertices[vertex as usize].position));
                let whole = Piece {
                    positions,
                    weights: [Vec2::ZERO, Vec2::X, Vec2::Y],
                    corners,
                    draw,
                    alpha_mode,
                    eye: 0,
                };
                let [front, back] =
                    if is_mirrored { [whole.flipped(), whole] } else { [whole, whole.flipped()] };
                self.split(front, &mut pieces);
                if material.double_sided {
                    self.split(back, &mut pieces);
                }
                if pieces.len() > MOST_PIECES {
                    return Err(too_many_triangles());
                }
            }
        }
        Ok(pieces)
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
        let from_box = ((middle - self.eyes[0]).abs() - self.side / 2.0).max(Vec3::ZERO).length();
        // Surfaces inside the box would be split for ever, and so would an edge whose middle rounds to one of its ends.
        let distance = from_box.max(self.side / 2.0);
        start.distance(end) > (self.longest_edge * distance).max(1e-5 * middle.abs().max_element())
    }

    /// The middle eye keeps neighbours in one chart, so it is taken unless another sees the piece more than twice as
    /// large. `None` if it faces away from all.
    fn best_eye(&self, piece: &Piece) -> Option<usize> {
        let [a, b, c] = piece.positions;
        let normal = (b - a).as_dvec3().cross((c - a).as_dvec3()).try_normalize()?.as_vec3();
        let solid_angle = |(index, eye): (usize, &Vec3)| {
            let to_eye = eye - piece.center();
            // Relative to the box, so that a scene of any size stays within a float's range.
            let distance = (to_eye.length() / self.side).max(0.5);
            (index, normal.dot(to_eye / self.side) / distance.powi(3) * if index == 0 { 2.0 } else { 1.0 })
        };
        let facing = self.eyes.iter().enumerate().map(solid_angle).filter(|(_, angle)| *angle > 0.0);
        facing.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}

impl Piece {
    pub fn center(&self) -> Vec3 {
        self.positions.iter().sum::<Vec3>() / 3.0
    }

    fn flipped(mut self) -> Self {
        self.positions.swap(1, 2);
        self.weights.swap(1, 2);
        self
    }
}

pub(super) fn too_many_triangles() -> Error {
    Error::new(
        "Too many triangles can be seen from this box to bake them. Use a smaller headbox_turn, or simplify the model.",
    )
}
