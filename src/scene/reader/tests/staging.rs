//! Cameras, framing, exposure and environments.

use image::{ImageFormat, Rgb32FImage};
use pollster::block_on;
use serde_json::{Value, json};

use super::model::*;
use super::viewer::*;

const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];

impl Model {
    pub fn add_camera(&mut self, lens: Value, node: Value) -> &mut Self {
        let kind = if lens["yfov"].is_null() { "orthographic" } else { "perspective" };
        self.set("cameras/0", json!({ "type": kind, kind: lens }));
        let node = self.push("nodes", node);
        self.set(&format!("nodes/{node}/camera"), 0).push("scenes/0/nodes", node.into());
        self
    }
}

/// Writes a panorama whose texel at (u, v) has this radiance, and returns the setting that names it.
pub fn panorama(
    folder: &tempfile::TempDir,
    format: ImageFormat,
    radiance: impl Fn(f32, f32) -> [f32; 3],
) -> String {
    let path = folder.path().join(format!("around.{}", format.extensions_str()[0]));
    let image = Rgb32FImage::from_fn(64, 32, |x, y| {
        radiance((x as f32 + 0.5) / 64.0, (y as f32 + 0.5) / 32.0).into()
    });
    image::DynamicImage::from(image).save_with_format(&path, format).unwrap();
    format!("environment={}", path.display())
}

#[test]
fn a_files_camera_keeps_its_planes_and_its_aspect_but_not_its_scale() {
    let right_angle = std::f32::consts::FRAC_PI_2;
    let lenses = [
        ("near", json!({ "yfov": right_angle, "znear": 1.2 }), 1.0),
        ("far", json!({ "yfov": right_angle, "znear": 0.1, "zfar": 2.5 }), -1.0),
        ("a mesh 100 km away", json!({ "yfov": right_angle, "znear": 0.01 }), 1e5),
        ("aspect", json!({ "yfov": 2.0 * 0.5f32.atan(), "znear": 0.1, "aspectRatio": 2 }), 9.0),
        ("xmag", json!({ "xmag": 2, "ymag": 1, "znear": 1.2, "zfar": 9 }), 1.0),
    ];
    let viewer = Viewer::new();
    for (name, lens, unseen_at) in lenses {
        let mut model = Model::card();
        let unseen = model.add_plain(GREEN, [0.0, 0.0, unseen_at]);
        model.set(&format!("{unseen}/scale"), [5; 3]);
        model.add_camera(lens, json!({ "translation": [0, 0, 2], "scale": [100, 100, 100] }));
        assert_eq!(letters(&viewer.picture(model.load().unwrap(), "")), CARD, "{name}");
    }
}

#[test]
fn framing_fills_the_picture_and_a_camera_that_sees_nothing_says_so() {
    let mut away = Model::card();
    away.add_camera(json!({ "yfov": 1, "znear": 0.1 }), json!({ "translation": [0, 0, -3] }));
    let lying = Model::card_with(|card| {
        _ = card.set("nodes/0/rotation", [-1, 0, 0, 1]).set("nodes/0/scale", [50; 3])
    });
    let viewer = Viewer::new();
    let figures = |model: &Model, options: &str| {
        let mut renderer = viewer.open(model.load().unwrap());
        let picture = draw(&mut renderer, &format!("size=96x54 atlas=2048 background=000000 {options}"));
        let border = (0..96).flat_map(|x| [(x, 0), (x, 53)]).chain((0..54).flat_map(|y| [(0, y), (95, y)]));
        assert!(border.into_iter().all(|(x, y)| pixel(&picture, x, y) == [0; 3]), "nothing is cut off");
        block_on(renderer.figures()).unwrap()
    };
    assert!(figures(&away, "camera=0").warnings[0].contains("camera=auto"));
    assert!(figures(&away, "").warnings[0].contains("camera=0"));
    for framed in [figures(&away, "camera=auto"), figures(&lying, "")] {
        assert!(
            framed.covered_pixels > 96 * 54 * 3 / 10 && framed.warnings.is_empty(),
            "{}",
            framed.covered_pixels
        );
    }
}

#[test]
fn exposure_keeps_colours_under_a_strong_light_and_holds_still() {
    let mut model = Model::card();
    model.set(
        "materials/0/pbrMetallicRoughness",
        json!({ "baseColorFactor": [0.8, 0.1, 0.1, 1], "metallicFactor": 0 }),
    );
    model.set("extensions/KHR_lights_punctual/lights/0", json!({ "type": "point", "intensity": 54_351 }));
    let light_node =
        json!({ "translation": [2, 3, 5], "extensions": { "KHR_lights_punctual": { "light": 0 } } });
    model.set("nodes/1", light_node).set("scenes/0/nodes", [0, 1]);
    let mut renderer = Viewer::new().open(model.load().unwrap());
    let mut middle = |options: &str| pixel(&draw(&mut renderer, &format!("{FRONT} {options}")), 32, 32);
    let [red, green, _] = middle("");
    assert!(red > 200 && green < 130, "{red} {green}");
    for other in ["method=tight", "eye=0,0,40 fov=2"] {
        assert!(middle(other)[0].abs_diff(red) <= 2, "{other}");
    }
    assert!(middle("exposure=0")[1] > 240 && middle("exposure=-12")[0] < 130);
}

#[test]
fn an_unlit_dome_casts_no_shadow_and_the_sun_can_be_left_out() {
    let lying = Model::card_with(|card| _ = card.set("nodes/0/rotation", [-1, 0, 0, 1]));
    let mut covered = lying.clone();
    let roof = covered.add_plain(GREEN, [0.0, 1.0, 0.0]);
    covered.set(&format!("{roof}/rotation"), [1, 0, 0, 1]).set(&format!("{roof}/scale"), [2; 3]);
    let viewer = Viewer::new();
    let [open, covered, sunless] =
        [(&lying, ""), (&covered, ""), (&lying, "sun=false")].map(|(model, options)| {
            viewer
                .picture(model.load().unwrap(), &format!("eye=0,0.9,0.1 target=0,0,0 exposure=-1 {options}"))
        });
    assert!(difference(&open, &covered) < 0.1 && difference(&open, &sunless) > 10.0);
}

#[test]
fn walls_that_face_inward_make_a_place_at_any_size() {
    for (outward, size) in [(1.0, 1.0), (1.0, 1000.0), (-1.0, 1.0), (-1.0, 0.001)] {
        let mut model = Model::card();
        for side in 0..4u8 {
            let (sin, cos) = (f32::from(side) * std::f32::consts::FRAC_PI_4).sin_cos();
            let translation = [2.0 * sin * cos, 0.0, cos * cos - sin * sin].map(|part| part * outward * size);
            let wall = json!({ "mesh": 0, "rotation": [0.0, sin, 0.0, cos], "translation": translation, "scale": [size, size, size] });
            model.set(&format!("nodes/{side}"), wall).set(&format!("scenes/0/nodes/{side}"), side);
        }
        assert_eq!(model.load().unwrap().subject.is_object, outward > 0.0, "{outward} {size}");
    }
    assert!(!crate::Scene::built_in().unwrap().subject.is_object);
}

#[test]
fn a_panorama_lies_as_in_three_js_in_either_format() {
    let folder = tempfile::tempdir().unwrap();
    let mut renderer = Viewer::new().open(Model::card().load().unwrap());
    for format in [ImageFormat::Hdr, ImageFormat::OpenExr] {
        // Yellow above; below, red toward +X, green toward +Z and blue elsewhere.
        let around = panorama(&folder, format, |u, v| match (v < 0.25, (u * 8.0) as u32) {
            (true, _) => [0.5, 0.5, 0.0],
            (_, 3 | 4) => [0.5, 0.0, 0.0],
            (_, 5 | 6) => [0.0, 0.5, 0.0],
            _ => [0.0, 0.0, 0.5],
        });
        let seen = ["10,0,9", "9,0,10", "8,0,9", "9,1,9.01"].map(|target| {
            letters(&draw(&mut renderer, &format!("{around} exposure=0 fov=10 eye=9,0,9 target={target}")))
                .remove(0)
        });
        assert_eq!(seen, ['R', 'G', 'B', 'Y'], "{format:?}");
    }
}

#[test]
fn a_bad_environment_is_named_and_the_last_picture_stays() {
    let folder = tempfile::tempdir().unwrap();
    let mut renderer = Viewer::new().open(Model::card().load().unwrap());
    let before = draw(&mut renderer, "");
    let [hdr, exr] = [ImageFormat::Hdr, ImageFormat::OpenExr].map(|format| {
        std::fs::read(&panorama(&folder, format, |u, v| [u, v, 1.0])["environment=".len()..]).unwrap()
    });
    let header = |size: &str| format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{size}\n").into_bytes();
    let files = [
        (hdr[..hdr.len() / 2].to_vec(), "cut short"),
        (exr[..exr.len() / 2].to_vec(), "cut short"),
        (header("-Y 30000 +X 60000"), "60000x30000 pixels"),
        (header("-Y 8 +X 8"), "twice as wide"),
        (Model::card().image, "twice as wide"),
        (b"GIF89a".to_vec(), "neither"),
        (Vec::new(), "neither"),
    ];
    let path = folder.path().join("bad.hdr");
    for (bytes, cause) in files {
        std::fs::write(&path, bytes).unwrap();
        let message =
            renderer.render(&settings(&format!("environment={}", path.display()))).unwrap_err().to_string();
        assert!(message.contains("bad.hdr") && message.contains(cause), "{message}");
    }
    for (name, cause) in [("https://example.org/a.hdr", "Download it"), ("none.hdr", "Check the path")] {
        assert!(
            renderer
                .render(&settings(&format!("environment={name}")))
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
    assert!(renderer.pixels() == before && draw(&mut renderer, "") == before);
}
