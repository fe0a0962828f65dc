//! Reports in words.

/// A report that can be told to a person.
pub trait Summary {
    /// A few lines, the most telling first. They name no option, so they suit any front door.
    fn summary(&self) -> Vec<String>;
}

/// A number for people: six significant digits, with an exponent only if very large or small.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs()) {
        true => (rounded + 0.0).to_string(),
        false => format!("{rounded:e}"),
    }
}

/// Counts joined as in `40 x 32 x 32`.
pub(crate) fn by(counts: &[usize]) -> String {
    counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" x ")
}
