//! Turns glTF meshes into welded GPU vertices.

use std::ops::Range;

use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::deformation;
use super::document::{as_index, item, optional};
use super::framing::is_far_off;
use super::materials::{Binding, Materials};
use super::primitive::Geometry;
use super::source::Source;
use crate::error::Result;
use crate::scene::{Bounds, Mesh, Primitive, Scene, Vertex, pack_direction};

const UNUSED: u32 = u32::MAX;

/// A mesh as it was added to the scene.
#[derive(Clone, Copy)]
pub(super) struct Added {
    pub mesh: usize,
    /// What was subtracted from its positions.
    pub offset: Vec3,
}

#[derive(Default)]
pub(super) struct Meshes {
    pub materials: Materials,
    /// The meshes that do not deform, which nodes can share, by the file's index.
    rigid: FxHashMap<usize, Option<Added>>,
    /// From a primitive's vertex numbers to ours; all `UNUSED` between primitives.
    renumbered: Vec<u32>,
}

impl Meshes {
    /// Adds the file's mesh `index` as the rig's `node` shows it. `None` if it has no triangles.
    pub fn add(
        &mut self,
        source: &Source,
        scene: &mut Scene,
        index: usize,
        node: usize,
        skin: Option<usize>,
    ) -> Result<Option<Added>> {
        if let (Some(&added), None) = (self.rigid.get(&index), skin) {
            return Ok(added);
        }
        let json = item(&source.document.root.meshes, index, "mesh")?;
        let raw = &source.document.raw["meshes"][index]["primitives"];
        let first_vertex = scene.vertices.len();
        let mut primitives = Vec::new();
        source.budget.spend(json.primitives.len(), 1024)?;
        for (number, primitive) in json.primitives.iter().enumerate() {
            let Some(geometry) = Geometry::read(source, &raw[number], primitive.mode)? else { continue };
            let mut binding = self.materials.bind(source, optional(primitive.material), [None; 2])?;
            let variants = self.bind_variants(source, &raw[number], &mut binding)?;
            let (start, first_index) = (scene.vertices.len(), scene.indices.len() as u32);
            let used = self.add_indices(source, scene, &geometry)?;
            add_vertices(scene, &geometry, &used, binding);
            let vertices = start..scene.vertices.len();
            let target = deformation::Target { node, skin, vertices: vertices.clone() };
            let deforms = deformation::add(source, &mut scene.rig, target, &raw[number], &geometry, &used)?;
            primitives.push(Primitive {
                indices: first_index..scene.indices.len() as u32,
                material: binding.material,
                variants,
                bounds: if deforms { None } else { bounds(scene, vertices) },
            });
        }
        let rigid = primitives.iter().all(|primitive| primitive.bounds.is_some());
        let added = bounds(scene, first_vertex..scene.vertices.len()).map(|bounds| {
            let far = rigid && skin.is_none() && is_far_off(&bounds);
            let offset = if far { bounds.center() } else { Vec3::ZERO };
            let vertices = &mut scene.vertices[first_vertex..];
            let welded_vertices = weld(vertices);
            vertices.iter_mut().for_each(|vertex| vertex.position -= offset);
            for bounds in primitives.iter_mut().filter_map(|primitive| primitive.bounds.as_mut()) {
                *bounds = Bounds { min: bounds.min - offset, max: bounds.max - offset };
            }
            scene.meshes.push(Mesh { primitives, welded_vertices });
            Added { mesh: scene.meshes.len() - 1, offset }
        });
        if rigid && skin.is_none() {
            self.rigid.insert(index, added);
        }
        Ok(added)
    }

    /// Their materials may ask for a UV set that the default one does not, which is added to `binding`.
    fn bind_variants(
        &mut self,
        source: &Source,
        primitive: &Value,
        binding: &mut Binding,
    ) -> Result<Vec<(usize, usize)>> {
        let mut variants = Vec::new();
        for mapping in
            primitive["extensions"]["KHR_materials_variants"]["mappings"].as_array().into_iter().flatten()
        {
            let other = self.materials.bind(source, as_index(&mapping["material"]), binding.uv_sets)?;
            binding.uv_sets = other.uv_sets;
            let listed = mapping["variants"].as_array().into_iter().flatten().filter_map(as_index);
            variants.extend(listed.map(|variant| (variant, other.material)));
        }
        source.budget.spend(variants.len(), size_of::<(usize, usize)>())?;
        Ok(variants)
    }

    /// Returns the primitive's vertex number for each vertex that the new indices refer to.
    fn add_indices(&mut self, source: &Source, scene: &mut Scene, geometry: &Geometry) -> Result<Vec<u32>> {
        let first = scene.vertices.len() as u32;
        if let Some(growth) = geometry.vertices.checked_sub(self.renumbered.len()) {
            source.budget.spend(growth, size_of::<u32>())?;
            self.renumbered.resize(geometry.vertices, UNUSED);
        }
        let mut used = Vec::new();
        scene.indices.extend(geometry.corners.iter().map(|&corner| {
            let number = &mut self.renumbered[corner as usize];
            if *number == UNUSED {
                *number = first + used.len() as u32;
                used.push(corner);
            }
            *number
        }));
        used.iter().for_each(|&corner| self.renumbered[corner as usize] = UNUSED);
        source.budget.spend(used.len(), size_of::<Vertex>())?;
        Ok(used)
    }
}

fn add_vertices(scene: &mut Scene, geometry: &Geometry, used: &[u32], binding: Binding) {
    let [positions, normals, tangents, colors] =
        ["POSITION", "NORMAL", "TANGENT", "COLOR_0"].map(|name| geometry.attribute(name));
    let uv_sets = binding.uv_sets.map(|set| geometry.attribute(&format!("TEXCOORD_{}", set?)));
    scene.vertices.extend(used.iter().map(|&number| {
        let number = number as usize;
        let normal = normals.and_then(|normals| Vec3::from(normals.get(number, [0.0; 3])).try_normalize());
        let tangent = normals.and(tangents).and_then(|tangents| {
            let tangent = Vec4::from(tangents.get(number, [0.0, 0.0, 0.0, 1.0]));
            Some(pack_direction(tangent.truncate().try_normalize()?, if tangent.w < 0.0 { -1 } else { 1 }))
        });
        let color = colors.map_or([1.0; 4], |colors| colors.finite(number, [1.0; 4]));
        Vertex {
            position: positions.map_or(Vec3::ZERO, |positions| positions.get(number, [0.0; 3]).into()),
            weld: 0,
            uv: uv_sets.map(|set| set.map_or([0.0; 2], |set| set.finite(number, [0.0; 2])).into()),
            normal: normal.map_or(0, |normal| pack_direction(normal, 0)),
            tangent: tangent.unwrap_or(0),
            color: color.map(|channel| (channel * 65535.0 + 0.5) as u16),
        }
    }));
}

fn bounds(scene: &Scene, vertices: Range<usize>) -> Option<Bounds> {
    Bounds::around(scene.vertices[vertices].iter().map(|vertex| vertex.position))
}

/// Numbers the distinct positions, and returns how many there are.
fn weld(vertices: &mut [Vertex]) -> u32 {
    let mut numbers = FxHashMap::with_capacity_and_hasher(vertices.len(), Default::default());
    for vertex in vertices {
        // Adding zero turns -0 into 0.
        let key = (vertex.position + Vec3::ZERO).to_array().map(f32::to_bits);
        let next = numbers.len() as u32;
        vertex.weld = *numbers.entry(key).or_insert(next);
    }
    numbers.len() as u32
}
