//! What the JSON formats share.

use crate::Error;
use std::borrow::Cow;

/// Parses decoded text, with the line of a fault in the error. Nesting is limited to 128 levels,
/// and the letter case of keys does not matter.
pub fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Error> {
    serde_json::from_str(&with_small_keys(text)).map_err(|error| {
        let (message, line, column) = (error.to_string(), error.line(), error.column());
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let advice = if error.is_eof() { "; is the file cut short?" } else { "" };
        Error::at_line(line.max(1), format!("{cause:.200}, in column {column}{advice}"))
    })
}

/// A count, which programs that know only floats write as `3.0`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, serde::Serialize)]
#[serde(try_from = "f64")]
pub struct Whole(pub usize);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let is_whole = number >= 0.0 && number.fract() == 0.0;
        let whole = is_whole.then_some(Self(number as usize));
        whole.ok_or_else(|| format!("expected a whole number, not {number:?}"))
    }
}

/// Unknown keys are ignored, so `"Weights"` would otherwise be lost without a word.
fn with_small_keys(text: &str) -> Cow<'_, str> {
    let (mut small, mut start) = (Cow::Borrowed(text), None);
    for (at, _) in text.match_indices('"') {
        if text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            continue;
        }
        let Some(open) = start.take() else {
            start = Some(at);
            continue;
        };
        let is_key = text[at + 1..].trim_ascii_start().starts_with(':');
        if is_key && text[open..at].bytes().any(|byte| byte.is_ascii_uppercase()) {
            small.to_mut()[open..at].make_ascii_lowercase();
        }
    }
    small
}

#[cfg(test)]
mod tests {
    #[test]
    fn keys_lose_their_capitals_and_values_keep_them() {
        let text = r#"{"Layer" : "A\":\\", "É": ["B"], "C":1}"#;
        assert_eq!(super::with_small_keys(text), r#"{"layer" : "A\":\\", "É": ["B"], "c":1}"#);
    }
}
