//! What readers and writers return.

use std::fmt;

/// Where in a file something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(usize),
    /// An offset, counted from 0.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(out, "line {line}"),
            Self::Byte(byte) => write!(out, "byte {byte}"),
        }
    }
}

/// Why a file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The content is wrong at a known place.
    #[error("{place}: {cause}")]
    Malformed {
        /// Where.
        place: Place,
        /// What is wrong, and what to try.
        cause: String,
    },
    /// The content as a whole is wrong, past a limit, or not something the format can hold.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    /// A fault on a line, counted from 1.
    pub fn at_line(line: usize, cause: impl Into<String>) -> Self {
        Self::Malformed { place: Place::Line(line), cause: cause.into() }
    }

    /// A fault at a byte offset.
    pub fn at_byte(byte: usize, cause: impl Into<String>) -> Self {
        Self::Malformed { place: Place::Byte(byte), cause: cause.into() }
    }
}

/// What a reader found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The data.
    pub value: T,
    /// One sentence for each kind of thing that was skipped or repaired, with its count.
    pub warnings: Vec<String>,
}

impl<T> Parsed<T> {
    /// Data that was read with nothing skipped or repaired.
    pub fn new(value: T) -> Self {
        Self { value, warnings: Vec::new() }
    }

    /// The same warnings with other data.
    pub fn map<U>(self, to: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed { value: to(self.value), warnings: self.warnings }
    }
}
