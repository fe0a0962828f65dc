//! Numbers in the text formats.

use crate::Error;
use crate::number::is_usable;
use crate::text::quoted;
use geom_core::DVec3;
use std::fmt;

/// The most characters that are kept of a name, which many objects may get a copy of.
#[cfg(any(feature = "obj", feature = "3mf"))]
pub const MAX_NAME: usize = 255;

pub fn number(word: Option<&str>, line: usize) -> Result<f64, Error> {
    let word =
        word.ok_or_else(|| Error::at_line(line, "a number is missing; is the file cut short?"))?;
    word.parse().map_err(|_| {
        let advice = if word.contains(',') { "; write decimals with a point" } else { "" };
        Error::at_line(line, format!("{} is not a number{advice}", quoted(word)))
    })
}

/// The next three words as a point, which may be infinite or NaN.
pub fn triple<'a>(words: &mut impl Iterator<Item = &'a str>, line: usize) -> Result<DVec3, Error> {
    let mut next = || number(words.next(), line);
    Ok(DVec3::new(next()?, next()?, next()?))
}

pub fn in_range(point: DVec3) -> Result<DVec3, String> {
    match point.to_array().into_iter().all(is_usable) {
        true => Ok(point),
        false => Err(format!("the vertex {} is not finite or is beyond 1e100", Exact(point))),
    }
}

/// Shows a point as three numbers with the fewest digits that read back exactly.
pub struct Exact(pub DVec3);

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} {:?} {:?}", self.0.x, self.0.y, self.0.z)
    }
}
