//! Cuts a piece into charts and lays them flat with little distortion, for the static atlas.

use glam::{Mat2, Vec2, Vec3};
use uvunwrap::{Density, MeshInput, Options, Packing};

use super::piece::{Chart, Piece};

pub(super) fn cut(piece: &Piece) -> Result<Vec<Chart>, uvunwrap::Error> {
    let mesh = MeshInput::new(bytemuck::cast_slice(&piece.positions), piece.corners.as_flattened());
    // The library always packs. That layout is of no use, so it is kept as coarse and quick as can be.
    let density = Density::Fixed { texels_per_unit: 8.0, page_size: None };
    let options = Options { density, padding: 0, packing: Packing::Fast, ..Options::default() };
    let atlas = uvunwrap::generate(&[mesh], &options)?;

    let mut charts = vec![Vec::new(); atlas.chart_count as usize];
    let mut alone = Vec::new();
    let output = &atlas.meshes[0];
    for (member, corners) in output.indices.as_chunks::<3>().0.iter().enumerate() {
        let vertices = corners.map(|corner| output.vertices[corner as usize]);
        let points = vertices.map(|vertex| Vec2::from(vertex.uv));
        let has_area = vertices.iter().all(|vertex| vertex.chart == vertices[0].chart) && area(points) > 0.0;
        match vertices[0].chart.filter(|_| has_area) {
            Some(chart) => charts[chart as usize].push((member, points)),
            // A sliver can still cover a pixel, or open up when its mesh deforms.
            None => alone.push(piece.lone_chart(member)),
        }
    }
    Ok(charts.into_iter().filter_map(|members| fill_square(piece, members)).chain(alone).collect())
}

fn edges([a, b, c]: [Vec2; 3]) -> Mat2 {
    Mat2::from_cols(b - a, c - a)
}

fn area(points: [Vec2; 3]) -> f32 {
    edges(points).determinant().abs()
}

/// Stretches a chart over the unit square, and measures that square on the surface.
fn fill_square(piece: &Piece, mut members: Vec<(usize, [Vec2; 3])>) -> Option<Chart> {
    let points = || members.iter().flat_map(|(_, points)| *points);
    let (low, high) = (points().reduce(Vec2::min)?, points().reduce(Vec2::max)?);
    members
        .iter_mut()
        .flat_map(|(_, points)| points)
        .for_each(|point| *point = (*point - low) / (high - low));

    // Lengths are means over the chart. Directions only matter to instances that are scaled unevenly.
    let (mut lengths, mut directions, mut largest, mut total) = (Vec2::ZERO, [Vec3::ZERO; 2], 0.0, 0.0);
    for &(member, points) in members.iter().filter(|(_, points)| area(*points) > 1e-12) {
        let ([a, b, c], inverse) = (piece.triangle(member), edges(points).inverse());
        let sides = [inverse.x_axis, inverse.y_axis].map(|step| (b - a) * step.x + (c - a) * step.y);
        lengths += Vec2::from(sides.map(Vec3::length)) * area(points);
        total += area(points);
        if area(points) > largest {
            (largest, directions) = (area(points), sides.map(Vec3::normalize_or_zero));
        }
    }
    let sides = [0, 1].map(|axis| directions[axis] * lengths[axis] / f32::max(total, 1e-12));
    Some(Chart { members, sides, ..Chart::default() })
}
