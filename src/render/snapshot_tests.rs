//! Stored pictures. Other tests compare a method with `forward`, so they miss a fault in the shading that both share.
//!
//! After a change that is meant to alter them, run these tests with `FASTATLAS_WRITE_SNAPSHOTS=1`, and look at the files.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Vec2, Vec3};
use image::{RgbaImage, imageops};
use pollster::block_on;

use super::Renderer;
use crate::check::gallery;
use crate::scene::{LightKind, Material, Scene, Workflow};
use crate::testing::{gpu, grid, matte, renderer, settings};

/// Drivers may differ in single pixels, so the means of blocks of this side are compared.
const BLOCK: u32 = 8;
/// In levels, out of 255. A traced path that rounds differently may find another bright spot.
const TOLERANCE: u8 = 3;
const TRACED_TOLERANCE: u8 = 8;

fn assert_matches(name: &str, renderer: &mut Renderer, pairs: &str) {
    block_on(renderer.settle(&settings(pairs))).unwrap();
    let picture = renderer.pixels();
    let found = RgbaImage::from_raw(picture.width, picture.height, picture.rgba).unwrap();
    let path = format!("{}/tests/snapshots/{name}.png", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("FASTATLAS_WRITE_SNAPSHOTS").is_some() {
        found.save(&path).unwrap();
    }
    let stored = image::open(&path).unwrap().into_rgba8();
    assert_eq!(found.dimensions(), stored.dimensions());
    let [found, stored] =
        [found, stored].map(|own| imageops::thumbnail(&own, own.width() / BLOCK, own.height() / BLOCK));
    let largest =
        found.iter().zip(stored.iter()).map(|(found, stored)| found.abs_diff(*stored)).max().unwrap();
    println!("{name} differs by {largest} levels.");
    let tolerance = if settings(pairs).is_traced() { TRACED_TOLERANCE } else { TOLERANCE };
    assert!(largest <= tolerance, "{name} differs from {path} by {largest} levels");
}

/// Plastic above and metal below, which grow rougher to the right, before a wall that takes their shadows.
fn spheres() -> Scene {
    let mut scene = Scene::default();
    let on_sphere = |at: Vec2| (Vec2::from_angle(TAU * at.x) * (PI * at.y).sin()).extend(-(PI * at.y).cos());
    let sphere = grid(32, |at| 0.45 * on_sphere(at));
    for (metallic, y) in [(0.0, 0.5), (1.0, -0.5)] {
        for (roughness, x) in [(0.3, -1.0), (0.55, 0.0), (0.9, 1.0)] {
            let workflow = Workflow::MetallicRoughness { metallic, roughness };
            let material = Material { workflow, ..matte(Vec3::new(0.8, 0.4, 0.15)) };
            scene.add(&sphere, material, &[Affine3A::from_translation(Vec3::new(x, y, 0.0))]);
        }
    }
    scene.add(&crate::testing::wall(2.0, -0.5, 1), matte(Vec3::splat(0.3)), &[Affine3A::IDENTITY]);
    scene.add_light(LightKind::Point, Vec3::new(-2.0, 2.0, 3.0), 20.0);
    scene
}

#[test]
fn every_kind_of_material_looks_as_it_did() {
    let pairs = format!("{} method=forward environment=studio exposure=-1", gallery::VIEW);
    assert_matches("gallery", &mut renderer(&gpu(), gallery::scene()), &pairs);
}

#[test]
fn highlights_reflections_and_bounces_look_as_they_did() {
    let mut renderer = renderer(&gpu(), spheres());
    let view = "size=144x96 eye=0,0,4 target=0,0,0 fov=30 sun=false exposure=0";
    assert_matches("highlights", &mut renderer, &format!("{view} environment=none"));
    assert_matches("reflections", &mut renderer, &format!("{view} environment=sky"));
    assert_matches(
        "bounces",
        &mut renderer,
        &format!("{view} environment=none method=forward lighting=traced paths=32"),
    );
}
