//! `loftsman mesh regularize`.

use super::files::{self, Output};
use crate::job::Job;
use crate::report::{Report, figure};
use anyhow::Result;
use geom_core::{DVec3, TriangleMesh};
use std::path::PathBuf;
use trimesh_regular::{Fill, RegularizeOptions, Repairs, regularize};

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
    let (result, found) = result.map_err(|error| files::explain(error, &arguments.input))?;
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
    warn_of_repairs(report, &found.repairs);
    let asked = arguments.weld.max(arguments.min_edge);
    warn_of_displacement(report, &result.mesh, found.max_displacement - asked);
    Ok(())
}

/// Single precision holds a centred mesh some thousand times better than this share of its size.
const NOTABLE_DISPLACEMENT: f64 = 1e-4;

fn warn_of_displacement(report: &mut Report, mesh: &TriangleMesh, unasked: f64) {
    if mesh.bounds().is_some_and(|[low, high]| unasked > NOTABLE_DISPLACEMENT * low.distance(high))
    {
        report.warn(format!(
            "vertices moved by up to {}, which is much for a mesh of this size; if it is far from \
             the origin, write .ply, .obj or .off, which hold more digits than .stl",
            figure(unasked)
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
        (repairs.degenerate_triangles, "triangles had no area, and were dropped"),
        (
            repairs.inside_out_shells,
            "inside-out shells were dropped; `mesh regularize --fill nonzero` keeps them",
        ),
        (repairs.parted_vertices, "vertices were doubled to part solids that only touched"),
        (repairs.vanished_shells, "shells were too thin for the file's precision, and were lost"),
    ];
    for (count, what) in counted.into_iter().filter(|&(count, _)| count > 0) {
        report.warn(format!("{count} {what}"));
    }
}
