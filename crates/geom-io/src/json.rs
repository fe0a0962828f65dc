//! What the JSON formats share.

use crate::Error;

/// Parses decoded text, with the line of a fault in the error. Nesting is limited to 128 levels.
pub fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| {
        let (message, line, column) = (error.to_string(), error.line(), error.column());
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let advice = if error.is_eof() { "; is the file cut short?" } else { "" };
        Error::at_line(line.max(1), format!("{cause:.200}, in column {column}{advice}"))
    })
}
