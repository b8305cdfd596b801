//! Bakes, opened again as scenes.

use std::cell::Cell;

use glam::{Affine3A, Mat4, UVec3, Vec2, Vec3};
use pollster::block_on;
use rustc_hash::FxHashMap;

use super::baked::AlphaMode;
use super::pieces::{Piece, Splitter};
use super::{Baked, bake, glb};
use crate::check::gallery;
use crate::error::{Error, Result};
use crate::testing::{FRONT_VIEW, differences, gpu, grid, matte, renderer, settings, unlit, wall};
use crate::{Renderer, Scene};

fn baked(source: &Renderer, pairs: &str) -> Result<Baked> {
    Ok(block_on(bake(source.sibling(), &settings(pairs), &|_, _| Ok(())))?.0)
}

fn reopened(source: &Renderer, baked: &Baked) -> Renderer {
    renderer(&source.scene.gpu, Scene::from_bytes("baked.glb", glb::write(baked).unwrap()).unwrap())
}

#[test]
fn a_bake_shows_every_material_as_forward_rendering_does() {
    let mut source = renderer(&gpu(), gallery::scene());
    let tint = "shader=fn/**/shade(at:Point)->vec3f{return/**/at.light*vec3f(1.0,0.7,0.5);}";
    for lit in ["lights=3", &format!("lighting=traced paths=16 environment=none {tint}")] {
        let pairs = format!("{} exposure=-1 headbox=0.1 headbox_turn=0 {lit}", gallery::VIEW);
        let mut viewer = reopened(&source, &baked(&source, &pairs).unwrap());
        // Without settings of its own, the viewer takes the file's camera.
        viewer.draw("size=96x96 method=forward background=ff00ff");
        block_on(source.settle(&settings(&format!("{pairs} method=forward")))).unwrap();
        // Baked glass does not tint what lies behind it.
        assert_eq!(gallery::compare(&viewer.pixels(), &source.pixels(), 16.0), Ok(()), "{lit}");
    }
}

#[test]
fn a_chart_that_hides_part_of_itself_is_whole_from_the_side() {
    // One connected sheet, folded like a Z, whose colour tells where on it a point lies.
    let folded = grid(24, |at| {
        let turn = (3.0 * at.x).floor().min(2.0);
        let along = 3.0 * at.x - turn;
        let x = [-2.0 + 2.3 * along, 0.3 - 0.6 * along, -0.3 + 2.3 * along][turn as usize];
        Vec3::new(x, 4.0 * at.y - 2.0, [0.5, 0.5 - 1.5 * along, -1.0][turn as usize])
    });
    let mut scene = Scene::default();
    scene.add_painted(&folded, unlit(Vec3::ONE), &[Affine3A::IDENTITY], |at| {
        Vec3::new(0.5 + 0.5 * at.z, 0.5 + 0.2 * at.y, 0.5 + 0.2 * at.x)
    });
    let mut source = renderer(&gpu(), scene);
    let mut viewer =
        reopened(&source, &baked(&source, &format!("{FRONT_VIEW} headbox=2 headbox_turn=0")).unwrap());
    for eye in ["eye=0.95,0.3,3 target=0.95,0.3,0", "eye=-0.9,0,2.3 target=-0.9,0,0"] {
        source.draw(&format!("method=forward {eye}"));
        viewer.draw(&format!("method=forward {eye}"));
        let wrong = differences(&viewer.pixels(), &source.pixels())
            .into_iter()
            .filter(|difference| *difference > 24)
            .count();
        assert!(wrong < 20, "{eye}: {wrong} pixels");
    }
}

#[test]
fn a_bake_keeps_the_copyright_and_has_the_same_bytes_each_time() {
    let mut scene = Scene { copyright: Some("© \"Someone\"".into()), ..Scene::default() };
    scene.add(
        &wall(1.0, 0.0, 8),
        matte(Vec3::ONE),
        &[Affine3A::IDENTITY, Affine3A::from_translation(Vec3::splat(-0.7))],
    );
    let source = renderer(&gpu(), scene);
    for lighting in ["direct", "traced"] {
        let pairs = format!("{FRONT_VIEW} size=96x64 headbox=0.5 lighting={lighting} paths=4");
        let [first, second] = [(); 2].map(|()| baked(&source, &pairs).unwrap());
        assert!(glb::write(&first).unwrap() == glb::write(&second).unwrap(), "{lighting}");
        assert!(
            first
                .sheets
                .iter()
                .flat_map(|sheet| &sheet.parts)
                .all(|part| part.alpha_mode == AlphaMode::Opaque)
        );
        assert_eq!(reopened(&source, &first).scene.model.copyright, source.scene.model.copyright);
    }
}

#[test]
fn a_bake_that_cannot_be_made_names_the_cause_and_the_remedy() {
    let mut scene = Scene::default();
    // Specks that touch nothing, so that each is a chart.
    let speck = |index: u32| {
        Affine3A::from_translation(Vec3::new((index % 100) as f32, (index / 100) as f32, 0.0) * 0.02 - 1.0)
    };
    scene.add(&wall(0.005, 0.0, 1), matte(Vec3::ONE), &Vec::from_iter((0..10_000).map(speck)));
    let source = renderer(&gpu(), scene);
    let refusal = |pairs: &str| baked(&source, pairs).err().unwrap().to_string();
    assert!(refusal("eye=0,0,3 target=0,0,9").contains("Nothing can be seen"));
    assert!(refusal(&format!("{FRONT_VIEW} headbox=0.01 atlas=256")).contains("Use a larger atlas"));

    let steps = Cell::new(0);
    let cancel =
        |_: &str, _| if steps.replace(steps.get() + 1) < 3 { Ok(()) } else { Err(Error::new("Cancelled.")) };
    assert_eq!(
        block_on(bake(source.sibling(), &settings(FRONT_VIEW), &cancel)).err(),
        Some(Error::new("Cancelled."))
    );
    assert_eq!(steps.get(), 4);
}

#[test]
fn split_triangles_meet_without_cracks() {
    let mut random = fastrand::Rng::with_seed(28);
    for _ in 0..20 {
        // A square floor, which passes close below the eye and reaches behind it.
        let (size, height) = (1.0 + 20.0 * random.f32(), 0.2 + random.f32());
        let eye = Vec3::new(random.f32() - 0.5, height, random.f32() - 0.5);
        let splitter = Splitter { eyes: &[eye], frusta: &[Mat4::ZERO], side: 0.3, longest_edge: 0.3 };
        let mut pieces = Vec::new();
        for [a, b, c] in grid(1, |at| Vec3::new(2.0 * at.y - 1.0, 0.0, 2.0 * at.x - 1.0) * size) {
            let whole = Piece {
                positions: [a, b, c],
                weights: [Vec2::ZERO, Vec2::X, Vec2::Y],
                corners: UVec3::ZERO,
                draw: 0,
                alpha_mode: AlphaMode::Opaque,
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
