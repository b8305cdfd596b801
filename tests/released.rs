//! What releases have promised. `released.json` has a part for each release, with the names and values that it
//! added. `web/tests/released.test.js` checks those of the page and the element, and `released_items.rs` holds the
//! Rust items. A new release adds a part and changes no other.
#![cfg(all(feature = "command", feature = "rivals", not(target_arch = "wasm32")))]

use std::fmt::Debug;
use std::path::Path;
use std::process::Command;

use fastatlas::{Error, Figures, LoadOptions, Picture, Renderer, Scene, Settings};
use pollster::block_on;
use serde_json::Value;

/// Returns the section of this name from each release that has one.
fn released(section: &str) -> Vec<Value> {
    let releases: Vec<Value> = serde_json::from_str(include_str!("released.json")).unwrap();
    let sections: Vec<Value> = releases.iter().filter_map(|release| release.get(section).cloned()).collect();
    assert!(!sections.is_empty(), "no release has {section}");
    sections
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap())
}

fn run(folder: &Path, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fastatlas"));
    let output = command.current_dir(folder).args(arguments.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn settings_take_their_values_under_both_spellings_of_their_flags() {
    let mut flags = String::new();
    let sections = released("settings");
    for (name, values) in sections.iter().flat_map(|section| section.as_object().unwrap()) {
        for value in strings(values) {
            assert_eq!(Settings::default().set(name, value), Ok(()));
            flags += &format!(" --{name} {value} --{} {value}", name.replace('_', "-"));
        }
    }
    // The flags before --help are parsed, and a wrong one fails.
    for command in ["render", "bench", "bake"] {
        let help = run(Path::new("."), &format!("{command} {flags} --scene-index 0 --allow-outside --help"));
        assert!(help.contains("--pixel-boxes") && !help.contains("--pixel_boxes"), "{help}");
    }
}

#[test]
fn the_commands_keep_their_flags_and_keys() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, json) = (folder.path(), |text: &str| serde_json::from_str::<Value>(text).unwrap());
    let outputs = "--out f.png --atlas-out a.png --flip-out e.png --stats s.json";
    run(folder, &format!("render --size 32x18 --atlas 256 --packer superblock --mip_bias 0 {outputs}"));
    let figures = json(&std::fs::read_to_string(folder.join("s.json")).unwrap());
    let course = "--path orbit --frames 2 --degrees 1 --atlas-dir atlases";
    let bench = json(&run(
        folder,
        &format!("bench --size 32x18 --atlas 256 --reuse atlas --tint_reused on {course}"),
    ));
    for (report, keys) in [(&figures, "figures"), (&figures["ms"], "ms"), (&bench, "bench")] {
        for key in released(keys).iter().flat_map(strings) {
            assert!(!report[key].is_null(), "{keys} lacks {key}");
        }
    }
    assert_eq!(bench["settings"]["tint_reused"], "true");
    run(folder, "bench --no-flip --path fly --path turn --help");
    run(folder, "bench --path sway --path walk --path scatter --settled --seed 1 --frame-dir frames --help");

    // Version 1 of the box CSV, as the page saves it.
    std::fs::write(folder.join("boxes.csv"), "width,height\n30,4\n").unwrap();
    let expected =
        r#"{"scale": 1.0, "boxes": [{"x": 0, "y": 0, "width": 6, "height": 32, "rotated": true}]}"#;
    assert_eq!(json(&run(folder, "pack boxes.csv --atlas 256 --scales 16 --packer tight")), json(expected));
}

#[test]
fn the_reports_of_each_feature_keep_their_keys_and_shaders_still_run() {
    let folder = tempfile::tempdir().unwrap();
    let (scene, small) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/assets/blocks.glb"), "--size 32x18 --atlas 256");
    std::fs::copy(scene, folder.path().join("scene.glb")).unwrap();
    for (arguments, keys) in released("reports").iter().flat_map(|section| section.as_object().unwrap()) {
        let report: Value =
            serde_json::from_str(&run(folder.path(), &format!("{arguments} {small} scene.glb"))).unwrap();
        assert!(strings(keys).all(|key| !report[key].is_null()), "{arguments}: {report}");
    }
    for shader in released("shaders").iter().flat_map(strings) {
        assert_eq!(Settings::default().set("shader", shader), Ok(()));
        std::fs::write(folder.path().join("own.wgsl"), shader).unwrap();
        run(
            folder.path(),
            &format!("render scene.glb {small} --method forward --shader own.wgsl --out f.png"),
        );
    }
}

#[test]
fn a_program_written_against_the_first_release_runs() -> Result<(), Error> {
    fn plain<T: Clone + Debug + Send + Sync>(value: T) -> T {
        value
    }
    let mut options = plain(LoadOptions::default());
    (options.scene_index, options.allow_outside) = (Some(0), true);
    let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/hall.glb"));
    let opened: Scene = Scene::open(path, &options)?;
    let (triangles, duration): (u64, f32) = (opened.triangles(), opened.duration());
    assert_eq!((triangles, duration), (Scene::built_in()?.triangles(), Scene::built_in()?.duration()));
    assert_eq!(Scene::default().triangles(), 0);
    let refused: Box<dyn std::error::Error> =
        plain(Scene::from_bytes("a.glb", vec![1]).err().unwrap()).into();
    assert!(refused.to_string().contains("a.glb"));

    let mut settings = plain(Settings::default());
    settings.set("size", "32x18")?;
    settings.set("atlas", "256")?;
    assert!(
        settings != Settings::default()
            && settings.values().any(|pair: (&str, String)| pair == ("atlas", "256".into()))
    );

    let mut renderer: Renderer = block_on(Renderer::new(opened))?;
    let progress: Option<f32> = renderer.prepare(&settings)?;
    renderer.render(&settings)?;
    // The futures do not borrow the renderer.
    let (figures, frame, atlas) = (renderer.figures(), renderer.frame(), renderer.atlas());
    renderer.render(&settings)?;
    let (figures, frame, atlas): (Figures, Picture, Picture) =
        (block_on(figures)?, block_on(frame)?, block_on(atlas)?);
    assert_eq!((progress, frame.width, frame.height, frame.rgba.len()), (None, 32, 18, 4 * 32 * 18));
    assert!(plain(atlas) != frame);

    let json = serde_json::to_value(plain(figures.clone())).unwrap();
    assert_ne!(json, serde_json::to_value(Figures::default()).unwrap());
    let getters = serde_json::json!({
        "adapter": figures.adapter(),
        "triangles": figures.triangles(),
        "covered_pixels": figures.covered_pixels(),
        "shaded_texels": figures.shaded_texels(),
        "missing_pixels": figures.missing_pixels(),
        "visible_triangles": figures.visible_triangles(),
        "charts": figures.charts(),
        "scale": figures.scale(),
        "reused": figures.reused(),
        "memory_bytes": figures.memory_bytes(),
        "warnings": figures.warnings(),
    });
    getters.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(json[key], *value, "{key}"));
    assert_eq!(json["ms"]["frame"].as_f64(), figures.milliseconds("frame"));
    Ok(())
}
