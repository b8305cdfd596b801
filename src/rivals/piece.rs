//! A welded part of a primitive, which can be split until cutting it into charts is one short step.

use std::ops::Range;

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::scene::{Bounds, Scene};
use crate::settings::Clip;

#[derive(Default)]
pub(super) struct Piece {
    /// Each triangle's number in `Scene::indices`.
    pub triangles: Vec<u32>,
    /// Each triangle's entries in `positions`.
    pub corners: Vec<[u32; 3]>,
    pub positions: Vec<Vec3>,
}

/// What a piece is cut into.
#[derive(Default)]
pub(super) struct Chart {
    /// Triangles of the piece. In a flat chart, each has its corners' places in the unit square.
    pub members: Vec<(usize, [Vec2; 3])>,
    /// For the static atlas: the sides of that square in the mesh's space.
    pub sides: [Vec3; 2],
    /// For a flat meshlet: its members as they would lie without distortion. Its block is sized by these.
    pub gauges: Vec<[Vec2; 3]>,
}

impl Piece {
    /// These triangles of one primitive. One that deforms is taken as the scene first shows it.
    pub fn new(scene: &Scene, triangles: Range<u32>) -> Self {
        let corners = |triangle: u32| scene.indices.as_chunks::<3>().0[triangle as usize];
        let (first, deformations) = (corners(triangles.start)[0], &scene.rig.deformations);
        let found = deformations.partition_point(|other| other.first_vertex + other.vertices <= first);
        let deformation = deformations.get(found).filter(|deformation| deformation.first_vertex <= first);
        let posed = deformation.map(|deformation| (deformation, scene.pose(Clip::FIRST, 0.0)));
        let position = |vertex: u32| match &posed {
            Some((deformation, pose)) => scene.deformed(pose, deformation, vertex - deformation.first_vertex),
            None => scene.vertices[vertex as usize].position,
        };
        let weld = |vertex: u32| scene.vertices[vertex as usize].weld;
        Self::gather(triangles.map(|triangle| (triangle, corners(triangle))), weld, position)
    }

    fn gather(
        triangles: impl Iterator<Item = (u32, [u32; 3])>,
        weld: impl Fn(u32) -> u32,
        position: impl Fn(u32) -> Vec3,
    ) -> Self {
        let (mut piece, mut numbers) = (Self::default(), FxHashMap::default());
        for (triangle, corners) in triangles {
            let renumbered = corners.map(|vertex| {
                *numbers.entry(weld(vertex)).or_insert_with(|| {
                    piece.positions.push(position(vertex));
                    piece.positions.len() as u32 - 1
                })
            });
            piece.triangles.push(triangle);
            piece.corners.push(renumbered);
        }
        piece
    }

    fn part(&self, members: &[usize]) -> Self {
        let triangles = members.iter().map(|&member| (self.triangles[member], self.corners[member]));
        Self::gather(triangles, |vertex| vertex, |vertex| self.positions[vertex as usize])
    }

    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    pub fn triangle(&self, member: usize) -> [Vec3; 3] {
        self.corners[member].map(|vertex| self.positions[vertex as usize])
    }

    /// Moves the piece into a cube of side 1 at the origin, whatever the model's units. Returns the old side.
    pub fn normalize(&mut self) -> f32 {
        let bounds = Bounds::around(self.positions.iter().copied()).unwrap_or_default();
        let side = (bounds.max - bounds.min).max_element().max(f32::MIN_POSITIVE);
        self.positions.iter_mut().for_each(|position| *position = (*position - bounds.min) / side);
        side
    }

    /// Smaller pieces. A connected surface is only cut if it has more than `limit` triangles by itself.
    pub fn split(&self, limit: usize) -> Vec<Self> {
        let islands = self.islands(0..self.len());
        if islands.len() == 1 {
            return self.halves();
        }
        let mut groups = Vec::<Vec<usize>>::new();
        for island in islands {
            match groups.last_mut() {
                Some(last) if last.len() + island.len() <= limit => last.extend(island),
                _ => groups.push(island),
            }
        }
        groups.iter().map(|group| self.part(group)).collect()
    }

    fn halves(&self) -> Vec<Self> {
        let centers: Vec<Vec3> = (0..self.len()).map(|member| self.triangle(member).iter().sum()).collect();
        let bounds = Bounds::around(centers.iter().copied()).unwrap_or_default();
        let axis = (bounds.max - bounds.min).max_position();
        let mut members: Vec<_> = (0..self.len()).collect();
        let middle = self.len() / 2;
        members.select_nth_unstable_by(middle, |&a, &b| centers[a][axis].total_cmp(&centers[b][axis]));
        vec![self.part(&members[..middle]), self.part(&members[middle..])]
    }

    /// The sets of `members` that hang together at their vertices.
    pub fn islands(&self, members: impl Iterator<Item = usize> + Clone) -> Vec<Vec<usize>> {
        let mut parents: Vec<_> = (0..self.positions.len() as u32).collect();
        for member in members.clone() {
            let roots = self.corners[member].map(|vertex| root(&mut parents, vertex));
            roots.iter().for_each(|&joined| parents[joined as usize] = roots[0]);
        }
        let (mut islands, mut numbers) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        for member in members {
            let number = *numbers.entry(root(&mut parents, self.corners[member][0])).or_insert(islands.len());
            islands.resize(islands.len().max(number + 1), Vec::new());
            islands[number].push(member);
        }
        islands
    }

    /// A triangle by itself, as half of the unit square, with the right angle facing its longest edge.
    pub fn lone_chart(&self, member: usize) -> Chart {
        let corners = self.triangle(member);
        let facing = Vec3::from([0, 1, 2].map(|at| corners[(at + 1) % 3].distance(corners[(at + 2) % 3])));
        let apex = facing.max_position();
        let mut points = [Vec2::ZERO, Vec2::X, Vec2::Y];
        points.rotate_right(apex);
        let sides = [1, 2].map(|step| corners[(apex + step) % 3] - corners[apex]);
        Chart { members: vec![(member, points)], sides, ..Chart::default() }
    }
}

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}
