//! The command, as a user runs it.
#![cfg(all(feature = "command", not(target_arch = "wasm32")))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::{TempDir, tempdir};

fn run(folder: &TempDir, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fastatlas"));
    command.current_dir(folder).args(arguments.split_whitespace()).output().unwrap()
}

fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn dimensions(path: impl AsRef<Path>) -> (u32, u32) {
    image::image_dimensions(path).unwrap()
}

#[test]
fn render_writes_the_frame_the_atlas_and_the_figures() {
    let folder = tempdir().unwrap();
    let outputs = "--out f.png --atlas-out a.png --flip-out e.png --stats s.json";
    stdout(run(&folder, &format!("render --size 160x90 --atlas 256 --rate 0.5 {outputs}")));
    let sizes = ["f.png", "a.png", "e.png"].map(|name| dimensions(folder.path().join(name)));
    assert_eq!(sizes, [(160, 90), (256, 256), (160, 90)]);

    let figures = json(&fs::read_to_string(folder.path().join("s.json")).unwrap());
    let counts = ["charts", "visible_triangles", "triangles"].map(|name| number(&figures[name]));
    assert!(
        (900.0..1100.0).contains(&counts[0])
            && (4500.0..5000.0).contains(&counts[1])
            && counts[2] == 110_840.0,
        "{counts:?}"
    );
    assert!((number(&figures["stretch_l2"]) * number(&figures["scale"]) - 2.0).abs() < 0.01);
    // Drivers differ a little in how they filter textures.
    assert!((0.06..0.085).contains(&number(&figures["flip"])), "{}", figures["flip"]);
    assert_eq!((&figures["missing_pixels"], &figures["warnings"]), (&json("0"), &json("[]")));
    let stages = ["visibility", "charts", "boxes", "order", "pack", "shade", "resolve"];
    let sum: f64 = stages.iter().map(|stage| number(&figures["ms"][stage])).sum();
    assert!((sum / number(&figures["ms"]["frame"]) - 1.0).abs() < 1e-6);
}

#[test]
fn bench_prints_means_and_writes_the_atlases() {
    let folder = tempdir().unwrap();
    let course = "--path turn --frames 4 --degrees 4 --reuse atlas --refresh 2";
    let report =
        json(&stdout(run(&folder, &format!("bench --size 96x54 --atlas 256 {course} --atlas-dir out"))));
    let reused: Vec<_> =
        report["per_frame"].as_array().unwrap().iter().map(|frame| number(&frame["reused"])).collect();
    assert!(reused[0] == 0.0 && reused[1] > 0.5 && reused[2] == 0.0 && reused[3] > 0.5, "{reused:?}");
    assert!((number(&report["reused"]) - reused.iter().sum::<f64>() / 4.0).abs() < 1e-9);
    assert!((number(&report["reused_between_refreshes"]) - 2.0 * number(&report["reused"])).abs() < 1e-9);
    assert!(
        (0.045..0.07).contains(&number(&report["flip"])) && !report["adapter"].as_str().unwrap().is_empty()
    );
    assert!(number(&report["forward_ms"]) > 0.0 && report["scene"] == "built-in");
    assert_eq!(dimensions(folder.path().join("out/00003.png")), (256, 256));

    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/h264-ratios");
    let video =
        json(&stdout(Command::new("bash").current_dir(&folder).args([script, "out"]).output().unwrap()));
    let ratios = ["35", "25", "10", "5"].map(|crf| number(&video["ratios"][crf]));
    assert!(
        video["frames"] == 4 && ratios.is_sorted() && 2.0 * ratios[0] < ratios[3] && ratios[3] < 0.5,
        "{video}"
    );
}

#[test]
fn check_passes_and_gives_one_report() {
    let report = json(&stdout(run(&tempdir().unwrap(), "check")));
    assert_eq!((&report["passed"], report["results"].as_array().unwrap().len()), (&json("true"), 21));
    assert!(number(&report["limits"]["maxStorageBuffersPerShaderStage"]) >= 8.0, "{report}");
    assert!((0.001..0.05).contains(&number(&report["benchmark"]["flip"])), "{report}");
}

#[test]
fn a_texture_budget_scales_textures_down_with_a_warning() {
    let folder = tempdir().unwrap();
    let [full, small] = ["", "--texture-budget 2"].map(|flag| {
        stdout(run(
            &folder,
            &format!("render --size 8x8 --method forward --out f.png --stats s.json {flag}"),
        ));
        json(&fs::read_to_string(folder.path().join("s.json")).unwrap())
    });
    assert!(number(&small["memory_bytes"]) < number(&full["memory_bytes"]) - 5e6, "{small} {full}");
    assert!(
        full["warnings"] == json("[]") && small["warnings"][0].as_str().unwrap().contains("a budget of 2 MB")
    );
}

#[test]
fn pack_prints_the_boxes_in_input_order() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("boxes.csv"), "width,height\n3,4\n50,6\n").unwrap();
    let expected = json(
        r#"{"scale": 1.0, "boxes": [{"x": 8, "y": 0, "width": 5, "height": 6, "rotated": false},
                                    {"x": 0, "y": 0, "width": 8, "height": 52, "rotated": true}]}"#,
    );
    for packer in ["fold", "tight"] {
        assert_eq!(
            json(&stdout(run(&folder, &format!("pack boxes.csv --atlas 256 --packer {packer}")))),
            expected
        );
    }
}

#[test]
fn pack_reads_names_and_quantities_and_keeps_the_place_of_an_empty_box() {
    let folder = tempdir().unwrap();
    let pack = |text: &str| {
        fs::write(folder.path().join("boxes.csv"), text).unwrap();
        json(&stdout(run(&folder, "pack boxes.csv --atlas 256")))
    };
    let mut expected = pack("30,40\n30,40\n10,18\n");
    let empty = json(r#"{"x": 0, "y": 0, "width": 0, "height": 0, "rotated": false}"#);
    expected["boxes"].as_array_mut().unwrap().insert(2, empty.clone());
    assert_eq!(pack("name,width,height,copies\n\"Tile 1,2\",30,40,2\nspace,0,14,1\ng,9.25,18,1\n"), expected);
    assert_eq!(pack("0,0\n")["boxes"], Value::from([empty]));
}

#[test]
fn pack_names_the_box_that_holds_the_scale_down() {
    let folder = tempdir().unwrap();
    let messages = |text: &str| {
        fs::write(folder.path().join("boxes.csv"), text).unwrap();
        String::from_utf8(run(&folder, "pack boxes.csv --atlas 512").stderr).unwrap()
    };
    let long = messages("name,width,height,qty\ntile,40,30,40\nrail,12000,4,1\n");
    assert!(
        long.starts_with("warning: The box \"rail\" of 12000x4 on line 3") && long.contains("0.0425"),
        "{long}"
    );
    // Here it is the boxes' area that does.
    assert_eq!(messages("width,height,qty\n600,20,1\n40,30,900\n"), "");
    let alone = messages("1000000,4\n");
    assert!(alone.contains("1000000x4") && alone.contains("error: 1 box does not fit"), "{alone}");
    assert!(messages("width,height,qty\n1,1,262145\n").contains("limit of 262144 boxes"));
}

#[test]
fn a_failure_names_its_cause_and_leaves_files_as_they_were() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("f.png"), "old").unwrap();
    fs::write(folder.path().join("bad.csv"), "3,4\nwide,6\n").unwrap();
    for (arguments, code, cause) in [
        ("render --out f.png --atlas 1000", 2, "power of two"),
        ("render --out f.png --eye -1,2", 2, "three numbers"),
        ("render", 2, "--out"),
        ("bench --path zigzag", 2, "turn, orbit, fly, sway, walk or scatter"),
        ("render absent.glb --out f.png", 1, "absent.glb"),
        ("render --out f.png --eye 1,2,3 --target 1,2,3", 1, "same point"),
        ("render --out f.png --size 8x8 --method forward --atlas-out a.png", 1, "no atlas"),
        ("render --out f.png --size 8x8 --method forward --flip-out absent/e.png", 1, "absent/e.png"),
        ("pack bad.csv", 1, "line 2"),
    ] {
        let output = run(&folder, arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(code) && message.contains(cause), "{arguments}: {message}");
        assert_eq!(fs::read_to_string(folder.path().join("f.png")).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2, "{arguments}");
    }
}

/// `scripts/test` installs NVIDIA's implementation, and names its Python in `FASTATLAS_PYTHON`.
fn assert_flip_agrees(folder: &TempDir, view: &str, options: &str) {
    const SCRIPT: &str =
        "import flip_evaluator as flip; print(flip.evaluate('reference.png', 'test.png', 'LDR')[1])";
    let python = std::env::var_os("FASTATLAS_PYTHON").unwrap_or("python3".into());
    stdout(run(folder, &format!("render {view} --method forward --out reference.png")));
    stdout(run(folder, &format!("render {view} {options} --out test.png --stats s.json")));
    let ours = number(&json(&fs::read_to_string(folder.path().join("s.json")).unwrap())["flip"]);
    let theirs = stdout(Command::new(&python).current_dir(folder).args(["-c", SCRIPT]).output().unwrap());
    let theirs: f64 = theirs.trim().parse().unwrap();
    assert!(theirs > 0.01 && (ours - theirs).abs() <= 0.0005, "{view}: {ours} against {theirs}");
}

#[test]
fn flip_agrees_with_flip_evaluator() {
    assert_flip_agrees(&tempdir().unwrap(), "--size 320x180", "--rate 0.25");
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn flip_agrees_with_flip_evaluator_on_sponza() {
    let (folder, corpus) = (tempdir().unwrap(), PathBuf::from(std::env::var_os("FASTATLAS_CORPUS").unwrap()));
    let sponza = corpus.join("scenes/sponza").canonicalize().unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(sponza, folder.path().join("sponza")).unwrap();
    #[cfg(windows)]
    std::os::windows::fs::symlink_dir(sponza, folder.path().join("sponza")).unwrap();
    assert_flip_agrees(
        &folder,
        "sponza/Sponza.gltf --size 960x540 --atlas 1024 --eye 0,2,0 --target 1,2,0.2",
        "",
    );
}

#[test]
fn a_row_of_views_is_saved_as_a_quilt_and_a_frozen_frame_counts_what_it_lacks() {
    let folder = tempdir().unwrap();
    let view = "--method tight --size 48x64 --atlas 256 --eye 4.4,1.7,5.2 --target -0.4,2.5,-1.2";
    stdout(run(&folder, &format!("render {view} --views 6 --out q.png --stats q.json")));
    assert_eq!(dimensions(folder.path().join("q_qs3x2a0.75.png")), (144, 128));
    let frozen = format!(
        "bench {view} --frozen-eye 4.4,1.7,5.2 --frozen-target -0.4,2.5,-1.2 --path scatter --frames 3 --no-flip"
    );
    let [one, many] =
        ["0", "auto"].map(|side| json(&stdout(run(&folder, &format!("{frozen} --headbox {side}")))));
    assert!(number(&many["unshaded_pixels"]) < number(&one["unshaded_pixels"]), "{many}\n{one}");
    assert_ne!(many["per_frame"][0]["eye"], many["per_frame"][1]["eye"]);
}

#[test]
fn a_quilt_has_the_grid_that_its_name_gives() {
    let folder = tempdir().unwrap();
    let quilt = |name: &str| {
        run(&folder, &format!("render --method tight --size 24x32 --atlas 256 --views 6 --out {name}"))
    };
    stdout(quilt("q_qs1x6a0.75.png"));
    assert_eq!(dimensions(folder.path().join("q_qs1x6a0.75.png")), (24, 192));
    stdout(quilt("my_qsample.png"));
    assert_eq!(dimensions(folder.path().join("my_qsample_qs3x2a0.75.png")), (72, 64));
    let refused = quilt("q_qs2x2a0.75.png");
    assert!(
        !refused.status.success()
            && String::from_utf8_lossy(&refused.stderr).contains("2x2 views, and there are 6")
    );
}

#[test]
fn a_walk_with_a_headbox_gives_the_same_bytes_twice() {
    let folder = tempdir().unwrap();
    let walk = "bench --method tight --size 64x48 --atlas 512 --lights 16 --headbox 0.2 --headbox-turn 0 --path walk --degrees 90 --frames 30 --no-flip";
    let frames = ["a", "b"].map(|name| {
        let report = json(&stdout(run(&folder, &format!("{walk} --frame-dir {name}"))));
        let renewals =
            report["per_frame"].as_array().unwrap().iter().filter(|frame| frame["reused"] == 0.0).count();
        assert!((2..6).contains(&renewals), "{renewals}");
        Vec::from_iter(
            (0..30).map(|frame| fs::read(folder.path().join(format!("{name}/{frame:05}.png"))).unwrap()),
        )
    });
    assert!(frames[0] == frames[1]);
}

#[test]
fn a_bake_that_fails_leaves_the_last_file_as_it_was() {
    let folder = tempdir().unwrap();
    let bake = "bake --size 64x48 --atlas 512 --headbox-turn 0";
    let report = json(&stdout(run(&folder, &format!("{bake} --out b.glb"))));
    let file = fs::read(folder.path().join("b.glb")).unwrap();
    assert!(file.starts_with(b"glTF") && number(&report["bytes"]) == file.len() as f64, "{report}");
    let refusal = |arguments: &str| {
        let output = run(&folder, &format!("{bake} {arguments}"));
        assert!(!output.status.success() && fs::read(folder.path().join("b.glb")).unwrap() == file);
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(refusal("--eye 0,500,0 --target 0,900,1 --out b.glb").contains("Turn the camera"));
    assert!(refusal("--headbox 1e-30 --out b.glb").contains("A headbox of 1e-30 is too small"));
    assert!(refusal("--headbox 1e30 --out b.glb").contains("1e12"));
    if cfg!(target_os = "linux") {
        assert!(refusal("--out /dev/full").contains("Free some space"));
    }
}
