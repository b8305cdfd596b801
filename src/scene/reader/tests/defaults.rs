//! Shadows, exposure, headboxes and benchmark paths follow the view, and not the size of the scene.

use glam::{Vec3, vec3};
use pollster::block_on;
use serde_json::{Value, json};

use super::blocks::*;
use super::model::Model;
use super::viewer::*;
use crate::camera::Camera;
use crate::headbox::Headbox;
use crate::measure::bench::{Bench, Course};
use crate::settings::{Effective, SceneFacts};
use crate::trace::Metering;
use crate::{Picture, Renderer};

const AT_TABLE: &str = "size=160x90 eye=1.5,1.6,2.4 target=0,0.3,0";

fn table_on_ground(width: f32) -> Model {
    let mut model = Model::empty();
    model.add_table(Vec3::ZERO);
    model.add_ground(width);
    model
}

fn with_lamp(mut model: Model, at: [f32; 3], intensity: f32) -> Model {
    model.set("extensions/KHR_lights_punctual/lights/0", json!({ "type": "point", "intensity": intensity }));
    let lamp = model
        .push("nodes", json!({ "translation": at, "extensions": { "KHR_lights_punctual": { "light": 0 } } }));
    model.push("scenes/0/nodes", lamp.into());
    model
}

pub fn settled(renderer: &mut Renderer, options: &str) -> Picture {
    block_on(renderer.settle(&settings(options))).unwrap();
    renderer.pixels()
}

/// The last frame's metered exposure.
fn stops(renderer: &Renderer) -> f32 {
    let metered = renderer.last().unwrap().frame.metered.as_ref().unwrap();
    renderer.read::<Metering>(&metered.0)[0].exposure.log2()
}

/// The shares of white and of black pixels, and the median level.
pub fn histogram(picture: &Picture) -> (f64, f64, u8) {
    let mut levels = Vec::from_iter(picture.rgba.chunks(4).map(|pixel| pixel[0].max(pixel[1]).max(pixel[2])));
    levels.sort_unstable();
    let share = |count: usize| count as f64 / levels.len() as f64;
    let [white, black] =
        [245..=255, 0..=10].map(|range| levels.iter().filter(|own| range.contains(*own)).count());
    (share(white), share(black), levels[levels.len() / 2])
}

#[test]
fn a_shadow_is_as_sharp_on_a_wide_site_as_on_a_small_one() {
    let viewer = Viewer::new();
    let mut renderers = [20.0, 4000.0].map(|width| viewer.open(table_on_ground(width).load().unwrap()));
    // The small ground fills these views.
    let views = ["eye=0.8,2.4,1.2", "eye=8,24,12 fov=6"];
    for method in
        ["forward", "fastatlas", "tight holds=light", "tight headbox=0.2", "forward lighting=traced paths=32"]
    {
        for view in views {
            let options =
                format!("size=128x96 target=0,0,0 {view} environment=sky exposure=0 method={method}");
            let [small, wide] = renderers.each_mut().map(|renderer| settled(renderer, &options));
            let shadow = wide.rgba.chunks(4).filter(|pixel| pixel[2] > pixel[0].saturating_add(15)).count();
            assert!(
                share_off(&small, &wide) < 0.01 && shadow > 100,
                "{options}: {} {shadow}",
                share_off(&small, &wide)
            );
        }
    }
}

#[test]
fn shadow_maps_move_by_whole_texels_so_that_shadows_do_not_shimmer() {
    let mut renderer = Viewer::new().open(table_on_ground(4000.0).load().unwrap());
    let shadow_from = |renderer: &mut Renderer, eye: Vec3| {
        let (scene, mut moved) = (&renderer.scene, settings(AT_TABLE));
        moved.eye = Some(eye.as_dvec3());
        scene.sun_shadow(&scene.pose(&moved).unwrap(), &scene.camera(&moved).unwrap()).layers()
    };
    let start = shadow_from(&mut renderer, vec3(1.5, 1.6, 2.4));
    assert!(start.len() > 2);
    for step in 1..12 {
        for moved in shadow_from(&mut renderer, vec3(1.5 + 0.37 * step as f32, 1.6, 2.4)) {
            let Some(same) = start.iter().find(|own| own.texel_size == moved.texel_size) else { continue };
            let texels = (moved.offset - same.offset).truncate() * 2048.0;
            assert!(
                texels.abs_diff_eq(texels.round(), 0.01),
                "step {step}: the map has moved by {texels} texels"
            );
        }
    }
}

#[test]
fn a_room_is_exposed_for_what_is_in_view() {
    let mut in_globe = with_lamp(Model::room(), [0.0, 2.5, 0.0], 20.0);
    in_globe.add_block(GREY, [vec3(-0.2, 2.3, -0.2), vec3(0.2, 2.7, 0.2)], 1);
    let mut by_a_bright_site = with_lamp(Model::room(), [0.0, 2.5, 0.0], 0.05);
    by_a_bright_site.add_ground(400.0);
    let viewer = Viewer::new();
    for (name, model) in [
        ("a lamp in its globe", in_globe),
        ("a dim lamp", by_a_bright_site),
        ("a strong lamp", with_lamp(Model::room(), [0.0, 2.5, 0.0], 50_000.0)),
    ] {
        let mut renderer = viewer.open(model.load().unwrap());
        let [forward, atlas] = ["forward", "tight holds=light rate=0.5"].map(|method| {
            let levels @ (white, black, median) =
                histogram(&settled(&mut renderer, &format!("lighting=traced paths=16 method={method}")));
            assert!(
                white <= 0.12 && black <= 0.12 && (50..=235).contains(&median),
                "{name}, {method}: {levels:?}"
            );
            stops(&renderer)
        });
        assert!((forward - atlas).abs() < 0.01, "{name}: {forward} and {atlas} stops");
    }
}

#[test]
fn exposure_changes_gradually_and_settles_whatever_came_before() {
    let mut room = with_lamp(Model::room(), [0.0, 0.4, 3.5], 20.0);
    room.add_block(GREY, [vec3(-3.0, 0.0, 2.9), vec3(3.0, 2.8, 3.0)], 1);
    let mut renderer = Viewer::new().open(room.load().unwrap());
    // The first view is behind the partition, with the lamp.
    let [bright, dark] = ["eye=1,1,3.5 target=0,0,3.5", "eye=0,1.5,2 target=0,1,-4"]
        .map(|view| format!("lighting=traced paths=32 {view}"));
    settled(&mut renderer, &dark);
    let in_the_dark = stops(&renderer);
    settled(&mut renderer, &bright);
    let by_the_lamp = stops(&renderer);
    draw(&mut renderer, &dark);
    let share = (stops(&renderer) - by_the_lamp) / (in_the_dark - by_the_lamp);
    assert!(
        in_the_dark > by_the_lamp + 2.0 && share > 0.0 && share < 0.3,
        "{by_the_lamp} {in_the_dark} {share}"
    );
    settled(&mut renderer, &dark);
    assert!((stops(&renderer) - in_the_dark).abs() < 0.01);
}

#[test]
fn an_automatic_headbox_follows_the_view_and_stays_in_free_space() {
    let headbox = |model: &Model, options: &str| {
        let (scene, settings) =
            (model.load().unwrap(), settings(&format!("method=tight headbox=auto views=9 {options}")));
        Headbox::new(
            &Effective::new(&settings, &SceneFacts::default()),
            &scene,
            &Camera::new(&scene, &[], &settings).unwrap(),
            false,
        )
    };
    let [small, wide] =
        [20.0, 4000.0].map(|width| headbox(&table_on_ground(width), "eye=0.8,2.4,1.2 target=0,0,0"));
    assert!((0.1..0.3).contains(&small.side) && (wide.side / small.side - 1.0).abs() < 0.01, "{}", wide.side);
    assert!((wide.baseline / small.baseline - 1.0).abs() < 0.01);

    let under_the_roof = headbox(&Model::room(), "eye=0,2.95,3 target=0,1,-4");
    assert!(under_the_roof.side > 0.01 && under_the_roof.side + under_the_roof.baseline <= 0.051);
    let given = headbox(&Model::room(), "eye=0,2.95,3 target=0,1,-4 headbox=2 baseline=1");
    assert_eq!((given.side, given.baseline), (2.0, 1.0));
}

#[test]
fn a_decal_keeps_straight_edges_in_a_headbox() {
    let mut road = Model::empty();
    road.add_ground(60.0);
    for stripe in -3..=3 {
        let x = stripe as f32 * 0.8;
        road.add_block(RED, [vec3(x - 0.15, -0.1, -20.0), vec3(x + 0.15, 0.001, 4.0)], 1);
    }
    let view = "size=320x180 atlas=1024 eye=0.2,1.6,5 target=0,0,0 sun=false";
    let mut renderer = Viewer::new().open(road.load().unwrap());
    let expected = draw(&mut renderer, view);
    for options in ["tight headbox=auto", "tight headbox=1", "tight headbox=auto holds=light"] {
        let off = share_off(&draw(&mut renderer, &format!("{view} method={options}")), &expected);
        assert!(off <= 0.003, "{options}: {off}");
    }
}

fn bench(viewer: &Viewer, model: &Model, path: &str, options: &str) -> Value {
    let course =
        Course { path: path.parse().unwrap(), frames: 6, degrees: 360.0, flip: true, settled: false };
    let settings = settings(&format!("method=tight {options}"));
    let mut bench = Bench::new(viewer.open(model.load().unwrap()), &settings, course).unwrap();
    while !block_on(bench.step()).unwrap() {}
    let compiled = bench.renderer.scene.gpu.pipeline_count();
    while !bench.is_done() {
        block_on(bench.step()).unwrap();
    }
    assert_eq!(bench.renderer.scene.gpu.pipeline_count(), compiled, "the warm-up has built every pipeline");
    bench.report()
}

#[test]
fn the_benchmark_keeps_the_model_in_view() {
    let mut table = Model::empty();
    table.add_table(Vec3::ZERO);
    let viewer = Viewer::new();
    // The card is one-sided, so an orbit would lose it.
    for (model, path) in [(&table, "orbit"), (&Model::room(), "turn"), (&Model::card(), "sway")] {
        let report = bench(&viewer, model, "auto", "");
        assert_eq!((&report["path"], &report["warnings"]), (&json!(path), &json!([])));
        assert_eq!(report["camera"]["eye"], report["per_frame"][0]["eye"]);
    }
    let turning = bench(&viewer, &table, "turn", "");
    assert!(
        turning["path"] == "turn" && turning["warnings"].to_string().contains("out of view in 3 of 6"),
        "{}",
        turning["warnings"]
    );
}
