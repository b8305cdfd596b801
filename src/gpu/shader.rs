//! An entry point as the build has linked it, and what it is given for one dispatch or draw.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Declarations of WGSL, one after another.
pub(crate) struct LinkedText {
    pub wgsl: &'static str,
    /// Where each begins, and where the last ends.
    pub starts: &'static [u32],
}

pub(crate) struct EntryPoint {
    pub name: &'static str,
    /// The bits of the flags that choose among its variants.
    pub flags: u32,
    pub variants: &'static [Variant],
}

/// Holds only what the entry point reaches.
pub(crate) struct Variant {
    pub flags: u32,
    pub text: &'static LinkedText,
    /// The numbers of its declarations in that, delta-encoded so that the page compresses better.
    pub declarations: &'static [u16],
    pub slots: &'static [&'static Slot],
    pub overrides: &'static [&'static str],
}

pub(crate) struct Slot {
    pub number: u32,
    pub ty: wgpu::BindingType,
}

#[derive(Clone, Copy)]
pub(crate) enum Resource<'a> {
    Buffer(&'a wgpu::Buffer),
    TextureView(&'a wgpu::TextureView),
    Sampler(&'a wgpu::Sampler),
}

/// The value of an override.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Flag(bool),
    Number(u32),
}

/// All that a pass's `Inputs` hold, of which each entry point takes its part.
#[derive(Default)]
pub(crate) struct Values<'a> {
    pub flags: u32,
    pub resources: Vec<(u32, Resource<'a>)>,
    pub overrides: Vec<(&'static str, Constant)>,
}

/// All of a shader that its pipeline depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Program {
    pub name: &'static str,
    pub variant: &'static Variant,
    pub overrides: Vec<(&'static str, Constant)>,
    pub replacement: Option<Replacement>,
}

/// WGSL in place of the declaration that starts so.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Replacement {
    pub start: &'static str,
    pub wgsl: Arc<str>,
}

impl Program {
    /// One without that declaration stays as it is, and so keeps its pipeline.
    pub(super) fn replacing(self, replacement: Option<&Replacement>) -> Self {
        let applies = |own: &&Replacement| self.variant.texts().any(|text| text.starts_with(own.start));
        Self { replacement: replacement.filter(applies).cloned(), ..self }
    }

    pub(super) fn wgsl(&self) -> String {
        let Some(Replacement { start, wgsl }) = &self.replacement else { return self.variant.wgsl() };
        let texts = self.variant.texts();
        texts.flat_map(|text| [if text.starts_with(start) { &**wgsl } else { text }, "\n"]).collect()
    }
}

pub(crate) struct Shader<'a> {
    pub(super) program: Program,
    /// Those that the variant uses, by the numbers of their slots.
    pub(super) resources: Vec<(u32, Resource<'a>)>,
}

impl<'a> Shader<'a> {
    pub fn new(entry_point: &'static EntryPoint, supply: impl FnOnce(&mut Values<'a>)) -> Self {
        let mut values = Values::default();
        supply(&mut values);
        Self::with(entry_point, values)
    }

    fn with(entry_point: &'static EntryPoint, values: Values<'a>) -> Self {
        let Values { flags, mut resources, mut overrides } = values;
        let variant = entry_point.variants.iter().find(|variant| variant.flags == flags & entry_point.flags);
        let variant = variant.expect("the build links every combination of flags that can occur");
        resources.retain(|(number, _)| variant.slots.iter().any(|slot| slot.number == *number));
        overrides.retain(|(name, _)| variant.overrides.contains(name));
        Self { program: Program { name: entry_point.name, variant, overrides, replacement: None }, resources }
    }

    /// The WGSL of a module under `shaders/library`, with constants for its overrides.
    pub fn exported_wgsl(&self) -> String {
        let constants =
            self.program.overrides.iter().map(|(name, value)| format!("const fastatlas_{name} = {value};\n"));
        constants.chain([self.program.variant.wgsl()]).collect()
    }
}

impl Variant {
    pub fn wgsl(&self) -> String {
        self.texts().flat_map(|text| [text, "\n"]).collect()
    }

    /// Each declaration's WGSL.
    pub fn texts(&self) -> impl Iterator<Item = &'static str> {
        let LinkedText { wgsl, starts } = *self.text;
        let start = move |number: u16| starts[usize::from(number)] as usize;
        self.declarations.iter().scan(0, move |number: &mut u16, delta| {
            *number = number.wrapping_add(*delta);
            Some(&wgsl[start(*number)..start(*number + 1)])
        })
    }
}

/// Each is a static of its own, so its address tells it apart.
impl PartialEq for Variant {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Variant {}

impl Hash for Variant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl Constant {
    pub(super) fn as_f64(self) -> f64 {
        match self {
            Self::Flag(flag) => flag.into(),
            Self::Number(number) => number.into(),
        }
    }
}

impl From<bool> for Constant {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<u32> for Constant {
    fn from(number: u32) -> Self {
        Self::Number(number)
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => write!(formatter, "{flag}"),
            Self::Number(number) => write!(formatter, "{number}u"),
        }
    }
}
