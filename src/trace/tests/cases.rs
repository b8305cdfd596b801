//! The kinds of scene that visitors bring, judged by their pictures and warnings alone.

use std::f32::consts::PI;

use glam::{Affine2, IVec2, Vec2, Vec3Swizzles, vec3};
use wgpu::{AddressMode, FilterMode};

use super::scenes::*;
use super::shots::*;
use super::*;
use crate::gpu::Gpu;
use crate::scene::{Alpha, Image, Sampler, Texture, Workflow};

const INSIDE: Look = [vec3(1.2, 1.8, 1.8), vec3(0.0, 0.5, 0.0)];
const OUTSIDE: Look = [vec3(2.5, 3.5, 3.5), vec3(0.0, 0.5, 0.0)];

#[test]
fn automatic_exposure_is_never_black_and_never_burnt_out() {
    let gpu = gpu();
    light_is_let_in_where_none_can_reach(&gpu);
    other_rooms_stay_sealed(&gpu);
    the_eye_adapts_in_a_t_of_corridors(&gpu);
    an_emissive_dome_does_not_burn_out(&gpu);
}

fn one_sided_room() -> Scene {
    red_cube_with(flipped(&faces(ROOM).concat()), one_sided(GREY))
}

fn light_is_let_in_where_none_can_reach(gpu: &Gpu) {
    let inside_out = scene_of([(flipped(&ball(12, CUBE_TOP, 1.0)), one_sided(RED))]);
    for (name, scene, look) in [
        ("a lit dome", under_dome(one_sided(vec3(0.4, 0.6, 0.9))), INSIDE),
        ("a one-sided room", one_sided_room(), OUTSIDE),
        ("an inside-out mesh", inside_out, OUTSIDE),
        ("a closed room", red_cube_with(faces(ROOM).concat(), matte(GREY)), INSIDE),
    ] {
        for (method, shot) in shots(gpu, scene, look, "") {
            let color = shot.color(CUBE_TOP, 1);
            assert!(is_red(color), "{name}, {method}: {color}");
            assert!(shot.lets_in, "{name}, {method}: no warning");
        }
    }
}

fn other_rooms_stay_sealed(gpu: &Gpu) {
    for (method, shot) in shots(gpu, one_sided_room(), OUTSIDE, "exposure=0") {
        let color = shot.color(CUBE_TOP, 4);
        assert!(color.max_element() < 3.0 && !shot.lets_in, "a manual exposure, {method}: {color}");
    }
    let mut open = faces(ROOM);
    open[3] = panel([-2.0, 3.0, -2.0], Vec3::Z * 4.0, Vec3::X * 2.5);
    for (name, scene) in [
        ("a lamp", with_lamp(one_sided_room(), vec3(0.5, 2.4, 0.5), 3.0)),
        ("an opening", red_cube_with(open.concat(), matte(GREY))),
    ] {
        for (method, shot) in shots(gpu, scene, INSIDE, "") {
            let color = shot.color(CUBE_TOP, 2);
            assert!(is_red(color), "a room with {name}, {method}: {color}");
            assert!(!shot.lets_in, "a room with {name}, {method}: light was let in");
        }
    }
}

fn the_eye_adapts_in_a_t_of_corridors(gpu: &Gpu) {
    // The bar runs along X and the stem along Z. All three ends are open.
    let [_, _, floor, roof, back, _] = faces([vec3(-4.0, 0.0, -1.0), vec3(4.0, 2.5, 1.0)]);
    let stem = faces([vec3(-1.0, 0.0, 1.0), vec3(1.0, 2.5, 5.0)])[..4].concat();
    let [left, right] = [-4.0, 1.0].map(|x| panel([x, 0.0, 1.0], Vec3::X * 3.0, Vec3::Y * 2.5));
    let corridors = [floor, roof, back, stem, left, right].concat();
    let mut renderer = renderer(gpu, scene_of([(corridors, matte(GREY))]));

    // Both views show this spot. The first has only walls in it, and the second the bright end of the bar.
    let (eye, spot) = (vec3(0.0, 1.3, 0.5), vec3(1.5, 1.3, -1.0));
    let looks = [vec3(0.3, 0.0, -1.0), vec3(1.0, 0.0, -0.3)].map(|direction| [eye, eye + direction]);
    let [forward, atlas] = METHODS.map(|method| {
        let pairs = format!("sun=false paths=64 {method}");
        let manual = Shot::of(&mut renderer, looks[0], &format!("{pairs} exposure=0"));
        let [ahead, turned] = looks.map(|look| Shot::of(&mut renderer, look, &pairs));
        let [dark, adapted] = [&manual, &ahead].map(|shot| median_level(&shot.picture));
        assert!((50.0..200.0).contains(&adapted) && adapted > dark + 15.0, "{method}: {dark} to {adapted}");
        assert!(!ahead.lets_in, "{method}: light was let into the corridors");
        let [before, after] = [&ahead, &turned].map(|shot| shot.color(spot, 4).y);
        assert!(after < before && after > before / 2.0, "{method}: a turn changes {before} to {after}");
        before
    });
    assert!((forward - atlas).abs() < 12.0, "the methods are exposed to {forward} and {atlas}");
}

fn an_emissive_dome_does_not_burn_out(gpu: &Gpu) {
    let glowing = Material { emissive: Vec3::splat(10.0), ..one_sided(Vec3::splat(0.1)) };
    for (method, shot) in shots(gpu, under_dome(glowing), INSIDE, "") {
        let (cube, floor) = (shot.color(CUBE_TOP, 1), shot.color(vec3(-1.0, 0.0, 1.0), 2));
        assert!(is_red(cube) && cube.y < 120.0, "{method}: the cube is {cube}");
        assert!((60.0..235.0).contains(&floor.y) && !shot.lets_in, "{method}: the floor is {floor}");
    }
}

#[test]
fn surfaces_take_the_light_that_belongs_to_them() {
    let gpu = gpu();
    a_ray_meets_the_coincident_face_that_faces_it(&gpu);
    a_coarse_smooth_ball_has_no_notch_at_its_terminator(&gpu);
    a_chrome_ball_reflects_its_room(&gpu);
    a_room_is_as_dark_through_a_pane_as_through_an_open_window(&gpu);
}

fn a_ray_meets_the_coincident_face_that_faces_it(gpu: &Gpu) {
    let (top, underside) = ((ground(), one_sided(GREY)), (flipped(&ground()), one_sided(RED)));
    let screen = (panel([-2.0, 0.0, 0.0], Vec3::X * 4.0, Vec3::Y * 2.0), matte(Vec3::splat(0.8)));
    let spot = Vec3::Y * 0.5;
    let colors = |parts: &[&(Vec<Triangle>, Material)]| {
        let scene = scene_of(parts.iter().copied().cloned());
        shots(gpu, scene, [vec3(0.0, 1.0, 3.0), spot], "exposure=-1").map(|(_, shot)| shot.color(spot, 5))
    };
    let expected = colors(&[&screen, &top]);
    assert!(expected.iter().all(|color| color.y > 50.0), "{expected:?}");
    for parts in [[&screen, &top, &underside], [&screen, &underside, &top]] {
        let found = colors(&parts);
        let agrees = found.iter().zip(expected).all(|(own, other)| own.abs_diff_eq(other, 4.0));
        assert!(agrees, "over a two-faced floor, a wall is {found:?} instead of {expected:?}");
    }
}

fn a_coarse_smooth_ball_has_no_notch_at_its_terminator(gpu: &Gpu) {
    // The facets left of the middle just face away from the lamp, while their nearest normals still face it.
    let scene = smoothed(scene_of([(ball(12, Vec3::ZERO, 1.0), one_sided(GREY))]), Vec3::ZERO);
    let mut renderer = renderer(gpu, with_lamp(scene, vec3(98.0, 0.0, 21.0), 5e4));
    let look = [Vec3::Z * 3.0, Vec3::ZERO];
    // Under direct lighting a point light casts no shadow.
    let direct = Shot::of(&mut renderer, look, &format!("{NO_SKY} method=forward lighting=direct"));
    assert!(direct.color(Vec3::Z, 1).y > 60.0 && direct.color(vec3(-0.5, 0.0, 0.85), 1).y < 10.0);
    for method in METHODS {
        let traced = Shot::of(&mut renderer, look, &format!("{NO_SKY} paths=16 {method}"));
        let is_wrong = |&at: &IVec2| (direct.pixel(at).y - traced.pixel(at).y).abs() > 35.0;
        let wrong = direct.around(Vec3::Z, 11).into_iter().filter(is_wrong).count();
        assert!(wrong < 20, "{method}: {wrong} pixels at the terminator are wrong");
    }
}

fn a_chrome_ball_reflects_its_room(gpu: &Gpu) {
    let center = Vec3::Y * 1.2;
    let workflow = Workflow::MetallicRoughness { metallic: 1.0, roughness: 0.15 };
    let chrome = Material { workflow, ..matte(Vec3::splat(0.95)) };
    let scene = scene_of([(ball(24, center, 0.6), chrome), (faces(ROOM).concat(), matte(RED))]);
    let scene = with_lamp(smoothed(scene, center), vec3(0.7, 1.9, 1.0), 3.0);
    for (method, shot) in shots(gpu, scene, [center + Vec3::Z * 1.9, center], "exposure=0") {
        let color = shot.color(center + vec3(-0.15, -0.15, 0.56), 2);
        assert!(is_red(color), "{method}: the chrome is {color}");
        let highlight: Vec<_> =
            shot.around(center, 19).into_iter().filter(|&at| shot.pixel(at).y > 190.0).collect();
        assert!((1..80).contains(&highlight.len()), "{method}: {} pixels of highlight", highlight.len());
        let is_compact = highlight.iter().all(|&at| (at - highlight[0]).abs().max_element() < 12);
        assert!(is_compact, "{method}: the highlight is scattered over {highlight:?}");
    }
}

fn a_room_is_as_dark_through_a_pane_as_through_an_open_window(gpu: &Gpu) {
    let mut walls = faces(ROOM);
    walls[5] = grid(3, |at| vec3(4.0 * at.x - 2.0, 3.0 * at.y, 2.0));
    let window: Vec<_> = walls[5].drain(8..10).collect();
    // The pane reflects nothing, so that only the room shows in it.
    let glass = Material {
        workflow: Workflow::MetallicRoughness { metallic: 0.0, roughness: 0.0 },
        extended: Some(Box::new(Extended { transmission: 1.0, specular: 0.0, ..Extended::default() })),
        ..matte(Vec3::ONE)
    };
    let (room, spot) = ((walls.concat(), matte(GREY)), vec3(0.0, 1.5, -2.0));
    let [open, glazed] = [scene_of([room.clone()]), scene_of([room, (window, glass)])]
        .map(|scene| shots(gpu, scene, [vec3(0.0, 1.5, 3.2), spot], "sun=false exposure=3 paths=64"));
    for ((method, open), (_, glazed)) in open.into_iter().zip(glazed) {
        let [open, glazed] = [open, glazed].map(|shot| shot.color(spot, 8).y);
        assert!((20.0..190.0).contains(&open), "{method}: through the window, the room is {open}");
        assert!((open - glazed).abs() < 20.0, "{method}: the pane changes {open} to {glazed}");
    }
}

#[test]
fn small_lights_settle_and_sharp_shadows_stay_sharp() {
    let gpu = gpu();
    a_small_emitter_lights_a_room_as_a_large_one_does(&gpu);
    the_sun_of_a_panorama_casts_a_dark_shadow(&gpu);
    a_cut_out_casts_its_own_shape(&gpu);
    the_shadow_of_a_thin_pole_survives_a_low_rate(&gpu);
    a_contact_shadow_ignores_a_distant_mesh(&gpu);
}

fn a_small_emitter_lights_a_room_as_a_large_one_does(gpu: &Gpu) {
    let [small, large] = [0.1f32, 1.0].map(|side| {
        let emitter = panel([-side / 2.0, 2.95, -side / 2.0], Vec3::X * side, Vec3::Z * side);
        let glowing = Material { emissive: Vec3::splat(15.0 / (side * side)), ..one_sided(GREY) };
        let scene = scene_of([(faces(ROOM).concat(), matte(GREY)), (emitter, glowing)]);
        shots(gpu, scene, INSIDE, &format!("{NO_SKY} paths=64"))
    });
    for ((method, small), (_, large)) in small.into_iter().zip(large) {
        let (level, difference) = (median_level(&large.picture), small.mean_difference(&large));
        assert!(
            level > 80.0 && difference < 10.0,
            "{method}: the emitters differ by {difference} of {level}"
        );
    }
}

fn the_sun_of_a_panorama_casts_a_dark_shadow(gpu: &Gpu) {
    const HEIGHT: usize = 128;
    let toward_sun = vec3(-1.0, 1.0, 0.0).normalize();
    let texel = |index: usize| {
        let [column, row] = [index % (2 * HEIGHT), index / (2 * HEIGHT)];
        let [azimuth, polar] = [column, row].map(|step| (step as f32 + 0.5) * PI / HEIGHT as f32);
        let around = Vec2::from_angle(azimuth - PI) * polar.sin();
        let is_sun = vec3(around.x, polar.cos(), around.y).dot(toward_sun) > 3f32.to_radians().cos();
        [if is_sun { 450.0 } else { 0.05 }; 3]
    };
    let values: Vec<f32> = (0..2 * HEIGHT * HEIGHT).flat_map(texel).collect();
    let mut renderer = renderer(gpu, red_cube_with(ground(), matte(GREY)));
    renderer.scene.surround(Environment::File("sun.hdr".into()), Some(Panorama::from_values(&values)));
    for method in METHODS {
        let pairs = format!("environment=sun.hdr sun=false exposure=0 paths=64 {method}");
        let shot = Shot::of(&mut renderer, [vec3(1.0, 3.0, 2.5), Vec3::X], &pairs);
        // The shadow reaches from 0.5 to 1.5 along X.
        let [shadow, beyond] = [0.95, 2.0].map(|x| shot.color(Vec3::X * x, 1).y);
        assert!(shadow < 60.0 && beyond > 150.0, "{method}: the sun's shadow is {shadow} beside {beyond}");
        let floor = shot.around(vec3(2.5, 0.0, 0.5), 4);
        let noise = mean(floor.into_iter().map(|at| (shot.pixel(at).y - beyond).abs()));
        assert!(noise < 12.0, "{method}: the sunny floor varies by {noise}");
    }
}

fn a_cut_out_casts_its_own_shape(gpu: &Gpu) {
    let (wrap, nearest) = ([AddressMode::ClampToEdge; 2], FilterMode::Nearest);
    let sampler = Sampler { wrap, magnify: nearest, minify: nearest, mipmap: None };
    let mut leaf = Material { alpha: Alpha::Mask { cutoff: 0.5 }, ..matte(Vec3::splat(0.1)) };
    leaf.textures[0] = Some(Texture { image: 0, sampler, uv_set: 0, transform: Affine2::IDENTITY });
    // Both triangles of the card are partly cut out, since they meet in the last texel, which is transparent.
    let card = grid(1, |at| vec3(2.0 * at.x - 1.0, 2.0, 2.0 * at.y - 1.0));
    let mut scene = scene_of([(ground(), matte(GREY)), (card, leaf)]);
    let swatch: &[u8] = include_bytes!("../../../assets/swatch.png");
    scene.images.push(Image { name: "swatch".into(), size: Some([2, 2]), bytes: swatch.into() });
    scene.vertices.iter_mut().for_each(|vertex| vertex.uv[0] = (vertex.position.xz() + 1.0) / 2.0);
    for (method, shot) in shots(gpu, with_sun(scene, Vec3::Y), [vec3(0.0, 1.7, 1.6), Vec3::ZERO], NO_SKY) {
        let [hole, shadows @ ..] = [(0.5, 0.5), (-0.5, 0.5), (0.5, -0.5), (-0.5, -0.5)]
            .map(|(x, z)| shot.color(vec3(x, 0.0, z), 2).y);
        let is_cut_out = hole > 160.0 && shadows.iter().all(|&level| level < 50.0);
        assert!(is_cut_out, "{method}: the floor is {hole} under the hole, and {shadows:?} under the leaf");
    }
}

fn the_shadow_of_a_thin_pole_survives_a_low_rate(gpu: &Gpu) {
    let (foot, half, toward_sun) = (Vec3::Z * -2.0, vec3(0.07, 0.0, 0.07), vec3(-0.5, 1.0, -1.5));
    let pole = faces([foot - half, foot + half + Vec3::Y * 2.0]).concat();
    let scene = scene_of([([ground(), pole].concat(), matte(GREY))]);
    let mut renderer = renderer(gpu, with_sun(scene, toward_sun));
    for method in ["method=forward", ATLAS, "method=tight holds=light rate=0.25"] {
        let look = [vec3(0.0, 3.0, 2.5), Vec3::ZERO];
        let shot = Shot::of(&mut renderer, look, &format!("{NO_SKY} paths=16 {method}"));
        // The shadow is about two pixels wide, which is half a texel at the lowest rate.
        for height in [0.4f32, 0.6, 0.8, 1.0, 1.2, 1.4] {
            let spot = foot - toward_sun.with_y(0.0) * height;
            let darkest = shot.around(spot, 1).into_iter().map(|at| shot.pixel(at).y).fold(255.0, f32::min);
            let beside = shot.color(spot + Vec3::X * 0.6, 1).y;
            assert!(
                beside > 100.0 && darkest < beside / 2.0,
                "{method} at {spot}: {darkest} beside {beside}"
            );
        }
    }
}

fn a_contact_shadow_ignores_a_distant_mesh(gpu: &Gpu) {
    let die = faces([vec3(-0.02, 0.0, -0.02), vec3(0.02, 0.03, 0.02)]).concat();
    let table = || scene_of([(ground(), matte(GREY)), (die.clone(), matte(RED))]);
    let stray = faces(CUBE.map(|corner| corner + Vec3::X * 4000.0)).concat();
    let spot = Vec3::X * 0.04;
    let [alone, with_stray] = [table(), with_distant(table(), &stray, matte(GREY))].map(|scene| {
        shots(gpu, with_sun(scene, vec3(-1.0, 0.6, 0.0)), [spot + vec3(0.0, 0.12, 0.1), spot], NO_SKY)
    });
    for ((method, alone), (_, with_stray)) in alone.into_iter().zip(with_stray) {
        for shot in [&alone, &with_stray] {
            let [shadow, lit] = [spot, spot + Vec3::Z * 0.045].map(|at| shot.color(at, 1).y);
            assert!(shadow < 40.0 && lit > 100.0, "{method}: the contact shadow is {shadow} beside {lit}");
        }
        let difference = alone.mean_difference(&with_stray);
        assert!(difference < 2.0, "{method}: a distant mesh changes the picture by {difference}");
    }
}

#[test]
fn a_sunny_court_is_not_brightened_for_the_shade_of_its_arcades() {
    let mut renderer = renderer(&gpu(), Scene::built_in().unwrap());
    let pairs = format!("size=96x54 atlas=256 lighting=traced paths=16 {ATLAS}");
    let level = median_level(&renderer.settled_picture(&pairs));
    assert!((70.0..=130.0).contains(&level), "{level}");
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn sponza_is_well_exposed_from_either_floor() {
    let (scene, ground_floor) = corpus_view("sponza");
    let mut renderer = renderer(&gpu(), scene);
    for method in METHODS {
        for view in [ground_floor.as_str(), "eye=-6,5.8,3.6 target=4,5.6,2.5"] {
            let pairs = format!("{view} size=96x54 atlas=256 lighting=traced paths=64 {method}");
            let level = median_level(&renderer.settled_picture(&pairs));
            assert!((60.0..=170.0).contains(&level), "{method} {view}: {level}");
        }
    }
}
