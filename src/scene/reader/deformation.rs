//! Reads the skin weights and morph targets of a primitive.

use std::ops::Range;

use glam::Vec3;
use serde_json::Value;

use super::accessor::Accessor;
use super::damaged;
use super::document::as_index;
use super::primitive::Geometry;
use super::source::Source;
use crate::error::Result;
use crate::scene::limits;
use crate::scene::rig::{Displacement, Rig};
use crate::scene::{Deformation, Influence};

/// The scene's vertices for a primitive, with the rig's node and skin that move them.
pub(super) struct Target {
    pub node: usize,
    pub skin: Option<usize>,
    pub vertices: Range<usize>,
}

/// Returns whether the primitive deforms. `used` holds its vertex number for each of the target's vertices.
pub(super) fn add(
    source: &Source,
    rig: &mut Rig,
    target: Target,
    primitive: &Value,
    geometry: &Geometry,
    used: &[u32],
) -> Result<bool> {
    let weights = rig.nodes[target.node].weights.clone();
    let (first_influence, first_displacement) = (rig.influences.len(), rig.displacements.len());
    if let Some(skin) = target.skin {
        add_influences(source, rig, skin, geometry, used)?;
    }
    for morph in primitive["targets"].as_array().into_iter().flatten().take(weights.len()) {
        source.budget.spend(used.len(), size_of::<Displacement>())?;
        let read = |name: &str| match as_index(&morph[name])
            .map(|index| Accessor::new(source, index))
            .transpose()?
        {
            Some(accessor) if accessor.count < geometry.vertices => {
                Err(damaged("a morph target has fewer values than its mesh has vertices"))
            }
            accessor => Ok(accessor),
        };
        let (parts, colors) = ([read("POSITION")?, read("NORMAL")?, read("TANGENT")?], read("COLOR_0")?);
        if morph.as_object().is_some_and(|morph| morph.keys().any(|name| name.starts_with("TEXCOORD"))) {
            source.warn("A morph target's texture coordinates are ignored.");
        }
        rig.displacements.extend(used.iter().map(|&number| {
            let [position, normal, tangent] = parts.each_ref().map(|part| {
                part.as_ref().map_or(Vec3::ZERO, |part| part.finite(number as usize, [0.0; 3]).into())
            });
            let color = colors.as_ref().map_or([0.0; 4], |colors| colors.finite(number as usize, [0.0; 4]));
            Displacement { position, normal, tangent, color }
        }));
    }
    let deformation = Deformation {
        first_vertex: target.vertices.start as u32,
        vertices: used.len() as u32,
        first_rest: rig.deformations.last().map_or(0, |last| last.first_rest + last.vertices),
        first_influence: first_influence as u32,
        influences: ((rig.influences.len() - first_influence) / used.len()) as u32,
        first_displacement: first_displacement as u32,
        targets: ((rig.displacements.len() - first_displacement) / used.len()) as u32,
        first_weight: weights.start as u32,
    };
    let deforms = deformation.influences + deformation.targets > 0;
    rig.deformations.extend(deforms.then_some(deformation));
    Ok(deforms)
}

fn add_influences(
    source: &Source,
    rig: &mut Rig,
    skin: usize,
    geometry: &Geometry,
    used: &[u32],
) -> Result<()> {
    let joints = rig.skins[skin].clone();
    let sets: Vec<_> = (0..limits::JOINT_SETS)
        .map_while(|set| {
            geometry.attribute(&format!("JOINTS_{set}")).zip(geometry.attribute(&format!("WEIGHTS_{set}")))
        })
        .collect();
    source.budget.spend(used.len(), (4 * sets.len()).max(1) * size_of::<Influence>())?;
    // A skin's last joint is the mesh's own node, which carries the vertices that nothing else does.
    let own_node = Influence { joint: joints.end as u32 - 1, weight: 1.0 };
    for &number in used {
        let first = rig.influences.len();
        for (indices, weights) in &sets {
            let pairs = indices
                .finite(number as usize, [0.0; 4])
                .into_iter()
                .zip(weights.finite(number as usize, [0.0; 4]));
            for (index, weight) in pairs {
                let (index, weight) = if weight > 0.0 { (index as usize, weight.min(1e6)) } else { (0, 0.0) };
                if weight > 0.0 && index >= joints.len() - 1 {
                    return Err(damaged(format!("joint {index} is out of range for its skin")));
                }
                rig.influences.push(Influence { joint: (joints.start + index) as u32, weight });
            }
        }
        let total: f32 = rig.influences[first..].iter().map(|influence| influence.weight).sum();
        match &mut rig.influences[first..] {
            [] => rig.influences.push(own_node),
            [only, ..] if total == 0.0 => *only = own_node,
            influences => influences.iter_mut().for_each(|influence| influence.weight /= total),
        }
    }
    Ok(())
}
