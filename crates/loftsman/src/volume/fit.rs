//! Fitting a model to the samples of a table.

use super::interpolate::Grids;
use crate::error::fault;
use crate::summary::by;
use crate::{Advice, Error, Job, Named, Result, Summary, Warning, figure};
use geom_core::setters;
use geom_io::csv::Table;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use vnurbs::{Model, Residual, Samples, Tolerance};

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

/// Which columns [`read_samples`] takes, and how to [`fit`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FitOptions {
    /// Controls along each parameter, or one count for all. If empty, they are chosen.
    pub controls: Vec<usize>,
    /// The degree.
    pub degree: usize,
    /// The strength of the penalty that keeps gaps sensible; by default it is chosen.
    pub smooth: Option<f64>,
    /// The names of the parameters' columns. If empty, they are the first columns.
    pub parameters: Vec<String>,
    /// How many first columns; by default as `controls`, or by the header.
    pub parameter_count: Option<usize>,
    /// The columns to fit. If empty, all other columns of numbers.
    pub attributes: Vec<String>,
    /// The column that holds each sample's weight.
    pub weights: Option<String>,
    /// A share of the samples on which to measure the error of a fit without them.
    pub holdout: f64,
    /// Adds levels of detail until every sample is within this.
    pub error: Option<Tolerance>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            controls: Vec::new(),
            degree: 3,
            smooth: None,
            parameters: Vec::new(),
            parameter_count: None,
            attributes: Vec::new(),
            weights: None,
            holdout: 0.0,
            error: None,
        }
    }
}

setters!(FitOptions {
    with_controls(controls: impl Into<Vec<usize>>),
    with_degree(degree: usize),
    with_smooth(smooth: impl Into<Option<f64>>),
    with_parameters(parameters: impl Into<Vec<String>>),
    with_parameter_count(parameter_count: impl Into<Option<usize>>),
    with_attributes(attributes: impl Into<Vec<String>>),
    with_weights(weights: impl Into<Option<String>>),
    with_holdout(holdout: f64),
    with_error(error: impl Into<Option<Tolerance>>),
});

/// How a [`fit`] went.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FitReport {
    /// The samples.
    pub samples: usize,
    /// The parameters' names.
    pub parameters: Vec<String>,
    /// The attributes' names.
    pub attributes: Vec<String>,
    /// The controls along each parameter.
    pub controls: Vec<usize>,
    /// Whether those were chosen, not asked for.
    pub controls_chosen: bool,
    /// The degree along each parameter.
    pub degrees: Vec<usize>,
    /// The smoothing that was used.
    pub smooth: f64,
    /// The greatest rms residual of any attribute.
    pub rms: f64,
    /// The greatest residual of any attribute.
    pub max_residual: f64,
    /// Each attribute's residuals.
    pub residuals: BTreeMap<String, Residual>,
    /// The same on the held-out samples, of a fit without them.
    pub held_out: Option<BTreeMap<String, Residual>>,
    /// Controls under which no sample lies.
    pub unsupported_controls: usize,
    /// Whether the solver reached its tolerance.
    pub converged: bool,
    /// The most steps of conjugate gradients for any attribute.
    pub iterations: usize,
    /// Each attribute's rms error on the samples that were left out while the smoothing was chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cross_validated: Option<BTreeMap<String, f64>>,
    /// The smoothing length that was chosen along each parameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smoothing_lengths: Option<Vec<f64>>,
    /// The controls in each level of detail.
    pub levels: Vec<usize>,
}

impl Summary for FitReport {
    fn summary(&self) -> Vec<String> {
        let (over, chosen) =
            (self.parameters.join(", "), if self.controls_chosen { " (chosen)" } else { "" });
        let mut lines = vec![format!(
            "fitted {} samples over {over} with {} controls{chosen}",
            self.samples,
            by(&self.controls)
        )];
        let text = |r: &Residual| format!("rms {}, greatest {}", figure(r.rms), figure(r.max));
        for name in &self.attributes {
            let held = self.held_out.as_ref().and_then(|all| all.get(name));
            let held = held.map_or(String::new(), |r| format!("; held out: {}", text(r)));
            let checked = self.cross_validated.as_ref().and_then(|all| all.get(name));
            let held = checked.map_or(held.clone(), |rms| {
                format!("; cross-validated: rms {}{held}", figure(*rms))
            });
            lines.extend(
                self.residuals.get(name).map(|r| format!("{name}: residual {}{held}", text(r))),
            );
        }
        lines.push(format!("degree {}, smoothing {}", by(&self.degrees), figure(self.smooth)));
        if !self.levels.is_empty() {
            lines.push(format!(
                "{} level(s) of detail, with {} controls",
                self.levels.len(),
                self.levels.iter().sum::<usize>()
            ));
        }
        if self.unsupported_controls > 0 && self.smooth > 0.0 {
            lines.push(format!(
                "{} controls have no data, and follow their neighbours",
                self.unsupported_controls
            ));
        }
        lines
    }
}

/// Reads samples from a table. Rows with an empty cell are skipped, with a warning.
pub fn read_samples(
    job: &mut Job,
    path: impl AsRef<Path>,
    options: &FitOptions,
) -> Result<Named<Samples>> {
    let table = job.read(path, geom_io::csv::read)?;
    let samples = table.about(options.samples(job, &table))?;
    Ok(Named::new(table.name, samples))
}

/// The nodes of grids as samples over the coordinates that vary, or else over their indices. Nodes
/// that are masked are skipped, with a warning.
pub fn samples_of(
    job: &mut Job,
    grids: &Named<Grids>,
    options: &FitOptions,
) -> Result<Named<Samples>> {
    let first =
        grids.about(grids.blocks.first().ok_or_else(|| fault!(Empty, "there is no grid")))?;
    let idle =
        [("parameters", options.parameter_count.is_some()), ("weights", options.weights.is_some())];
    job.warn_idle(&idle, "a grid is fitted over its position, with equal weights");
    let nodes = || grids.blocks.iter().flat_map(|grid| grid.nodes());
    let named = |names: &[String]| {
        let missing = |name| {
            fault!(
                Missing,
                "there is no attribute {name:?}; choose from {}",
                first.attributes.join(", ")
            )
        };
        grids.about(
            names
                .iter()
                .map(|name| first.attribute(name).ok_or_else(|| missing(name)))
                .collect::<Result<Vec<_>>>(),
        )
    };
    let position: Vec<usize> =
        ["x", "y", "z"].iter().filter_map(|name| first.attribute(name)).collect();
    let (mut parameters, mut attributes) =
        (named(&options.parameters)?, named(&options.attributes)?);
    if parameters.is_empty() {
        parameters.extend(
            position.iter().filter(|&&at| nodes().any(|node| node[at] != first.values[at])),
        );
    }
    if attributes.is_empty() {
        attributes.extend(
            (0..first.attributes.len())
                .filter(|at| !position.contains(at) && !parameters.contains(at)),
        );
    }
    let indexed = if parameters.is_empty() { &first.shape[..] } else { &[] };
    let names = |columns: &[usize]| {
        columns.iter().map(|&at| first.attributes[at].clone()).collect::<Vec<_>>()
    };
    let mut samples = Samples {
        parameters: names(&parameters),
        attributes: names(&attributes),
        ..Samples::default()
    };
    samples.parameters.extend((1..=indexed.len()).map(|axis| format!("u{axis}")));
    let (columns, mut skipped) = ([parameters, attributes].concat(), 0);
    for (mut rest, node) in nodes().enumerate() {
        if columns.iter().any(|&at| node[at].is_nan()) {
            skipped += 1;
            continue;
        }
        for count in indexed {
            samples.rows.push((rest % count) as f64);
            rest /= count;
        }
        samples.rows.extend(columns.iter().map(|&at| node[at]));
    }
    if skipped > 0 {
        job.warn_of(&grids.name, format!("skipped {skipped} blanked, ghost or NaN node(s)"));
    }
    Ok(Named::new(grids.name.clone(), samples))
}

/// The smooth model that comes nearest to the samples.
pub fn fit(
    job: &mut Job,
    samples: &Named<Samples>,
    options: &FitOptions,
) -> Result<(Model, FitReport)> {
    let n = samples.parameters.len();
    let controls =
        if let [all] = options.controls[..] { vec![all; n] } else { options.controls.clone() };
    let settings =
        vnurbs::FitOptions::default().with_controls(controls).with_degree(options.degree);
    let settings = settings
        .with_smoothing(options.smooth)
        .with_holdout(options.holdout)
        .with_error(options.error);
    let fitted =
        job.compute(|progress| vnurbs::fit(samples, &settings.with_progress(progress.clone())));
    let (volume, found) = samples.about(fitted.map_err(super::solve::advised))?;
    let by_name =
        |all: &Vec<Residual>| samples.attributes.iter().cloned().zip(all.iter().copied()).collect();
    let worst = |part: fn(&Residual) -> f64| found.residuals.iter().map(part).fold(0.0, f64::max);
    let report = FitReport {
        samples: samples.rows.len() / (n + samples.attributes.len()),
        parameters: volume.parameters(),
        attributes: samples.attributes.clone(),
        controls: volume.shape(),
        controls_chosen: options.controls.is_empty(),
        degrees: volume.axes().iter().map(vnurbs::Axis::degree).collect(),
        smooth: found.smoothing,
        rms: worst(|residual| residual.rms),
        max_residual: worst(|residual| residual.max),
        residuals: by_name(&found.residuals),
        held_out: found.held_out.as_ref().map(by_name),
        unsupported_controls: found.unsupported_controls,
        converged: found.converged,
        iterations: found.iterations,
        cross_validated: found
            .cross_validated
            .map(|all| samples.attributes.iter().cloned().zip(all).collect()),
        smoothing_lengths: found.smoothing_lengths,
        levels: volume.levels().1.iter().map(|level| level.controls.len()).collect(),
    };
    if let (empty @ 1.., 0.0) = (report.unsupported_controls, report.smooth) {
        let text = format!(
            "{empty} controls have no data; with no smoothing the model can swing wildly there"
        );
        job.warn(Warning::new(text).advise([Advice::Raise("smooth")]));
    }
    if (!options.controls.is_empty() || options.smooth.is_some())
        && report.degrees.iter().any(|&degree| degree < options.degree)
    {
        job.warn(format!(
            "too few controls for degree {}; the degrees are {}",
            options.degree,
            by(&report.degrees)
        ));
    }
    if !report.converged {
        let advice = [Advice::Lower("controls"), Advice::Raise("smooth")];
        job.warn(Warning::new("the solver did not converge").advise(advice));
    }
    Ok((volume.into(), report))
}

impl FitOptions {
    fn samples(&self, job: &mut Job, table: &Named<Table>) -> Result<Samples> {
        let named = |names: &[String]| -> Result<Vec<usize>> {
            if table.names().is_none() && !names.is_empty() {
                return Err(Error::option(
                    None,
                    "columns cannot be named in a table without a header",
                ));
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
        // ParaView writes the position wherever it likes, and bookkeeping of its own besides.
        let points: Vec<usize> = (0..3)
            .map_while(|axis| {
                table.column(&format!("Points:{axis}")).or(table.column(&format!("Points_{axis}")))
            })
            .collect();
        let is_paraview = points.len() > 1;
        let valid = table.column("vtkValidPointMask").filter(|_| is_paraview);
        let ghosts = table.column("vtkGhostType").filter(|_| is_paraview);
        if is_paraview {
            let is_bookkeeping = |name: String| {
                name.starts_with("vtk")
                    || name.starts_with("Structured Coordinates")
                    || ["Point ID", "Points_Magnitude"].contains(&&*name)
            };
            free.retain(|&column| {
                !points.contains(&column) && !header(column).is_some_and(is_bookkeeping)
            });
            let varies = |&&column: &&usize| {
                (1..table.rows())
                    .any(|row| table.measured(row, column).ok() != table.measured(0, column).ok())
            };
            free.splice(..0, points.iter().filter(varies).copied());
        }
        let first = |count: usize| free[..count.min(free.len())].to_vec();
        let parameters = match self.parameter_count {
            _ if !self.parameters.is_empty() => named(&self.parameters)?,
            Some(count) => first(count),
            None if is_paraview => first(free.iter().take_while(|c| points.contains(c)).count()),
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
                job.warn_of(&table.name, format!("left out {skipped} column(s) of labels"));
            }
        }
        let columns = [&parameters[..], &attributes].concat();
        if parameters.is_empty() || attributes.is_empty() {
            (0..table.width()).try_for_each(|column| table.cell(0, column).map(drop))?;
            return Err(fault!(
                Missing,
                "{} column(s) of numbers leave none to fit after the parameters",
                free.len()
            ));
        }
        let (mut samples, mut factors, mut gaps) = (Samples::default(), Vec::new(), Vec::new());
        samples.rows.reserve(table.rows() * columns.len());
        for row in 0..table.rows() {
            let before = samples.rows.len();
            for &column in columns.iter().chain(&weights) {
                let read = if is_paraview { Table::measured } else { Table::cell };
                samples.rows.extend(read(table, row, column)?);
            }
            let mark = |column: Option<usize>| table.measured(row, column?).ok().flatten();
            if mark(valid) == Some(0.0)
                || mark(ghosts).is_some_and(|mark| mark != 0.0)
                || samples.rows.len() < before + columns.len() + weights.len()
            {
                samples.rows.truncate(before);
                gaps.push(table.line(row));
            } else if !weights.is_empty() {
                factors.extend(samples.rows.pop());
            }
        }
        if let Some(line) = gaps.first() {
            let count = gaps.len();
            job.warn_of(
                &table.name,
                format!("skipped {count} row(s) with an empty cell or no valid value, first on line {line}"),
            );
        }
        // Its numbered components get the names that a vector has everywhere else.
        let header = |column: usize| {
            let name = header(column)?;
            let Some((stem, axis)) = name.rsplit_once([':', '_']).filter(|_| is_paraview) else {
                return Some(name);
            };
            let has =
                |axis: usize| table.column(&format!("{}{axis}", &name[..=stem.len()])).is_some();
            Some(match axis.parse::<usize>().ok().and_then(|axis| ["x", "y", "z"].get(axis)) {
                Some(axis) if stem == "Points" => (*axis).into(),
                Some(axis) if has(0) && has(1) && !has(3) => format!("{stem}_{axis}"),
                _ => name,
            })
        };
        let names = |columns: &[usize], stem: &str| {
            (1..).zip(columns).map(|(at, &c)| header(c).unwrap_or(format!("{stem}{at}"))).collect()
        };
        (samples.parameters, samples.attributes) =
            (names(&parameters, "u"), names(&attributes, "value_"));
        let is_guessed = self.parameters.is_empty() && self.parameter_count.is_none();
        if is_guessed && seems_reordered(&samples, self.controls.is_empty()) {
            let text = format!(
                "the parameters are the first columns, {}, and not x and y",
                samples.parameters.join(", ")
            );
            job.warn_of(&table.name, Warning::new(text).advise([Advice::Give("parameters")]));
        }
        samples.weights = self.weights.is_some().then_some(factors);
        Ok(samples)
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
