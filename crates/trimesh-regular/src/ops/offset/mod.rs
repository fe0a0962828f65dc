//! Offsets that never gouge.
//!
//! Jung et al. move vertices along their normals, which falls short at every sharp edge. The true
//! offset is the sum with a ball, which we form exactly, with a polyhedron for the ball.

mod raw;

use crate::error::require;
use crate::kernel::prepare;
use crate::mesh::shell::measure;
use crate::mesh::triangle::reversed;
use crate::ops::clearance::Clearance;
use crate::ops::regularize::{Facing, regularize_facing};
use crate::report::Laps;
use crate::sum::band::{Side, Sum};
use crate::sum::budget::at_tolerance;
use crate::sum::source::Source;
use crate::{Dropped, Error, Fill, RegularizeOptions, Repairs, Step};
use geom_core::{Precision, Progress, TriangleMesh};

/// Options of [`offset`]. Lengths are in the mesh's unit.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct OffsetOptions {
    /// How far to move the surface: outwards if positive, inwards if negative.
    pub distance: f64,
    /// How much farther than that it may lie. The default is a tenth of the distance, or as
    /// much more, up to the distance, as the precision and the limit on triangles need.
    pub tolerance: Option<f64>,
    /// The precision at which the result must be regular and within the band.
    pub precision: Precision,
    /// Move the vertices along their normals, as Jung et al. do. This keeps no distance.
    pub raw: bool,
    /// Return the wall between the source and its offset: a hollow part.
    pub shell: bool,
    /// Cracks in the source this narrow are closed first.
    pub weld: f64,
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(OffsetOptions {
    with_distance(distance: f64),
    with_tolerance(tolerance: impl Into<Option<f64>>),
    with_precision(precision: Precision),
    with_raw(raw: bool),
    with_shell(shell: bool),
    with_weld(weld: f64),
    with_progress(progress: Progress),
});

/// What [`offset`] found and did.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct OffsetReport {
    /// The tolerance that was used.
    pub tolerance: f64,
    /// No point of the offset is nearer to the source: proved, or for a raw offset measured.
    pub least_distance: f64,
    /// No point of the offset is farther from the source.
    pub greatest_distance: f64,
    /// How far `least_distance` falls short of the distance asked for: 0 unless raw.
    pub shortfall: f64,
    /// Whether nothing is left of the offset. A shell is then the solid source.
    pub vanished: bool,
    /// Whether the source was open, and so was thickened on both sides.
    pub thickened: bool,
    /// The weld distance that would close an open source, if there is one.
    pub closing_weld: Option<f64>,
    /// The source's triangles.
    pub triangles_in: usize,
    /// The result's triangles.
    pub triangles: usize,
    /// The separate solids of the regularized source.
    pub pieces_in: usize,
    /// The separate solids of the result.
    pub pieces: usize,
    /// The cavities of the regularized source.
    pub cavities_in: usize,
    /// The cavities of the result.
    pub cavities: usize,
    /// The result's shells: its pieces and cavities.
    pub components: usize,
    /// The result's volume.
    pub volume: f64,
    /// The faces of the sum with the ball, before trimming.
    pub faces: usize,
    /// Those of them that were shown to lie inside, and never intersected.
    pub hidden_faces: usize,
    /// Pairs of the source's triangles that crossed or touched.
    pub intersecting_pairs: usize,
    /// The area of one side of the sheets without thickness that an outward offset holds.
    pub sheet_area: f64,
    /// What was left out of the source: nothing, for a true outward offset.
    pub dropped: Dropped,
    /// What was repaired in the source.
    pub repairs: Repairs,
    /// The time by step.
    pub steps: Vec<Step>,
}

impl OffsetOptions {
    /// A true offset by `distance`, at the default tolerance and in double precision.
    pub fn new(distance: f64) -> Self {
        let (precision, progress) = Default::default();
        Self { distance, tolerance: None, precision, raw: false, shell: false, weld: 0.0, progress }
    }
}

/// Offsets a solid outwards or inwards, or thickens an open surface on both sides.
///
/// With D the distance and T the tolerance, every point of the result lies between |D| and
/// |D| + T from the source, all that is nearer than |D| is swept, nothing farther than |D| + T
/// is, and the result is regular at `options.precision`. Pieces may merge, split or vanish, and
/// the mesh is empty if all do. Outwards, the source is every triangle given, with
/// all that they enclose whichever way they face. Inwards, it is the regularized solid, and the
/// report says what that lacks. A weld that moves the surface by over T / 4 can widen the band at
/// its far end, as the report then shows. A distance of 0 only regularizes.
///
/// # Errors
///
/// If the tolerance is too fine for the precision or gives too many triangles, the source is open
/// and the offset inward or raw, or the source or an option is out of range.
///
/// # Examples
///
/// ```
/// use geom_core::{DVec3, TriangleMesh};
/// use trimesh_regular::{OffsetOptions, offset};
///
/// let block = TriangleMesh::cuboid(DVec3::ZERO, DVec3::splat(10.0));
/// let (core, report) = offset(&block, &OffsetOptions::new(-1.0))?;
/// assert_eq!(core.triangles.len(), 12);
/// assert!(report.least_distance >= 1.0 && report.greatest_distance <= 1.1);
/// # Ok::<(), trimesh_regular::Error>(())
/// ```
pub fn offset(
    mesh: &TriangleMesh,
    options: &OffsetOptions,
) -> Result<(TriangleMesh, OffsetReport), Error> {
    offset_of(mesh, false, options)
}

/// As [`offset`], but a mesh that `is_verified` as regular is taken as it is.
pub fn offset_of(
    mesh: &TriangleMesh,
    is_verified: bool,
    options: &OffsetOptions,
) -> Result<(TriangleMesh, OffsetReport), Error> {
    let OffsetOptions { distance, precision, raw, shell, ref progress, .. } = *options;
    require("distance", distance, distance != 0.0 || !shell, "other than 0 for a shell")?;
    let tolerance = options.tolerance.unwrap_or(0.1 * distance.abs());
    require(
        "tolerance",
        tolerance,
        tolerance > 0.0 || distance == 0.0 && tolerance == 0.0,
        "positive",
    )?;
    let mut watch = Laps::start();
    let holds_all = distance > 0.0 && !raw;
    let source = match holds_all {
        _ if is_verified && options.weld == 0.0 => Source::verified(mesh),
        true => Source::whole(mesh, options.weld, [distance, tolerance], progress)?,
        false => Source::solid(mesh, Fill::Positive, options.weld, progress)?,
    };
    watch.lap("regularize");

    let mut report =
        OffsetReport { tolerance, triangles_in: mesh.triangles.len(), ..Default::default() };
    match holds_all {
        true => report.sheet_area = source.dropped.sheet_area,
        false => report.dropped = source.dropped.clone(),
    }
    report.repairs = source.repairs.clone();
    let stored = RegularizeOptions { precision, progress: progress.clone(), ..Default::default() };
    let (mut result, band) = if distance == 0.0 {
        let (result, rounded) = crate::regularize(&source.solid, &stored)?;
        report.repairs.vanished_shells += rounded.repairs.vanished_shells;
        report.dropped.vanished_area += (rounded.area_in - rounded.area).max(0.0);
        (result.mesh, [0.0, source.slack + rounded.max_displacement])
    } else if raw {
        let result = raw::raw_offset(&source.solid, distance, precision, progress)?;
        // Inwards, the faces that are buried in the solid are rightly passed through.
        let from = if distance > 0.0 { mesh } else { &source.solid };
        let least = raw::least_distance(&result, from, distance.abs(), progress)?;
        watch.lap("raw offset");
        (result, [least, distance.abs() + source.slack])
    } else {
        let side = if distance > 0.0 { Side::Outward } else { Side::Inward };
        let distance = distance.abs();
        let (summed, used) = at_tolerance(options.tolerance, [tolerance, distance], |tolerance| {
            Sum { side, distance, tolerance, shank: 0.0, precision, progress }
                .of(&source, &mut watch)
        })?;
        report.tolerance = used;
        // Otherwise the band was proved from the input itself.
        if holds_all && !source.is_as_given {
            Clearance::new(mesh, distance, progress).of_solid(&summed.mesh)?;
            watch.lap("measure");
        }
        (report.faces, report.hidden_faces) = (summed.faces, summed.hidden_faces);
        (summed.mesh, summed.band)
    };
    report.vanished = result.triangles.is_empty();
    if shell && !source.is_open() {
        let mut walls = [source.solid.clone(), result];
        let inner = &mut walls[usize::from(distance < 0.0)];
        inner.triangles.iter_mut().for_each(|triangle| *triangle = reversed(*triangle));
        let [mut both, other] = walls;
        both.append(&other);
        result = regularize_facing(&both, &stored, Facing::AsGiven)?.0.mesh;
        watch.lap("shell");
    }

    prepare::require_readable(&result)?;
    [report.least_distance, report.greatest_distance] = band;
    report.shortfall = (distance.abs() - band[0]).max(0.0);
    if !source.is_open() {
        [report.pieces_in, report.cavities_in] = pieces_and_cavities(&source.solid);
    }
    [report.pieces, report.cavities] = pieces_and_cavities(&result);
    report.components = report.pieces + report.cavities;
    (report.triangles, report.volume) = (result.triangles.len(), result.volume());
    (report.thickened, report.closing_weld) = (source.is_open(), source.closing_weld);
    report.intersecting_pairs = source.intersecting_pairs;
    report.steps = watch.steps;
    Ok((result, report))
}

pub fn pieces_and_cavities(mesh: &TriangleMesh) -> [usize; 2] {
    let mut counts = [0; 2];
    for shell in crate::mesh::shell::shells(mesh).lists() {
        counts[usize::from(measure(mesh, shell).0 < 0.0)] += 1;
    }
    counts
}
