//! A shading function that the user has written, which `docs/shader.md` describes.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::gpu::{Gpu, Replacement};

/// Goes before each name that the user declares, so that none meets one of ours.
const PREFIX: &str = "visitor_";
const INTERFACE: &str = include_str!("../../shaders/shading/visitor.wesl");
/// A compute shader, as for the atlas, where there are no derivatives.
const CALLER: &str = "@compute @workgroup_size(1) fn visitor_check() { let color: vec3f = shade(Point()); }";
const SIGNATURE: &str = "fn shade(at: Point) -> vec3f";

/// For `source`, once it has passed [`check`].
pub(crate) fn replacement(source: &str) -> Replacement {
    let tokens = tokens(source);
    let declares =
        |pair: &&[Token]| pair[0].depth == 0 && ["fn", "const", "struct", "alias"].contains(&pair[0].text);
    let declared: BTreeSet<_> = tokens.windows(2).filter(declares).map(|pair| pair[1].text).collect();
    let (mut wgsl, mut copied, mut in_struct) = (String::new(), 0, false);
    for (index, token) in tokens.iter().enumerate().filter(|(index, _)| *index > 0) {
        let (before, after) = (tokens[index - 1].text, tokens.get(index + 1).map(|next| next.text));
        in_struct = before == "struct" || (in_struct && before != "}");
        let is_member = before == "." || (in_struct && after == Some(":"));
        if declared.contains(token.text) && !is_member {
            wgsl.extend([&source[copied..token.start], PREFIX]);
            copied = token.start;
        }
    }
    Replacement { start: "fn visitor_shade(", wgsl: (wgsl + &source[copied..]).into() }
}

/// Has the GPU's own compiler read `source`. An error starts with the line that it is on, if it has one.
pub(crate) async fn check(gpu: &Gpu, source: &str) -> Result<()> {
    let refused = |line: Option<usize>, cause: &str| {
        let place = line.map_or(String::new(), |line| format!(" on line {line}"));
        Error::new(format!(
            "The shader has an error{place}: {}. Mend it, and run it again.",
            cause.trim_end_matches('.')
        ))
    };
    let is_foreign = |token: &&Token| {
        token.depth == 0 && ["@", "var", "override", "enable", "requires", "diagnostic"].contains(&token.text)
    };
    if let Some(token) = tokens(source).iter().find(is_foreign) {
        let cause =
            format!("it may declare functions, constants and structs, but nothing with \"{}\"", token.text);
        return Err(refused(Some(source[..token.start].matches('\n').count() + 1), &cause));
    }

    let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
    let wgsl = wgpu::ShaderSource::Wgsl(format!("{source}\n{INTERFACE}{CALLER}").into());
    let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source: wgsl });
    let (failure, info) = (scope.pop(), module.get_compilation_info());
    let Some(failure) = failure.await else { return Ok(()) };
    let messages = info.await.messages;
    let first = messages.iter().find(|message| message.message_type == wgpu::CompilationMessageType::Error);
    let line = first.and_then(|message| message.location).map(|place| place.line_number as usize);
    let cause = gist(&first.map_or_else(|| failure.to_string(), |message| message.message.clone()));
    Err(match line.filter(|line| *line > 0) {
        Some(line) if line > source.lines().count() => {
            refused(None, &format!("it needs a whole \"{SIGNATURE}\", without derivatives ({cause})"))
        }
        line => refused(line, &cause),
    })
}

/// wgpu's messages quote the source between their first line and their notes.
fn gist(message: &str) -> String {
    let mut lines = message.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let notes = lines.filter_map(|line| line.strip_prefix("= "));
    let parts: Vec<_> =
        [first.split_once("error: ").map_or(first, |(_, rest)| rest)].into_iter().chain(notes).collect();
    parts.join("; ")
}

/// A word, or one other character.
struct Token<'a> {
    text: &'a str,
    start: usize,
    /// How many braces are open.
    depth: i32,
}

/// Without comments and blanks.
fn tokens(source: &str) -> Vec<Token<'_>> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut tokens, mut start, mut depth, mut open_comments) = (Vec::new(), 0, 0, 0);
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let length = match rest.get(..2) {
            Some("/*") => 2,
            Some("*/") if open_comments > 0 => 2,
            Some("//") if open_comments == 0 => rest.find('\n').unwrap_or(rest.len()),
            _ if is_word(first) => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        match &rest[..length] {
            "/*" => open_comments += 1,
            "*/" => open_comments -= 1,
            text if open_comments > 0 || first.is_whitespace() || text.starts_with("//") => {}
            text => {
                tokens.push(Token { text, start, depth });
                depth += i32::from(text == "{") - i32::from(text == "}");
            }
        }
        start += length;
    }
    tokens
}
