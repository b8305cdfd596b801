//! Bakes, opened again as scenes.

use glam::{Affine3A, Vec3};
use pollster::block_on;

use super::super::baked::AlphaMode;
use super::super::file;
use super::{baked, cube, holes_from, reopened};
use crate::Scene;
use crate::check::gallery;
use crate::scene::{Extended, Material};
use crate::testing::{FRONT_VIEW, differences, gpu, grid, matte, renderer, settings, unlit, wall};

#[test]
fn a_bake_shows_every_material_as_forward_rendering_does() {
    let mut source = renderer(&gpu(), gallery::scene());
    // It tints only metals, since baked glass with a tint is right only before a middling background.
    let tint = "shader=fn/**/shade(at:Point)->vec3f{return/**/at.light*select(vec3f(1.0),vec3f(1.0,0.7,0.5),at.metallic>0.5);}";
    for lit in ["lights=3", &format!("lighting=traced paths=16 environment=none {tint}")] {
        let pairs = format!("{} exposure=-1 headbox=0.1 headbox_turn=0 {lit}", gallery::VIEW);
        let mut viewer = reopened(&source, &mut baked(&source, &pairs).unwrap().0);
        // Without settings of its own, the viewer takes the file's camera.
        viewer.draw("size=96x96 method=forward background=ff00ff");
        block_on(source.settle(&settings(&format!("{pairs} method=forward")))).unwrap();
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
        reopened(&source, &mut baked(&source, &format!("{FRONT_VIEW} headbox=2 headbox_turn=0")).unwrap().0);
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
    for lighting in ["direct bake_for=room", "traced bake_for=view", "traced bake_for=object"] {
        let pairs = format!("{FRONT_VIEW} size=96x64 lighting={lighting} paths=4");
        let [mut first, mut second] = [(); 2].map(|()| baked(&source, &pairs).unwrap().0);
        assert!(file::write(&mut first).unwrap() == file::write(&mut second).unwrap(), "{lighting}");
        assert!(
            first
                .sheets
                .iter()
                .flat_map(|sheet| &sheet.parts)
                .all(|part| part.alpha_mode == AlphaMode::Opaque)
        );
        assert_eq!(reopened(&source, &mut first).scene.model.copyright, source.scene.model.copyright);
    }
}

#[test]
fn an_object_is_whole_from_all_sides_and_leaves_its_wide_ground_and_the_sky_out() {
    let mut scene = Scene::default();
    let places = [Vec3::ZERO, Vec3::new(0.7, 0.9, -0.4)]
        .map(|at| Affine3A::from_translation(at) * Affine3A::from_rotation_y(0.6));
    scene.add(&cube(0.5, 3), matte(Vec3::X), &places);
    let subject = scene.bounds;
    scene.add(
        &grid(1, |at| Vec3::new(at.y - 0.5, -0.001, at.x - 0.5) * 500.0),
        matte(Vec3::Y),
        &[Affine3A::IDENTITY],
    );
    scene.subject.hull.bounds = subject;
    let mut source = renderer(&gpu(), scene);
    let (mut bake, _) = baked(&source, &format!("{FRONT_VIEW} bake_for=object")).unwrap();
    let mut viewer = reopened(&source, &mut bake);
    let bounds = viewer.scene.model.extent;
    assert!(bounds.radius() < 1.5 * subject.radius() && bounds.min.x < subject.min.x - 0.1, "{bounds:?}");

    let mut random = fastrand::Rng::with_seed(39);
    for _ in 0..8 {
        let eye = 4.0 * Vec3::new(random.f32() - 0.5, 0.6 * random.f32(), random.f32() - 0.5).normalize();
        let view = format!("method=forward part=material eye={},{},{} target=0,0.3,0", eye.x, eye.y, eye.z);
        let [expected, found] = [&mut source, &mut viewer].map(|own| {
            own.draw(&format!("{view} background=0000ff"));
            own.pixels().rgba.chunks(4).map(|pixel| pixel[0] > pixel[1].max(pixel[2])).collect::<Vec<_>>()
        });
        let wrong = expected.iter().zip(&found).filter(|(a, b)| a != b).count();
        assert!(expected.contains(&true) && wrong < 10, "{eye}: {wrong} pixels");
    }
}

#[test]
fn a_room_is_whole_in_every_direction_and_its_stacked_walls_show_no_seam() {
    let mut scene = Scene::default();
    // The storeys' hidden floors and ceilings lie in shadow.
    let storey = |level: f32| {
        Affine3A::from_translation(Vec3::new(0.1 * level, level, -3.0))
            * Affine3A::from_scale(Vec3::new(9.0, 1.0, 0.4))
    };
    scene.add(
        &cube(0.5, 1),
        Material { double_sided: false, ..matte(Vec3::ONE) },
        &[-2.0, -1.0, 0.0, 1.0, 2.0].map(storey),
    );
    scene.add(&cube(6.0, 1), unlit(Vec3::Z), &[Affine3A::IDENTITY]);
    let mut source = renderer(&gpu(), scene);
    let view = "eye=0,0.2,0 target=0.2,0.2,-3 sun_from=0,30";
    let (mut bake, report) = baked(&source, &format!("{view} atlas=2048 headbox=0.3")).unwrap();
    assert!(report.warnings.is_empty(), "{:?}", report.warnings);
    bake.sheets.retain(|sheet| sheet.name != "sky");
    let mut viewer = reopened(&source, &mut bake);
    for ahead in crate::probe::fibonacci_sphere(8) {
        assert_eq!(
            holes_from(&mut source, &mut viewer, Vec3::new(0.15, 0.05, -0.15), ahead, ""),
            0.0,
            "{ahead}"
        );
    }
    for own in [&mut source, &mut viewer] {
        own.draw(&format!("{view} method=forward fov=45"));
    }
    assert!(differences(&source.pixels(), &viewer.pixels()).into_iter().all(|level| level <= 12));
}

#[test]
fn glass_keeps_its_tint_and_clear_glass_takes_none() {
    let mut scene = Scene::default();
    scene.add(&wall(4.0, -1.0, 1), unlit(Vec3::splat(0.3)), &[Affine3A::IDENTITY]);
    for (x, tint) in [(-1.0, Vec3::new(1.0, 0.1, 0.1)), (1.0, Vec3::ONE)] {
        let extended = Some(Box::new(Extended { transmission: 1.0, ..Extended::default() }));
        scene.add(
            &wall(0.8, 0.0, 1),
            Material { extended, ..matte(tint) },
            &[Affine3A::from_translation(Vec3::X * x)],
        );
    }
    let mut source = renderer(&gpu(), scene);
    let pairs = format!("{FRONT_VIEW} environment=sky sun=false");
    let mut viewer = reopened(&source, &mut baked(&source, &format!("{pairs} bake_for=view")).unwrap().0);
    for own in [&mut source, &mut viewer] {
        own.draw(&format!("{pairs} method=forward"));
    }
    let (expected, found) = (source.pixels(), viewer.pixels());
    let levels = differences(&expected, &found);
    let [red, clear] = [59, 133].map(|x| 64 * 192 + x);
    assert!(
        found.rgba[4 * red] > 2 * found.rgba[4 * red + 1] && levels[red] < 16 && levels[clear] < 10,
        "{} {}",
        levels[red],
        levels[clear]
    );
}

#[test]
fn a_bake_filters_more_noise_from_its_light_than_a_live_frame() {
    let mut scene = Scene::default();
    scene.add(&wall(4.0, 0.0, 1), matte(Vec3::splat(0.6)), &[Affine3A::IDENTITY]);
    // A small, brightly lit panel behind the camera is all that lights the wall, and few paths find it.
    scene.add(&wall(0.5, 4.0, 1), matte(Vec3::ONE), &[Affine3A::IDENTITY]);
    scene.add_point_light(Vec3::Z * 3.7, 10.0);
    scene.add(&wall(0.1, 3.65, 1), matte(Vec3::ZERO), &[Affine3A::IDENTITY]);
    let mut source = renderer(&gpu(), scene);
    let pairs = format!("{FRONT_VIEW} lighting=traced paths=32 environment=none sun=false exposure=2");
    let roughness = |picture: crate::Picture| {
        let row =
            |y: usize| picture.rgba[4 * 192 * y..][4 * 56..4 * 136].iter().map(|&level| f32::from(level));
        let steps = (34..90).flat_map(|y| row(y).zip(row(y + 4)).map(|(above, below)| (above - below).abs()));
        steps.sum::<f32>() / (56.0 * 320.0)
    };
    let mut viewer = reopened(&source, &mut baked(&source, &format!("{pairs} bake_for=view")).unwrap().0);
    viewer.draw(&format!("{FRONT_VIEW} method=forward"));
    block_on(source.settle(&settings(&format!("{pairs} method=tight holds=light rate=0.5")))).unwrap();
    let [baked, live] = [viewer, source].map(|own| roughness(own.pixels()));
    assert!(baked < 0.5 * live, "{baked} against {live}");
}
