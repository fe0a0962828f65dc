//! Solving for a potential, such as a temperature, on a model.

use crate::summary::by;
use crate::{Advice, Cause, Error, Job, Named, Result, Summary, Warning, figure};
use geom_io::Parsed;
use std::path::Path;
use vnurbs::{Model, Problem, SolveOptions, SolveReport};

impl Summary for SolveReport {
    fn summary(&self) -> Vec<String> {
        let cells: Vec<String> = self.cells.iter().map(|cells| by(cells)).collect();
        let mut lines = vec![
            format!(
                "solved for {} unknowns of degree {} on {} cells",
                self.unknowns,
                self.degree,
                cells.join(", ")
            ),
            format!("{}: within {}", self.unknown, self.range.map(figure).join(" to ")),
        ];
        lines.extend(
            self.error_estimate.map(|error| format!("estimated greatest error: {}", figure(error))),
        );
        lines.extend(
            self.fluxes
                .iter()
                .map(|(face, flux)| format!("flux in through {face}: {}", figure(*flux))),
        );
        lines.extend(
            (self.source != 0.0).then(|| format!("from the source: {}", figure(self.source))),
        );
        lines
    }
}

/// Reads a problem from JSON. A key that is not known is an error.
pub fn read_problem(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Problem>> {
    job.read(path, |bytes| {
        let problem = serde_json::from_str(&geom_io::text::decode(bytes));
        problem
            .map(Parsed::new)
            .map_err(|error| geom_io::Error::Invalid(format!("{:.300}", error.to_string())))
    })
}

/// The model with the solution of −∇·(k∇u) = f as one more attribute.
pub fn solve(
    job: &mut Job,
    model: &Named<Model>,
    problem: &Named<Problem>,
    options: &SolveOptions,
) -> Result<(Model, SolveReport)> {
    let options = options.clone().with_progress(job.progress.clone());
    let solved = job.compute(|_| vnurbs::solve(model, problem, &options));
    let (solved, report) =
        solved.map_err(|error| advised(error).in_files([&model.name, &problem.name]))?;
    if report.error_estimate.is_none() {
        let text = "the error is not estimated: the model's own knots are too many to halve";
        job.warn(Warning::new(text));
    }
    Ok((solved, report))
}

/// An error, with the advice to ask for less if it is of a tolerance that cannot be kept.
pub(super) fn advised(error: vnurbs::Error) -> Error {
    let error = Error::from(error);
    let is_strict = matches!(*error.cause, Cause::Volume(vnurbs::Error::Unreachable(_)));
    error.advise(is_strict.then_some(Advice::Raise("error")))
}
