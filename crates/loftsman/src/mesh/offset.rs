//! `loftsman mesh offset`.

use super::files::{self, Output};
use super::regularize::{warn_of_dropped, warn_of_repairs};
use crate::job::Job;
use crate::report::{Report, figure};
use anyhow::Result;
use std::path::PathBuf;
use trimesh_regular::{OffsetOptions, OffsetReport, offset};

#[derive(clap::Args)]
pub struct Arguments {
    /// The mesh to read
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// How far to move the surface: outwards if positive, inwards if negative
    #[arg(long, value_name = "D")]
    distance: f64,
    /// How much farther than D the result may lie [default: a tenth of D]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// Move vertices along their normals, as the paper does; this falls short at sharp edges
    #[arg(long)]
    raw: bool,
    /// Write the wall between the mesh and its offset: a hollow part
    #[arg(long)]
    shell: bool,
    /// First close cracks within this distance
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let mut options = OffsetOptions::new(arguments.distance);
    options.precision = arguments.output.format()?.precision();
    (options.tolerance, options.weld) = (arguments.tolerance, arguments.weld);
    (options.raw, options.shell) = (arguments.raw, arguments.shell);
    let mesh = files::read(job, &arguments.input)?;
    let result = job.compute(|progress| {
        options.progress = progress.clone();
        offset(&mesh, &options)
    });
    let edits = [("--weld", arguments.weld)];
    let (result, found) =
        result.map_err(|error| files::explain_after(error, &arguments.input, &edits))?;
    arguments.output.write(job, &result)?;
    job.report.fields(serde_json::to_value(&found)?);
    warn_of_repairs(&mut job.report, &found.repairs);
    warn_of_dropped(&mut job.report, &found.dropped, &found.repairs, mesh.area(), "");
    warn_of_options(arguments, &found, &mut job.report);
    describe(arguments, &found, &mut job.report);
    Ok(())
}

fn warn_of_options(arguments: &Arguments, found: &OffsetReport, report: &mut Report) {
    let distance = arguments.distance.abs();
    if arguments.tolerance.is_some() && (arguments.raw || distance == 0.0) {
        report.warn("--tolerance has no effect on a raw offset, or at a distance of 0");
    }
    if arguments.raw && distance == 0.0 {
        report.warn("--raw has no effect at a distance of 0");
    }
    if found.thickened && arguments.shell {
        report.warn("--shell has no effect: the mesh has no inside to leave hollow");
    }
    if found.thickened && arguments.weld > 0.0 {
        report.warn("--weld has no effect: it leaves no closed solid");
    }
    if arguments.tolerance.is_none() && found.tolerance > 0.1 * distance {
        report.warn(format!(
            "the tolerance is {}: a tenth of the distance is too fine for a mesh of this size and \
             position in this format",
            figure(found.tolerance)
        ));
    }
    // The sum itself may use the whole tolerance, to the last bit.
    let beyond = found.greatest_distance - distance - found.tolerance;
    if arguments.weld > 0.0 && distance > 0.0 && beyond > 1e-9 * distance {
        report.warn(format!(
            "--weld moved the surface, so the offset may lie {} beyond the tolerance",
            figure(beyond)
        ));
    }
}

fn describe(arguments: &Arguments, found: &OffsetReport, report: &mut Report) {
    let (name, distance) = (arguments.output.output.display(), figure(arguments.distance));
    if found.vanished {
        let holds = if arguments.shell { "the part, solid" } else { "no triangles" };
        let vanishes = format!("the offset by {distance} vanishes; {name} holds {holds}");
        report.say(&vanishes);
        return report.warn(format!("nothing of the mesh is thick enough: {vanishes}"));
    }
    report.say(format!(
        "{name}: regular, {} triangles from {}, volume {}; {:.3} s",
        found.triangles,
        found.triangles_in,
        figure(found.volume),
        report.seconds,
    ));
    report.say(format!(
        "every point of the offset is {} to {} from the source",
        figure(found.least_distance),
        figure(found.greatest_distance),
    ));
    report.say(format!(
        "pieces: {} from {}; cavities: {} from {}",
        found.pieces, found.pieces_in, found.cavities, found.cavities_in
    ));
    if arguments.raw && found.shortfall > 0.0 {
        let short = figure(found.shortfall);
        report.warn(format!("the raw offset falls short of {distance} by up to {short}"));
    }
    if found.sheet_area > 0.0 {
        let area = figure(found.sheet_area);
        report.warn(format!("sheets of area {area} have no thickness; the offset holds them too"));
    }
    if found.thickened {
        let advice = found.closing_weld.map(|weld| format!("; --weld {weld:e} would close it"));
        let advice = advice.unwrap_or_default();
        report.warn(format!("the mesh is open or flat, so it was thickened on both sides{advice}"));
    }
}
