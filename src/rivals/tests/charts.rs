//! Cutting a scene into charts, on the CPU.

use std::collections::BTreeMap;
use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Vec2, Vec3, vec2};

use crate::rivals::Cut;
use crate::rivals::cutting::Cutting;
use crate::scene::Scene;
use crate::testing::{Triangle, grid, matte, wall};
use crate::twins;

const CUTS: [Cut; 4] = [Cut::Meshlets, Cut::FlatMeshlets, Cut::Patches, Cut::Unwrapped];

/// A triangle's corners in the mesh, and in its chart's unit square.
type Member = (Triangle, [Vec2; 3]);

/// Each chart's triangles, and its sides.
fn cut(triangles: &[Triangle], kind: Cut) -> Vec<(Vec<Member>, [Vec3; 2])> {
    let mut scene = Scene::default();
    scene.add(triangles, matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    let mut cutting = Cutting::new(&scene, kind);
    while !cutting.is_done() {
        cutting.step(&scene).unwrap();
    }
    assert_eq!(cutting.progress(), 1.0);
    let mut charts: Vec<_> = cutting.sides[&0].iter().map(|&sides| (Vec::new(), sides)).collect();
    for (index, &triangle) in triangles.iter().enumerate() {
        let points = cutting.points.get(index).copied().unwrap_or_default();
        charts[cutting.charts[index] as usize].0.push((triangle, points));
    }
    charts
}

/// A bumpy ball with too many triangles for one piece, and loose triangles beside it.
fn ball_and_crumbs() -> Vec<Triangle> {
    let mut triangles = grid(47, |at| {
        let (around, down) = (at.x * TAU, (0.05 + 0.9 * at.y) * PI);
        Vec3::new(around.cos() * down.sin(), down.cos(), around.sin() * down.sin())
            * (1.0 + 0.1 * (9.0 * down).sin())
    });
    let crumb = |index| wall(0.1, 2.0 + index as f32 * 0.01, 1)[0];
    triangles.extend((0..50).map(crumb));
    triangles
}

fn area([a, b, c]: [Vec2; 3]) -> f32 {
    (b - a).perp_dot(c - a) / 2.0
}

fn assert_flat(members: &[Member]) {
    for (corners, points) in members {
        assert!(
            area(*points).abs() > 0.0 && points.iter().all(|point| point.saturate() == *point),
            "{corners:?}"
        );
    }
    // Off any regular edge, so that a sample is in one triangle or none.
    for sample in (0..144).map(|index| vec2((index % 12) as f32 + 0.371, (index / 12) as f32 + 0.613) / 12.0)
    {
        let holds = |&&(_, [a, b, c]): &&Member| {
            [[a, b], [b, c], [c, a]]
                .iter()
                .all(|&[from, to]| area([from, to, sample]) * area([a, b, c]) > 0.0)
        };
        assert!(members.iter().filter(holds).count() <= 1, "a chart overlaps itself at {sample}");
    }
}

fn bits(position: Vec3) -> [u32; 3] {
    position.to_array().map(f32::to_bits)
}

#[test]
fn meshlets_are_connected_and_nearly_full() {
    let meshlets = cut(&ball_and_crumbs(), Cut::Meshlets);
    for (members, _) in &meshlets {
        assert!((1..=84).contains(&members.len()));
        let corners: Vec<_> = members.iter().map(|(corners, _)| corners.map(bits)).collect();
        assert!(twins::charts::charts(&corners).iter().all(|&chart| chart == 0));
    }
    assert!(meshlets.len() - 50 < 2 * 47 * 47 / 60, "{} meshlets", meshlets.len());
}

#[test]
fn a_meshlet_that_can_be_unrolled_keeps_its_areas_and_a_closed_one_folds() {
    let bent = grid(6, |at| Vec2::from_angle(3.0 * at.x).extend(2.0 * at.y));
    let unrolled = cut(&bent, Cut::FlatMeshlets);
    let areas: Vec<_> = unrolled[0].0.iter().map(|(_, points)| area(*points)).collect();
    assert!(
        unrolled.len() == 1 && areas.iter().all(|own| (own / areas[0] - 1.0).abs() < 1e-3 && *own > 0.0),
        "{areas:?}"
    );
    assert_flat(&unrolled[0].0);

    let [o, x, y, z] = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
    let mut scene = Scene::default();
    scene.add(&[[o, y, x], [o, x, z], [o, z, y], [x, y, z]], matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    scene.add(&wall(1.0, 0.0, 2), matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    let figures = crate::testing::renderer(&crate::testing::gpu(), scene).draw("method=meshlet_uv");
    assert!(figures.folded_charts == Some(0.5) && (0.08..=0.25).contains(&figures.folded_triangles.unwrap()));
}

#[test]
fn patches_tile_their_squares() {
    // A strip of three triangles leaves one over.
    let strip = wall(1.0, 5.0, 2)[..2].iter().chain(&wall(1.0, 5.0, 2)[3..4]).copied().collect();
    let patches = cut(&[ball_and_crumbs(), strip].concat(), Cut::Patches);
    let mut sizes = [0; 4];
    for (members, _) in &patches {
        sizes[members.len()] += 1;
        assert_flat(members);
        let covered: f32 = members.iter().map(|(_, points)| area(*points).abs()).sum();
        assert!((covered - if members.len() == 1 { 0.5 } else { 1.0 }).abs() < 1e-5);
        let mut places = BTreeMap::new();
        for (corner, point) in members.iter().flat_map(|(corners, points)| corners.iter().zip(points)) {
            assert_eq!(*places.entry(bits(*corner)).or_insert(point), point, "a patch is torn");
        }
    }
    assert!(sizes[0] == 0 && (50..60).contains(&sizes[1]) && sizes[2] > 2000 && sizes[3] > 0, "{sizes:?}");
}

#[test]
fn unwrapping_keeps_areas_and_overlaps_nothing() {
    let charts = cut(&ball_and_crumbs(), Cut::Unwrapped);
    assert!(charts.len() - 50 < 100, "{} charts", charts.len());
    for (members, sides) in &charts {
        assert_flat(members);
        for ([a, b, c], points) in members {
            let flat = area(*points).abs() * sides[0].length() * sides[1].length();
            let ratio = flat / ((b - a).cross(c - a).length() / 2.0);
            assert!((0.5..2.0).contains(&ratio), "{ratio}");
        }
    }
}

#[test]
fn messy_meshes_of_any_size_are_cut() {
    for (seed, unit) in [(0, 1.0), (1, 1e-12), (2, 1e12)] {
        // So few positions make degenerate, repeated and non-manifold triangles.
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut corner = || Vec3::from([0; 3].map(|_| f32::from(random.u8(..3)))) * unit;
        let soup: Vec<Triangle> = (0..700).map(|_| [0; 3].map(|_| corner())).collect();
        for triangles in [soup, vec![[Vec3::splat(unit); 3]; 600]] {
            for kind in CUTS {
                for (members, sides) in cut(&triangles, kind) {
                    assert!(!members.is_empty() && sides.iter().all(|side| side.is_finite()), "{kind:?}");
                    assert!(
                        members.iter().flat_map(|(_, points)| points).all(|point| point.saturate() == *point)
                    );
                    if kind.is_flat() && kind != Cut::FlatMeshlets {
                        assert_flat(&members);
                    }
                }
            }
        }
    }
}
