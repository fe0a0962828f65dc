//! Values of options that several commands take.

use crate::job::Job;
use geom_core::DVec3;
use vnurbs::FlowOptions;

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
pub fn axis(text: &str, names: &[String]) -> Result<usize, crate::report::Usage> {
    let letter =
        |letters: [&str; 3]| letters.iter().position(|letter| letter.eq_ignore_ascii_case(text));
    (names.iter().position(|name| name.eq_ignore_ascii_case(text)))
        .or_else(|| letter(["u", "v", "w"]).or(letter(["i", "j", "k"])))
        .or_else(|| text.parse::<usize>().ok()?.checked_sub(1))
        .filter(|&axis| axis < names.len())
        .ok_or_else(|| {
            crate::report::Usage(format!(
                "no parameter {text:?}; the model has {}",
                names.join(", ")
            ))
        })
}

/// Counts joined as in `40 x 32 x 32`.
pub fn by(counts: &[usize]) -> String {
    counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" x ")
}

#[derive(clap::Args)]
pub struct FlowArguments {
    /// The velocity is NAME_x, NAME_y, NAME_z [default: velocity, or the first vector]
    #[arg(long, value_name = "NAME")]
    vector: Option<String>,
    /// The ratio of specific heats, for pressure and mach
    #[arg(long, value_name = "G", default_value = "1.4", value_parser = positive)]
    gamma: f64,
}

impl FlowArguments {
    /// Warns of the options that none of these quantities depends on.
    pub fn warn_unless_used(&self, job: &mut Job, quantities: &[impl AsRef<str>]) {
        let any = |names: &[&str]| {
            quantities
                .iter()
                .any(|q| names.iter().any(|name| name.eq_ignore_ascii_case(q.as_ref())))
        };
        if !any(&["pressure", "mach"]) {
            job.warn_unused(&["gamma"], "but on pressure and mach");
        }
        if !any(&["speed", "mach", "vorticity", "q_criterion"]) {
            job.warn_unused(&["vector"], "but on speed, mach, vorticity and q_criterion");
        }
    }

    pub fn options(&self) -> FlowOptions {
        let mut options = FlowOptions::default();
        (options.vector, options.gamma) = (self.vector.clone(), self.gamma);
        options
    }
}
