//! Real models with material extensions, against three.js's pictures of them.

#![cfg(all(feature = "command", not(target_arch = "wasm32")))]

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

/// NVIDIA's FLIP, over the pixels that are not background in the first picture.
const FLIP_OVER_MODEL: &str = "
import sys, flip_evaluator as flip
theirs, ours = (flip.load(path) for path in sys.argv[1:])
errors = flip.evaluate(theirs, ours, 'LDR', applyMagma=False)[0][..., 0]
print(errors[(abs(theirs - theirs[0, 0]) > 1e-4).any(axis=2)].mean())";
const AS_IN_THREE_JS: &str =
    "--size 480x360 --fov 40 --samples 4 --exposure 0 --sun false --background 808080";

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn every_model_is_closer_to_three_js_than_babylon_is() {
    let folder = PathBuf::from(std::env::var_os("FASTATLAS_CORPUS").unwrap()).join("looks");
    let (table, scratch) =
        (std::fs::read_to_string(folder.join("looks.tsv")).unwrap(), tempfile::tempdir().unwrap());
    let (mut lines, ours) = (table.lines().map(|line| line.split('\t')), scratch.path().join("ours.png"));
    let header = lines.next().unwrap();
    let error = |row: HashMap<_, _>| {
        let mut render = Command::new(env!("CARGO_BIN_EXE_fastatlas"));
        render.current_dir(&folder).args(["render", row["file"], "--method", "tight", "--atlas", "1024"]);
        render.args(["environment", "eye", "target"].map(|name| format!("--{name}={}", row[name])));
        output(render.args(AS_IN_THREE_JS.split(' ')).arg("--out").arg(&ours));
        let mut python = Command::new(std::env::var_os("FASTATLAS_PYTHON").unwrap_or("python3".into()));
        python
            .args(["-c", FLIP_OVER_MODEL])
            .arg(folder.join(format!("three/{}.png", row["name"])))
            .arg(&ours);
        let error: f64 = output(&mut python).trim().parse().unwrap();
        println!("{}: {error:.3}", row["name"]);
        assert!(error > 0.0 && error < row["babylon_flip"].parse().unwrap(), "{}: {error}", row["name"]);
        error
    };
    let errors: Vec<_> = lines.map(|cells| header.clone().zip(cells).collect()).map(error).collect();
    assert!(errors.iter().sum::<f64>() / errors.len() as f64 <= 0.12, "{errors:?}");
}
