//! Splits WGSL into tokens, which is all that the guards on a user's shader need. A parser would enlarge the wasm.

use super::Fault;

/// Each of these ends a `//` comment in WGSL.
const LINE_BREAKS: [char; 7] = ['\n', '\u{b}', '\u{c}', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
/// The rest of WGSL's blankspace.
const SPACES: [char; 4] = [' ', '\t', '\u{200e}', '\u{200f}'];

/// A word, or one other character.
pub(super) struct Token<'a> {
    pub text: &'a str,
    /// From 1.
    pub line: usize,
    /// Whether a blank or a comment comes before it.
    spaced: bool,
    /// How many braces are open before it.
    pub depth: i32,
}

/// Without comments and blanks.
pub(super) fn split(source: &str) -> Result<Vec<Token<'_>>, Fault> {
    let is_blank = |letter: char| LINE_BREAKS.contains(&letter) || SPACES.contains(&letter);
    // Beyond ASCII, what is not blank is either part of a name or an error, which the compiler reports.
    let is_word = |letter: char| {
        letter.is_ascii_alphanumeric() || letter == '_' || !(letter.is_ascii() || is_blank(letter))
    };
    let (mut tokens, mut rest, mut open_comments) = (Vec::new(), source, Vec::new());
    let (mut line, mut spaced, mut depth) = (1, false, 0);
    while let Some(first) = rest.chars().next() {
        let length = match rest.get(..2) {
            Some("/*" | "\r\n") => 2,
            Some("*/") if !open_comments.is_empty() => 2,
            Some("//") if open_comments.is_empty() => rest.find(LINE_BREAKS).unwrap_or(rest.len()),
            _ if is_word(first) => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let count = tokens.len();
        match &rest[..length] {
            "/*" => open_comments.push(line),
            "*/" => _ = open_comments.pop(),
            _ if LINE_BREAKS.contains(&first) => line += 1,
            text if !open_comments.is_empty() || is_blank(first) || text.starts_with("//") => {}
            text => {
                tokens.push(Token { text, line, spaced, depth });
                depth += i32::from(text == "{") - i32::from(text == "}");
            }
        }
        (rest, spaced) = (&rest[length..], tokens.len() == count);
    }
    match open_comments.first() {
        Some(&line) => Err(Fault { line: Some(line), cause: "a comment is never closed with \"*/\"".into() }),
        None => Ok(tokens),
    }
}

/// WGSL with each of `texts` in its token's place, and on its line. It has no comments and only plain blanks, so
/// a compiler that reads those differently still sees just these tokens.
pub(super) fn join(tokens: &[Token], texts: &[String]) -> String {
    let (mut wgsl, mut line) = (String::new(), 1);
    for (token, text) in tokens.iter().zip(texts) {
        wgsl.extend(std::iter::repeat_n('\n', token.line - line));
        wgsl.extend([if token.spaced { " " } else { "" }, text.as_str()]);
        line = token.line;
    }
    wgsl
}

/// The indices of the first `{` after `start` and of its `}`. One that is missing is the number of tokens.
pub(super) fn block_after(tokens: &[Token], start: usize) -> (usize, usize) {
    let find = |text: &str, from: usize, depth: i32| {
        (from..tokens.len())
            .find(|&index| tokens[index].text == text && tokens[index].depth == depth)
            .unwrap_or(tokens.len())
    };
    let open = find("{", start, tokens[start].depth);
    (open, find("}", open, tokens[start].depth + 1))
}

/// Empty past the end.
pub(super) fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// The index of the `)` or `]` that closes the bracket at `open`, or else the number of tokens.
pub(super) fn closing(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0;
    let closes = |&index: &usize| {
        depth += i32::from(matches!(tokens[index].text, "(" | "["))
            - i32::from(matches!(tokens[index].text, ")" | "]"));
        depth <= 0
    };
    (open..tokens.len()).find(closes).unwrap_or(tokens.len())
}
