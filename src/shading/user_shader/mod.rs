//! A shading function that the user has written, which `docs/shader.md` describes.

mod budget;
mod declarations;
mod diagnosis;
mod lengths;
mod memory;
mod tokens;

use std::collections::BTreeSet;

use crate::error::{Error, ErrorKind, Result};
use crate::gpu::{Gpu, Replacement};
use tokens::Token;

const INTERFACE: &str = include_str!("../../../shaders/shading/user_shader.wesl");
/// The function of that file that the user's replaces, and how its declaration starts.
const ENTRY: &str = "user_shade";
const ENTRY_START: &str = "fn user_shade(";
const SIGNATURE: &str = "fn shade(at: Point) -> vec3f";
/// These start what a user's shader may not declare.
const FOREIGN: [&str; 6] = ["@", "var", "override", "enable", "requires", "diagnostic"];
const BARRIERS: [&str; 5] =
    ["workgroupBarrier", "storageBarrier", "textureBarrier", "subgroupBarrier", "workgroupUniformLoad"];

/// What is wrong with a shader.
struct Fault {
    line: Option<usize>,
    cause: String,
}

impl Fault {
    fn at(token: &Token, cause: String) -> Self {
        Self { line: Some(token.line), cause }
    }
}

impl From<Fault> for Error {
    fn from(Fault { line, cause }: Fault) -> Self {
        let on_line = line.map_or(String::new(), |line| format!(" on line {line}"));
        Self::of_kind(
            ErrorKind::Shader(line),
            format!(
                "The shader has an error{on_line}: {}. Mend it, and run it again.",
                cause.trim_end_matches('.')
            ),
        )
    }
}

/// A user's shader in two forms. Both keep the source's line numbers.
struct Prepared {
    /// As it was written, but for comments and blanks.
    plain: String,
    /// With its names kept apart from ours and its loops bounded, and then the function `ENTRY`.
    guarded: String,
    /// Starts each name that we add. The source nowhere has it, so it can neither use nor hide such a name.
    prefix: String,
}

impl Prepared {
    fn new(source: &str) -> Result<Self, Fault> {
        let tokens = &tokens::split(source)?;
        refuse_foreign(tokens)?;
        let mut prefix = "user0_".to_owned();
        for number in 1.. {
            if !source.contains(&prefix) {
                break;
            }
            prefix = format!("user{number}_");
        }
        let own = format!("{prefix}own_");
        let mut texts = renamed(tokens, &own);
        let declarations = budget::enforce(tokens, &mut texts, &prefix, ENTRY, &format!("{own}shade"))?;
        let plain = tokens::join(tokens, &Vec::from_iter(tokens.iter().map(|token| token.text.to_owned())));
        Ok(Self { plain, guarded: tokens::join(tokens, &texts) + "\n" + &declarations, prefix })
    }
}

/// For `source`, once it has passed [`check`].
pub(crate) fn replacement(source: &str) -> Option<Replacement> {
    Some(Replacement { start: ENTRY_START, wgsl: Prepared::new(source).ok()?.guarded.into() })
}

/// Has the GPU's own compiler read `source`. An error starts with the line that it is on, if it has one.
pub(crate) async fn check(gpu: &Gpu, source: &str) -> Result<()> {
    let Prepared { plain, guarded, prefix } = Prepared::new(source)?;
    let point = INTERFACE.split_once(ENTRY_START).map_or(INTERFACE, |(before, _)| before);
    // The plain form goes first: its messages have the user's own names, and it proves that they are all declared.
    for (wgsl, function) in [(&plain, "shade"), (&guarded, ENTRY)] {
        // A compute shader, as for the atlas, where there are no derivatives.
        let caller = format!(
            "@compute @workgroup_size(1) fn {prefix}check() {{ let color: vec3f = {function}(Point()); }}"
        );
        let Some(mut fault) = compile(gpu, format!("{wgsl}\n{point}{caller}")).await else { continue };
        if fault.line.take_if(|line| *line > plain.lines().count()).is_some() {
            fault.cause = format!("it needs a whole \"{SIGNATURE}\" ({})", fault.cause);
        }
        let tokens = &tokens::split(source)?;
        let clearer = diagnosis::unclosed_block(source, tokens).or_else(|| diagnosis::derivative(tokens));
        return Err(clearer.unwrap_or(fault).into());
    }
    Ok(())
}

fn refuse_foreign(tokens: &[Token]) -> Result<(), Fault> {
    for token @ Token { text, depth, .. } in tokens {
        if *depth == 0 && FOREIGN.contains(text) {
            let cause =
                format!("it may declare functions, constants and structs, but nothing with \"{text}\"");
            return Err(Fault::at(token, cause));
        }
        if BARRIERS.contains(text) {
            return Err(Fault::at(
                token,
                format!("each sample is shaded on its own, so it cannot call {text}"),
            ));
        }
    }
    Ok(())
}

/// The tokens' texts, with `prefix` before each name that the user declares, so that none meets one of ours.
fn renamed(tokens: &[Token], prefix: &str) -> Vec<String> {
    let declares =
        |pair: &&[Token]| pair[0].depth == 0 && ["fn", "const", "struct", "alias"].contains(&pair[0].text);
    let declared: BTreeSet<_> = tokens.windows(2).filter(declares).map(|pair| pair[1].text).collect();
    let (mut texts, mut before, mut in_struct) = (Vec::new(), "", false);
    for (index, token) in tokens.iter().enumerate() {
        in_struct = before == "struct" || (in_struct && before != "}");
        let is_member =
            before == "." || (in_struct && tokens.get(index + 1).is_some_and(|next| next.text == ":"));
        let is_declared = declared.contains(token.text) && !is_member && before != "@";
        texts.push([if is_declared { prefix } else { "" }, token.text].concat());
        before = token.text;
    }
    texts
}

/// The compiler's first error.
async fn compile(gpu: &Gpu, wgsl: String) -> Option<Fault> {
    let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let (failure, info) = (scope.pop(), module.get_compilation_info());
    let failure = failure.await?;
    let messages = info.await.messages;
    let first = messages.iter().find(|message| message.message_type == wgpu::CompilationMessageType::Error);
    let line = first.and_then(|message| message.location).map(|location| location.line_number as usize);
    let message = first.map_or_else(|| failure.to_string(), |message| message.message.clone());
    Some(diagnosis::explain(&message, line.filter(|line| *line > 0)))
}
