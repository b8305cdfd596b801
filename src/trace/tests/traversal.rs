//! The BVH against its twin, which tries every triangle.

use glam::{DVec3, Vec2, Vec4};

use super::*;
use crate::gpu::Work;
use crate::scene::rig::{Attachment, Joint};
use crate::scene::{Alpha, Deformation, Influence};
use crate::shaders::trace::probe;
use crate::trace::{Bvh, builder};

const REACH: f32 = 4.0;

fn world_triangles(scene: &Scene, time: f32) -> Vec<[DVec3; 3]> {
    let pose = scene.pose(crate::settings::Clip::FIRST, time);
    let position = |index: u32| {
        let holds = |own: &&Deformation| (own.first_vertex..own.first_vertex + own.vertices).contains(&index);
        let deformed = |own: &Deformation| scene.deformed(&pose, own, index - own.first_vertex);
        scene.rig.deformations.iter().find(holds).map_or(scene.vertices[index as usize].position, deformed)
    };
    let mut triangles = Vec::new();
    for (instance, transform) in scene.instances.iter().zip(&pose.transforms) {
        let range = scene.meshes[instance.mesh].primitives[0].indices.clone();
        let corners = scene.indices[range.start as usize..range.end as usize].chunks(3);
        triangles.extend(
            corners.map(|own| [0, 1, 2].map(|at| transform.transform_point3(position(own[at])).as_dvec3())),
        );
    }
    triangles
}

/// By each triangle's plane, which is not how the shader does it.
fn nearest_by_brute_force(triangles: &[[DVec3; 3]], origin: DVec3, direction: DVec3) -> f64 {
    let distance = |&[a, b, c]: &[DVec3; 3]| {
        let normal = (b - a).cross(c - a);
        let distance = normal.dot(a - origin) / normal.dot(direction);
        let point = origin + direction * distance;
        let inside = [(a, b), (b, c), (c, a)]
            .iter()
            .all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0);
        (inside && distance > 0.0).then_some(distance)
    };
    triangles.iter().filter_map(distance).fold(REACH.into(), f64::min)
}

/// One instance slides away, and one mesh is carried off by a joint.
fn moving_clutter(seed: u64) -> Scene {
    let mut scene = clutter(seed).0;
    scene.materials.iter_mut().for_each(|material| material.alpha = Alpha::Opaque);
    scene.slide(0, Vec3::new(1.0, 0.5, 0.0));
    let first_vertex = scene.vertices.len() as u32;
    scene.add(&wall(1.0, 0.0, 4), matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    let (vertices, node) = (scene.vertices.len() as u32 - first_vertex, scene.rig.nodes.len() - 1);
    scene.meshes.last_mut().unwrap().primitives[0].bounds = None;
    *scene.rig.attachments.last_mut().unwrap() = Attachment::Skinned { mirrored: false };
    scene.rig.joints.push(Joint { node, inverse_bind: Affine3A::IDENTITY, mirrored: false });
    scene.rig.influences = vec![Influence { joint: 0, weight: 1.0 }; vertices as usize];
    scene.rig.deformations.push(Deformation {
        first_vertex,
        vertices,
        influences: 1,
        ..Deformation::default()
    });
    scene.slide(node, Vec3::new(0.0, -0.5, 1.5));
    scene
}

#[test]
fn rays_hit_what_brute_force_finds_in_every_pose() {
    let gpu = gpu();
    for seed in 0..2 {
        let renderer = renderer(&gpu, moving_clutter(seed));
        let (scene, random) = (&renderer.scene, &mut fastrand::Rng::with_seed(seed));
        let bvh = Bvh::build(scene);
        for time in [0.0, 0.9] {
            bvh.refit(scene, &scene.pose(&settings(&format!("time={time}"))).unwrap());
            let mut point = || Vec3::new(random.f32(), random.f32(), random.f32()) * 2.0 - 1.0;
            let ray = |index: usize| {
                let direction =
                    if index < 60 { Vec3::AXES[index % 3] * point().x.signum() } else { point().normalize() };
                [(point() * 3.0).extend(REACH), direction.extend(0.0)]
            };
            let rays: Vec<[Vec4; 2]> = (0..1500).map(ray).collect();
            let pool = &mut Default::default();
            let hits = gpu.submit(pool, |recorder| {
                let (probe_rays, probe_hits) =
                    (&recorder.upload("rays", &rays), recorder.buffer::<Vec2>("hits", 1500));
                let inputs = probe::Inputs {
                    bvh: &bvh.nodes,
                    triangle: &bvh.triangles,
                    opacity: &bvh.opacity,
                    probe_rays,
                    probe_hits: &probe_hits,
                };
                recorder.compute(inputs.cast_probes(), Work::List(1500));
                probe_hits
            });
            let (triangles, hits) = (world_triangles(&scene.model, time), renderer.read::<Vec2>(&hits));
            for ([origin, direction], hit) in rays.iter().zip(&hits) {
                let expected = nearest_by_brute_force(
                    &triangles,
                    origin.truncate().as_dvec3(),
                    direction.truncate().as_dvec3(),
                ) as f32;
                assert!(
                    (hit.x - expected).abs() < 1e-3 && (hit.y == 1.0) == (expected < REACH),
                    "{hit} against {expected}"
                );
            }
            assert!((300..1400).contains(&hits.iter().filter(|hit| hit.y == 1.0).count()));
        }
    }
}

#[test]
fn the_builder_takes_no_triangles_equal_ones_and_broken_ones() {
    let one = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    for (corners, count, leaves) in
        [(one, 0, 0), (one, 1, 1), (one, 20_000, 20_000), ([0.0; 9], 20_000, 20_000), ([f32::NAN; 9], 5, 0)]
    {
        let shape = builder::build(&corners.repeat(count), &vec![0; count], &|_| ());
        assert_eq!(
            shape.children.iter().filter(|child| (1 << 31..u32::MAX).contains(*child)).count(),
            leaves
        );
        assert_eq!(4 * *shape.level_ends.last().unwrap() as usize, shape.children.len());
    }
}

#[test]
fn a_scene_or_a_frame_past_the_limits_keeps_direct_light_and_says_so() {
    let mut scene = Scene::default();
    // Behind the camera, so that the frame is quick.
    scene.add(&wall(1.0, 9.0, 100), matte(Vec3::ONE), &[Affine3A::IDENTITY; 138]);
    let figures = renderer(&gpu(), scene).draw(&format!("{FRONT_VIEW} method=forward lighting=traced"));
    assert!(
        figures.rays.is_none() && figures.warnings.concat().contains("at most 2,750,000"),
        "{:?}",
        figures.warnings
    );

    let mut renderer = renderer(&gpu(), with_floor());
    let figures = renderer.draw("eye=0,1,0 target=0,9,1 method=forward lighting=traced size=2100x2000");
    assert!(
        figures.rays.is_none() && figures.warnings.concat().contains("smaller size"),
        "{:?}",
        figures.warnings
    );
    assert!(renderer.prepared.borrow().bvh.is_none());
}
