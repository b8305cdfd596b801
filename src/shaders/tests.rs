//! Every variant of every shader, checked without a GPU.

use naga::back::pipeline_constants::process_overrides;
use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::ALL;
use crate::gpu::{EntryPoint, Variant};

#[path = "../../build/minify.rs"]
mod minify;

/// Each file of `shaders/`, by its path from the crate's root, with its text.
fn sources() -> Vec<(String, String)> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries =
        |folder: &std::path::Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries(&root.join("shaders")).flat_map(|folder| entries(&folder));
    let name = |file: &std::path::Path| file.strip_prefix(root).unwrap().display().to_string();
    files.map(|file| (name(&file), std::fs::read_to_string(file).unwrap())).collect()
}

/// The file and the line of the declaration that holds this byte of a variant's WGSL.
fn origin(variant: &Variant, offset: usize) -> String {
    let mut end = 0;
    let holds = |text: &&str| {
        end += text.len() + 1;
        end > offset
    };
    let declared = |text: &str| {
        let words = text
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .filter(|word| !word.is_empty());
        let mut words =
            words.skip_while(|word| !["fn", "struct", "const", "override", "var"].contains(word)).skip(1);
        let name = words.find(|word| {
            !["storage", "uniform", "workgroup", "private", "read", "read_write"].contains(word)
        });
        name.map(|name| name.trim_start_matches("fastatlas_").to_owned())
    };
    let name = variant.texts().find(holds).and_then(declared);
    let find = |(file, text): (String, String)| {
        let line = text.lines().position(|line| !line.starts_with([' ', '/']) && declared(line) == name)?;
        Some(format!("{file}:{}", line + 1))
    };
    sources().into_iter().find_map(find).unwrap_or_default()
}

/// The build links every combination of flags. But only a fragment shader can be given implicit gradients, and cells
/// never cut flat charts.
fn usable(entry: &EntryPoint) -> impl Iterator<Item = &Variant> {
    entry.variants.iter().filter(|variant| {
        let wgsl = variant.wgsl();
        let never_together = [["@compute", "fn sample_implicitly"], ["> chart_cells:", "> triangle_points:"]];
        !never_together.iter().any(|pair| pair.iter().all(|text| wgsl.contains(text)))
    })
}

/// Exported WGSL gets its overrides as constants, at run time.
fn complete(variant: &Variant, exported: bool) -> String {
    let constant = |name: &&str| {
        format!(
            "const fastatlas_{name} = {};",
            if ["LAYERS", "SAMPLES"].contains(name) { "1u" } else { "true" }
        )
    };
    variant.wgsl() + &variant.overrides.iter().filter(|_| exported).map(constant).collect::<String>()
}

fn validate(variant: &Variant, wgsl: &str) -> Result<(naga::Module, naga::valid::ModuleInfo), String> {
    let place =
        |location: Option<naga::SourceLocation>| origin(variant, location.map_or(0, |at| at.offset as usize));
    let module = naga::front::wgsl::parse_str(wgsl)
        .map_err(|error| format!("{}: {}", place(error.location(wgsl)), error.emit_to_string(wgsl)))?;
    // Only what WebGPU has without optional features.
    let info = (Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module))
        .map_err(|error| format!("{}: {}", place(error.location(wgsl)), error.emit_to_string(wgsl)))?;
    Ok((module, info))
}

#[test]
fn every_variant_is_valid_wgsl() {
    for entry in ALL {
        // The build leaves out only the pairs of flags that exclude each other.
        let has_variant = |flags: u32| entry.variants.iter().any(|variant| variant.flags == flags);
        assert!((0..32).all(|place| has_variant(entry.flags & 1 << place)), "{}", entry.name);
        for variant in usable(entry) {
            if let Err(message) = validate(variant, &complete(variant, entry.name.ends_with("_api"))) {
                panic!("{} with flags {:b}: {message}", entry.name, variant.flags);
            }
        }
    }
}

#[test]
fn minifying_changes_only_names() {
    for entry in ALL.iter().filter(|entry| !entry.name.ends_with("_api")) {
        for variant in usable(entry) {
            let (module, _) = validate(variant, &variant.wgsl()).unwrap();
            let globals = module.global_variables.iter().map(|(_, own)| &own.name);
            let globals =
                Vec::from_iter(globals.chain(module.constants.iter().map(|(_, own)| &own.name)).flatten());
            let minified = variant
                .texts()
                .map(|text| minify::minified(text, |name| globals.iter().any(|own| *own == name)));
            let (short, _) = validate(variant, &String::from_iter(minified)).unwrap();
            let expressions = |module: &naga::Module| {
                let functions = module
                    .functions
                    .iter()
                    .map(|(_, own)| own)
                    .chain(module.entry_points.iter().map(|own| &own.function));
                Vec::from_iter(
                    functions
                        .flat_map(|own| own.expressions.iter().map(|(_, expression)| expression.clone())),
                )
            };
            assert!(expressions(&module) == expressions(&short), "{}", entry.name);
        }
    }
}

/// An override removes no binding, so these counts hold for every material and setting.
#[test]
fn every_variant_keeps_within_the_default_limits() {
    use wgpu::{BindingType, BufferBindingType};
    let limits = wgpu::Limits::default();
    let kind_of = |binding: BindingType| match binding {
        BindingType::Buffer { ty: BufferBindingType::Uniform, .. } => {
            ("uniform buffers", limits.max_uniform_buffers_per_shader_stage)
        }
        BindingType::Buffer { .. } => ("storage buffers", limits.max_storage_buffers_per_shader_stage),
        BindingType::Sampler(_) => ("samplers", limits.max_samplers_per_shader_stage),
        BindingType::Texture { .. } => ("sampled textures", limits.max_sampled_textures_per_shader_stage),
        BindingType::StorageTexture { .. } => {
            ("storage textures", limits.max_storage_textures_per_shader_stage)
        }
        other => panic!("{other:?} has no limit here"),
    };
    let mut excesses = std::collections::BTreeSet::new();
    for entry in ALL {
        for variant in usable(entry) {
            let kinds: Vec<_> = variant.slots.iter().map(|slot| kind_of(slot.ty)).collect();
            for &(kind, limit) in &kinds {
                let count = kinds.iter().filter(|other| other.0 == kind).count() as u32;
                if count > limit {
                    excesses.insert(format!("{} with flags {:b}: {count} {kind}", entry.name, variant.flags));
                }
            }
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

/// In Mesa 22, lavapipe writes past the end of a pipeline if a condition depends only on its eighth uniform or a later
/// one. The process then crashes now and then, somewhere else. These three have no such condition.
#[test]
fn only_three_entry_points_have_eight_uniforms() {
    use wgpu::{BindingType, BufferBindingType::Uniform};
    let uniforms = |variant: &Variant| {
        variant.slots.iter().filter(|slot| matches!(slot.ty, BindingType::Buffer { ty: Uniform, .. })).count()
    };
    let crowded = ALL.iter().filter(|entry| usable(entry).any(|variant| uniforms(variant) >= 8));
    assert_eq!(
        Vec::from_iter(crowded.map(|entry| entry.name)),
        ["seek_texels", "resolve_view_light", "shade_texels"]
    );
}

/// Each override gets the value that keeps the most code.
fn specialized(variant: &Variant) -> (naga::Module, naga::valid::ModuleInfo) {
    let (module, info) = validate(variant, &variant.wgsl()).unwrap();
    let value = |name: &str| match name {
        "TEXTURES" => 5.0,
        "EXTRA_TEXTURES" => 6.0,
        "LAYERS" | "PIXEL_RUN" | "SAMPLES" | "SHRINK" => 4.0,
        "OUTPUT" | "PART" | "WORKFLOW" => 0.0,
        _ => 1.0,
    };
    let constants = variant.overrides.iter().map(|name| (name.to_string(), value(name))).collect();
    let (module, info) = process_overrides(&module, &info, None, &constants).unwrap();
    (module.into_owned(), info.into_owned())
}

#[test]
fn every_variant_translates_to_msl_and_hlsl() {
    for entry in ALL.iter().filter(|entry| !entry.name.ends_with("_api")) {
        for variant in usable(entry) {
            let (module, info) = specialized(variant);
            let options = msl::Options { lang_version: (2, 3), ..Default::default() };
            let (metal, translation) = msl::write_string(&module, &info, &options, &Default::default())
                .unwrap_or_else(|error| panic!("{} in MSL: {error}", entry.name));
            assert!(translation.entry_point_names.iter().all(Result::is_ok) && metal.contains(entry.name));

            let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), Default::default());
            let translation = (hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None))
                .unwrap_or_else(|error| panic!("{} in HLSL: {error}", entry.name));
            assert!(translation.entry_point_names.iter().all(Result::is_ok) && text.contains(entry.name));
        }
    }
}

/// Calls `visit` with each statement of the block, however deep.
fn walk(block: &naga::Block, in_loop: bool, visit: &mut impl FnMut(&naga::Statement, bool)) {
    use naga::Statement::{Block, If, Loop, Switch};
    for statement in block {
        visit(statement, in_loop);
        match statement {
            Block(inner) => walk(inner, in_loop, visit),
            If { accept, reject, .. } => {
                [accept, reject].into_iter().for_each(|own| walk(own, in_loop, visit))
            }
            Switch { cases, .. } => cases.iter().for_each(|case| walk(&case.body, in_loop, visit)),
            Loop { body, continuing, .. } => {
                [body, continuing].into_iter().for_each(|own| walk(own, true, visit))
            }
            _ => {}
        }
    }
}

/// FXC must unroll a loop that stores into a vector at a varying index, or refuse it (wgpu's issue 4436). Safari can
/// fail on a uniform that is a bare vector of three.
#[test]
fn no_variant_has_what_fxc_or_safari_may_refuse() {
    use naga::{AddressSpace, Expression, Statement, TypeInner, VectorSize};
    let mut faults = std::collections::BTreeSet::new();
    for entry in ALL {
        for variant in usable(entry) {
            let (module, info) = validate(variant, &complete(variant, entry.name.ends_with("_api"))).unwrap();
            for (_, global) in
                module.global_variables.iter().filter(|(_, own)| own.space == AddressSpace::Uniform)
            {
                if matches!(module.types[global.ty].inner, TypeInner::Vector { size: VectorSize::Tri, .. }) {
                    faults.insert(format!("the uniform {:?}", global.name));
                }
            }
            let helpers = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
            let entries = module.entry_points.iter().enumerate();
            for (function, info) in
                helpers.chain(entries.map(|(at, own)| (&own.function, info.get_entry_point(at))))
            {
                walk(&function.body, false, &mut |statement, in_loop| {
                    let (Statement::Store { pointer, .. }, true) = (statement, in_loop) else { return };
                    let Expression::Access { base, .. } = function.expressions[*pointer] else { return };
                    let pointer = info[base].ty.inner_with(&module.types);
                    let is_vector = |own: naga::proc::TypeResolution| {
                        matches!(own.inner_with(&module.types), TypeInner::Vector { .. })
                    };
                    let is_stored = matches!(pointer.pointer_space(), Some(AddressSpace::Storage { .. }));
                    if !is_stored && pointer.pointer_base_type().is_some_and(is_vector) {
                        faults.insert(format!("a store in {:?}", function.name));
                    }
                });
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// naga's HLSL evaluates a loop body's `let` again where `continuing` names it (wgpu's issue 4558).
#[test]
fn continuing_names_no_value_of_its_loop() {
    let words = |text: &str| {
        Vec::from_iter(
            text.split(|letter: char| !letter.is_alphanumeric() && !"_.".contains(letter))
                .map(|word| word.split('.').next().unwrap().to_owned()),
        )
    };
    let mut faults = Vec::new();
    for (file, text) in sources() {
        for (start, _) in text.match_indices("continuing {") {
            let indent = &text[text[..start].rfind('\n').unwrap()..start - 4];
            let body = words(&text[text[..start].rfind(&format!("{indent}loop {{")).unwrap()..start]);
            let named = words(text[start..].split(&format!("{indent}}}")).next().unwrap());
            let values = body.windows(2).filter(|pair| pair[0] == "let" && named.contains(&pair[1]));
            faults.extend(values.map(|pair| format!("{} in {file}", pair[1])));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_mistake_is_traced_to_its_file_and_line() {
    let variant = &ALL.iter().find(|entry| entry.name == "link_charts").unwrap().variants[0];
    let wrong = variant.wgsl().replace("var node = start;", "var node = 1.5f ;");
    let (file, text) = sources()
        .into_iter()
        .find(|(file, _)| file.ends_with("charts.wesl") && file.contains("atlas") && !file.contains('_'))
        .unwrap();
    let line = text.lines().position(|line| line.starts_with("fn find_root")).unwrap() + 1;
    let message = validate(variant, &wrong).unwrap_err();
    assert!(message.starts_with(&format!("{file}:{line}:")), "{message}");
}

#[test]
fn every_pass_says_what_it_reads_and_writes() {
    for (file, text) in sources() {
        let header: String = text.lines().take_while(|line| line.starts_with("//")).collect();
        let is_pass = ["@compute", "@fragment"].iter().any(|stage| text.contains(stage));
        assert!(
            !header.is_empty() && (!is_pass || (header.contains("Reads") && header.contains("rites:"))),
            "{file}"
        );
    }
}
