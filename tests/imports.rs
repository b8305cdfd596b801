//! Imports run one way, in Rust and in WESL.
#![cfg(not(target_arch = "wasm32"))]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each imports only from those before it. `gpu` and the generated `shaders` are one layer.
const RUST: &str = "error warnings text packed_boxes twins wgsl_guard box_list lab trial suite settings gpu atlas tight layout texels multiview library scene camera probe headbox gpu_scene trace shading \
                    rivals reuse effects metrics render measure bake check app cli";
const WESL: &str = "gpu atlas tight packers texels multiview library scene gpu_scene trace shading rivals reuse effects metrics bake app";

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
        if path.iter().any(|part| part.to_str().unwrap().ends_with("tests"))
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

/// A module's path from the root, such as `["scene", "reader"]`.
type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// Lists the paths in the use tree that starts `text`, such as `a::{b, c::d}`. Returns the text after the tree.
fn expand<'a>(text: &'a str, mut path: Module, paths: &mut Vec<Module>) -> &'a str {
    let mut rest = text.trim_start();
    if rest.starts_with('{') {
        while rest.starts_with(['{', ',']) {
            rest = expand(&rest[1..], path.clone(), paths);
            // This skips an `as` and its name.
            rest = rest.trim_start_matches(|letter| letter != ',' && letter != '}');
        }
        return rest.strip_prefix('}').unwrap_or(rest);
    }
    let after = rest.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
    match &rest[..rest.len() - after.len()] {
        "crate" | "package" => path.clear(),
        "super" => drop(path.pop()),
        name => path.push(name.to_owned()),
    }
    match after.strip_prefix("::") {
        Some(rest) => expand(rest, path, paths),
        None => {
            paths.push(path);
            after
        }
    }
}

/// Lists the paths that the code of `module` names from its parent or from the root, outside its unit tests.
fn named_paths(module: &Module, text: &str) -> Vec<Module> {
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code = Vec::from_iter(lines.map(|line| line.split("//").next().unwrap())).join("\n");
    let mut paths = Vec::new();
    for (start, _) in ["super::", "crate::", "package::"].iter().flat_map(|word| code.match_indices(*word)) {
        if !code[..start].ends_with("::") {
            expand(&code[start..], module.clone(), &mut paths);
        }
    }
    paths
}

/// Finds which siblings each file or folder imports. An item that comes from the parent's `mod.rs` does not count.
fn sibling_imports(root: &str) -> Imports {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let mut modules = BTreeMap::new();
    for file in files(root.clone()) {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let names = path.iter().map(|name| name.to_str().unwrap().to_owned());
        let module: Module = names.filter(|name| name != "mod").collect();
        // The generated `shaders` is one layer with `gpu`.
        if !module
            .iter()
            .any(|name| name.ends_with("tests") || ["testing", "bin", "shaders"].contains(&name.as_str()))
        {
            modules.insert(module, fs::read_to_string(file).unwrap());
        }
    }
    let mut imports = Imports::new();
    for (module, text) in &modules {
        for path in named_paths(module, text) {
            let Some(fork) = module.iter().zip(&path).position(|(own, used)| own != used) else { continue };
            if modules.keys().any(|other| other.starts_with(&path[..=fork])) {
                imports.entry(module[..=fork].to_vec()).or_default().insert(path[..=fork].to_vec());
            }
        }
    }
    imports
}

/// Names each import from which further imports lead back to the importer.
fn cyclic_imports(imports: &Imports) -> Vec<String> {
    let leads_to = |from: &Module, to: &Module| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![from.clone()]);
        while let Some(module) = waiting.pop() {
            if seen.insert(module.clone()) {
                waiting.extend(imports.get(&module).into_iter().flatten().cloned());
            }
        }
        seen.contains(to)
    };
    let pairs = imports.iter().flat_map(|(module, used)| used.iter().map(move |used| (module, used)));
    pairs
        .filter(|(module, used)| leads_to(used, module))
        .map(|(module, used)| format!("{} imports {}", module.join("::"), used.join("::")))
        .collect()
}

fn assert_no_cycle(root: &str) {
    let imports = sibling_imports(root);
    assert!(imports.len() > 30, "{}", imports.len());
    let cyclic = cyclic_imports(&imports);
    assert!(cyclic.is_empty(), "these imports form cycles:\n{}", cyclic.join("\n"));
}

#[test]
fn sibling_rust_files_form_no_cycle() {
    assert_no_cycle("src");
}

#[test]
fn sibling_shader_files_form_no_cycle() {
    assert_no_cycle("shaders");
}
