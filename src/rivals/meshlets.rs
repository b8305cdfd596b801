//! Cuts a piece into meshlets, the charts of Neff et al. (2022).

use glam::Vec2;
use meshoptimizer_rs::{MeshletSettings, Positions, Workspace, build_meshlets};

use super::piece::{Chart, Piece};

const MESHLET: MeshletSettings = MeshletSettings { max_vertices: 64, max_triangles: 84 };

pub(super) fn cut(piece: &Piece) -> Result<Vec<Chart>, meshoptimizer_rs::Error> {
    let positions = Positions::from_packed(bytemuck::cast_slice(&piece.positions));
    let built =
        build_meshlets(piece.corners.as_flattened(), positions, MESHLET, 0.0, &mut Workspace::default())?;

    // The library returns corners without the triangles' numbers, so sorting pairs them up again.
    let mut found = Vec::with_capacity(piece.len());
    for (number, meshlet) in built.meshlets.iter().enumerate() {
        let vertices = &built.vertices[meshlet.vertex_offset as usize..];
        let triangles = built.triangles[meshlet.triangle_offset as usize..].as_chunks::<3>().0;
        let triangles = triangles[..meshlet.triangle_count as usize].iter();
        found.extend(triangles.map(|corners| (corners.map(|corner| vertices[usize::from(corner)]), number)));
    }
    let mut given: Vec<_> = piece.corners.iter().copied().zip(0..).collect();
    found.sort_unstable();
    given.sort_unstable();
    let mut meshlets = vec![Vec::new(); built.meshlets.len()];
    found.iter().zip(given).for_each(|(&(_, meshlet), (_, member))| meshlets[meshlet].push(member));

    // It also fills meshlets up with loose parts, whose common box on the screen would be mostly empty.
    let islands = meshlets.iter().flat_map(|members| piece.islands(members.iter().copied()));
    let unplaced = |member| (member, [Vec2::ZERO; 3]);
    Ok(islands
        .map(|members| Chart { members: members.into_iter().map(unplaced).collect(), ..Chart::default() })
        .collect())
}
