//! Makes WGSL that a user has written safe to run, by bounding its loops and its memory, and words its errors.
//! The shader editor and the lab's exercises share it.

mod budget;
mod declarations;
mod diagnosis;
mod lengths;
mod memory;
mod tokens;

use std::collections::BTreeSet;

use crate::error::{Error, ErrorKind, Result};
use tokens::Token;

/// These start what a user's shader may not declare.
const FOREIGN: [&str; 6] = ["@", "var", "override", "enable", "requires", "diagnostic"];
const BARRIERS: [&str; 5] =
    ["workgroupBarrier", "storageBarrier", "textureBarrier", "subgroupBarrier", "workgroupUniformLoad"];

/// What is wrong with a shader.
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
}

impl Fault {
    fn at(token: &Token, cause: String) -> Self {
        Self { line: Some(token.line), cause }
    }

    /// From a compiler's `message` about `source`, which other code followed that calls a function of this `signature`.
    pub fn of_compiler(source: &str, signature: &str, message: &str, line: Option<usize>) -> Self {
        let tokens = &tokens::split(source).unwrap_or_default();
        let mut fault = diagnosis::explain(message, line.filter(|line| *line > 0));
        if fault.line.take_if(|line| *line > tokens.last().map_or(0, |last| last.line)).is_some() {
            fault.cause = format!("it needs a whole \"{signature}\" ({})", fault.cause);
        }
        diagnosis::unclosed_block(source, tokens).or_else(|| diagnosis::derivative(tokens)).unwrap_or(fault)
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
pub(crate) struct Prepared {
    /// As it was written, but for comments and blanks.
    pub plain: String,
    /// With its names kept apart from ours and its loops bounded.
    pub guarded: String,
    /// A statement that gives the loops their full budget, and an expression for whether they have used it up.
    pub refill: String,
    pub ran_out: String,
    /// Starts each name that we add. The source nowhere has it, so it can neither use nor hide such a name.
    pub prefix: String,
}

impl Prepared {
    pub fn new(source: &str) -> Result<Self, Fault> {
        let tokens = &tokens::split(source)?;
        refuse_foreign(tokens)?;
        let mut prefix = "user0_".to_owned();
        for number in 1.. {
            if !source.contains(&prefix) {
                break;
            }
            prefix = format!("user{number}_");
        }
        let mut texts = renamed(tokens, &format!("{prefix}own_"));
        let declarations = budget::enforce(tokens, &mut texts, &prefix)?;
        let plain = tokens::join(tokens, &Vec::from_iter(tokens.iter().map(|token| token.text.to_owned())));
        let (refill, ran_out) =
            (format!("{prefix}spent = 0u;"), format!("{prefix}spent > {}u", budget::LOOP_BUDGET));
        Ok(Self {
            plain,
            guarded: tokens::join(tokens, &texts) + "\n" + &declarations,
            refill,
            ran_out,
            prefix,
        })
    }

    /// What the guarded form calls one of the user's own declarations.
    pub fn renamed(&self, name: &str) -> String {
        format!("{}own_{name}", self.prefix)
    }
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
                format!("each invocation runs on its own, so it cannot call {text}"),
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
