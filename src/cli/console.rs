//! Text for standard output and standard error. Names from files must not reach a terminal as control codes.

use std::io::{self, Write};

use serde_json::Value;

use crate::error::{Error, Result};

/// Prints a result on standard output.
pub(super) fn print(text: &str) -> Result<()> {
    print_to(io::stdout(), text)
}

pub(super) fn print_to(stream: impl Write, text: &str) -> Result<()> {
    send(stream, format!("{text}\n").as_bytes())
        .map_err(|error| Error::new(format!("Cannot print the result: {error}. Redirect it elsewhere.")))
}

/// A reader that has seen enough, such as `head`, is no failure.
pub(super) fn send(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Prints exactly one line on standard error.
pub(super) fn note(text: &str) {
    _ = print_to(io::stderr(), &escaped(text));
}

pub(super) fn warn(warning: &str) {
    note(&format!("warning: {warning}"));
}

/// With each control character spelled out, such as `\n` or `\u{9b}`.
pub(super) fn escaped(text: &str) -> String {
    let spelled =
        |letter: char| if is_control(letter) { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(spelled).collect()
}

/// Indented JSON, which also escapes the control characters that JSON itself allows in a string.
pub(super) fn pretty_json(value: &Value) -> String {
    let mut json = String::new();
    for letter in format!("{value:#}").chars() {
        if is_control(letter) && letter != '\n' {
            json += &format!("\\u{:04x}", u32::from(letter));
        } else {
            json.push(letter);
        }
    }
    json
}

/// Also Unicode's line breaks, and its controls of the text's direction.
fn is_control(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
