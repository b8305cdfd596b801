//! Ray casts and closest-point queries on the CPU, from which the defaults learn what a camera sees. They meet the
//! scene as its first animation starts, so that the defaults hold still while it plays.

use std::cell::Cell;

use glam::{Affine3A, Vec3};

use super::box_tree::{BoxTree, Search};
use super::{Alpha, Bounds, Material, Pose, Primitive, Scene};

/// In a larger scene, each item of a tree stands for several consecutive triangles.
const MOST_ITEMS: usize = 500_000;
/// Real scenes take a tenth of these steps. A pile of overlapping triangles would take one for each.
const MOST_STEPS: u32 = 2048;

/// A two-level hierarchy: one tree over the primitives of all instances, and one over each primitive's triangles.
#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Raycaster {
    top: BoxTree,
    /// Each is an instance and one of its mesh's primitives.
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    parts: Vec<[u32; 2]>,
    /// By mesh and primitive.
    shapes: Vec<Vec<Shape>>,
    triangles_per_item: usize,
}

#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
struct Shape {
    tree: BoxTree,
    /// For a primitive that deforms: where its vertices are, from `first_vertex` on.
    #[cfg_attr(target_arch = "wasm32", serde(with = "super::web::packing::plain"))]
    deformed: Vec<Vec3>,
    first_vertex: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    /// In lengths of the ray's direction.
    pub distance: f32,
    /// It points to the triangle's front, and is as long as the triangle's area.
    pub area_normal: Vec3,
    pub material: usize,
}

/// A primitive of an instance.
struct Part<'a> {
    shape: &'a Shape,
    primitive: &'a Primitive,
    transform: &'a Affine3A,
}

impl Shape {
    fn new(scene: &Scene, pose: &Pose, primitive: &Primitive, triangles_per_item: usize) -> Self {
        let mut shape = Self::default();
        if let Some(deformation) = scene.deformation_of(primitive) {
            shape.first_vertex = deformation.first_vertex;
            shape.deformed =
                (0..deformation.vertices).map(|number| scene.deformed(pose, deformation, number)).collect();
        }
        let triangles = |item: u32| shape.triangles(scene, primitive, item, triangles_per_item);
        let items = 0..(primitive.indices.len() / 3).div_ceil(triangles_per_item) as u32;
        let centers =
            items.filter_map(|item| triangles(item).next().map(|[a, b, c]| (item, (a + b + c) / 3.0)));
        let bounds_of = |item| Bounds::around(triangles(item).flatten()).unwrap_or_default();
        Self { tree: BoxTree::new(centers.collect(), &bounds_of), ..shape }
    }

    fn triangles<'a>(
        &'a self,
        scene: &'a Scene,
        primitive: &Primitive,
        item: u32,
        triangles_per_item: usize,
    ) -> impl Iterator<Item = [Vec3; 3]> + use<'a> {
        let first = primitive.indices.start as usize + 3 * triangles_per_item * item as usize;
        let indices =
            &scene.indices[first..(first + 3 * triangles_per_item).min(primitive.indices.end as usize)];
        let position = |vertex: u32| match self.deformed.get((vertex - self.first_vertex) as usize) {
            Some(deformed) => *deformed,
            None => scene.vertices[vertex as usize].position,
        };
        indices.as_chunks().0.iter().map(move |[a, b, c]| [position(*a), position(*b), position(*c)])
    }
}

impl Raycaster {
    /// `boxes` has one for each primitive of each instance, in this pose.
    pub fn new(scene: &Scene, pose: &Pose, boxes: &[Bounds]) -> Self {
        let triangles_per_item = (scene.indices.len() / 3).div_ceil(MOST_ITEMS).max(1);
        let shape = |primitive| Shape::new(scene, pose, primitive, triangles_per_item);
        let parts = (0..).zip(&scene.instances).flat_map(|(index, instance)| {
            (0..scene.meshes[instance.mesh].primitives.len() as u32).map(move |primitive| [index, primitive])
        });
        let centers = (0..).zip(boxes.iter().map(Bounds::center)).collect();
        Self {
            top: BoxTree::new(centers, &|part| boxes[part as usize]),
            parts: parts.collect(),
            shapes: scene.meshes.iter().map(|mesh| mesh.primitives.iter().map(shape).collect()).collect(),
            triangles_per_item,
        }
    }
}

impl Scene {
    /// What an eye sees along a ray: it looks through the backs of one-sided triangles, and through what is translucent
    /// unless nothing lies behind that.
    pub(crate) fn look(&self, origin: Vec3, direction: Vec3) -> Option<Hit> {
        let mut translucent: Option<Hit> = None;
        let opaque = self.cast(origin, direction, &mut |hit, material| {
            let is_seen = material.double_sided || hit.area_normal.dot(direction) < 0.0;
            let is_translucent = material.alpha == Alpha::Blend || material.is_glass();
            if is_seen && is_translucent && translucent.is_none_or(|nearest| hit.distance < nearest.distance)
            {
                translucent = Some(*hit);
            }
            is_seen && !is_translucent
        });
        opaque.or(translucent)
    }

    /// The first triangle in a ray's way, whichever side it shows.
    pub(crate) fn obstacle(&self, origin: Vec3, direction: Vec3) -> Option<Hit> {
        self.cast(origin, direction, &mut |_, _| true)
    }

    /// The distance from a point to the nearest surface, or `limit` if that is less.
    pub(crate) fn clearance(&self, point: Vec3, limit: f32) -> f32 {
        let search = &Search { limit: Cell::new(limit), steps_left: Cell::new(MOST_STEPS) };
        let distance_to = |bounds: &Bounds| point.distance(point.max(bounds.min).min(bounds.max));
        self.search_parts(search, &distance_to, &mut |part| {
            let distance_to = |bounds: &Bounds| distance_to(&bounds.transformed(part.transform));
            self.search_triangles(&part, search, &distance_to, &mut |corners| {
                let corners = corners.map(|corner| part.transform.transform_point3(corner));
                search.limit.set(search.limit.get().min(distance_to_triangle(point, corners)));
            });
        });
        search.limit.get()
    }

    fn cast(
        &self,
        origin: Vec3,
        direction: Vec3,
        stops: &mut dyn FnMut(&Hit, &Material) -> bool,
    ) -> Option<Hit> {
        let search = &Search { limit: Cell::new(f32::MAX), steps_left: Cell::new(MOST_STEPS) };
        let mut nearest = None;
        self.search_parts(search, &slab_test(origin, direction), &mut |part| {
            let to_mesh = part.transform.inverse();
            let (origin, direction) =
                (to_mesh.transform_point3(origin), to_mesh.transform_vector3(direction));
            // A transform that flattens its mesh has no inverse.
            if !(origin + direction).is_finite() {
                return;
            }
            self.search_triangles(&part, search, &slab_test(origin, direction), &mut |[a, b, c]| {
                let distance = intersect_triangle(origin, direction, [a, b, c]);
                let Some(distance) = distance.filter(|distance| *distance < search.limit.get()) else {
                    return;
                };
                let [ab, ac] = [b - a, c - a].map(|edge| part.transform.transform_vector3(edge));
                let area_normal = ab.cross(ac) * 0.5_f32.copysign(part.transform.matrix3.determinant());
                let hit = Hit { distance, area_normal, material: part.primitive.material };
                if stops(&hit, &self.materials[hit.material]) {
                    nearest = Some(hit);
                    search.limit.set(distance);
                }
            });
        });
        nearest
    }

    fn search_parts(
        &self,
        search: &Search,
        distance_to: &dyn Fn(&Bounds) -> f32,
        visit: &mut dyn FnMut(Part),
    ) {
        let Raycaster { top, parts, shapes, .. } = &self.raycaster;
        top.search(search, distance_to, &mut |part| {
            let [instance, index] = parts[part as usize].map(|index| index as usize);
            let instance = &self.instances[instance];
            let primitive = &self.meshes[instance.mesh].primitives[index];
            if !self.materials[primitive.material].is_invisible() {
                visit(Part {
                    shape: &shapes[instance.mesh][index],
                    primitive,
                    transform: &instance.transform,
                });
            }
        });
    }

    /// The boxes and the corners are in the mesh's space.
    fn search_triangles(
        &self,
        part: &Part,
        search: &Search,
        distance_to: &dyn Fn(&Bounds) -> f32,
        visit: &mut dyn FnMut([Vec3; 3]),
    ) {
        part.shape.tree.search(search, distance_to, &mut |item| {
            part.shape
                .triangles(self, part.primitive, item, self.raycaster.triangles_per_item)
                .for_each(&mut *visit);
        });
    }
}

/// Returns how far along the ray a box starts, which is infinite for one that it misses.
fn slab_test(origin: Vec3, direction: Vec3) -> impl Fn(&Bounds) -> f32 {
    // A ray that runs along a box's face would otherwise multiply 0 by infinity.
    let inverse = direction.recip().clamp(Vec3::splat(-1e18), Vec3::splat(1e18));
    move |bounds| {
        let (low, high) = ((bounds.min - origin) * inverse, (bounds.max - origin) * inverse);
        let (entry, exit) = (low.min(high).max_element().max(0.0), low.max(high).min_element());
        if entry <= exit * (1.0 + 4.0 * f32::EPSILON) { entry } else { f32::INFINITY }
    }
}

/// The test of Möller and Trumbore (1997), for both sides.
fn intersect_triangle(origin: Vec3, direction: Vec3, [a, b, c]: [Vec3; 3]) -> Option<f32> {
    let (offset, across) = (origin - a, direction.cross(c - a));
    let along = offset.cross(b - a);
    let found = Vec3::new(offset.dot(across), direction.dot(along), (c - a).dot(along)) / (b - a).dot(across);
    (found.x >= 0.0 && found.y >= 0.0 && found.x + found.y <= 1.0 && found.z > 0.0).then_some(found.z)
}

fn distance_to_triangle(point: Vec3, [a, b, c]: [Vec3; 3]) -> f32 {
    let (edges, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(c - a).normalize_or_zero());
    if edges.iter().all(|(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_edge = |(from, to): (Vec3, Vec3)| {
        let share = (point - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
        point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
    };
    edges.map(to_edge).into_iter().fold(f32::MAX, f32::min)
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::testing::clutter;

    #[test]
    fn the_trees_find_what_testing_every_triangle_finds() {
        let mut random = fastrand::Rng::with_seed(34);
        let mut point = || Vec3::new(random.f32(), random.f32(), random.f32()) * 4.0 - 2.0;
        for seed in 0..3 {
            let (scene, _) = clutter(seed);
            let mut triangles = Vec::new();
            for instance in &scene.instances {
                let range = &scene.meshes[instance.mesh].primitives[0].indices;
                let place =
                    |index: u32| instance.transform.transform_point3(scene.vertices[index as usize].position);
                let corners = scene.indices[range.start as usize..range.end as usize].as_chunks::<3>().0;
                triangles.extend(corners.iter().map(|corners| corners.map(place)));
            }
            for _ in 0..100 {
                let (origin, direction) = (point(), point());
                let hits =
                    triangles.iter().filter_map(|corners| intersect_triangle(origin, direction, *corners));
                let expected = hits.fold(99.0, f32::min);
                let found = scene.obstacle(origin, direction).map_or(99.0, |hit| hit.distance);
                assert!(
                    (found - expected).abs() < 1e-3,
                    "{origin} toward {direction}: {found}, not {expected}"
                );
                let expected = triangles
                    .iter()
                    .map(|corners| distance_to_triangle(origin, *corners))
                    .fold(9.0, f32::min);
                assert_eq!(scene.clearance(origin, 9.0), expected, "{origin}");
            }
        }
    }

    #[test]
    fn a_point_is_nearest_to_a_face_an_edge_or_a_corner() {
        let corners = [Vec3::ZERO, 4.0 * Vec3::X, 4.0 * Vec3::Y];
        let points = [[1.0, 1.0, -2.0], [2.0, -3.0, 4.0], [7.0, -4.0, 0.0]];
        assert_eq!(points.map(|point| distance_to_triangle(point.into(), corners)), [2.0, 5.0, 5.0]);
    }
}
