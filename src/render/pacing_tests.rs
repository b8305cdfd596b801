//! A headbox while the camera moves.

use glam::Vec3;
use pollster::block_on;

use super::Service::{self, Own, Plain, Renewed};
use super::headbox_tests::{card_and_wall, from};
use crate::Renderer;
use crate::check::gallery;
use crate::testing::{differences, gpu, renderer, settings};

const BOX: &str = "method=tight size=96x64 headbox=0.4 headbox_turn=1";

/// Draws a frame from each place along +X, and returns how each was served.
fn walk(renderer: &mut Renderer, pairs: &str, places: impl IntoIterator<Item = f32>) -> Vec<Service> {
    let step = |x: f32| {
        renderer.render(&settings(&format!("{BOX} {pairs} {}", from(Vec3::X * x)))).unwrap();
        renderer.history.service
    };
    places.into_iter().map(step).collect()
}

fn steps(start: f32, step: f32, count: u32) -> impl Iterator<Item = f32> {
    (0..count).map(move |frame| start + step * frame as f32)
}

fn count(services: &[Service], service: Service) -> usize {
    services.iter().filter(|own| **own == service).count()
}

#[test]
fn a_walk_never_lacks_its_box_and_every_other_atlas_takes_the_last_ones_texels() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    for holds in ["color", "light"] {
        let pairs = &format!("lights=16 holds={holds}");
        let (mut shaded, mut bytes) = (Vec::new(), Vec::new());
        for x in steps(-0.6, 0.024, 42) {
            let [service] = walk(&mut renderer, pairs, [x])[..] else { unreachable!() };
            assert_ne!(service, Plain, "{holds} at {x}");
            if renderer.history.novel().unwrap().has_shaded {
                assert_eq!(service == Renewed, !shaded.is_empty(), "only the first is made at once");
                let figures = block_on(renderer.figures()).unwrap();
                assert!(figures.missing_pixels == 0 && figures.unshaded_pixels < Some(60), "{figures:?}");
                assert!(renderer.mean_flip() < 0.04, "{holds} at {x}: {}", renderer.mean_flip());
                shaded.push(figures.shaded_texels);
                bytes.push(renderer.history.bytes());
            }
        }
        assert!(matches!(shaded[..], [a, b, c, d] if 3 * b < a && 4 * c > 3 * a && 3 * d < c), "{shaded:?}");
        assert!(bytes[3].abs_diff(bytes[1]) < bytes[1] / 100, "two sets of resources take turns: {bytes:?}");
    }
}

#[test]
fn a_fast_camera_gets_plain_frames_and_its_box_back_when_it_slows_or_stands() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    assert_eq!(walk(&mut renderer, "", steps(-1.0, 0.15, 5)), [Own, Own, Plain, Plain, Plain]);
    assert!(renderer.history.renewal.is_none());
    let plain = renderer.pixels();
    renderer.draw(&format!("{BOX} headbox=0 {}", from(Vec3::X * (-1.0 + 0.15 * 4.0))));
    assert!(renderer.pixels() == plain);

    walk(&mut renderer, "", [-1.0, -0.4]);
    let slowed = walk(&mut renderer, "", steps(-0.38, 0.02, 12));
    assert_eq!(slowed, [[Plain; 7].as_slice(), &[Renewed], &[Own; 4]].concat());
    assert_eq!(walk(&mut renderer, "", [1.0, 1.0]), [Plain, Own]);
    assert!(renderer.last().unwrap().key_layout.is_some() && renderer.mean_flip() < 0.02);

    let swaying = walk(&mut renderer, "", [1.15, 0.85, 1.19, 1.0, 1.01, 1.02]);
    assert!(count(&swaying, Own) == 6 && renderer.history.renewal.is_none());
}

#[test]
fn an_atlas_that_is_given_up_leaves_nothing_in_the_next() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    let [direct, turned] = [0, 5].map(|steps_back| {
        renderer.history.forget();
        walk(&mut renderer, "", [2.0]);
        walk(&mut renderer, "", (0..=steps_back).rev().map(|step| 0.02 * step as f32));
        assert_eq!(walk(&mut renderer, "", steps(0.02, 0.02, 8)).last(), Some(&Renewed));
        renderer.pixels()
    });
    assert!(differences(&direct, &turned).into_iter().all(|difference| difference <= 1));
}

#[test]
fn without_room_for_two_atlases_a_walk_gets_plain_frames() {
    let mut renderer = renderer(&gpu(), card_and_wall());
    let services = walk(&mut renderer, "texture_budget=1", steps(0.0, 0.03, 18));
    assert_eq!(services, [[Own; 7].as_slice(), &[Plain; 11]].concat());
    assert!(renderer.history.renewal.is_none());
}

#[test]
fn a_playing_animation_gets_plain_frames() {
    let mut scene = card_and_wall();
    scene.slide(0, Vec3::X);
    let mut renderer = renderer(&gpu(), scene);
    let services = [0.0, 0.1, 0.2, 0.2].map(|time| {
        renderer.render(&settings(&format!("{BOX} time={time}"))).unwrap();
        renderer.history.service
    });
    assert_eq!(services, [Own, Plain, Plain, Own]);
}

#[test]
fn an_atlas_that_is_made_ahead_serves_every_material_and_setting() {
    let mut renderer = renderer(&gpu(), gallery::scene());
    let start = renderer.scene.camera(&settings(gallery::VIEW)).unwrap();
    let traced = "holds=light lighting=traced paths=8";
    for (pairs, bound) in [
        ("", 0.05),
        ("holds=light rate=0.5", 0.05),
        ("samples=4", 0.08),
        ("views=3 method=fastatlas", 0.08),
        (traced, 0.2),
    ] {
        let asked = settings(&format!(
            "{} method=tight atlas=1024 lights=16 exposure=-1 headbox=0.02 headbox_turn=1 {pairs}",
            gallery::VIEW
        ));
        let services = Vec::from_iter(steps(0.0, 0.0012, 11).map(|x| {
            renderer.render(&start.moved(Vec3::X * x).in_settings(&renderer.scene.model, &asked)).unwrap();
            renderer.history.service
        }));
        assert_eq!((count(&services, Renewed), count(&services, Plain)), (1, 0), "{pairs}: {services:?}");
        let flip = renderer.mean_flip();
        assert!(block_on(renderer.figures()).unwrap().missing_pixels == 0 && flip < bound, "{pairs}: {flip}");
    }
}
