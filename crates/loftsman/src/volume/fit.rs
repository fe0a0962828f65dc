//! `loftsman volume fit`.

use super::files::{about, check_extension, write_model};
use super::values::{by, not_negative};
use crate::job::Job;
use crate::report::{Usage, figure};
use anyhow::Result;
use geom_io::csv::Table;
use serde_json::{Value, json};
use std::path::PathBuf;
use vnurbs::{FitOptions, FitReport, Residual, Samples, Volume};

/// First words of the columns that are taken for parameters when nothing says how many there are.
const COORDINATES: [&str; 18] = [
    "x",
    "y",
    "z",
    "t",
    "u",
    "v",
    "w",
    "lon",
    "lat",
    "longitude",
    "latitude",
    "easting",
    "northing",
    "depth",
    "height",
    "elevation",
    "altitude",
    "time",
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with the parameters in its first columns, and then the attributes
    #[arg(value_name = "DATA.csv")]
    input: PathBuf,
    /// The model to write
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
    /// Controls along each parameter [default: about one for four samples]
    #[arg(long, value_name = "N1,N2,...", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(2..))]
    controls: Vec<u32>,
    /// The degree
    #[arg(long, value_name = "P", default_value = "3", value_parser = clap::value_parser!(u8).range(1..=15))]
    degree: u8,
    /// The strength of the penalty that keeps gaps sensible; 0 gives plain least squares
    /// [default: 0.01, or more where the model would overshoot]
    #[arg(long, value_name = "S", value_parser = not_negative)]
    smooth: Option<f64>,
    /// The number of parameters, or their columns' names [default: as --controls, or by the header]
    #[arg(long, value_name = "N|NAMES", value_delimiter = ',')]
    parameters: Vec<String>,
    /// The columns to fit [default: all other columns of numbers]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    attributes: Vec<String>,
    /// The column that holds each sample's weight
    #[arg(long, value_name = "NAME")]
    weights: Option<String>,
    /// Also measure the error on this share of the samples, of a fit without them
    #[arg(long, value_name = "SHARE", value_parser = not_negative)]
    holdout: Option<f64>,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        check_extension(&self.output, &["json"])?;
        let table = job.read(&self.input, geom_io::csv::read)?;
        let samples = about(&self.input, self.samples(job, table))?;
        let (n, mut options) = (samples.parameters.len(), FitOptions::default());
        options.controls = match self.controls[..] {
            [all] => vec![all as usize; n],
            _ => self.controls.iter().map(|&count| count as usize).collect(),
        };
        (options.degree, options.smoothing) = (self.degree.into(), self.smooth);
        options.holdout = self.holdout.unwrap_or(0.0);
        let fitted = job.compute(|progress| {
            options.progress = progress.clone();
            vnurbs::fit(&samples, &options)
        });
        let (volume, report) = about(&self.input, fitted)?;
        self.describe(job, &volume, &report, samples.rows.len() / (n + samples.attributes.len()));
        write_model(job, &self.output, &volume.into())
    }

    fn samples(&self, job: &mut Job, table: Table) -> Result<Samples> {
        let named = |names: &[String]| -> Result<Vec<usize>> {
            if table.names().is_none() && !names.is_empty() {
                return Err(
                    Usage("columns cannot be named in a table without a header".into()).into()
                );
            }
            Ok(table.require(&names.iter().map(String::as_str).collect::<Vec<_>>())?)
        };
        let weights = named(self.weights.as_slice())?;
        let mut free = table.numeric_columns();
        free.retain(|column| !weights.contains(column));
        let header = |column: usize| {
            table.names().map(|names| names[column].clone()).filter(|n| !n.is_empty())
        };
        // An unnamed first column is the row number that data frames write.
        if table.names().is_some() && header(0).is_none() {
            free.retain(|&column| column > 0);
        }
        let skipped = table.width() - free.len() - weights.len().min(table.width() - free.len());
        let first = |count: usize| free[..count.min(free.len())].to_vec();
        let parameters = match self.parameters.first().map(|word| word.parse()) {
            Some(Ok(count)) => first(count),
            Some(Err(_)) => named(&self.parameters)?,
            None if self.controls.is_empty() => {
                first(guess_parameters(free.iter().map(|&c| header(c)).collect()))
            }
            None => first(self.controls.len()),
        };
        let mut attributes = named(&self.attributes)?;
        if attributes.is_empty() {
            attributes =
                free.iter().copied().filter(|column| !parameters.contains(column)).collect();
            if skipped > 0 {
                job.report.warn(format!(
                    "{}: left out {skipped} column(s) of labels",
                    self.input.display()
                ));
            }
        }
        let columns = [&parameters[..], &attributes].concat();
        if parameters.is_empty() || attributes.is_empty() {
            (0..table.width()).try_for_each(|column| table.cell(0, column).map(drop))?;
            anyhow::bail!(
                "{} column(s) of numbers leave none to fit after the parameters",
                free.len()
            );
        }
        let (mut samples, mut factors, mut gaps) = (Samples::default(), Vec::new(), Vec::new());
        samples.rows.reserve(table.rows() * columns.len());
        for row in 0..table.rows() {
            let before = samples.rows.len();
            for &column in columns.iter().chain(&weights) {
                samples.rows.extend(table.cell(row, column)?);
            }
            if samples.rows.len() < before + columns.len() + weights.len() {
                samples.rows.truncate(before);
                gaps.push(table.line(row));
            } else if !weights.is_empty() {
                factors.extend(samples.rows.pop());
            }
        }
        if let Some(line) = gaps.first() {
            let (name, count) = (self.input.display(), gaps.len());
            job.report.warn(format!(
                "{name}: skipped {count} row(s) with an empty cell, first on line {line}"
            ));
        }
        let names = |columns: &[usize], stem: &str| {
            (1..).zip(columns).map(|(at, &c)| header(c).unwrap_or(format!("{stem}{at}"))).collect()
        };
        (samples.parameters, samples.attributes) =
            (names(&parameters, "u"), names(&attributes, "value_"));
        if self.parameters.is_empty() && seems_reordered(&samples, self.controls.is_empty()) {
            job.report.warn(format!(
                "{}: the parameters are the first columns, {}; to fit over x and y, give --parameters",
                self.input.display(),
                samples.parameters.join(", ")
            ));
        }
        samples.weights = self.weights.is_some().then_some(factors);
        Ok(samples)
    }

    fn describe(&self, job: &mut Job, volume: &Volume, report: &FitReport, samples: usize) {
        let (shape, names) = (volume.shape(), volume.attributes());
        let degrees: Vec<usize> = volume.axes().iter().map(vnurbs::Axis::degree).collect();
        let chosen =
            if self.controls.is_empty() { " (chosen; set them with --controls)" } else { "" };
        let over = volume.parameters().join(", ");
        job.report.say(format!(
            "fitted {samples} samples over {over} with {} controls{chosen}",
            by(&shape)
        ));
        for (at, (name, residual)) in names.iter().zip(&report.residuals).enumerate() {
            let text = |r: &Residual| format!("rms {}, greatest {}", figure(r.rms), figure(r.max));
            let held = report
                .held_out
                .as_ref()
                .map_or(String::new(), |all| format!("; held out: {}", text(&all[at])));
            job.report.say(format!("{name}: residual {}{held}", text(residual)));
        }
        job.report.say(format!("degree {}, smoothing {}", by(&degrees), figure(report.smoothing)));
        let empty = report.unsupported_controls;
        if empty > 0 && report.smoothing == 0.0 {
            job.report.warn(format!(
                "{empty} controls have no data; with --smooth 0 the model can swing wildly there"
            ));
        } else if empty > 0 {
            job.report.say(format!("{empty} controls have no data, and follow their neighbours"));
        }
        if degrees.iter().any(|&degree| degree < self.degree.into()) {
            job.report.warn(format!(
                "too few controls for degree {}; the degrees are {}",
                self.degree,
                by(&degrees)
            ));
        }
        if !report.converged {
            job.report
                .warn("the solver did not converge; use fewer controls or a greater --smooth");
        }
        let by_name = |all: &[Residual]| -> Value {
            names
                .iter()
                .zip(all)
                .map(|(name, r)| (name.clone(), json!({"rms": r.rms, "max": r.max})))
                .collect()
        };
        let worst =
            |part: fn(&Residual) -> f64| report.residuals.iter().map(part).fold(0.0, f64::max);
        job.report.fields(json!({
            "samples": samples,
            "parameters": volume.parameters(),
            "attributes": names,
            "controls": shape,
            "degrees": degrees,
            "smooth": report.smoothing,
            "rms": worst(|residual| residual.rms),
            "max_residual": worst(|residual| residual.max),
            "residuals": by_name(&report.residuals),
            "held_out": report.held_out.as_deref().map(by_name),
            "unsupported_controls": empty,
            "converged": report.converged,
            "iterations": report.iterations,
        }));
    }
}

/// Whether coordinates are fitted over something that is no usual parameter, as in `height,x,y`.
fn seems_reordered(samples: &Samples, count_is_guessed: bool) -> bool {
    let among = |names: &[&str], name: &String| names.iter().any(|n| n.eq_ignore_ascii_case(name));
    let (axes, Samples { parameters, attributes, .. }) = (["x", "y", "z"], samples);
    let usual = |name| among(&axes, name) || among(&["u", "v", "w", "s", "t", "time"], name);
    parameters.iter().chain(attributes).filter(|name| among(&axes[..2], name)).count() == 2
        && attributes.iter().any(|name| among(&axes[..parameters.len().clamp(2, 3)], name))
        && !parameters.iter().all(usual)
        && (count_is_guessed || parameters.iter().any(|name| among(&axes, name)))
}

/// The leading columns that are named like coordinates or, if there are none, all but the last.
fn guess_parameters(names: Vec<Option<String>>) -> usize {
    let stem = |name: &Option<String>| {
        let word = name.iter().flat_map(|name| name.chars()).take_while(|c| c.is_alphabetic());
        word.collect::<String>().to_lowercase()
    };
    let stems: Vec<String> = names.iter().map(stem).collect();
    // After x, y, z the letters u, v, w are a velocity, and after u, v, w the letters x, y, z a position.
    let family =
        |stem: &String| ["xyz", "uvw"].iter().position(|f| stem.len() == 1 && f.contains(&**stem));
    let continues = |stem: &&String| {
        COORDINATES.contains(&stem.as_str())
            && (family(stem).is_none() || family(stem) == family(&stems[0]))
    };
    let most = names.len().saturating_sub(1);
    Some(stems.iter().take_while(continues).count())
        .filter(|&count| count > 0)
        .map_or(most, |c| c.min(most))
}
