//! `loftsman mesh union`, `intersection`, `difference` and `split`.

use super::files::{Output, Repairing};
use crate::cli::report::{Run, Usage};
use crate::cli::values::finite;
use anyhow::{Result, ensure};
use loftsman::geom_core::DVec3;
use loftsman::mesh::{self, BooleanOptions, Operation, SplitOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Operands {
    /// The first solid; with --parts, each of its parts is combined with all the others
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The other solids
    #[arg(value_name = "B", required = true)]
    others: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    repairing: Repairing,
}

impl Operands {
    pub fn run(self, run: &mut Run, options: &BooleanOptions) -> Result<()> {
        self.output.file()?;
        let mut others = Vec::new();
        for path in &self.others {
            let part = mesh::read(&mut run.job, path)?;
            others.push(match self.repairing.options() {
                Some(options) => mesh::repaired(&mut run.job, &part, &options)?,
                None => part,
            });
        }
        self.output.make(run, &self.first, self.repairing.options(), |job, part, output| {
            let (solid, report) =
                mesh::boolean(job, std::iter::once(part).chain(&others), Some(output), options)?;
            Ok((solid.into(), report))
        })
    }
}

#[derive(clap::Args)]
pub struct Difference {
    #[command(flatten)]
    operands: Operands,
    /// Leave at least this gap round what is taken away
    #[arg(long, value_name = "GAP", default_value_t = 0.0)]
    clearance: f64,
    /// How much wider that gap may be [default: a tenth of it]
    #[arg(long, value_name = "T", requires = "clearance")]
    tolerance: Option<f64>,
}

impl Difference {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let options = BooleanOptions::new(Operation::Difference)
            .with_clearance(self.clearance)
            .with_tolerance(self.tolerance);
        self.operands.run(run, &options)
    }
}

#[derive(clap::Args)]
pub struct Split {
    /// The solid to cut
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// The points p with N·p = D. The side with N·p ≤ D is written, or both if OUT has %d
    #[arg(long, value_name = "NX,NY,NZ,D", value_parser = vector_and_number)]
    plane: (DVec3, f64),
    #[command(flatten)]
    repairing: Repairing,
}

pub fn vector_and_number(text: &str) -> Result<(DVec3, f64), String> {
    match text.split(',').map(finite).collect::<Result<Vec<_>, _>>()?[..] {
        [x, y, z, number] => Ok((DVec3::new(x, y, z), number)),
        _ => Err("expected four numbers, with commas between them".into()),
    }
}

impl Split {
    pub fn run(self, run: &mut Run) -> Result<()> {
        ensure!(
            !(self.output.parts && self.output.file()?.is_numbered()),
            Usage("a numbered name cannot count both sides and --parts; write each side by itself, the other with the plane negated".into())
        );
        let options = SplitOptions::new(self.plane.0, self.plane.1);
        self.output.make(run, &self.input, self.repairing.options(), |job, part, output| {
            let (sides, report) = mesh::split(job, part, Some(output), &options)?;
            Ok((sides.into_iter().next().unwrap_or_default().into(), report))
        })
    }
}
