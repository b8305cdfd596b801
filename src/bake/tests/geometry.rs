//! Splitting and simplifying must open no cracks.

use glam::{Affine3A, Mat4, UVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::super::baked::AlphaMode;
use super::super::file;
use super::super::pieces::{Piece, Splitter};
use super::{baked, cube};
use crate::Scene;
use crate::testing::{gpu, grid, matte, renderer};

#[test]
fn split_triangles_meet_without_cracks() {
    let mut random = fastrand::Rng::with_seed(28);
    for _ in 0..20 {
        // A square floor, which passes close below the eye and reaches behind it.
        let (size, height) = (1.0 + 20.0 * random.f32(), 0.2 + random.f32());
        let eye = Vec3::new(random.f32() - 0.5, height, random.f32() - 0.5);
        let splitter =
            Splitter { eyes: &[eye], frusta: &[Mat4::ZERO], extent: 0.3, object: None, longest_edge: 0.3 };
        let mut pieces = Vec::new();
        for [a, b, c] in grid(1, |at| Vec3::new(2.0 * at.y - 1.0, 0.0, 2.0 * at.x - 1.0) * size) {
            let whole = Piece {
                positions: [a, b, c],
                weights: [Vec2::ZERO, Vec2::X, Vec2::Y],
                corners: UVec3::ZERO,
                draw: 0,
                alpha_mode: AlphaMode::Opaque,
                is_back: false,
                flat_area: 0.0,
                eye: 0,
            };
            let first = pieces.len();
            splitter.split(whole, &mut pieces);
            for (position, weights) in
                pieces[first..].iter().flat_map(|piece| piece.positions.into_iter().zip(piece.weights))
            {
                assert!(position.abs_diff_eq(a + (b - a) * weights.x + (c - a) * weights.y, 1e-4));
            }
        }
        let mut edges = FxHashMap::default();
        for (piece, corner) in pieces.iter().flat_map(|piece| [0, 1, 2].map(|corner| (piece, corner))) {
            let ends = [corner, (corner + 1) % 3].map(|own| piece.positions[own]);
            edges.insert(ends.map(|end| end.to_array().map(f32::to_bits)), ends[0].midpoint(ends[1]));
        }
        let is_closed = |([start, end], middle): (&[[u32; 3]; 2], &Vec3)| {
            edges.contains_key(&[*end, *start]) || middle.with_y(0.0).abs().max_element() == size
        };
        assert!(pieces.len() > 50 && edges.iter().all(is_closed), "{} pieces", pieces.len());
    }
}

#[test]
fn a_closed_surface_stays_closed_as_it_is_simplified() {
    // An egg around the eye, which spans several shells of distance.
    let egg = cube(1.0, 40).into_iter().map(|own| own.map(|at| at.normalize() * Vec3::new(1.0, 1.0, 5.0)));
    let mut scene = Scene::default();
    scene.add(&Vec::from_iter(egg), matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    let source = renderer(&gpu(), scene);
    let (mut bake, _) = baked(&source, "eye=0,0,3 target=0,0,0 bake_for=room headbox=0.1").unwrap();
    let before = bake.sheets[0].parts[0].corners.len();
    file::write(&mut bake).unwrap();
    let corners = &bake.sheets[0].parts[0].corners;
    assert!(3 * corners.len() < before, "{} of {before}", corners.len());

    let mut unmatched = FxHashMap::<_, i32>::default();
    for (triangle, corner) in
        corners.chunks(3).flat_map(|triangle| [0, 1, 2].map(|corner| (triangle, corner)))
    {
        let [start, end] =
            [corner, (corner + 1) % 3].map(|own| (triangle[own].0 + 0.0).to_array().map(f32::to_bits));
        *unmatched.entry((start.min(end), start.max(end))).or_default() += start.cmp(&end) as i32;
    }
    assert_eq!(unmatched.values().filter(|count| **count != 0).count(), 0);
}
