//! `method=screen`, the rival without charts.

use glam::{Affine3A, Vec3};

use crate::scene::Scene;
use crate::testing::*;

const SCREEN: &str = "method=screen holds=light rate=0.25";

#[test]
fn it_spends_nothing_on_stages_2_to_5_and_its_buffer_follows_the_frame() {
    let (scene, view) = clutter(1);
    let mut renderer = renderer(&gpu(), scene);
    let options = format!("{view} {SCREEN} lights=3 size=480x270");
    let figures = renderer.draw(&format!("{options} atlas=2048"));
    assert_eq!(["charts", "boxes", "order", "pack"].map(|stage| figures.ms[stage]), [0.0; 4]);
    assert!(figures.ms["shade"] > 0.0 && figures.warnings.is_empty() && figures.missing_pixels == 0);
    assert!(figures.charts() == Some(1) && figures.scale() == Some(1.0));
    let layers = renderer.buffers().plan.layers;
    assert!(renderer.buffers().plan.atlas <= 128 * layers.div_ceil(2));

    let picture = renderer.pixels();
    let ignored = renderer.draw(&format!("{options} atlas=8192"));
    assert!(ignored.warnings[0].starts_with("atlas is ignored") && renderer.pixels() == picture);
    assert_eq!(ignored.memory_bytes, figures.memory_bytes);
}

#[test]
fn a_strip_takes_memory_for_its_pixels_and_is_drawn_whole() {
    let (scene, view) = clutter(1);
    let mut renderer = renderer(&gpu(), scene);
    let square = renderer.draw(&format!("{view} method=screen size=128x128")).memory_bytes;
    for size in ["2048x8 fov=1", "8x2048"] {
        let [screen, tight] = ["screen", "tight atlas=4096"].map(|method| {
            let figures = renderer.draw(&format!("{view} size={size} method={method}"));
            assert!(figures.covered_pixels > 1000 && figures.missing_pixels == 0, "{size} {method}");
            (figures.memory_bytes, renderer.pixels())
        });
        assert!(screen.0 < square + (4 << 20), "{size}: {} against {square}", screen.0);
        assert!(differences(&screen.1, &tight.1).into_iter().all(|level| level <= 1), "{size}");
    }
}

#[test]
fn at_the_full_rate_it_equals_tight() {
    let (scene, view) = clutter(2);
    let mut renderer = renderer(&gpu(), scene);
    let [screen, tight] = ["screen", "tight"].map(|method| {
        renderer.draw(&format!("{view} method={method} lights=3"));
        renderer.pixels()
    });
    assert!(differences(&screen, &tight).into_iter().all(|level| level <= 1));
}

#[test]
fn a_surface_that_falls_between_its_samples_takes_light_from_nearby_and_a_chart_has_its_own() {
    // Lit slats, each under two pixels wide, stand before a wall that faces away from the light.
    let mut scene = Scene::default();
    let slat = grid(1, |at| Vec3::new(at.x * 0.05 + at.y * 0.9, at.y * 3.0 - 1.5, 0.0));
    let places = [-2.0, -1.3, -0.6, 0.1, 0.8].map(|x| Affine3A::from_translation(Vec3::X * x));
    scene.add(&slat, matte(Vec3::ONE), &places);
    let wall = grid(1, |at| Vec3::new(at.x * 4.0 - 3.0, at.y * 8.0 - 4.0, at.x * 4.0 - 5.5));
    scene.add(&wall, matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    scene.add_point_light(Vec3::new(30.0, 0.0, 20.0), 3e3);
    let mut renderer = renderer(&gpu(), scene);
    let options = format!("{FRONT_VIEW} environment=none sun=false exposure=0 {SCREEN}");
    renderer.draw(&format!("{options} method=forward"));
    let expected = renderer.pixels();
    let [bilinear, screen, tight] = ["filter=bilinear", "", "method=tight"].map(|change| {
        renderer.draw(&format!("{options} {change}"));
        differences(&renderer.pixels(), &expected).into_iter().filter(|level| *level > 20).count()
    });
    assert!(tight == 0 && bilinear > 300 && screen < bilinear / 20, "{bilinear}, {screen}, {tight}");
}

#[test]
fn it_reuses_an_earlier_frame() {
    let (scene, view) = clutter(1);
    let mut renderer = renderer(&gpu(), scene);
    for reuse in ["atlas", "reproject"] {
        let options = format!("{view} {SCREEN} lights=3 reuse={reuse}");
        let [first, second] = [(); 2].map(|()| renderer.draw(&options));
        assert!(
            second.reused > 0.5 && second.shaded_texels < first.shaded_texels,
            "{reuse}: {}",
            second.reused
        );
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn on_sponza_it_is_close_to_forward_rendering() {
    let (scene, view) = corpus_view("sponza");
    let mut renderer = renderer(&gpu(), scene);
    renderer.draw(&format!("{view} {SCREEN} size=960x540 lights=100"));
    let flip = renderer.mean_flip();
    assert!(flip <= 0.016, "{flip}");
}
