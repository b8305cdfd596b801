//! Where the command writes, and what it prints: it loses nothing, and shows a terminal no control codes.
#![cfg(all(feature = "command", not(target_arch = "wasm32")))]

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use image::{ImageFormat, RgbImage};
use serde_json::{Value, json};
use tempfile::TempDir;

const RENDER: &str = "render in/card.gltf --size 16x16 --method forward";
const BENCH: &str = "bench in/card.gltf --size 16x16 --method forward --no-flip --degrees 0";
const BAKE: &str = "bake in/card.gltf --size 32x32 --atlas 256 --headbox-turn 0";
/// This fails as soon as the work starts, so another message proves that a check came before the work.
const NO_VIEW: &str = "--eye 1,2,3 --target 1,2,3";

/// A folder with a model of one red triangle, and the command's other inputs, under `in/`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(desk.path("in/moved")).unwrap();
        let corners: [f32; 15] =
            [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0];
        desk.write("in/card.bin", corners.map(f32::to_le_bytes).as_flattened());
        for name in ["in/paint.png", "in/moved/unused.png", "in/sky.png"] {
            RgbImage::from_pixel(16, 8, [255, 0, 0].into()).save(desk.path(name)).unwrap();
        }
        desk.write("in/own.wgsl", "fn shade(at: Point) -> vec3f { return at.light; }");
        desk.write("in/card.gltf", card().to_string());
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fastatlas"));
        command.current_dir(&self.0).args(arguments.split(' '));
        command
    }

    /// It must succeed. Returns standard output and standard error.
    #[track_caller]
    fn run(&self, arguments: &str) -> (Vec<u8>, String) {
        succeeded(self.command(arguments).output().unwrap())
    }

    /// Also asserts that nothing was changed or left behind.
    #[track_caller]
    fn assert_refused(&self, arguments: &str, cause: &str) {
        let before = contents(self.0.path());
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(cause), "{arguments}: {message}");
        assert!(output.stdout.is_empty() && contents(self.0.path()) == before, "{arguments}");
    }
}

fn card() -> Value {
    json!({
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_materials_unlit"],
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
        "materials": [{
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}},
            "extensions": {"KHR_materials_unlit": {}},
        }],
        "textures": [{"source": 0}],
        "images": [{"uri": "paint.png"}, {"uri": "Textures\\Unused.PNG"}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC2"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 60}],
        "buffers": [{"uri": "card.bin", "byteLength": 60}],
    })
}

#[track_caller]
fn succeeded(output: Output) -> (Vec<u8>, String) {
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    (output.stdout, stderr)
}

/// Everything under `folder`. Only files have bytes.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if entry.file_type().unwrap().is_dir() {
            found.extend(contents(&entry.path()));
        }
        found.insert(entry.path(), fs::read(entry.path()).ok());
    }
    found
}

fn parsed(json: &[u8]) -> Value {
    serde_json::from_slice(json).unwrap()
}

fn shows_the_card(file: &[u8]) -> bool {
    let [red, green, _] = image::load_from_memory(file).unwrap().into_rgb8().get_pixel(8, 8).0;
    red > 200 && green < 60
}

#[test]
fn no_input_is_overwritten() {
    let desk = Desk::new();
    fs::hard_link(desk.path("in/card.bin"), desk.path("linked.bin")).unwrap();
    let mut zip = zip::ZipWriter::new(fs::File::create(desk.path("card.zip")).unwrap());
    zip.start_file("card.gltf", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&desk.read("in/card.gltf")).unwrap();
    zip.finish().unwrap();
    fs::create_dir(desk.path("frames")).unwrap();
    fs::copy(desk.path("in/sky.png"), desk.path("frames/00001.png")).unwrap();
    for arguments in [
        format!("{BAKE} --out in/card.gltf"),
        format!("{BAKE} --out in/moved/../card.gltf"),
        format!("{BAKE} --out linked.bin"),
        format!("{RENDER} --out in/paint.png"),
        format!("{RENDER} --out f.png --flip-out in/moved/unused.png"),
        format!("{RENDER} --environment in/sky.png --out ./in/sky.png"),
        format!("{RENDER} --shader in/own.wgsl --out f.png --stats in/own.wgsl"),
        format!("{BENCH} --environment frames/00001.png --frame-dir frames"),
        "bake card.zip --out card.zip".into(),
        "bake in --out in/card.gltf".into(),
        "render in --out in/moved/unused.png".into(),
    ] {
        desk.assert_refused(&format!("{arguments} {NO_VIEW}"), "would overwrite the input");
    }
    fs::copy(desk.path("in/sky.png"), desk.path("q_qs2x2a1.png")).unwrap();
    let quilt = "--method tight --atlas 256 --views 4 --environment q_qs2x2a1.png --out q.png";
    desk.assert_refused(&format!("{RENDER} {quilt}"), "would overwrite the input");
}

#[test]
fn a_bad_destination_is_refused_before_the_work() {
    let desk = Desk::new();
    desk.write("kept.png", "old");
    let mut permissions = fs::metadata(desk.path("kept.png")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(desk.path("kept.png"), permissions).unwrap();
    fs::hard_link(desk.path("in/sky.png"), desk.path("sky.png")).unwrap();
    for (arguments, cause) in [
        (format!("{BAKE} --out no/such/b.glb"), "there is no folder no"),
        (format!("{BAKE} --out in"), "names a folder"),
        (format!("{BAKE} --out new/"), "names a folder"),
        (format!("{RENDER} --out kept.png"), "read-only"),
        (format!("{RENDER} --out c.png --atlas-out in/../c.png"), "the same file"),
        (format!("{RENDER} --out sky.png --flip-out in/sky.png"), "the same file"),
        (format!("{RENDER} --out - --stats /dev/stdout"), "the same file"),
        (format!("{BENCH} --frame-dir a/b --atlas-dir a/b/../b"), "the same file"),
        (format!("{BENCH} --frame-dir kept.png"), "not a folder"),
        (format!("{BENCH} --frame-dir -"), "not a folder"),
        (format!("{BENCH} --frame-dir a/b"), "same point"),
    ] {
        desk.assert_refused(&format!("{arguments} {NO_VIEW}"), cause);
    }
}

#[test]
fn standard_output_takes_one_output_alone() {
    let desk = Desk::new();
    let before = contents(desk.0.path());
    assert!(shows_the_card(&desk.run(&format!("{RENDER} --out -")).0));
    for name in ["-", "/dev/stdout"] {
        let (glb, report) = desk.run(&format!("{BAKE} --out {name}"));
        let length = u32::from_le_bytes(glb[8..12].try_into().unwrap());
        // The report is all that there is, so there was no progress either.
        assert!(length as usize == glb.len() && parsed(report.as_bytes())["bytes"] == length, "{report}");
    }
    assert!(contents(desk.0.path()) == before);
    for name in ["-", "/dev/stdout"] {
        desk.write("log", "before\n");
        let log = fs::File::options().append(true).open(desk.path("log")).unwrap();
        succeeded(
            desk.command(&format!("{RENDER} --out f.png --stats {name}")).stdout(log).output().unwrap(),
        );
        assert_eq!(parsed(desk.read("log").strip_prefix(b"before\n").unwrap())["triangles"], 1);
    }
}

#[test]
fn an_extension_gives_its_format_or_a_warning() {
    let desk = Desk::new();
    for (name, format, warning) in [
        ("f.JPG", ImageFormat::Jpeg, ""),
        ("f.webp", ImageFormat::WebP, ""),
        ("f", ImageFormat::Png, ""),
        ("f.exr", ImageFormat::Png, "warning: f.exr is written as PNG"),
    ] {
        let (_, stderr) = desk.run(&format!("{RENDER} --out {name}"));
        assert!(stderr.starts_with(warning) && stderr.is_empty() == warning.is_empty(), "{stderr}");
        assert!(image::guess_format(&desk.read(name)).unwrap() == format && shows_the_card(&desk.read(name)));
    }
    assert_eq!(parsed(&desk.run("flip f f.webp f.exr").0), json!([0.0, 0.0]));

    let report = parsed(&desk.run(&format!("{BAKE} --out b.gltf")).0);
    assert!(
        parsed(&desk.read("b.gltf"))["asset"]["version"] == "2.0"
            && report["bytes"] == desk.read("b.gltf").len()
    );
    assert!(shows_the_card(&desk.run("render b.gltf --size 16x16 --method forward --out -").0));
}

#[test]
fn bench_prints_its_warnings_and_no_progress_into_a_pipe() {
    let desk = Desk::new();
    let (_, stderr) = desk.run(&format!("{BENCH} --frames 3 --frame-dir frames --rate 0.5"));
    assert!(stderr.starts_with("warning: rate is ignored") && stderr.lines().count() == 1, "{stderr}");
    let (_, stderr) = desk.run(&format!("{BENCH} --frames 2 --frame-dir frames"));
    assert!(stderr.contains("00002.png is left from a longer run"), "{stderr}");
}

#[test]
fn names_cannot_control_the_terminal() {
    const NAME: &str = "é\nerror: \u{1b}[31m\u{9b}\u{202e}\u{2028}";
    const ESCAPED: &str = r"é\nerror: \u{1b}[31m\u{9b}\u{202e}\u{2028}";
    let is_plain = |text: &str| text.chars().all(|letter| matches!(letter, ' '..='~' | 'é' | '\n'));
    let (desk, mut model) = (Desk::new(), card());
    model["extensionsUsed"] = json!([NAME]);
    desk.write("in/card.gltf", model.to_string());
    let (stats, stderr) = desk.run(&format!("{RENDER} --out f.png --stats -"));
    assert!(stderr.lines().count() == 1 && stderr.contains(ESCAPED), "{stderr}");
    assert!(
        is_plain(str::from_utf8(&stats).unwrap())
            && parsed(&stats)["warnings"][0].as_str().unwrap().contains(NAME)
    );

    model["extensionsRequired"] = json!([NAME]);
    desk.write("in/card.gltf", model.to_string());
    desk.assert_refused(&format!("{RENDER} --out f.png"), ESCAPED);
    let usage = String::from_utf8(desk.command(RENDER).arg(NAME).output().unwrap().stderr).unwrap();
    assert!(usage.contains(ESCAPED) && is_plain(&usage), "{usage}");
}

#[cfg(unix)]
mod unix {
    use std::io::Read;
    use std::os::fd::FromRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;
    use std::ptr::null_mut;

    use super::*;

    #[test]
    fn links_are_followed_and_modes_are_kept() {
        let desk = Desk::new();
        for (target, link) in [
            ("in", "door"),
            ("in/paint.png", "paint.png"),
            ("../new.png", "in/dangling.png"),
            ("loop", "loop"),
        ] {
            symlink(target, desk.path(link)).unwrap();
        }
        desk.assert_refused(&format!("{RENDER} --out paint.png"), "would overwrite the input");
        desk.assert_refused(&format!("{RENDER} --out door/c.png --flip-out in/c.png"), "the same file");
        desk.assert_refused(&format!("{RENDER} --out in/dangling.png --flip-out new.png"), "the same file");
        desk.assert_refused(&format!("{RENDER} --out loop"), "symbolic links");

        desk.write("private.json", "old");
        fs::set_permissions(desk.path("private.json"), fs::Permissions::from_mode(0o600)).unwrap();
        desk.run(&format!("{RENDER} --out door/dangling.png --stats private.json"));
        assert!(desk.path("in/dangling.png").is_symlink() && shows_the_card(&desk.read("new.png")));
        assert_eq!(parsed(&desk.read("private.json"))["triangles"], 1);
        let mode = |name| fs::metadata(desk.path(name)).unwrap().permissions().mode() & 0o777;
        assert_eq!((mode("private.json"), mode("new.png")), (0o600, mode("in/card.bin")));
    }

    #[test]
    fn what_the_shell_has_opened_is_appended_to() {
        let desk = Desk::new();
        let shell = |line: String| {
            let script = format!("\"$0\" {RENDER} --out /dev/null --flip-out /dev/null {line}");
            let arguments = ["-c", &script, env!("CARGO_BIN_EXE_fastatlas")];
            Command::new("sh").current_dir(&desk.0).args(arguments).output().unwrap()
        };
        for redirection in ["/dev/stderr 2>>log", "/dev/fd/3 3>>log", "log >>log"] {
            desk.write("log", "before\n");
            succeeded(shell(format!("--stats {redirection}")));
            assert_eq!(parsed(desk.read("log").strip_prefix(b"before\n").unwrap())["triangles"], 1);
        }
        assert!(!shell("--stats - >>in/card.gltf".into()).status.success());
        assert_eq!(parsed(&desk.read("in/card.gltf")), card());
    }

    #[test]
    fn an_interrupted_bench_leaves_its_finished_frames_and_nothing_else() {
        let desk = Desk::new();
        let mut bench = desk.command(&format!("{BENCH} --frames 10000 --frame-dir frames")).spawn().unwrap();
        while !desk.path("frames/00002.png").exists() {
            assert_eq!(bench.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        // Not SIGINT, which a test run in the background ignores.
        // SAFETY: it has no preconditions.
        unsafe { libc::kill(bench.id() as i32, libc::SIGTERM) };
        assert_eq!(bench.wait().unwrap().signal(), Some(libc::SIGTERM));
        for (index, (path, bytes)) in contents(&desk.path("frames")).into_iter().enumerate() {
            assert!(path.ends_with(format!("{index:05}.png")) && shows_the_card(&bytes.unwrap()), "{path:?}");
        }
    }

    /// What a terminal gets from the command, whose standard output goes there too if `with_stdout`.
    fn on_terminal(mut command: Command, with_stdout: bool) -> String {
        let (mut ours, mut theirs) = (0, 0);
        // SAFETY: the last three may be null, and nothing else owns the two new descriptors.
        let [mut ours, theirs] = unsafe {
            assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()), 0);
            [ours, theirs].map(|descriptor| fs::File::from_raw_fd(descriptor))
        };
        command.stdout(if with_stdout { theirs.try_clone().unwrap().into() } else { Stdio::null() });
        let mut child = command.env("TERM", "xterm").env_remove("NO_COLOR").stderr(theirs).spawn().unwrap();
        drop(command);
        let mut shown = Vec::new();
        // On Linux, a terminal that is closed ends with an error.
        _ = ours.read_to_end(&mut shown);
        child.wait().unwrap();
        String::from_utf8(shown).unwrap()
    }

    #[test]
    fn a_terminal_gets_one_bar_and_no_binary_file() {
        let desk = Desk::new();
        for arguments in [format!("{BAKE} --out b.glb"), format!("{BENCH} --frames 3")] {
            let shown = on_terminal(desk.command(&arguments), false);
            let filled = Vec::from_iter(
                shown.split('\r').filter(|bar| bar.contains(']')).map(|bar| bar.matches('=').count()),
            );
            assert!(
                filled.is_sorted() && filled.first() < filled.last() && !shown.contains('\n'),
                "{shown:?}"
            );
        }
        assert!(on_terminal(desk.command(&format!("{RENDER} --out -")), true).contains("it is a terminal"));
    }
}
