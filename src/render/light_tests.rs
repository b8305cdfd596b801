//! An atlas that holds light.

use glam::{Affine3A, Vec3};

use crate::Renderer;
use crate::gpu_scene::Setup;
use crate::scene::{Material, Scene, Workflow};
use crate::shading::{Illumination, light, pixel_light};
use crate::testing::*;

const DARK: &str = "environment=none sun=false exposure=0";

fn lit_wall(metallic: f32, roughness: f32) -> Scene {
    let mut scene = Scene::default();
    let material =
        Material { workflow: Workflow::MetallicRoughness { metallic, roughness }, ..matte(Vec3::splat(0.6)) };
    scene.add(&wall(6.0, 0.0, 8), material, &[Affine3A::IDENTITY]);
    scene.add_point_light(Vec3::new(0.0, 0.0, 2.0), 1.0);
    scene
}

fn worst_against_forward(renderer: &mut Renderer, options: &str) -> u8 {
    let found = renderer.pixels();
    renderer.draw(&format!("{options} method=forward"));
    differences(&found, &renderer.pixels()).into_iter().max().unwrap()
}

#[test]
fn every_method_is_closer_to_forward_rendering_than_with_colour() {
    let mut renderer = renderer(&gpu(), Scene::built_in().unwrap());
    for method in ["tight", "fastatlas", "meshlet", "sas", "tight samples=4", "tight rate=2"] {
        let [color, light] = ["color", "light"].map(|holds| {
            let figures =
                renderer.draw(&format!("size=256x144 lights=20 rate=0.25 method={method} holds={holds}"));
            assert_eq!((figures.missing_pixels, &figures.warnings[..]), (0, &[][..]), "{method}");
            renderer.mean_flip()
        });
        assert!(light < 0.5 * color, "{method}: {light} against {color}");
    }
}

#[test]
fn lamps_reach_the_frame_through_the_atlas_alone() {
    let mut renderer = renderer(&gpu(), lit_wall(0.0, 0.7));
    let figures = renderer.draw(&format!("{FRONT_VIEW} {DARK} method=tight holds=light rate=0.25"));
    assert!(figures.effective_rate < 0.08 && renderer.pixels().rgba.chunks(4).any(|pixel| pixel[0] > 20));

    let (scene, atlas) = (&renderer.scene, renderer.buffers());
    let setup = Setup::new(scene, renderer.settings().unwrap(), None).unwrap();
    let pool = &mut Default::default();
    let color = scene.gpu.submit(pool, |recorder| {
        recorder.render(
            "darken",
            crate::gpu::Target::cleared(&atlas.light.as_ref().unwrap().atlas_light),
            None,
        );
        let (illumination, seen) =
            (Illumination::new(recorder, &setup), setup.in_view(recorder, &setup.view));
        let (depths, pixel_light) = (
            seen.draw_depths(recorder, 1),
            pixel_light::texture(recorder, &atlas.visible.pixels, atlas.texels.content, false),
        );
        light::resolve(recorder, atlas, &pixel_light, &seen, &depths, &illumination)
    });
    assert!(renderer.read_texels::<[u8; 4]>(&color).iter().all(|pixel| *pixel == [0, 0, 0, 255]));
}

#[test]
fn a_mirror_is_lit_at_its_pixels_and_they_are_counted() {
    let options = format!("{FRONT_VIEW} {DARK} lights=5");
    let mut renderer = renderer(&gpu(), lit_wall(1.0, 0.1));
    let figures = renderer.draw(&format!("{options} method=tight holds=light rate=0.25"));
    assert!((1.05..1.08).contains(&figures.effective_rate), "{}", figures.effective_rate);
    assert_eq!(worst_against_forward(&mut renderer, &options), 0);
}

#[test]
fn no_light_bleeds_across_a_silhouette_or_a_crease() {
    // A lamp lights a narrow plate from the right. The plate's left side folds back, and a wall behind it faces left.
    let mut scene = Scene::default();
    let folded = grid(2, |at| Vec3::new(at.x * 1.2 - 0.67, at.y * 2.0 - 1.0, (at.x - 0.5).min(0.0) * 1.2));
    scene.add(&folded, matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    scene.add(
        &grid(1, |at| Vec3::new(at.x * 4.0 - 3.0, at.y * 8.0 - 4.0, at.x * 4.0 - 5.0)),
        matte(Vec3::ONE),
        &[Affine3A::IDENTITY],
    );
    scene.add_point_light(Vec3::new(30.0, 0.0, 20.0), 3e4);
    let mut renderer = renderer(&gpu(), scene);
    let options = format!("{FRONT_VIEW} {DARK}");
    renderer.draw(&format!("{options} method=forward"));
    let expected = renderer.pixels();
    assert!(expected.rgba.chunks(4).filter(|pixel| pixel[0] > 240).count() > 1000);
    for method in ["tight", "fastatlas", "tight rate=0.125"] {
        renderer.draw(&format!("{options} holds=light rate=0.25 method={method}"));
        let dark = renderer
            .pixels()
            .rgba
            .chunks(4)
            .zip(expected.rgba.chunks(4))
            .filter(|(_, own)| own[0] == 0)
            .map(|(found, _)| found[0])
            .max();
        assert!(dark <= Some(2), "{method}: {dark:?}");
    }
}

#[test]
fn highlights_follow_the_camera_between_refreshes() {
    let mut renderer = renderer(&gpu(), lit_wall(1.0, 0.35));
    for reuse in ["atlas", "reproject"] {
        let [color, light] = ["color", "light"].map(|holds| {
            let options = format!("{DARK} method=tight rate=0.5 reuse={reuse} holds={holds} target=0,0,0");
            renderer.draw(&format!("{options} eye=0,0,3"));
            assert!(renderer.draw(&format!("{options} eye=0.6,0,3")).reused > 0.8);
            worst_against_forward(&mut renderer, &format!("{options} eye=0.6,0,3"))
        });
        assert!(color > 40 && light < color / 3, "{reuse}: {light} against {color}");
    }
}

#[test]
fn what_an_atlas_of_light_cannot_do_is_said() {
    let (scene, view) = clutter(1);
    let mut renderer = renderer(&gpu(), scene);
    for (options, cause) in [("effect=dof lights=1", "saves no shading"), ("", "lights=100")] {
        let warnings = renderer.draw(&format!("{view} method=tight holds=light {options}")).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(cause), "{warnings:?}");
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn sponza_keeps_its_textures_at_every_rate() {
    let (scene, view) = corpus_view("sponza");
    let mut renderer = renderer(&gpu(), scene);
    for (rate, most) in [(1.0, 0.012), (0.5, 0.025), (0.125, 0.055)] {
        renderer
            .draw(&format!("{view} size=960x540 atlas=1024 method=tight holds=light lights=100 rate={rate}"));
        let flip = renderer.mean_flip();
        assert!(flip <= most, "{rate}: {flip}");
    }
}
