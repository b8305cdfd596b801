//! Light from frame to frame.

use super::*;

/// A plate over a floor, which shades it from a lamp. It slides aside in a second.
fn plate_over_floor() -> Renderer {
    let mut scene = with_floor();
    scene.add(
        &panel([-0.6, 1.5, -0.6], Vec3::Z * 1.2, Vec3::X * 1.2),
        lambertian(0.8),
        &[Affine3A::IDENTITY],
    );
    scene.slide(1, Vec3::X * 4.0);
    scene.add_point_light(Vec3::Y * 3.0, 9.0);
    under_even_sky(scene)
}

#[test]
fn a_still_view_settles_within_its_budget_and_then_casts_no_rays() {
    let mut renderer = plate_over_floor();
    // 24,576 pixels take turns in eight frames, and 6,144 texels in two.
    for (method, frames) in [("method=forward", 16), (ATLAS, 4)] {
        let pairs = format!("{FROM_ABOVE} {EVEN_SKY} paths=2 path_budget=4096 {method}");
        for frame in 1..=frames {
            let figures = renderer.draw(&pairs);
            assert_eq!(figures.settled, Some(f64::from(frame) / f64::from(frames)));
            assert!((3000..3 * 4096).contains(&figures.rays.unwrap()), "{:?}", figures.rays);
            let black = renderer.pixels().rgba.chunks(4).filter(|pixel| pixel[1] == 0).count();
            assert!(black < 250, "{method}: {black} pixels wait for their turn");
        }
        assert!(renderer.gathered().iter().all(|(_, light)| light.paths == 2.0));
        let settled = renderer.pixels();
        assert!(renderer.draw(&pairs).rays == Some(0) && renderer.pixels() == settled);
    }
}

#[test]
fn light_survives_a_moving_camera_and_leaves_no_ghost() {
    let mut renderer = plate_over_floor();
    let moved = format!("eye=2,4,0.001 target=0,0,0 {EVEN_SKY} size=128x96 paths=32");
    for method in [ATLAS, SCREEN, "method=fastatlas rate=0.5", "method=sas holds=light rate=0.5"] {
        let reference = renderer.settled_picture(&format!("{moved} {method}"));
        renderer.history.forget();
        renderer.settled_picture(&format!("{moved} {method} {FROM_ABOVE} size=96x96"));
        renderer.draw(&format!("{moved} {method} path_budget=12288"));

        // The floor under the plate was hidden, and is darker than the plate by far.
        let samples = renderer.gathered();
        let within = |at: &Vec3, reach: f32| at.y < 0.1 && at.x.abs().max(at.z.abs()) < reach;
        assert_eq!(
            mean(samples.iter().filter(|(at, _)| within(at, 0.8)).map(|(_, light)| light.paths)),
            4.0,
            "{method}"
        );
        let seen_before = samples.iter().filter(|(at, _)| within(at, 2.0) && !within(at, 1.2));
        assert!(mean(seen_before.map(|(_, light)| light.paths)) > 34.0, "{method}");
        let wrong =
            differences(&renderer.pixels(), &reference).into_iter().filter(|level| *level > 25).count();
        assert!(wrong < 120, "{method}: {wrong}");
    }
}

#[test]
fn a_change_of_light_or_pose_drops_stale_light() {
    let mut renderer = plate_over_floor();
    let pairs = format!("{FROM_ABOVE} {NO_SKY} {ATLAS} paths=32");
    renderer.settled_picture(&pairs);
    // In the plate's shadow, but in sight.
    let in_shadow = |renderer: &Renderer| {
        let is_there = |at: &Vec3| at.y < 0.1 && (-1.15..-1.0).contains(&at.x) && at.z.abs() < 1.0;
        mean(renderer.gathered().iter().filter(|(at, _)| is_there(at)).map(|(_, light)| light.irradiance.y))
    };
    assert!(in_shadow(&renderer) < 0.2);
    for frame in 1..=8 {
        renderer.draw(&format!("{pairs} time={}", 0.05 * frame as f32));
    }
    let eight_frames_on = in_shadow(&renderer);
    assert_eq!(renderer.draw(&format!("{pairs} time=0.4 exposure=1")).settled, Some(0.5));
    assert!(renderer.gathered().iter().all(|(_, light)| light.paths == 16.0));
    assert!(in_shadow(&renderer) > 0.5 && eight_frames_on > 0.85 * in_shadow(&renderer), "{eight_frames_on}");
}

#[test]
fn a_dry_run_finds_every_pipeline_and_a_moving_camera_makes_no_resource() {
    let mut renderer = plate_over_floor();
    let gpu = renderer.scene.gpu.clone();
    let pairs = |step: u32| format!("eye={step},4,1 target=0,0,0 {NO_SKY} {ATLAS} paths=1");
    renderer.draw(&format!("{} method=forward", pairs(0)));
    renderer
        .missing_pipelines(&settings(&pairs(0)))
        .unwrap()
        .into_iter()
        .for_each(|pipeline| gpu.build(pipeline));
    let built = gpu.pipeline_count();
    let created = [0, 1, 2, 3, 4].map(|step| (renderer.draw(&pairs(step)), renderer.created()).1);
    assert_eq!((gpu.pipeline_count(), created[4]), (built, created[2]));
}

#[test]
fn another_seed_gives_other_noise_around_the_same_light() {
    let mut renderer = plate_over_floor();
    let [first, again, other] = [0, 0, 1].map(|seed| {
        renderer.seed = seed;
        renderer.history.forget();
        renderer.settled_picture(&format!("eye=2,4,0.001 target=0,0,0 {EVEN_SKY} method=forward paths=4"))
    });
    let level = |picture: &Picture| mean(picture.rgba.chunks(4).map(|pixel| f32::from(pixel[1])));
    assert!(first == again && differences(&first, &other).iter().filter(|gap| **gap > 0).count() > 2000);
    assert!((level(&first) - level(&other)).abs() < 0.5);
}
