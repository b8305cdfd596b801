//! The view that a model opens on.

use glam::{Vec3, vec3};
use serde_json::json;

use super::animation::animate;
use super::blocks::*;
use super::model::Model;
use super::viewer::*;
use crate::camera::{Camera, camera_warning};
use crate::probe;
use crate::settings::CameraChoice;

const PLAIN: &str = "size=160x90 exposure=0 background=808080";

fn camera(model: &Model, options: &str) -> Camera {
    let scene = model.load().unwrap();
    Camera::new(&scene, &scene.cameras, &settings(options)).unwrap()
}

fn is_in_room(eye: Vec3) -> bool {
    eye.x.abs() < 4.0 && eye.z.abs() < 4.0 && (0.8..3.0).contains(&eye.y)
}

#[test]
fn a_building_that_hides_its_contents_opens_inside_in_any_unit() {
    let viewer = Viewer::new();
    for unit in [1.0, 1000.0, 0.01] {
        let room = Model::room().scaled(unit);
        assert!(is_in_room(camera(&room, "").eye / unit), "{unit}: {:?}", camera(&room, ""));
        let [opening, inside, outside] = ["", "camera=inside", "camera=auto"]
            .map(|choice| viewer.picture(room.load().unwrap(), &format!("{PLAIN} {choice}")));
        assert!(opening == inside && count_of(&inside, 1) > 200, "{unit}: {}", count_of(&inside, 1));
        assert!(count_of(&outside, 1) == 0 && !outline(&outside).1, "{unit}");
    }
    let mut on_a_site = Model::room();
    on_a_site.add_block(GREY, [vec3(-200.0, -30.0, -200.0), vec3(200.0, -0.2, 200.0)], 1);
    assert!(is_in_room(camera(&on_a_site, "").eye), "{:?}", camera(&on_a_site, ""));
}

#[test]
fn a_bare_room_opens_on_its_one_exhibit() {
    let viewer = Viewer::new();
    for at in [vec3(0.0, 1.5, 0.0), vec3(0.0, 1.5, -3.6), vec3(3.4, 1.0, 3.4)] {
        let mut gallery = Model::bare_room();
        gallery.add_block(GREEN, [at - 0.3, at + 0.3], 16);
        let shown = count_of(&viewer.picture(gallery.load().unwrap(), PLAIN), 1);
        assert!(shown > 200, "{at}: {shown}");
    }
}

#[test]
fn the_way_in_is_the_files_camera_if_that_stands_inside() {
    let mut table = Model::empty();
    table.add_table(Vec3::ZERO);
    let with_camera = |at: [f32; 3]| {
        let mut room = Model::room();
        room.add_camera(json!({ "yfov": 1, "znear": 0.1 }), json!({ "translation": at }));
        room
    };
    let models = [table.clone(), Model::room(), with_camera([0.0, 1.5, 3.0]), with_camera([0.0, 1.5, 20.0])];
    let ways = models.map(|model| probe::inside_camera(&model.load().unwrap()));
    assert_eq!(
        ways,
        [None, Some(CameraChoice::Inside), Some(CameraChoice::File(0)), Some(CameraChoice::Inside)]
    );

    assert_eq!(camera(&table, "camera=inside"), camera(&table, ""));
    assert!(
        camera_warning(&table.load().unwrap(), &settings("camera=inside")).unwrap().contains("from outside")
    );
}

#[test]
fn an_eye_or_a_target_alone_is_completed_from_outside() {
    let room = Model::room();
    assert!(!is_in_room(camera(&room, "target=0,1,0").eye));
    let target = camera(&room, "eye=1,1,1").target;
    assert!(target.distance(1.5 * Vec3::Y) < 1.5, "{target}");
}

#[test]
fn a_table_opens_on_its_top_however_wide_its_ground_is() {
    let viewer = Viewer::new();
    for width in [None, Some(40.0), Some(4000.0)] {
        let mut model = Model::empty();
        model.add_table(Vec3::ZERO);
        width.into_iter().for_each(|width| model.add_ground(width));
        assert!(camera(&model, "").eye.y > 0.8, "{width:?}");
        let green = count_of(&viewer.picture(model.load().unwrap(), PLAIN), 1);
        assert!(green > 500, "{width:?}: {green}");
    }
}

#[test]
fn an_avatar_of_vrm_0_opens_on_its_face() {
    let mut model = Model::empty();
    model.add_block(GREY, [vec3(-0.3, 0.0, -0.1), vec3(0.3, 1.7, 0.1)], 1);
    model.add_block(RED, [vec3(-0.2, 1.2, -0.11), vec3(0.2, 1.6, -0.1)], 1);
    let viewer = Viewer::new();
    assert!(count_of(&viewer.picture(model.load().unwrap(), PLAIN), 0) < 10);
    model.set("extensions/VRM", json!({}));
    assert!(count_of(&viewer.picture(model.load().unwrap(), PLAIN), 0) > 100);
}

#[test]
fn a_camera_that_is_left_inside_a_solid_gives_way_and_one_in_a_room_does_not() {
    let mut solid = Model::empty();
    solid.add_block(RED, [Vec3::splat(-5.0), Vec3::splat(5.0)], 1);
    for (mut model, at, gives_way) in [
        (solid.clone(), [0.0, 0.0, 1.0], true),
        (solid.clone(), [0.0, 0.0, 5.5], true),
        (solid, [0.0, 0.0, 30.0], false),
        (Model::room(), [0.0, 1.5, -3.5], false),
    ] {
        model.add_camera(json!({ "yfov": 1, "znear": 0.1 }), json!({ "translation": at }));
        assert_eq!(camera_warning(&model.load().unwrap(), &settings("")).is_some(), gives_way, "{at:?}");
        assert_eq!(camera(&model, "").eye != Vec3::from(at), gives_way, "{at:?}");
        assert_eq!(camera(&model, "camera=0").eye, Vec3::from(at));
    }
}

#[test]
fn an_animation_is_framed_for_its_whole_run() {
    let viewer = Viewer::new();
    for (path, keys) in [("scale", [[0.02; 3], [1.0; 3]]), ("translation", [[0.0; 3], [3.0, 1.0, 0.0]])] {
        let mut model = Model::empty();
        let block = model.add_block(RED, [Vec3::ZERO, Vec3::ONE], 1);
        animate(&mut model, block, path, "LINEAR", &keys);
        let mut renderer = viewer.open(model.load().unwrap());
        let outlines = [0, 1, 2].map(|time| outline(&draw(&mut renderer, &format!("{PLAIN} time={time}"))));
        assert!(outlines.iter().all(|(_, touches)| !touches) && outlines[2].0 > 0.05, "{path}: {outlines:?}");
    }
}

#[test]
fn all_clips_play_together_and_are_framed_together() {
    let (mut clips, mut twin) = (Model::empty(), Model::empty());
    for (color, shift) in [(RED, [-2.0, 0.0, 0.0]), (GREEN, [2.0, 1.0, 0.0])] {
        let [moving, moved] =
            [&mut clips, &mut twin].map(|model| model.add_block(color, [Vec3::ZERO, Vec3::ONE], 1));
        animate(&mut clips, moving, "translation", "LINEAR", &[[0.0; 3], shift]);
        twin.set(&format!("nodes/{moved}/translation"), shift);
    }
    let viewer = Viewer::new();
    let mut renderer = viewer.open(clips.load().unwrap());
    for method in ["forward", "fastatlas", "tight headbox=auto"] {
        let view = format!("{PLAIN} eye=0,2,5 target=0,1,0 method={method}");
        let expected = viewer.picture(twin.load().unwrap(), &view);
        let [all, first] = ["all", "0"].map(|clip| {
            share_off(&draw(&mut renderer, &format!("{view} time=2 animation={clip}")), &expected)
        });
        assert!(all < 0.005 && first > 0.02, "{method}: {all} {first}");
    }
    assert!(!outline(&draw(&mut renderer, &format!("{PLAIN} time=2 animation=all"))).1);
}
