//! Modules whose bindings travel together, so that a pass takes them as one field.

use std::fmt::Write;

use crate::Result;
use crate::sources::Sources;

pub struct Group {
    /// The field of a pass's `Inputs`.
    pub field: &'static str,
    pub name: &'static str,
    /// The names of modules. A pass that reaches the first one takes the whole group.
    members: &'static str,
}

pub const GROUPS: [Group; 5] = [
    Group {
        field: "atlas",
        name: "Atlas",
        members: "owners view geometry pixels visible shape layout cells flat_charts filter light_atlas known_colors key_views",
    },
    Group { field: "band", name: "Band", members: "listed claims" },
    Group { field: "material", name: "Material", members: "extended material implicit_gradients" },
    Group { field: "lighting", name: "Lighting", members: "glass lights environment_light tone" },
    Group {
        field: "scene",
        name: "TracedScene",
        members: "light_table bvh triangle opacity step lights environment_light",
    },
];

impl Group {
    /// Indices into `Sources::modules`.
    pub fn members(&self, sources: &Sources) -> Result<Vec<usize>> {
        let find = |name: &str| {
            let binds =
                |module: &crate::sources::Module| !module.bindings.is_empty() || !module.overrides.is_empty();
            let index = sources
                .modules
                .iter()
                .position(|module| module.name == name && !module.is_pass() && binds(module));
            index.ok_or_else(|| {
                format!("build/groups.rs lists {name}, and no such module has bindings").into()
            })
        };
        self.members.split(' ').map(find).collect()
    }
}

/// The field that holds a module's `Bindings`, and the statement that hands those to `values`. With the bit of the
/// flag that is named after the module, the field is optional.
pub fn module_field(sources: &Sources, module: usize, flag: Option<u32>) -> (String, String) {
    let (folder, name) = (&sources.modules[module].folder, &sources.modules[module].name);
    let kind = format!("&'a crate::shaders::{folder}::{name}::Bindings");
    match flag {
        Some(bit) => (
            format!("pub {name}: Option<{kind}>,\n"),
            format!("if let Some(given) = self.{name} {{ values.flags |= {bit}; given.supply(values); }}\n"),
        ),
        None => (format!("pub {name}: {kind},\n"), format!("self.{name}.supply(values);\n")),
    }
}

/// `crate::shaders::groups`. `supply` is the signature of the method that hands bindings over.
pub fn generate(sources: &Sources, supply: &str) -> Result<String> {
    let mut rust = String::from("pub(crate) mod groups {\n");
    for group in &GROUPS {
        let field = |module| module_field(sources, module, sources.flag_of(module));
        let (fields, statements): (String, String) = group.members(sources)?.into_iter().map(field).unzip();
        writeln!(rust, "#[derive(Clone, Copy)] pub struct {}<'a> {{\n{fields}}}", group.name)?;
        writeln!(rust, "impl {}<'_> {{ {supply} {{\n{statements}}} }}", group.name)?;
    }
    Ok(rust + "}\n")
}
