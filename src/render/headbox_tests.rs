//! One atlas for several views.

use glam::{Affine3A, Vec3};
use pollster::block_on;

use super::Unshaded;
use crate::check::gallery;
use crate::testing::{corpus, corpus_view, differences, gpu, matte, renderer, settings, wall};
use crate::{Figures, Picture, Renderer, Scene};

const FROZEN: &str = "frozen_eye=0,0,3 frozen_target=0,0,0";

/// A card before a wall that fills the view, so that moving the eye uncovers what the card hid.
pub(super) fn card_and_wall() -> Scene {
    let mut scene = Scene::default();
    let paint = |at: Vec3| 0.5 + 0.4 * (3.0 * at).map(f32::sin);
    scene.add_painted(&wall(0.6, 1.0, 4), matte(Vec3::X), &[Affine3A::IDENTITY], paint);
    scene.add_painted(&wall(9.0, -1.0, 36), matte(Vec3::ONE), &[Affine3A::IDENTITY], paint);
    scene
}

/// Looks along -Z from this far beside the eye of `FROZEN`.
pub(super) fn from(offset: Vec3) -> String {
    let Vec3 { x, y, z } = offset;
    format!("eye={x},{y},{} target={x},{y},{z}", z + 3.0)
}

fn unshaded_share(figures: &Figures) -> f64 {
    f64::from(figures.unshaded_pixels.unwrap()) / f64::from(figures.covered_pixels)
}

fn mean_difference(first: &Picture, second: &Picture) -> f64 {
    let all = differences(first, second);
    all.iter().copied().map(f64::from).sum::<f64>() / all.len() as f64
}

fn violet_pixels(renderer: &Renderer) -> u32 {
    let is_violet = |pixel: &&[u8]| {
        let color = Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into());
        (color / color.z).abs_diff_eq(Vec3::new(0.36, 0.25, 0.52) / 0.52, 0.015)
    };
    renderer.pixels().rgba.chunks(4).filter(is_violet).count() as u32
}

#[test]
fn a_frozen_headbox_holds_what_a_frozen_view_lacks() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    let mut random = fastrand::Rng::with_seed(27);
    for method in ["method=tight", "method=fastatlas atlas=1024", "method=tight holds=light lights=2"] {
        for _ in 0..4 {
            let eye = from(Vec3::from([(); 3].map(|()| random.f32() - 0.5)));
            let figures = renderer.draw(&format!("{method} {FROZEN} {eye} headbox=1 headbox_turn=0"));
            assert!(
                unshaded_share(&figures) < 0.004 && figures.missing_pixels == 0,
                "{method} {eye}: {figures:?}"
            );
            assert!(renderer.mean_flip() < 0.035, "{method} {eye}");
        }
    }
    let aside = format!("method=tight {FROZEN} {}", from(Vec3::splat(0.4)));
    for narrow in ["headbox=0", "headbox=0.01 headbox_turn=0", "method=screen"] {
        let figures = renderer.draw(&format!("{aside} {narrow}"));
        assert!(unshaded_share(&figures) > 0.1, "{narrow}: {figures:?}");
        let marked = f64::from(violet_pixels(&renderer)) / f64::from(figures.unshaded_pixels.unwrap());
        assert!((0.98..1.05).contains(&marked), "{narrow}: {marked}");
    }
}

#[test]
fn a_frame_inside_the_headbox_shades_only_what_the_atlas_lacks() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    let base = "method=tight headbox=1 headbox_turn=5 lights=2";
    let renews = |renderer: &mut Renderer, pairs: &str| {
        let figures = renderer.draw(&format!("{base} {pairs}"));
        assert!(renderer.mean_flip() < 0.03, "{pairs}");
        let has_shaded = figures.shaded_texels > figures.covered_pixels;
        assert!(
            has_shaded
                || (figures.shaded_texels == figures.unshaded_pixels.unwrap() && figures.ms["pack"] == 0.0)
        );
        has_shaded
    };
    assert!(renews(&mut renderer, &from(Vec3::ZERO)));
    let created = renderer.history.novel_pool().created;
    assert!(!renews(&mut renderer, &from(Vec3::new(0.49, -0.49, 0.49))));
    assert!(!renews(&mut renderer, "eye=0,0,3 target=0.25,0,0"), "a turn of 4.8°");
    assert_eq!(renderer.history.novel_pool().created, created);
    // After a turn of 5.7°, a step out of the box or a zoom, the box is made again once the camera stands.
    let outside = from(Vec3::new(0.51, 0.0, 0.0));
    for jump in ["eye=0,0,3 target=0.3,0,0", &outside, &format!("{outside} fov=50")] {
        assert_eq!(renderer.draw(&format!("{base} {jump}")).unshaded_pixels, None, "{jump}");
        assert!(renews(&mut renderer, jump), "{jump}");
    }
    for change in ["fov=50 lights=3", "fov=50 lights=3 exposure=1"] {
        let pairs = format!("{} {change}", from(Vec3::new(0.51, 0.0, 0.0)));
        assert!(renews(&mut renderer, &pairs) && !renews(&mut renderer, &pairs), "{change}");
    }
}

#[test]
fn a_live_frame_shades_the_pixels_that_its_atlas_lacks() {
    let mut renderer = renderer(&gpu(), gallery::scene());
    for holds in ["color", "light"] {
        let pairs = format!("{} method=tight holds={holds} lights=3 headbox=0.01 exposure=-1", gallery::VIEW);
        // An atlas that looks elsewhere holds nothing, so every kind of material takes the other way.
        renderer
            .shade_atlas(&renderer.effective(&settings(&format!("{pairs} eye=0,0,50 target=0,0,60"))))
            .unwrap();
        renderer.draw_novel(&renderer.effective(&settings(&pairs)), Unshaded::Shaded, None).unwrap();
        assert_eq!(unshaded_share(&block_on(renderer.figures()).unwrap()), 1.0);
        assert!(renderer.mean_flip() < 0.03, "{holds}: {}", renderer.mean_flip());
    }
}

#[test]
fn a_headbox_serves_every_direction_and_says_when_it_lowers_the_scale() {
    let mut renderer = renderer(&gpu(), Scene::built_in().unwrap());
    let base = "method=tight size=96x64 atlas=256 scales=16 cell=16 headbox=0.3 headbox_turn=180 eye=4.5,1.8,5.1 \
                frozen_eye=4.4,1.7,5.2 frozen_target=-0.4,2.5,-1.2";
    for target in ["9,2,9", "4.4,9,5", "4.4,0,5", "-9,2,9", "9,2,-9"] {
        let figures = renderer.draw(&format!("{base} target={target}"));
        assert!(unshaded_share(&figures) < 0.06, "{target}: {figures:?}");
        let scale = figures.scale().unwrap();
        assert!(
            scale < 0.9
                && figures.warnings.iter().any(|warning| warning.contains(&format!("lowered to {scale:.2}")))
        );
    }
}

#[test]
fn a_row_of_views_is_a_quilt_from_the_bottom_left() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    let base = "method=tight size=96x64 holds=light lights=2";
    let single = renderer.draw(&format!("{base} {}", from(Vec3::ZERO))).shaded_texels;
    // Views that agree on a plane so far off are parallel.
    let figures = renderer.draw(&format!("{base} eye=0,0,3 target=0,0,-1e3 views=6 baseline=1"));
    assert!(figures.covered_pixels == 6 * 96 * 64 && figures.shaded_texels < 2 * single, "{figures:?}");
    assert!(renderer.mean_flip() < 0.03);
    let quilt = renderer.pixels();
    assert_eq!((quilt.width, quilt.height), (2 * 96, 3 * 64));
    for view in 0..6 {
        let rows = quilt.rgba.chunks(4 * 2 * 96).skip(64 * (2 - view / 2)).take(64);
        let rgba = rows.flat_map(|row| &row[4 * 96 * (view % 2)..][..4 * 96]).copied().collect();
        renderer.draw(&format!("{base} method=forward {}", from(Vec3::X * (view as f32 / 5.0 - 0.5))));
        assert!(
            mean_difference(&Picture { width: 96, height: 64, rgba }, &renderer.pixels()) < 2.0,
            "view {view}"
        );
    }
    let last = renderer.pixels();
    let refused = renderer.render(&settings("method=tight views=64 size=1920x1080")).unwrap_err();
    assert!(refused.to_string().contains("smaller size") && renderer.pixels() == last);
}

#[test]
fn a_quilt_and_a_wiggle_agree_on_the_plane_through_the_target() {
    let mut scene = Scene::default();
    scene.add_painted(&wall(0.6, 0.0, 4), matte(Vec3::X), &[Affine3A::IDENTITY], |_| Vec3::X);
    let mut renderer = renderer(&gpu(), scene);
    // The mean column of the card in each view of the top row.
    let mut columns = |wiggles: bool, pairs: &str| {
        renderer.wiggles = wiggles;
        let figures =
            renderer.draw(&format!("method=tight size=64x48 eye=0,0,3 target=0,0,0 baseline=1.5 {pairs}"));
        assert!(figures.warnings.is_empty() && renderer.mean_flip() < 0.02, "{pairs}: {figures:?}");
        let quilt = renderer.pixels();
        let row =
            Vec::from_iter(quilt.rgba.chunks(4).skip(24 * quilt.width as usize).take(quilt.width as usize));
        Vec::from_iter(row.chunks(64).map(|view| {
            let card = Vec::from_iter((0..64).filter(|x| view[*x][0] > view[*x][1].saturating_add(40)));
            card.iter().sum::<usize>() / card.len()
        }))
    };
    assert_eq!(columns(false, "views=66"), [31; 11]);
    assert_eq!(columns(false, "views=4 headbox=0.1 holds=light"), [31; 2]);
    assert_eq!(columns(true, "views=2"), [31; 2]);
    let pair = columns(false, "views=2 holds=light");
    assert!(pair[0] > 38 && pair[1] < 25, "{pair:?}");
}

#[test]
fn a_headbox_is_as_sharp_as_none_at_any_turn_and_field_of_view() {
    let mut renderer = renderer(&gpu(), Scene::built_in().unwrap());
    for (turn, fov) in [(2, 60), (5, 60), (7, 60), (5, 140)] {
        let figures = renderer.draw(&format!(
            "method=tight size=161x90 atlas=1024 headbox=0.001 headbox_turn={turn} fov={fov}"
        ));
        assert!(renderer.mean_flip() < 0.012, "{turn} {fov}: {}", renderer.mean_flip());
        assert_eq!(figures.warnings.iter().any(|warning| warning.contains("once it turns")), fov == 140);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn a_row_of_views_stays_in_its_room() {
    let mut renderer = renderer(
        &gpu(),
        Scene::open(&corpus().join("defaults/revit-house.glb"), &Default::default()).unwrap(),
    );
    renderer.draw("method=tight camera=inside views=9 size=48x32");
    let cameras = &renderer.history.novel().unwrap().cameras;
    let reach = cameras[0].eye.distance(cameras[4].eye);
    assert!(reach > 0.0 && renderer.scene.model.clearance(cameras[4].eye, 2.0 * reach) > reach);
}

#[test]
fn traced_light_settles_while_the_eye_moves_and_outlives_the_headbox() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    let base =
        "method=tight size=96x64 holds=light lighting=traced paths=64 headbox=1 headbox_turn=0 exposure=0";
    let rays =
        |frame: u32| renderer.draw(&format!("{base} {}", from(Vec3::X * 0.05 * frame as f32))).rays.unwrap();
    let rays = Vec::from_iter((0..8).map(rays));
    assert!(rays[..4].iter().all(|rays| *rays > 0) && rays[4..] == [0; 4], "{rays:?}");

    // With one path for every few texels, only light that is carried over can look settled.
    let outside = format!("{base} {} path_budget=4096", from(Vec3::X * 0.55));
    renderer.draw(&outside);
    renderer.draw(&outside);
    assert_eq!(renderer.history.service, super::Service::Own, "the box is made once the camera stands");
    let carried = renderer.pixels();
    renderer.history.forget();
    renderer.draw(&outside);
    let fresh = renderer.pixels();
    block_on(renderer.settle(&settings(&format!("{outside} path_budget=500000")))).unwrap();
    let [carried, fresh] = [carried, fresh].map(|own| mean_difference(&own, &renderer.pixels()));
    assert!(carried < 2.0 && carried < 0.6 * fresh, "{carried} and {fresh}");
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn a_streamed_walk_through_sponza_stays_whole() {
    let mut renderer = renderer(&gpu(), corpus_view("sponza").0);
    let at = |x: f32| {
        settings(&format!(
            "method=tight size=480x270 atlas=1024 headbox=0.5 headbox_turn=0 eye={x},2,0 target={},2,0.2",
            x + 1.0
        ))
    };
    // At 1 m/s an atlas takes a tenth of a second to arrive, and is shown for another.
    renderer.shade_atlas(&renderer.effective(&at(0.0))).unwrap();
    let texels = renderer.counted().shaded_texels;
    assert!(f64::from(texels) < 2.1 * 480.0 * 270.0, "{texels}");
    for ahead in [0.1, 0.2] {
        renderer.draw_novel(&renderer.effective(&at(ahead)), Unshaded::Filled, None).unwrap();
        let figures = block_on(renderer.figures()).unwrap();
        assert!(unshaded_share(&figures) < 0.004 && renderer.mean_flip() < 0.05, "{figures:?}");
    }
}
