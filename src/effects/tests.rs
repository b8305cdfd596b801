//! Where the effects blur, and what they save.

use glam::{Affine3A, Vec3};

use crate::scene::Scene;
use crate::testing::*;

/// The view's left half is near and its right half far. Both are striped.
fn near_and_far() -> Scene {
    let mut scene = Scene::default();
    for (distance, side) in [(2.0, -1.0), (6.0, 1.0)] {
        let half =
            grid(160, |at| Vec3::new(side * at.x * distance, (2.0 * at.y - 1.0) * distance, 3.0 - distance));
        let stripes = |position: Vec3| Vec3::splat((position.y / distance * 80.0).round().rem_euclid(2.0));
        scene.add_painted(&half, unlit(Vec3::ONE), &[Affine3A::IDENTITY], stripes);
    }
    scene
}

#[test]
fn only_what_is_in_focus_stays_sharp_and_is_shaded_in_full() {
    const VIEW: &str = "eye=0,0,3 target=0,0,0 size=600x540 atlas=1024";
    let mut renderer = renderer(&gpu(), near_and_far());
    renderer.draw(&format!("{VIEW} method=forward"));
    let sharp = renderer.pixels();
    for (effect, method) in
        [("dof", "fastatlas"), ("dof", "tight"), ("foveated", "fastatlas"), ("foveated", "tight")]
    {
        for (focus, focused, blurred) in [("0.1,0.5", 60, 540), ("0.9,0.5", 540, 60)] {
            let figures = renderer.draw(&format!("{VIEW} method={method} effect={effect} focus={focus}"));
            let changes = differences(&renderer.pixels(), &sharp);
            let change = |x: usize| (250..290).map(|y| changes[600 * y + x]).max().unwrap();
            let label = format!("{effect} {method} {focus}: {} and {}", change(focused), change(blurred));
            assert!(change(focused) <= 2 && change(blurred) > 40, "{label}");
            assert_eq!(figures.missing_pixels, 0, "{label}");
            assert!(figures.effective_rate < 0.56, "{label}: {}", figures.effective_rate);
        }
    }
}

#[test]
fn the_small_atlas_has_no_holes_or_fringes() {
    let gpu = gpu();
    for seed in 0..3 {
        let (mut scene, view) = clutter(seed);
        scene.materials.iter_mut().for_each(|material| *material = unlit(Vec3::ONE));
        scene.vertices.iter_mut().for_each(|vertex| vertex.color = [u16::MAX; 4]);
        let mut renderer = renderer(&gpu, scene);
        for effect in ["dof", "foveated"] {
            renderer.draw(&format!("{view} effect={effect} method=forward"));
            let expected = renderer.pixels();
            // The smallest atlas cannot hold these charts, so it takes the screen whole.
            for options in
                ["method=fastatlas atlas=1024", "method=tight atlas=1024", "method=tight atlas=256"]
            {
                renderer.draw(&format!("{view} effect={effect} {options}"));
                let worst = differences(&renderer.pixels(), &expected).into_iter().max();
                assert!(worst <= Some(1), "seed {seed} {effect} {options}: {worst:?}");
            }
        }
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn effects_look_as_they_do_at_the_full_rate() {
    let (scene, view) = corpus_view("sponza");
    let mut renderer = renderer(&gpu(), scene);
    for effect in ["dof", "foveated"] {
        // Diagonally across the nave, which is near the mean of a full turn.
        let options = format!("{view} target=0.85,2,-0.57 size=1920x1080 atlas=4096 method=tight");
        let figures = renderer.draw(&format!("{options} effect={effect}"));
        let flip = renderer.mean_flip();
        assert!(
            figures.effective_rate <= 0.4 && flip <= 0.03,
            "{effect}: {} at {flip}",
            figures.effective_rate
        );
    }
}
