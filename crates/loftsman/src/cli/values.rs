//! Values of options that several commands take.

use super::report::Usage;
use loftsman::geom_core::DVec3;

pub fn finite(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.abs() <= 1e100);
    number.ok_or_else(|| "expected a finite number".into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    finite(text)
        .ok()
        .filter(|&number| number > 0.0)
        .ok_or_else(|| "expected a positive number".into())
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    finite(text)
        .ok()
        .filter(|&number| number >= 0.0)
        .ok_or_else(|| "expected a number, 0 or more".into())
}

pub fn vector(text: &str) -> Result<DVec3, String> {
    let numbers = text.split(',').map(finite).collect::<Result<Vec<_>, _>>()?;
    <[f64; 3]>::try_from(numbers).map(DVec3::from).map_err(|_| "expected X,Y,Z".into())
}

pub fn pixels(text: &str) -> Result<[usize; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=8192).contains(side));
    let sides = text
        .split_once([',', 'x', 'X'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "expected WIDTH,HEIGHT, each from 1 to 8192".into())
}

/// The axis that a parameter's name, one of u, v, w or i, j, k, or a number from 1 stands for.
pub fn axis(text: &str, names: &[String]) -> Result<usize, Usage> {
    let letter =
        |letters: [&str; 3]| letters.iter().position(|letter| letter.eq_ignore_ascii_case(text));
    (names.iter().position(|name| name.eq_ignore_ascii_case(text)))
        .or_else(|| letter(["u", "v", "w"]).or(letter(["i", "j", "k"])))
        .or_else(|| text.parse::<usize>().ok()?.checked_sub(1))
        .filter(|&axis| axis < names.len())
        .ok_or_else(|| Usage(format!("no parameter {text:?}; the model has {}", names.join(", "))))
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Units {
    Mm,
    #[value(alias = "inch")]
    In,
}

impl From<Units> for loftsman::Unit {
    fn from(units: Units) -> Self {
        if units == Units::In { Self::In } else { Self::Mm }
    }
}
