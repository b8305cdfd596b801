//! Imports run one way, in Rust and in WESL.
#![cfg(not(target_arch = "wasm32"))]

use std::fs;
use std::path::{Path, PathBuf};

/// Each imports only from those before it. `gpu` and the generated `shaders` are one layer.
const RUST: &str = "error text settings gpu atlas tight layout texels library scene camera gpu_scene trace shading \
                    rivals reuse effects metrics render measure check app cli";
const WESL: &str =
    "gpu atlas tight packers texels library scene gpu_scene trace shading rivals reuse effects metrics app";

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

fn assert_one_way(root: &str, prefix: &str, order: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let rank = |name: &str| order.split_whitespace().position(|layer| layer == name);
    let mut imports = 0;
    for file in files(root.clone()) {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let layer = path.iter().next().unwrap().to_str().unwrap();
        if path.iter().any(|part| part == "tests")
            || ["lib", "main", "bin", "shaders", "testing"].contains(&layer)
        {
            continue;
        }
        let own = rank(layer).unwrap_or_else(|| panic!("{layer} has no place in the order"));
        let text = fs::read_to_string(&file).unwrap();
        for rest in text
            .lines()
            .filter(|line| !line.trim().starts_with("//"))
            .flat_map(|line| line.split(prefix).skip(1))
        {
            let used = rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
            assert!(rank(used).is_none_or(|used| used <= own), "{} imports {used}", file.display());
            imports += 1;
        }
    }
    assert!(imports > 100, "{imports}");
}

#[test]
fn rust_imports_run_one_way() {
    assert_one_way("src", "crate::", RUST);
}

#[test]
fn shader_imports_run_one_way() {
    assert_one_way("shaders", "package::", WESL);
}
