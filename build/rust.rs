//! Writes `crate::shaders`, whose own comment describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::Result;
use crate::groups::{self, GROUPS};
use crate::link::{Declaration, Linked};
use crate::minify::minified;
use crate::sources::{Module, Sources};

pub fn generate(sources: &Sources, passes: &[Linked]) -> Result<String> {
    let mut rust = linked_text(sources, passes)? + &groups::generate(sources, SUPPLY)?;
    let mut modules = sources.modules.iter().enumerate().peekable();
    while let Some((_, Module { folder, .. })) = modules.peek().copied() {
        writeln!(rust, "pub(crate) mod {folder} {{")?;
        while let Some((index, module)) = modules.next_if(|(_, module)| module.folder == *folder) {
            writeln!(rust, "pub(crate) mod {} {{", module.name)?;
            for (name, value) in &module.numbers {
                writeln!(rust, "pub const {name}: u32 = {value};")?;
            }
            let own: Vec<_> = passes.iter().enumerate().filter(|(_, pass)| pass.module == index).collect();
            rust += &if module.is_pass() { inputs(sources, index, &own)? } else { bindings(module)? };
            rust += "}\n";
        }
        rust += "}\n";
    }
    Ok(rust)
}

/// Each declaration's WGSL once, and each variant as a list of them, which keeps the page's wasm small.
fn linked_text(sources: &Sources, passes: &[Linked]) -> Result<String> {
    let mut rust = String::new();
    for binding in sources.modules.iter().flat_map(|module| &module.bindings) {
        let (name, number, layout) = (binding.name.to_uppercase(), binding.number, &binding.layout);
        writeln!(rust, "static SLOT_{name}: Slot = Slot {{ number: {number}, ty: {layout} }};")?;
    }
    // The library's exported WGSL has a text of its own, which the linker then leaves out of the page.
    let mut all_texts = [BTreeMap::new(), BTreeMap::new()];
    for (index, pass) in passes.iter().enumerate() {
        let name = pass.entry_point.as_deref().unwrap_or(&sources.modules[pass.module].name);
        let (flags, text) = (pass.flags, usize::from(pass.entry_point.is_none()));
        let texts = &mut all_texts[text];
        writeln!(
            rust,
            "static ENTRY_{index}: EntryPoint = EntryPoint {{ name: {name:?}, flags: {flags}, variants: &["
        )?;
        for (flags, declarations) in &pass.variants {
            let (mut listed, mut slots, mut overrides) = (String::new(), String::new(), Vec::new());
            let mut previous = 0;
            for Declaration { name, wgsl } in declarations {
                let home = &sources.modules[sources.homes[name]];
                if home.bindings.iter().any(|binding| binding.name == *name) {
                    write!(slots, "&SLOT_{},", name.to_uppercase())?;
                }
                if home.overrides.iter().any(|(own, _)| own == name) {
                    overrides.push(name);
                    // Exported WGSL gets constants in their place, once their values are known.
                    if pass.entry_point.is_none() {
                        continue;
                    }
                }
                let next = texts.len();
                let number = *texts.entry(wgsl).or_insert(next) as u16;
                write!(listed, "{},", number.wrapping_sub(std::mem::replace(&mut previous, number)))?;
            }
            let lists = format!("declarations: &[{listed}], slots: &[{slots}], overrides: &{overrides:?}");
            writeln!(rust, "Variant {{ flags: {flags}, text: &TEXT_{text}, {lists} }},")?;
        }
        rust += "] };\n";
    }
    let is_for_page = std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32");
    for (number, texts) in all_texts.into_iter().enumerate() {
        let (mut text, mut starts) = (String::new(), vec![0]);
        for wgsl in BTreeMap::from_iter(texts.into_iter().map(|(wgsl, index)| (index, wgsl))).into_values() {
            text += &if is_for_page {
                minified(wgsl, |name| sources.homes.contains_key(name))
            } else {
                wgsl.clone()
            };
            starts.push(text.len());
        }
        writeln!(
            rust,
            "static TEXT_{number}: LinkedText = LinkedText {{ wgsl: {text:?}, starts: &{starts:?} }};"
        )?;
    }
    let all: String = (0..passes.len()).map(|index| format!("&ENTRY_{index},")).collect();
    writeln!(rust, "#[cfg(test)] pub(crate) static ALL: &[&EntryPoint] = &[{all}];")?;
    Ok(rust)
}

/// The fields for a module's own variables, and the statements that hand them to `values`.
fn own_fields(module: &Module, reference: &str) -> Result<(String, String)> {
    let (mut fields, mut supply) = (String::new(), String::new());
    for binding in &module.bindings {
        let (name, number, resource) = (&binding.name, binding.number, binding.resource);
        writeln!(fields, "pub {name}: {reference}wgpu::{resource},")?;
        writeln!(
            supply,
            "values.resources.push(({number}, crate::gpu::Resource::{resource}(&self.{name})));"
        )?;
    }
    for (name, kind) in &module.overrides {
        writeln!(fields, "pub {}: {kind},", name.to_lowercase())?;
        writeln!(supply, "values.overrides.push(({name:?}, self.{}.into()));", name.to_lowercase())?;
    }
    Ok((fields, supply))
}

const SUPPLY: &str = "pub(in crate::shaders) fn supply<'v>(&'v self, values: &mut crate::gpu::Values<'v>)";

fn bindings(module: &Module) -> Result<String> {
    let (fields, supply) = own_fields(module, "")?;
    if fields.is_empty() {
        return Ok(fields);
    }
    Ok(format!(
        "#[derive(Clone)] pub struct Bindings {{\n{fields}}}\nimpl Bindings {{ {SUPPLY} {{\n{supply}}} }}\n"
    ))
}

fn inputs(sources: &Sources, index: usize, passes: &[(usize, &Linked)]) -> Result<String> {
    let module = &sources.modules[index];
    let flags = passes.iter().fold(0, |flags, (_, pass)| flags | pass.flags);
    let flag_of = |module| sources.flag_of(module).filter(|bit| flags & bit != 0);
    let variants = passes.iter().flat_map(|(_, pass)| &pass.variants);
    let reached: BTreeSet<_> = variants.flat_map(|(_, all)| all).map(|each| each.name.as_str()).collect();
    if let Some(unused) = module.bindings.iter().find(|binding| !reached.contains(binding.name.as_str())) {
        return Err(format!("{}: no entry point uses {}", module.file(), unused.name).into());
    }

    let is_needed = |other: &usize| {
        let imported = &sources.modules[*other];
        let names = imported.bindings.iter().map(|binding| &binding.name);
        let mut names = names.chain(imported.overrides.iter().map(|(name, _)| name));
        *other != index && (names.any(|name| reached.contains(name.as_str())) || flag_of(*other).is_some())
    };
    let needed: BTreeSet<_> = (0..sources.modules.len()).filter(is_needed).collect();

    let (mut fields, mut supply) = own_fields(module, "&'a ")?;
    let mut grouped = BTreeSet::new();
    for group in &GROUPS {
        let members = group.members(sources)?;
        if needed.contains(&members[0]) {
            writeln!(fields, "pub {}: crate::shaders::groups::{}<'a>,", group.field, group.name)?;
            writeln!(supply, "self.{}.supply(values);", group.field)?;
            grouped.extend(members);
        }
    }
    for &other in needed.difference(&grouped) {
        let (field, statement) = groups::module_field(sources, other, flag_of(other));
        fields += &field;
        supply += &statement;
    }
    check_imports(module, needed.union(&grouped).map(|&other| &sources.modules[other]))?;

    let lifetime = if fields.contains("'a") { "<'a>" } else { "" };
    let mut rust =
        format!("pub struct Inputs{lifetime} {{\n{fields}}}\nimpl{lifetime} Inputs{lifetime} {{\n");
    writeln!(rust, "{SUPPLY} {{\n{supply}}}")?;
    for (entry, pass) in passes {
        let name = pass.entry_point.as_deref().unwrap_or("exported");
        writeln!(rust, "pub fn {name}(&self) -> crate::gpu::Shader<'_> {{")?;
        writeln!(
            rust,
            "crate::gpu::Shader::new(&crate::shaders::ENTRY_{entry}, |values| self.supply(values))\n}}"
        )?;
    }
    Ok(rust + "}\n")
}

fn check_imports<'a>(module: &'a Module, imports: impl Iterator<Item = &'a Module>) -> Result<()> {
    let mut numbers: BTreeMap<_, _> = module.bindings.iter().map(|own| (own.number, &own.name)).collect();
    for imported in imports {
        if imported.is_pass() {
            return Err(format!("{} uses a variable of the pass {}", module.file(), imported.file()).into());
        }
        for binding in &imported.bindings {
            if let Some(first) = numbers.insert(binding.number, &binding.name) {
                return Err(format!("{}: {first} and {} have one number", module.file(), binding.name).into());
            }
        }
    }
    Ok(())
}
