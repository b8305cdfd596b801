//! What `fastatlas pack` offers a teacher: small atlases, the steps, a figure, and the check of a student's layout.
#![cfg(all(feature = "command", not(target_arch = "wasm32")))]

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

/// What it prints on standard output, or on standard error if it exits with 1.
fn pack(folder: &TempDir, flags: &str) -> Result<Value, String> {
    fs::write(folder.path().join("boxes.csv"), "name,w,h\ndoor,6,10\nnone,0,4\nsill,8,4\ntile,5,5\n")
        .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_fastatlas"));
    command.current_dir(folder).args("pack boxes.csv --atlas 16 --scales 2".split(' '));
    let output = command.args(flags.split_whitespace()).output().unwrap();
    if output.status.code() == Some(1) {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    Ok(serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn the_steps_explain_the_layout() {
    // At a scale of 1 the widths are 8, 6 and 7, so the tile starts at 14 and overflows by 5. The scale shrinks to
    // 16/21, at which they are 7, 6 and 6 wide. The tile still sticks out, so it moves on to a row from the right.
    // That row starts below the door, at 10, and the push lifts the tile to the sill's bottom, at 9.
    let folder = tempdir().unwrap();
    let report = pack(&folder, "--steps --out layout.svg").unwrap();
    let steps = json!([
        {"bucket": 10, "rank": 0, "start": 0, "row": 0, "x": 0, "y_folded": 0, "y": 0},
        null,
        {"bucket": 8, "rank": 1, "start": 8, "row": 0, "x": 7, "y_folded": 0, "y": 0},
        {"bucket": 5, "rank": 2, "start": 14, "row": 1, "x": 10, "y_folded": 10, "y": 9},
    ]);
    assert_eq!(report["steps"], steps);
    let shrunk = f64::from(65_536 * 16 / 21) / 65_536.0;
    assert_eq!(
        report["candidates"][1],
        json!({"scale": 1.0, "overflow": 5, "shrunk": shrunk, "height": 15, "fits": true})
    );
    assert_eq!(report["scale"], shrunk);
    let figure = fs::read_to_string(folder.path().join("layout.svg")).unwrap();
    assert!(
        figure.starts_with("<svg xmlns") && figure.contains(">3</text>") && !figure.contains(">1</text>")
    );

    assert!(pack(&folder, "--steps --packer tight").unwrap_err().contains("Leave out --packer tight"));
    assert!(pack(&folder, "--out boxes.csv").unwrap_err().contains("would overwrite the input"));
}

#[test]
fn a_layout_is_verified_or_its_first_wrong_box_is_named() {
    let folder = tempdir().unwrap();
    let ours = pack(&folder, "--out ours.json").unwrap();
    assert_eq!(
        pack(&folder, "--verify ours.json").unwrap(),
        json!({"scale": ours["scale"], "our_scale": ours["scale"]})
    );
    let verify = |change: &dyn Fn(&mut Value)| {
        let mut layout = ours.clone();
        change(&mut layout);
        fs::write(folder.path().join("theirs.json"), layout.to_string()).unwrap();
        pack(&folder, "--verify theirs.json")
    };
    assert_eq!(verify(&|layout| layout["scale"] = json!(0.5)).unwrap()["scale"], 0.5);
    for (pointer, value, cause) in [
        ("/boxes/3/y", json!(8), "box 3 (\"tile\", on line 5 of the list) overlaps box 2 at (10, 8)"),
        ("/boxes/3/x", json!(11), "reaches (17, 15), outside an atlas of 16"),
        ("/boxes/2/rotated", json!(false), "box 2 (\"sill\", on line 4 of the list) is 6x9, but"),
        (
            "/scale",
            json!(1),
            "box 0 (\"door\", on line 2 of the list) is 7x10, but at a scale of 1 it needs 8x12",
        ),
        ("/boxes/0/x", json!(-1), "in whole texels from 0"),
        ("/boxes", json!([]), "it has 0 boxes, and the list has 4"),
        ("", json!("boxes"), "needs a scale above 0"),
    ] {
        let message = verify(&|layout| *layout.pointer_mut(pointer).unwrap() = value.clone()).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
