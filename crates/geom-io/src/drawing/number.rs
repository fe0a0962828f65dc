//! Coordinates as text.

use std::fmt;

/// The farthest that writing with this many decimals moves a point. `None` writes every digit.
pub fn rounding_error(decimals: Option<u8>, spatial: bool) -> f64 {
    let coordinates: f64 = if spatial { 3.0 } else { 2.0 };
    decimals.map_or(0.0, |count| 0.5 * coordinates.sqrt() * 10f64.powi(-i32::from(count)))
}

/// A number with at most so many decimals, or with `None` the shortest that reads back the same.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub f64, pub Option<u8>);

impl Number {
    /// What a reader finds.
    pub fn value(self) -> f64 {
        self.to_string().parse().unwrap_or(self.0)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(0.0, _) => out.write_str("0"),
            Self(value, None) if (1e-7..1e17).contains(&value.abs()) => write!(out, "{value}"),
            Self(value, None) => write!(out, "{value:e}"),
            Self(value, Some(decimals)) => {
                let text = format!("{value:.*}", usize::from(decimals));
                let short = match decimals {
                    0 => &text,
                    _ => text.trim_end_matches('0').trim_end_matches('.'),
                };
                out.write_str(if short == "-0" { "0" } else { short })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_never_negative_zero() {
        let cases = [(-1e-9, Some(3)), (100.0, Some(0)), (100.0, Some(2)), (1e-20, None)];
        assert_eq!(cases.map(|(x, d)| Number(x, d).to_string()), ["0", "100", "100", "1e-20"]);
    }
}
