//! Assembles a shader from the modules under `shaders/`.
//!
//! A module names what it needs in `// import path` lines. Of two declarations with one name the later
//! stands, and a module comes after its imports, so it can replace a function or view a buffer as
//! another type. Only what the entry points reach is kept, and its resources are numbered here.

use std::collections::{BTreeMap, BTreeSet};

use super::Declared;

const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// The modules and constants of a shader. Making one is cheap: it is the key to a cached pipeline.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shader {
    modules: Vec<&'static str>,
    constants: Vec<(&'static str, Constant)>,
    structs: Vec<Struct>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Constant {
    Flag(bool),
    Number(u32),
}

#[derive(Clone, Copy, Debug)]
struct Struct(&'static str, fn() -> String);

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Struct {}

impl std::hash::Hash for Struct {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

pub(super) struct Linked {
    pub source: String,
    /// In the order of their binding numbers.
    pub bindings: Vec<Binding>,
}

pub(super) struct Binding {
    pub name: String,
    pub declaration: String,
    pub stages: wgpu::ShaderStages,
}

impl Shader {
    pub fn new(module: &'static str) -> Self {
        Self::default().with(module)
    }

    /// Adds a module, whose declarations replace those before it.
    pub fn with(&self, module: &'static str) -> Self {
        let mut shader = self.clone();
        shader.modules.push(module);
        shader
    }

    pub fn flag(mut self, name: &'static str, value: bool) -> Self {
        self.constants.push((name, Constant::Flag(value)));
        self
    }

    pub fn number(mut self, name: &'static str, value: u32) -> Self {
        self.constants.push((name, Constant::Number(value)));
        self
    }

    pub fn declare<T: Declared>(mut self) -> Self {
        self.structs.push(Struct(T::NAME, T::declaration));
        self
    }

    pub(super) fn link(&self, entries: &[(&str, wgpu::ShaderStages)]) -> Linked {
        let text = self.text();
        let items: BTreeMap<&str, &str> = split_items(&text).map(|item| (item_name(item), item)).collect();

        let mut reached = BTreeMap::<&str, wgpu::ShaderStages>::new();
        for &(entry, stage) in entries {
            let mut pending = vec![entry];
            while let Some(word) = pending.pop() {
                let Some((name, item)) = items.get_key_value(word) else { continue };
                let stages = reached.entry(name).or_insert(wgpu::ShaderStages::NONE);
                if !stages.contains(stage) {
                    *stages |= stage;
                    pending.extend(references(item));
                }
            }
        }

        let mut linked = Linked { source: String::new(), bindings: Vec::new() };
        for (name, stages) in reached {
            let item = items[name];
            if ["var ", "var<uniform", "var<storage"].iter().any(|start| item.starts_with(start)) {
                linked.source += &format!("@group(0) @binding({}) ", linked.bindings.len());
                linked.bindings.push(Binding { name: name.into(), declaration: item.into(), stages });
            }
            linked.source += item;
            linked.source.push('\n');
        }
        linked
    }

    fn text(&self) -> String {
        let mut text: String = self.structs.iter().map(|declared| declared.1()).collect();
        let mut included = BTreeSet::new();
        self.modules.iter().for_each(|module| include(module, &mut included, &mut text));
        for (name, value) in &self.constants {
            text += &match value {
                Constant::Flag(flag) => format!("const {name} = {flag};\n"),
                Constant::Number(number) => format!("const {name} = {number}u;\n"),
            };
        }
        text
    }
}

fn include(module: &'static str, included: &mut BTreeSet<&'static str>, text: &mut String) {
    if !included.insert(module) {
        return;
    }
    let found = MODULES.iter().find(|(name, _)| *name == module);
    let (_, source) = found.unwrap_or_else(|| panic!("shaders/{module}.wgsl does not exist"));
    for import in source.lines().filter_map(|line| line.strip_prefix("// import ")) {
        include(import.trim(), included, text);
    }
    for line in source.lines() {
        *text += line.split_once("//").map_or(line, |(code, _)| code);
        text.push('\n');
    }
}

/// Top-level declarations: each ends at a `;` or `}` outside any braces.
fn split_items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let ends_item = move |character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0 && matches!(character, ';' | '}')
    };
    text.split_inclusive(ends_item).map(str::trim).filter(|item| !item.is_empty())
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn item_name(item: &str) -> &str {
    let declared =
        if item.starts_with("var<") { item.split_once('>').map_or(item, |parts| parts.1) } else { item };
    let keywords = ["fn", "struct", "const", "alias", "var"];
    let mut words = declared.split(|character| !is_word(character)).filter(|word| !word.is_empty());
    if !item.starts_with("var<") {
        words.find(|word| keywords.contains(word));
    }
    words.next().unwrap_or_default()
}

/// The words of a declaration that may name another, which leaves out members and their definitions.
fn references(item: &str) -> impl Iterator<Item = &str> {
    let mut after_dot = false;
    item.split_inclusive(|character| !is_word(character)).filter_map(move |piece| {
        let is_member = std::mem::replace(&mut after_dot, piece.ends_with('.')) || piece.ends_with(':');
        (!is_member).then(|| piece.trim_end_matches(|character| !is_word(character)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn declarations_are_found_by_name() {
        let text = "const A = 1u; struct B { c: u32 } var<storage, read_write> d: array<B>; var e: sampler;
                    @compute @workgroup_size(A) fn f() { if true { d[0].e = 1u; } }";
        let items: Vec<_> = split_items(text).collect();
        assert_eq!(items.iter().map(|item| item_name(item)).collect::<Vec<_>>(), ["A", "B", "d", "e", "f"]);
        let words: Vec<_> = references(items[4]).collect();
        assert!(words.contains(&"A") && words.contains(&"d") && !words.contains(&"e"));
    }
}
