//! The one error type.

use std::fmt;

/// A sentence or two for the user: what went wrong, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    pub(crate) kind: ErrorKind,
}

/// What a program may act on, so that none needs to read the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    Other,
    /// No frame can be drawn with the values of these settings.
    Settings(&'static [&'static str]),
    /// In the user's shader, with its line if it has one.
    Shader(Option<usize>),
    OutOfMemory,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Other, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { message: message.into(), kind }
    }

    pub(crate) fn in_settings(names: &'static [&'static str], message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Settings(names), message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
