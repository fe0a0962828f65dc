//! Numbers as they are spelled in different countries.

use crate::number::is_usable;

/// The character before the decimals.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    Empty,
    Text,
    /// NaN, infinite or too large.
    OutOfRange,
    /// What a spreadsheet saves in place of a number that it could not compute or show.
    Failed,
    /// `mark` is the decimal mark that the spelling implies, which for `1.234.567` is the comma.
    /// It is `doubtful` if it could as well separate thousands, as in `1,234`.
    Number {
        value: f64,
        mark: Option<Mark>,
        doubtful: bool,
    },
}

impl Cell {
    pub fn parse(text: &str) -> Self {
        if text.is_empty() {
            return Self::Empty;
        }
        let plain =
            text.parse().ok().map(|value| (value, text.contains('.').then_some(Mark::Point)));
        match plain.or_else(|| respelled(text)) {
            Some((value, mark)) if is_usable(value) => Self::Number {
                value,
                mark,
                doubtful: text.len() <= 10 && is_grouped(text, &['.', ','], 1),
            },
            Some(_) => Self::OutOfRange,
            None if is_failure(text) => Self::Failed,
            None => Self::Text,
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number { .. } | Self::OutOfRange | Self::Failed)
    }
}

/// Whether a cell is an error such as `#DIV/0!`, `#NAME?` or `#N/A`, in any language.
pub fn is_failure(text: &str) -> bool {
    let Some(word) = text.strip_prefix('#').filter(|word| !word.contains(' ')) else {
        return text.starts_with("Err:");
    };
    let is_short = word.chars().count() == 3 && word.chars().nth(1) == Some('/');
    word.ends_with(['!', '?']) && word.contains(char::is_alphabetic)
        || is_short
        || word.eq_ignore_ascii_case("NV")
        || word.len() >= 2 && word.bytes().all(|byte| byte == b'#')
}

/// Whether text stands where a number was meant, as `1.5x`, `(2)` and `n/a` do.
pub fn is_spoiled(text: &str) -> bool {
    let start = text.trim_start_matches(['-', '+', '\u{2212}', '.', '(', '=', '$', '~', '<', '>']);
    start.starts_with(|c: char| c.is_ascii_digit())
        || ["n/a", "na", "null", "none", "?"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether `text` is a whole number with from one to `most` separators between its thousands.
fn is_grouped(text: &str, separators: &[char], most: usize) -> bool {
    let mut groups = text.trim_start_matches(['-', '+', '\u{2212}']).split(separators);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups
            .try_fold(0, |count, group| (group.len() == 3 && digits(group)).then_some(count + 1))
            .is_some_and(|count| (1..=most).contains(&count))
}

/// A number with a decimal comma, grouped thousands, a typographic minus or a Fortran exponent.
fn respelled(text: &str) -> Option<(f64, Option<Mark>)> {
    const SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];
    let text = text.replace(['\u{2212}', '\u{2013}'], "-").replace(['d', 'D'], "e");
    let only_mark = text.rfind(['.', ',']).filter(|&at| !text[..at].contains(&text[at..=at]));
    let (whole, decimals) = text.split_at(only_mark.unwrap_or(text.len()));
    let grouped = [&SPACES[..], &['.'], &[',']].into_iter().find(|by| is_grouped(whole, by, 9));
    let whole = whole.replace(grouped.unwrap_or_default(), "");
    let mark = only_mark.map(|_| if decimals.starts_with(',') { Mark::Comma } else { Mark::Point });
    if decimals == "," || (whole.is_empty() && mark == Some(Mark::Comma)) {
        return None;
    }
    let implied = match grouped {
        Some(['.']) => Some(Mark::Comma),
        Some([',']) => Some(Mark::Point),
        _ => None,
    };
    Some((format!("{whole}{}", decimals.replacen(',', ".", 1)).parse().ok()?, mark.or(implied)))
}
