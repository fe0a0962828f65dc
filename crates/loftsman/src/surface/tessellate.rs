//! Trimmed surfaces to a mesh that is regular as written, and within a tolerance of them.

use crate::error::fault;
use crate::mesh::Output;
use crate::{Advice, Error, Job, Named, Result, Summary, figure};
use geom_core::{Body, Brep, Placement, Precision, TriangleMesh, parallel};
use geom_io::mesh::Label;
use serde::Serialize;
use std::collections::BTreeSet;
use tessellate::surface::{BodyMesh, SurfaceOptions, tessellate_body};
use trimesh_regular::{RegularizeOptions, regularize};

/// The share of the tolerance that is kept for rounding to the file's precision.
const ROUNDING_SHARE: f64 = 0.01;

/// How often faces whose triangles cross are meshed again, each time four times as closely.
const PARTING_ROUNDS: usize = 4;

/// The most triangles of a whole assembly.
const MAX_TRIANGLES: usize = 50_000_000;

/// How to tessellate solids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TessellateOptions {
    /// The greatest distance between the mesh and the true faces, both ways.
    pub tolerance: f64,
    /// Whether each body is written apart, rather than united with those that it touches.
    pub parts: bool,
}

geom_core::setters!(TessellateOptions { with_tolerance(tolerance: f64), with_parts(parts: bool) });

impl TessellateOptions {
    /// One mesh within `tolerance`.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, parts: false }
    }
}

/// What [`tessellate()`] made.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TessellateReport {
    /// The solids that were meshed, each counted once.
    pub bodies: usize,
    /// The places where they stand.
    pub placements: usize,
    /// The faces of those solids.
    pub faces: usize,
    /// Faces of open shells, which enclose nothing and were left out.
    pub open_faces: usize,
    /// The triangles of the result.
    pub triangles: usize,
    /// Its volume.
    pub volume: f64,
    /// A bound on its distance from the true faces, rounding included.
    pub deviation: f64,
    /// The farthest that an edge of the file was found from one of its faces.
    pub gap: f64,
}

impl Summary for TessellateReport {
    fn summary(&self) -> Vec<String> {
        let Self { bodies, placements, faces, triangles, .. } = self;
        let [volume, deviation, gap] = [self.volume, self.deviation, self.gap].map(figure);
        vec![
            format!("regular, {triangles} triangles from {faces} faces, volume {volume}"),
            format!("bodies: {bodies}, placements: {placements}"),
            format!("within {deviation} of the faces; the file's own gaps reach {gap}"),
        ]
    }
}

/// Meshes each solid once, puts it in all its places, and unites what touches.
///
/// Returns one mesh, or with `parts` one for each placement. What a union buries is not in it.
pub fn tessellate(
    job: &mut Job,
    brep: &Named<Brep>,
    output: Option<&Output>,
    options: &TessellateOptions,
) -> Result<(Vec<TriangleMesh>, TessellateReport)> {
    let (Brep { bodies, placements }, tolerance) = (&brep.value, options.tolerance);
    let (mut report, mut stretches) = (TessellateReport::default(), vec![0.0f64; bodies.len()]);
    for placement in placements {
        let missing = || fault!(Missing, "a placement names no body").in_files([&brep.name]);
        let greatest = stretches.get_mut(placement.body).ok_or_else(missing)?;
        *greatest = greatest.max(stretch(placement));
    }
    let progress = job.progress.clone();
    let meshed = job.compute(|_| {
        parallel::try_map(bodies.len(), |at| {
            let own = SurfaceOptions::new((1.0 - ROUNDING_SHARE) * tolerance / stretches[at]);
            let is_wanted = bodies[at].solid && stretches[at] > 0.0;
            is_wanted
                .then(|| untangled(&bodies[at], own.with_progress(progress.clone())))
                .transpose()
        })
    });
    let meshed = brep.about(meshed)?;
    for ((body, meshed), stretch) in bodies.iter().zip(&meshed).zip(stretches) {
        let Some((meshed, crossing)) = meshed else {
            report.open_faces += if body.solid { 0 } else { body.faces.len() };
            continue;
        };
        (report.bodies, report.faces) = (report.bodies + 1, report.faces + body.faces.len());
        report.deviation = report.deviation.max(meshed.deviation * stretch);
        report.gap = report.gap.max(meshed.gap * stretch);
        if let Some(&first) = crossing.first() {
            let (count, id) = (crossing.len(), body.faces[first].id);
            let text = format!(
                "{count} faces, from #{id} on, touch or cross their own body; what that buries is left out"
            );
            job.warn_of(&brep.name, text);
        }
    }
    if report.bodies == 0 {
        let error =
            fault!(Empty, "it has no solid, and {} faces of open shells", report.open_faces);
        return Err(error.in_files([&brep.name]));
    } else if report.open_faces > 0 {
        job.warn_of(
            &brep.name,
            format!("{} faces of open shells enclose nothing, and are left out", report.open_faces),
        );
    }
    let placed: Vec<_> =
        placements.iter().filter_map(|at| Some((at, &meshed[at.body].as_ref()?.0.mesh))).collect();
    if placed.iter().map(|(_, mesh)| mesh.triangles.len()).sum::<usize>() > MAX_TRIANGLES {
        return brep
            .about(Err(tessellate::Error::TooLarge { what: "triangles", limit: MAX_TRIANGLES }));
    }
    let precision = output.map_or(Precision::F64, Output::precision);
    let rounding = RegularizeOptions::default().with_precision(precision).with_progress(progress);
    let groups: Vec<_> = placed.chunks(if options.parts { 1 } else { placed.len() }).collect();
    let united = job.compute(|_| {
        parallel::try_map(groups.len(), |at| {
            let mut whole = TriangleMesh::default();
            groups[at].iter().for_each(|(at, mesh)| whole.append(&mesh.transformed(at.transform)));
            regularize(&whole, &rounding)
        })
    });
    let (results, found): (Vec<_>, Vec<_>) =
        brep.about(united)?.into_iter().map(|(result, found)| (result.mesh, found)).unzip();
    let moved = found.iter().map(|found| found.max_displacement).fold(0.0, f64::max);
    (report.placements, report.deviation) = (placed.len(), report.deviation + moved);
    report.triangles = found.iter().map(|found| found.triangles).sum();
    report.volume = found.iter().map(|found| found.volume).sum();
    if report.deviation > tolerance {
        let error = fault!(
            Precision,
            "rounding moves vertices by {}, which is too much for this tolerance; .ply, .obj and .off hold more digits than .stl",
            figure(moved)
        );
        let workable = format!("{:.1e}", 1.1 * moved / ROUNDING_SHARE);
        return Err(error.in_files([&brep.name]).advise([Advice::Try("tolerance", workable)]));
    }
    if let Some(output) = output {
        let label = |group: &&[(&Placement, _)]| match group {
            [(only, _)] => label(&bodies[only.body]),
            _ => Label::default(),
        };
        let labels: Vec<_> = groups.iter().map(label).collect();
        output.write_apart(job, &labels.iter().zip(&results).collect::<Vec<_>>())?;
    }
    Ok((results, report))
}

fn label(body: &Body) -> Label {
    let mut label = Label::default();
    (label.name, label.colour) = (body.name.clone(), body.colour.map(|[r, g, b]| [r, g, b, 255]));
    label
}

/// A bound on how much a placement lengthens anything, which is exact unless it shears.
fn stretch(placement: &Placement) -> f64 {
    let matrix = placement.transform.matrix3;
    let squares = (matrix.transpose() * matrix).abs();
    (squares.x_axis + squares.y_axis + squares.z_axis).max_element().sqrt()
}

/// A body's mesh, made finer where a wall is thinner than the tolerance, and the faces that still cross.
fn untangled(
    body: &Body,
    mut options: SurfaceOptions,
) -> Result<(BodyMesh, BTreeSet<usize>), Error> {
    let exact = RegularizeOptions::default()
        .with_precision(Precision::F64)
        .with_progress(options.progress.clone());
    let mut round = 0;
    loop {
        let meshed = tessellate_body(body, &options)?;
        let (regular, found) = regularize(&meshed.mesh, &exact)?;
        // A triangle that crosses another is cut, and one that is buried is dropped.
        let mut pieces = vec![0u32; meshed.faces.len()];
        regular.sources.iter().for_each(|&source| pieces[source as usize] += 1);
        let cut =
            meshed.faces.iter().zip(pieces).filter(|&(_, pieces)| pieces != 1 && !found.unchanged);
        let crossing: BTreeSet<_> = cut.map(|(&face, _)| face as usize).collect();
        if crossing.is_empty() || round == PARTING_ROUNDS {
            return Ok((meshed, crossing));
        }
        crossing.into_iter().for_each(|face| *options.finer.entry(face).or_insert(1.0) *= 0.25);
        round += 1;
    }
}
