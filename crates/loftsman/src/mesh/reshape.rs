//! One mesh moved, simplified or wrapped in its hull.

use super::files::{Output, Part};
use super::regularize::{solids, warn_of_changes};
use crate::error::fault;
use crate::{Advice, Error, Job, Result, Summary, Warning, figure};
use geom_core::glam::{DAffine3, DMat3};
use geom_core::{DVec3, Precision, TriangleMesh, setters};
use serde::{Deserialize, Serialize};
use trimesh_regular::{RegularizeOptions, SimplifyOptions, SimplifyReport, Solid};

/// An entry of a rotation this near a whole number is that number, so quarter turns are exact.
const WHOLE: f64 = 1e-15;

/// How to [`transform`]. The steps come in the order of the fields.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TransformOptions {
    /// The factor along each axis. A negative one mirrors.
    pub scale: DVec3,
    /// An axis through the origin, and the angle to turn counter-clockwise round it.
    pub rotate: Option<(DVec3, f64)>,
    /// How far to move.
    pub translate: DVec3,
}

impl Default for TransformOptions {
    fn default() -> Self {
        Self { scale: DVec3::ONE, rotate: None, translate: DVec3::ZERO }
    }
}

setters!(TransformOptions {
    with_scale(scale: DVec3),
    with_rotate(rotate: impl Into<Option<(DVec3, f64)>>),
    with_translate(translate: DVec3),
});

impl TransformOptions {
    fn map(&self) -> Result<DAffine3> {
        if !self.scale.is_finite() || self.scale.cmpeq(DVec3::ZERO).any() {
            return Err(Error::option("scale", "must be finite and other than 0"));
        }
        let (axis, angle) = self.rotate.unwrap_or((DVec3::Z, 0.0));
        let axis = axis.try_normalize().filter(|_| angle.is_finite());
        let axis = axis.ok_or_else(|| {
            Error::option("rotate", "needs an axis other than 0,0,0, and a finite angle")
        })?;
        let snapped = |x: f64| if (x - x.round()).abs() < WHOLE { x.round() } else { x };
        let turn = DMat3::from_cols_array(
            &DMat3::from_axis_angle(axis, angle).to_cols_array().map(snapped),
        );
        Ok(DAffine3::from_mat3_translation(turn * DMat3::from_diagonal(self.scale), self.translate))
    }
}

/// What [`transform`] or [`hull`] made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShapeReport {
    /// Whether the result is verified as regular.
    pub regular: bool,
    /// The input's triangles.
    pub triangles_in: usize,
    /// The result's triangles.
    pub triangles: usize,
    /// Its volume, if it is regular.
    pub volume: Option<f64>,
    /// Its least and its greatest coordinates.
    pub bounds: [[f64; 3]; 2],
}

impl ShapeReport {
    fn new(part: &Part, mesh: &TriangleMesh, regular: bool) -> Self {
        let bounds = mesh.bounds().unwrap_or_default().map(|corner| corner.to_array());
        let (triangles_in, triangles) = (part.mesh.triangles.len(), mesh.triangles.len());
        Self { regular, triangles_in, triangles, volume: regular.then(|| mesh.volume()), bounds }
    }
}

impl Summary for ShapeReport {
    fn summary(&self) -> Vec<String> {
        let counts = format!("{} triangles from {}", self.triangles, self.triangles_in);
        let [low, high] = self.bounds.map(|corner| corner.map(figure).join(", "));
        let first = match self.volume {
            Some(volume) => format!("regular, {counts}, volume {}", figure(volume)),
            None => format!("no solid, {counts}"),
        };
        vec![first, format!("it reaches from {low} to {high}")]
    }
}

fn stored(job: &Job, output: Option<&Output>) -> RegularizeOptions {
    let precision = output.map_or(Precision::F64, Output::precision);
    RegularizeOptions::default().with_precision(precision).with_progress(job.progress.clone())
}

/// Scales, turns and moves a mesh. A closed one is regular as written; any other is moved as it is,
/// with a warning.
pub fn transform(
    job: &mut Job,
    part: &Part,
    output: Option<&Output>,
    options: &TransformOptions,
) -> Result<(TriangleMesh, ShapeReport)> {
    use trimesh_regular::Error::{NoMaterial, NoTriangles, NotOrientable, Open};
    let (map, stored) = (options.map()?, stored(job, output));
    let moved = part.mesh.transformed(map);
    let (mesh, regular) = match job.compute(|_| Solid::new(&moved, &stored)) {
        Ok((solid, found)) => {
            warn_of_changes(job, solid.mesh(), &found, &stored, Advice::Give("repair"));
            (solid.into(), true)
        }
        Err(Open { .. } | NotOrientable { .. } | NoMaterial | NoTriangles) => {
            let warning =
                Warning::new("the mesh is no solid, so its triangles were moved as they are");
            job.warn_of(&part.name, warning.advise([Advice::Give("repair")]));
            (moved.map(|vertex| stored.precision.round(vertex)), false)
        }
        Err(error) => return Err(part.explain(error, &[])),
    };
    output.map(|output| output.write_for(job, part, &mesh)).transpose()?;
    let report = ShapeReport::new(part, &mesh, regular);
    Ok((mesh, report))
}

/// The convex hull of the corners of a mesh's triangles, or of its vertices if it has none.
pub fn hull(job: &mut Job, part: &Part, output: Option<&Output>) -> Result<(Solid, ShapeReport)> {
    let mut is_used = vec![part.mesh.triangles.is_empty(); part.mesh.vertices.len()];
    part.mesh.validate().map_err(|error| part.explain(error.into(), &[]))?;
    part.mesh.triangles.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
    let points: Vec<DVec3> = part
        .mesh
        .vertices
        .iter()
        .zip(is_used)
        .filter_map(|(&point, used)| used.then_some(point))
        .collect();
    let stored = stored(job, output);
    let (solid, _) = job
        .compute(|_| trimesh_regular::hull(&points, &stored))
        .map_err(|error| part.explain(error, &[]))?;
    output.map(|output| output.write_for(job, part, solid.mesh())).transpose()?;
    let report = ShapeReport::new(part, solid.mesh(), true);
    Ok((solid, report))
}

/// A solid with fewer triangles, within the tolerance of the part's both ways. With an `output`, its
/// precision replaces that of the options.
pub fn simplify(
    job: &mut Job,
    part: &Part,
    output: Option<&Output>,
    options: &SimplifyOptions,
) -> Result<(Solid, SimplifyReport)> {
    let precision = output.map_or(options.precision, Output::precision);
    let (solid, own) = solids(job, &[(part, Precision::F64)])?.remove(0);
    let moved = own.max_displacement;
    let too_fine = || {
        let error = fault!(Precision, "rounding for this format would use up the tolerance");
        error.in_files([&part.name]).advise([Advice::Raise("tolerance")])
    };
    let tolerance = match options.tolerance {
        whole if whole > moved => whole - moved,
        whole if whole > 0.0 => return Err(too_fine()),
        senseless => senseless,
    };
    let options = options
        .clone()
        .with_tolerance(tolerance)
        .with_precision(precision)
        .with_progress(job.progress.clone());
    let (result, mut found) =
        job.compute(|_| solid.simplify(&options)).map_err(|error| match error {
            trimesh_regular::Error::Precision { .. } => too_fine(),
            error => part.explain(error, &[]),
        })?;
    (found.triangles_in, found.max_distance) =
        (part.mesh.triangles.len(), found.max_distance + moved);
    if own.intersecting_pairs > 0 {
        job.warn_of(&part.name, "the mesh crosses itself, so the distance counts from its solid's surface, without buried faces");
    }
    output.map(|output| output.write_for(job, part, result.mesh())).transpose()?;
    Ok((result, found))
}

impl Summary for SimplifyReport {
    fn summary(&self) -> Vec<String> {
        let [volume, before, distance] =
            [self.volume, self.volume_in, self.max_distance].map(figure);
        vec![
            format!(
                "regular, {} triangles from {}, volume {volume} from {before}",
                self.triangles, self.triangles_in
            ),
            format!("no point of either surface is farther than {distance} from the other"),
        ]
    }
}
