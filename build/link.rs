//! Links each entry point with `wesl`, once for each combination of the flags that it depends on.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use wesl::syntax::PathOrigin;
use wesl::{CompileOptions, Mangler, ModulePath, ResolveError, Resolver};

use crate::Result;
use crate::sources::{Module, Sources, declared_name};

/// What the names in exported WGSL start with, but for those of the exported module itself.
const PREFIX: &str = "fastatlas_";

/// Flags that are never on together. Leaving those variants out keeps the build quick and the page small.
const EXCLUSIVE: [[&str; 2]; 2] = [["KEY_VIEWS", "FLAT_CHARTS"], ["KEY_VIEWS", "KNOWN_COLORS"]];

pub struct Linked {
    /// An index into `Sources::modules`.
    pub module: usize,
    /// `None` for an exported module.
    pub entry_point: Option<String>,
    /// The bits of the flags that make a difference to it.
    pub flags: u32,
    /// For each combination of those.
    pub variants: Vec<(u32, Vec<Declaration>)>,
}

#[derive(PartialEq)]
pub struct Declaration {
    /// As in the sources.
    pub name: String,
    pub wgsl: String,
}

pub fn link_all(sources: &Sources) -> Result<Vec<Linked>> {
    let mut jobs = Vec::new();
    for (index, module) in sources.modules.iter().enumerate() {
        jobs.extend(module.is_exported().then_some((index, None)));
        jobs.extend(module.entry_points.iter().map(|entry| (index, Some(entry))));
    }
    let next = AtomicUsize::new(0);
    let work = || -> Result<Vec<_>> {
        let taken = std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed)));
        taken.map(|&(module, entry)| link(sources, module, entry)).collect()
    };
    let mut all = Vec::new();
    thread::scope(|scope| -> Result<()> {
        let workers: Vec<_> =
            (0..thread::available_parallelism()?.get()).map(|_| scope.spawn(work)).collect();
        for worker in workers {
            all.extend(worker.join().map_err(|_| "the linker panicked")??);
        }
        Ok(())
    })?;
    all.sort_by_key(|linked| (linked.module, linked.entry_point.clone()));
    Ok(all)
}

fn link(sources: &Sources, module: usize, entry_point: Option<&String>) -> Result<Linked> {
    let mut variants = Vec::<(u32, Vec<Declaration>)>::new();
    let mut mentioned = 0;
    let bit = |name| sources.flags.iter().position(|(flag, _)| flag == name).map_or(0, |place| 1 << place);
    let is_possible =
        |flags: &u32| EXCLUSIVE.iter().all(|pair| pair.iter().any(|name| flags & bit(name) == 0));
    // A flag can bring in a module that mentions a further one, so `mentioned` grows as this goes.
    while let Some(flags) = (0..1 << sources.flags.len())
        .filter(|flags| flags & !mentioned == 0)
        .find(|flags| is_possible(flags) && variants.iter().all(|(done, _)| done != flags))
    {
        let (declarations, mentions) = compile(sources, &sources.modules[module], entry_point, flags)?;
        variants.push((flags, declarations));
        mentioned |= mentions;
    }
    let with = |flags: u32| variants.iter().find(|(other, _)| *other == flags).map(|(_, variant)| variant);
    let matters = |bit: &u32| variants.iter().any(|(flags, _)| with(flags & !bit) != with(*flags));
    let flags: u32 = (0..sources.flags.len()).map(|place| 1 << place).filter(matters).sum();
    variants.retain(|(own, _)| own & !flags == 0);
    Ok(Linked { module, entry_point: entry_point.cloned(), flags, variants })
}

/// Also returns the bits of the flags that the modules it read mention.
fn compile(
    sources: &Sources,
    module: &Module,
    entry_point: Option<&String>,
    flags: u32,
) -> Result<(Vec<Declaration>, u32)> {
    let mut options = CompileOptions {
        keep: entry_point.map(|entry| vec![entry.clone()]),
        keep_root: entry_point.is_none(),
        ..CompileOptions::default()
    };
    for (place, (flag, _)) in sources.flags.iter().enumerate() {
        options.features.flags.insert(flag.clone(), (flags >> place & 1 == 1).into());
    }
    let root = ModulePath::new(PathOrigin::Absolute, vec![module.folder.clone(), module.name.clone()]);
    let prefix = Prefix(if module.is_exported() { PREFIX } else { "" });
    let compiled = wesl::compile_sourcemap(&root, sources, &prefix, &options)
        .map_err(|error| format!("While linking {}: {error}", module.file()))?;

    let read: Vec<_> = compiled.modules.iter().filter_map(|path| sources.at(path)).collect();
    let is_mentioned = |place: &usize| {
        read.iter().flat_map(|module| module.flags()).any(|flag| flag == sources.flags[*place].0)
    };
    let mentions = (0..sources.flags.len()).filter(is_mentioned).map(|place| 1 << place).sum();
    let declarations = compiled.syntax.global_declarations.iter().filter_map(|declaration| {
        let name = declared_name(declaration)?;
        Some(Declaration { name: name.trim_start_matches(PREFIX).into(), wgsl: declaration.to_string() })
    });
    Ok((declarations.collect(), mentions))
}

struct Prefix(&'static str);

impl Mangler for Prefix {
    fn mangle(&self, _: &ModulePath, item: &str) -> String {
        format!("{}{item}", self.0)
    }
}

impl Sources {
    fn at(&self, path: &ModulePath) -> Option<&Module> {
        self.modules.iter().find(|module| path.components.iter().eq([&module.folder, &module.name]))
    }
}

impl Resolver for Sources {
    fn resolve_source<'a>(&'a self, path: &ModulePath) -> Result<Cow<'a, str>, ResolveError> {
        let missing = || ResolveError::ModuleNotFound(path.clone(), "it is not under shaders/".into());
        Ok(self.at(path).ok_or_else(missing)?.text.as_str().into())
    }

    fn display_name(&self, path: &ModulePath) -> Option<String> {
        self.at(path).map(Module::file)
    }
}
