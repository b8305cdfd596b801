//! Collapses the edges that are finer than the texture can show, with meshoptimizer's quadric simplifier.
//!
//! A texel grows with its distance from the box, and the simplifier takes one tolerance. So triangles are simplified
//! in shells of distance. A vertex that two shells or two parts share is locked, so that no crack opens between them.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use meshoptimizer_rs::{
    Attributes, Positions, SimplifyOptions, SimplifySettings, VertexFlags, Workspace, simplify_scale,
    simplify_with_attributes,
};
use rustc_hash::FxHashMap;

use super::super::baked::{Baked, Eyes};

/// In texels: how far a surface may move, and how far the texture may slide on it.
const TOLERANCE: f32 = 0.75;
const SLIDING: f32 = 0.4;

type Corner = (Vec3, Vec2);
/// For each position and side: the one group that has it, or `None` if several do.
type Owners = FxHashMap<([u32; 3], bool), Option<(usize, i32)>>;

pub(super) fn simplify(baked: &mut Baked) {
    let (eye, eyes, texel_angle) = (baked.eye, baked.eyes, baked.texel_angle);
    let distance = |position: Vec3| match eyes {
        Eyes::Box { side, .. } => position.distance(eye).max(side / 2.0),
        Eyes::Orbit { distance, .. } => distance,
    };
    let nearest =
        |triangle: &[Corner]| triangle.iter().map(|corner| distance(corner.0)).fold(f32::MAX, f32::min);
    // The farthest shell comes first, which keeps blended triangles in order.
    let shell_of = |triangle: &[Corner]| -(nearest(triangle).log2().floor() as i32);

    let mut parts = Vec::from_iter(baked.sheets.iter_mut().flat_map(|sheet| &mut sheet.parts));
    let (mut groups, mut owners) = (BTreeMap::<_, Vec<Corner>>::new(), Owners::default());
    for (index, part) in parts.iter_mut().enumerate() {
        for triangle in std::mem::take(&mut part.corners).chunks(3) {
            let group = (index, shell_of(triangle));
            groups.entry(group).or_default().extend(triangle);
            for (position, _) in triangle {
                let owner = owners.entry((bits(position), part.is_back)).or_insert(Some(group));
                *owner = owner.filter(|owner| *owner == group);
            }
        }
    }
    for ((index, _), corners) in groups {
        let part = &mut parts[index];
        let is_shared = |position: &Vec3| owners[&(bits(position), part.is_back)].is_none();
        // A group that the simplifier refuses stays as it is.
        let kept = simplified(&corners, is_shared, texel_angle * nearest(&corners)).unwrap_or(corners);
        part.corners.extend(kept);
    }
}

fn simplified(corners: &[Corner], is_shared: impl Fn(&Vec3) -> bool, texel_size: f32) -> Option<Vec<Corner>> {
    let (mut numbers, mut vertices) = (FxHashMap::default(), Vec::<Corner>::new());
    let indices = Vec::from_iter(corners.iter().map(|corner @ (position, texel)| {
        *numbers.entry((bits(position), texel.to_array().map(f32::to_bits))).or_insert_with(|| {
            vertices.push(*corner);
            vertices.len() as u32 - 1
        })
    }));
    let positions = Vec::from_iter(vertices.iter().map(|(position, _)| position.to_array()));
    let texels = Vec::from_iter(vertices.iter().flat_map(|(_, texel)| texel.to_array()));
    let lock =
        |(position, _): &Corner| if is_shared(position) { VertexFlags::LOCK } else { VertexFlags::EMPTY };

    let positions = Positions::from_packed(&positions);
    // The simplifier weighs attributes against positions that it has scaled to a unit cube.
    let weights = [texel_size * (TOLERANCE / SLIDING) / simplify_scale(positions).ok()?; 2];
    let settings = SimplifySettings {
        target_index_count: 0,
        target_error: TOLERANCE * texel_size,
        options: SimplifyOptions::ERROR_ABSOLUTE,
    };
    let texels = Attributes::from_interleaved(&texels, vertices.len(), 2, 2, 0).ok()?;
    let locks = Vec::from_iter(vertices.iter().map(lock));
    let kept = simplify_with_attributes(
        &indices,
        positions,
        texels,
        &weights,
        Some(&locks),
        settings,
        &mut Workspace::default(),
    );
    // A mesh needs a triangle.
    let kept = Some(kept.ok()?.indices).filter(|indices| !indices.is_empty())?;
    Some(kept.into_iter().map(|index| vertices[index as usize]).collect())
}

fn bits(position: &Vec3) -> [u32; 3] {
    position.to_array().map(f32::to_bits)
}
