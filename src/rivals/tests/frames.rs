//! What the rivals draw, and when they prepare.

use glam::{Affine3A, Vec3};
use pollster::block_on;

use super::RIVALS;
use crate::scene::{LoadOptions, Scene};
use crate::testing::*;

/// The built-in scene has textures, MASK and BLEND.
#[test]
fn the_error_falls_as_the_atlas_grows() {
    let mut renderer = renderer(&gpu(), Scene::built_in().unwrap());
    for rival in RIVALS {
        let errors = [512, 1024, 2048].map(|atlas| {
            let figures = renderer.draw(&format!("{rival} size=480x270 atlas={atlas}"));
            assert_eq!((figures.missing_pixels, &figures.warnings[..]), (0, &[][..]), "{rival}");
            renderer.mean_flip()
        });
        // Where both larger atlases hold the full scale, only rounding tells them apart.
        assert!(errors[0] > errors[1] && 1.02 * errors[1] >= errors[2], "{rival}: {errors:?}");
        // No atlas mends a foldover.
        let floor = if rival.ends_with("_uv") { 0.03 } else { 0.0 };
        assert!(errors[2] - floor < 0.06 && errors[2] - floor < 0.6 * errors[0], "{rival}: {errors:?}");
    }
}

#[test]
fn a_view_gives_the_same_atlas_every_time_and_moving_creates_nothing() {
    let (gpu, view) = (gpu(), clutter(3).1);
    let [mut first, mut second] = [0, 1].map(|_| renderer(&gpu, clutter(3).0));
    for rival in RIVALS {
        let options = format!("{view} {rival} atlas=256");
        first.draw(&options);
        second.draw(&format!("{options} eye=0,0,5"));
        let created = second.created();
        second.draw(&format!("{options} eye=2,1,0"));
        second.draw(&options);
        assert_eq!(second.created(), created, "{rival}");
        assert!(block_on(first.atlas()).unwrap() == block_on(second.atlas()).unwrap(), "{rival}");
        assert!(first.pixels() == second.pixels(), "{rival}");
    }
}

#[test]
fn a_frame_that_cannot_be_packed_says_so_and_stays_whole() {
    let mut scene = Scene::default();
    scene.add_painted(&wall(4.0, 0.0, 1), unlit(Vec3::ONE), &[Affine3A::IDENTITY], |at| (at + 4.0) / 8.0);
    let place = |index: u32| Vec3::new((index % 160) as f32 - 80.0, (index / 160) as f32 - 55.0, 0.5) * 0.02;
    let places: Vec<_> = (0..17_600).map(|index| Affine3A::from_translation(place(index))).collect();
    scene.add(&wall(0.008, 0.0, 1), unlit(Vec3::splat(0.5)), &places);
    let mut renderer = renderer(&gpu(), scene);
    for (rival, cause) in RIVALS.iter().zip([
        "superblocks",
        "superblocks",
        "static atlas",
        "superblocks",
        "superblocks",
        "any scale",
    ]) {
        // At this rate the whole screen fits, pixel for texel.
        let options = format!("{FRONT_VIEW} {rival} size=250x250");
        let figures = renderer.draw(&format!("{options} atlas=256"));
        let warning = figures.warnings.concat();
        assert!(warning.contains(cause) && warning.contains("larger atlas"), "{rival}: {warning}");
        let atlas = figures.atlas.unwrap();
        assert!(figures.missing_pixels == 0 && atlas.superblock.is_none(), "{rival}");
        assert!((atlas.stretch_linf - 1.0).abs() < 0.01 && renderer.mean_flip() < 0.005, "{rival}");
        assert!(renderer.draw(&format!("{options} atlas=1024")).warnings.is_empty(), "{rival}");
    }
}

#[test]
fn preparation_is_on_demand_in_steps_and_shared() {
    let renderer = renderer(&gpu(), Scene::built_in().unwrap());
    let bytes = || renderer.prepared.borrow().bytes();
    for unprepared in ["method=fastatlas packer=superblock", "method=tight", "method=forward"] {
        assert_eq!((renderer.prepare(&settings(unprepared)), bytes()), (Ok(None), 0));
    }
    let chosen = settings("method=static");
    let progress: Vec<_> = std::iter::from_fn(|| renderer.prepare(&chosen).unwrap()).collect();
    assert!(progress.len() > 1 && progress.is_sorted() && progress[0] < 1.0, "{progress:?}");
    let prepared = bytes();
    assert!(prepared > 0);
    assert_eq!((renderer.sibling().prepare(&chosen), bytes()), (Ok(None), prepared));
}

#[test]
fn settings_that_do_not_apply_change_nothing() {
    let (scene, view) = clutter(0);
    let mut renderer = renderer(&gpu(), scene);
    for (method, ignored) in [
        ("method=static", "packer=superblock rate=0.25"),
        ("method=meshlet_uv", "packer=fold scales=16"),
        ("method=sas", "packer=fold scales=16"),
        ("method=meshlet", "packer=superblock reuse=atlas cell=16"),
        ("method=tight", "packer=superblock"),
    ] {
        let [plain, other] = ["", ignored].map(|more| {
            renderer.draw(&format!("{view} {method} {more}"));
            renderer.pixels()
        });
        assert!(plain == other, "{method} {ignored}");
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn real_models_that_deform_or_blend_are_drawn() {
    let corpus = corpus();
    let gpu = gpu();
    for model in ["Fox", "RiggedFigure", "AnimatedMorphCube", "AlphaBlendModeTest"] {
        let scene = Scene::open(&corpus.join("gltf").join(model), &LoadOptions::default()).unwrap();
        let mut renderer = renderer(&gpu, scene);
        for rival in &RIVALS[..4] {
            let figures = renderer.draw(&format!("{rival} time=0.7 atlas=1024"));
            let error = renderer.mean_flip();
            assert!(figures.covered_pixels > 200 && figures.missing_pixels == 0, "{model} {rival}");
            assert!(error < if rival.ends_with("_uv") { 0.06 } else { 0.02 }, "{model} {rival}: {error}");
        }
    }
}
