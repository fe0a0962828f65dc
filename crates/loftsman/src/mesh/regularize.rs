//! `loftsman mesh regularize`.

use super::files::{self, Output};
use crate::job::Job;
use crate::report::{Report, Usage, figure};
use anyhow::{Result, ensure};
use geom_core::{DVec3, Precision, TriangleMesh};
use std::path::PathBuf;
use trimesh_regular::{Dropped, Fill, RegularizeOptions, Repairs, regularize};

#[derive(clap::Args)]
pub struct Arguments {
    /// The mesh to read: .stl, .obj, .ply, .off or .3mf
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// What counts as material
    #[arg(long, value_enum, default_value = "positive")]
    fill: FillRule,
    /// Keep only the shell nearest to this point
    #[arg(long, value_name = "X,Y,Z", value_parser = point)]
    seed: Option<DVec3>,
    /// Join vertices and close cracks within this distance
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
    /// First collapse the edges shorter than this
    #[arg(long, value_name = "LENGTH", default_value_t = 0.0)]
    min_edge: f64,
    /// First flip away the triangles with an angle under this
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0)]
    min_angle: f64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FillRule {
    /// Winding number 1 or more: every piece and cavity
    Positive,
    /// Any winding number but 0: inside-out shells too
    Nonzero,
    /// The outer surface alone, with cavities filled
    Outer,
}

pub fn point(text: &str) -> Result<DVec3, &'static str> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|word| word.trim().parse()).collect();
    let point = numbers.ok().and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
    point
        .map(DVec3::from)
        .filter(|point| point.is_finite())
        .ok_or("expected numbers as in 1,-2.5,0")
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let angle = arguments.min_angle;
    ensure!(
        (0.0..=30.0).contains(&angle),
        Usage(format!("the least angle is {angle}, but must be from 0 to 30 degrees"))
    );
    let mut options = RegularizeOptions::default();
    options.precision = arguments.output.format()?.precision();
    options.fill = match arguments.fill {
        FillRule::Positive => Fill::Positive,
        FillRule::Nonzero => Fill::NonZero,
        FillRule::Outer => Fill::Outer,
    };
    (options.seed, options.weld) = (arguments.seed, arguments.weld);
    (options.min_edge, options.min_angle) = (arguments.min_edge, arguments.min_angle.to_radians());
    let mesh = files::read(job, &arguments.input)?;
    let result = job.compute(|progress| {
        options.progress = progress.clone();
        regularize(&mesh, &options)
    });
    let edits = [("--weld", arguments.weld), ("--min-edge", arguments.min_edge)];
    let (result, found) =
        result.map_err(|error| files::explain_after(error, &arguments.input, &edits))?;
    arguments.output.write(job, &result.mesh)?;

    let report = &mut job.report;
    report.fields(serde_json::to_value(&found)?);
    report.say(format!(
        "{}: regular, {} triangles from {}, {} {}, volume {}",
        arguments.output.output.display(),
        found.triangles,
        found.triangles_in,
        found.components,
        if found.components == 1 { "component" } else { "components" },
        figure(found.volume),
    ));
    report.say(match found.unchanged {
        true => "the mesh was regular already".into(),
        false => format!(
            "{} intersecting pairs; no vertex moved more than {}; {:.3} s",
            found.intersecting_pairs,
            figure(found.max_displacement),
            report.seconds,
        ),
    });
    if !found.unchanged {
        report.say(format!("area {} from {}", figure(found.area), figure(found.area_in)));
    }
    warn_of_repairs(report, &found.repairs);
    warn_of_dropped(
        report,
        &found.dropped,
        &found.repairs,
        found.area_in,
        "; --fill nonzero keeps it",
    );
    if found.volume_change.abs() > NOTABLE_SHARE * found.volume {
        let change = figure(found.volume_change);
        report.warn(format!("welding, collapsing and flipping changed the volume by {change}"));
    }
    if options.precision == Precision::F32 && angle == 0.0 {
        let asked = arguments.weld + arguments.min_edge;
        warn_of_displacement(report, &result.mesh, found.max_displacement, asked);
    }
    Ok(())
}

/// Single precision holds a centred mesh some thousand times better than this share of its size.
const NOTABLE_SHARE: f64 = 1e-4;

/// Less than this share of the input's area is the noise of its coordinates.
const NOISE: f64 = 1e-12;

fn warn_of_displacement(report: &mut Report, mesh: &TriangleMesh, moved: f64, asked: f64) {
    if mesh.bounds().is_some_and(|[low, high]| moved - asked > NOTABLE_SHARE * low.distance(high)) {
        report.warn(format!(
            "vertices moved by up to {}, which is much for a mesh of this size; if it is far from \
             the origin, write .ply, .obj or .off, which hold more digits than .stl",
            figure(moved)
        ));
    }
}

/// `remedy` says how this command keeps what is inside out.
pub fn warn_of_dropped(
    report: &mut Report,
    dropped: &Dropped,
    repairs: &Repairs,
    area_in: f64,
    remedy: &str,
) {
    if dropped.sheet_area > NOISE * area_in {
        let area = figure(dropped.sheet_area);
        report.warn(format!("sheets of area {area} have no thickness, and were dropped"));
    }
    if dropped.inside_out_area > NOISE * area_in || repairs.inside_out_shells > 0 {
        let [volume, area] = [dropped.inside_out_volume, dropped.inside_out_area].map(figure);
        report.warn(format!(
            "a volume of {volume}, within faces of area {area}, was inside out and was dropped{remedy}"
        ));
    }
    if repairs.degenerate_triangles > 0 {
        let (count, area) = (repairs.degenerate_triangles, figure(dropped.collapsed_area));
        report.warn(format!(
            "{count} triangles had no area or were left none, and were dropped; in the file, \
             all that collapsed had an area of {area}"
        ));
    }
    if repairs.vanished_shells > 0 || dropped.vanished_area > NOTABLE_SHARE * area_in {
        // Rounding may have flattened a shell before it could vanish.
        let area = figure(dropped.vanished_area + dropped.sheet_area + dropped.collapsed_area);
        let what = match repairs.vanished_shells {
            0 => "some faces".into(),
            count => format!("{count} shells"),
        };
        report.warn(format!(
            "{what} were too thin for the file's precision, and were lost; all that was too \
             thin had an area of {area}"
        ));
    }
}

pub fn warn_of_repairs(report: &mut Report, repairs: &Repairs) {
    if repairs.turned_over {
        report.warn("the mesh was inside out, and was turned over");
    }
    let counted = [
        (repairs.welded_vertices, "vertices were welded to others"),
        (repairs.t_junctions, "edges were split to close cracks"),
        (repairs.turned_triangles, "triangles disagreed with their shell, and were turned"),
        (repairs.collapsed_edges, "short edges were collapsed"),
        (repairs.flipped_edges, "slivers were flipped away"),
        (repairs.parted_vertices, "vertices were doubled to part solids that only touched"),
    ];
    for (count, what) in counted.into_iter().filter(|&(count, _)| count > 0) {
        report.warn(format!("{count} {what}"));
    }
}
