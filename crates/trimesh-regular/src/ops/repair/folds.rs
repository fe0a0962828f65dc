//! The solid of a closed mesh, with the regions that are inside out where its surface folds through itself.
//!
//! Such a region touches the rest along the whole curve of the crossing, and solids that touch have
//! no regular boundary. So it is made by itself, and shifted a little before the two are united.

use crate::kernel::round::ulp;
use crate::ops::boolean::{BooleanOptions, Expression, Source, boolean};
use crate::ops::solid::Solid;
use crate::{Error, RegularizeOptions, RegularizeReport};
use geom_core::{DVec3, Precision, TriangleMesh};

/// Folds whose faces have less than this share of the area in all would only be crumbs.
const CRUMBS: f64 = 2e-3;

/// The shift, in ulps of single precision: too far for rounding to undo, and along no usual direction.
const SHIFT: DVec3 = DVec3::new(13.0, -17.0, 11.0);

/// The solid, each triangle's source, and the first pass's report with the whole displacement.
/// Its `inside_out_area` is what was left out.
pub fn solid_with_folds(
    mesh: &TriangleMesh,
    options: &RegularizeOptions,
) -> Result<(Solid, Vec<u32>, RegularizeReport), Error> {
    let (solid, sources, mut report) = Solid::facing_as_given(mesh, options)?;
    if report.dropped.inside_out_area <= CRUMBS * report.area_in {
        return Ok((solid, sources, report));
    }
    let [low, high] = mesh.bounds().unwrap_or_default();
    let unit = ulp(Precision::F32, 0.5 * (high - low))
        .max(ulp(options.precision, low.abs().max(high.abs())));
    let shifted = mesh.map(|vertex| vertex + unit * SHIFT).flipped();
    let (folds, fold_sources, of_folds) = Solid::facing_as_given(&shifted, options)?;
    let stored = BooleanOptions::default()
        .with_precision(options.precision)
        .with_progress(options.progress.clone());
    let (both, united) =
        boolean([&solid, &folds], &Expression::Union(Expression::operands(2)), &stored)?;
    let source =
        |own: &Source| [&sources, &fold_sources][own.operand as usize][own.triangle as usize];
    let moved = report.max_displacement.max(of_folds.max_displacement + unit * SHIFT.length());
    report.max_displacement = moved + united.max_displacement;
    report.dropped.inside_out_area = 0.0;
    Ok((both.solid, both.sources.iter().map(source).collect(), report))
}
