//! Puts a compiler's first error on the right line, and in the terms of the user's own code.
//!
//! naga, the compiler of Firefox and of the command, blames a function's header for an error in its body, and names
//! expressions and types by their internal numbers. Its message also quotes the source, which says better where.

use super::Fault;
use super::tokens::Token;

/// The start of each of naga's notes that holds only internal numbers, and what it says of the quoted code.
const NOTES: [(&str, &str); 7] = [
    ("The `return` expression None", "the function can end without returning a value"),
    ("The `return` expression", "it is not of the type that the function returns"),
    ("The `if` condition", "a condition must be a bool, such as a comparison"),
    ("The type of [", "it is not of the type of the variable that takes it"),
    ("Argument ", "an argument is not of the type of its parameter"),
    ("Expression [", ""),
    ("Call to [", ""),
];
/// naga lists every overload of a built-in function.
const MOST_NOTES: usize = 4;
const DERIVATIVES: [&str; 3] = ["dpdx", "dpdy", "fwidth"];

/// `line` is the one that the compiler names.
pub(super) fn explain(message: &str, line: Option<usize>) -> Fault {
    let mut lines = message.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let headline = first.split_once("error: ").map_or(first, |(_, rest)| rest);
    let notes = lines.filter_map(|line| line.strip_prefix("= ")).map(plain_note);
    let notes = Vec::from_iter(notes.filter(|note| !note.is_empty()).take(MOST_NOTES));
    if !headline.ends_with(" is invalid") || notes.is_empty() {
        return Fault { line, cause: [vec![headline.to_owned()], notes].concat().join("; ") };
    }
    match underlined(message) {
        Some((line, code)) => Fault { line: Some(line), cause: format!("in `{code}`, {}", notes.join("; ")) },
        None => Fault { line, cause: notes.join("; ") },
    }
}

/// The first piece of the quoted source that has carets under it, and its line.
fn underlined(message: &str) -> Option<(usize, String)> {
    message.lines().zip(message.lines().skip(1)).find_map(|(quoted, marks)| {
        let line = quoted.split_whitespace().next()?.parse().ok()?;
        let is_underline = marks.contains(" ^") && marks.trim_start().starts_with('│');
        let marked = quoted.chars().zip(marks.chars()).filter(|&(_, mark)| mark == '^');
        is_underline.then(|| (line, marked.map(|(letter, _)| letter).collect()))
    })
}

fn plain_note(note: &str) -> String {
    if let Some((_, plain)) = NOTES.iter().find(|(start, _)| note.starts_with(start)) {
        return (*plain).to_owned();
    }
    let types = Vec::from_iter(note.split("(of type ").skip(1).map(type_name));
    if let [left, right] = &types[..] {
        return format!("{left} and {right} cannot be combined, so convert one of them");
    }
    let note = note.strip_prefix("note: ").unwrap_or(note);
    let dump = ["Scalar(", "Vector {", "Matrix {"].iter().filter_map(|start| note.find(start)).min();
    let (words, name) = dump.map_or((note, String::new()), |at| (&note[..at], type_name(&note[at..])));
    let is_number = |word: &&str| word.trim_start_matches("Some(").starts_with('[');
    Vec::from_iter(words.split(' ').filter(|word| !is_number(word))).join(" ") + &name
}

/// WGSL's name for a type as naga prints it, such as `Vector { size: Tri, scalar: Scalar { kind: Float, .. } }`.
fn type_name(dump: &str) -> String {
    let find = |names: &[(&str, &'static str)]| {
        names.iter().find(|(internal, _)| dump.contains(internal)).map(|&(_, name)| name)
    };
    let scalar = find(&[("Float", "f32"), ("Sint", "i32"), ("Uint", "u32"), ("Bool", "bool")]);
    match (scalar, find(&[("size: Bi", "2"), ("size: Tri", "3"), ("size: Quad", "4")])) {
        _ if dump.starts_with("Matrix") => "a matrix".into(),
        (Some(scalar), Some(size)) => format!("vec{size}<{scalar}>"),
        (Some(scalar), None) => scalar.into(),
        _ => "a struct or an array".into(),
    }
}

/// A compiler notices a missing `}` only at the end. The indentation shows which block lacks it.
pub(super) fn unclosed_block(source: &str, tokens: &[Token]) -> Option<Fault> {
    let lines = Vec::from_iter(source.lines());
    let indent = |token: &Token| lines.get(token.line - 1).map(|line| line.len() - line.trim_start().len());
    let (mut open, mut suspect) = (Vec::new(), None);
    for token in tokens {
        if token.text == "{" {
            open.push(token);
        } else if token.text == "}" {
            let opener = open.pop()?;
            suspect = suspect.or((indent(token) < indent(opener)).then_some(opener));
        }
    }
    let last = open.last()?;
    Some(Fault::at(suspect.unwrap_or(last), "this line's \"{\" is never closed with \"}\"".into()))
}

/// A compiler blames the entry point for these, which is not in the user's text.
pub(super) fn derivative(tokens: &[Token]) -> Option<Fault> {
    let is_call = |pair: &&[Token]| {
        let name = pair[0].text.trim_end_matches("Coarse").trim_end_matches("Fine");
        pair[1].text == "(" && DERIVATIVES.contains(&name)
    };
    let name = &tokens.windows(2).find(is_call)?[0];
    Some(Fault::at(name, format!("each invocation runs on its own, so it cannot call {}", name.text)))
}
