//! Orthogonal reduction of stacked triangles to one.

use crate::Error;
use crate::sparse::dot;
use crate::spline::jet::add_scaled;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use geom_core::Progress;

/// Columns whose reflections are applied together, as matrix products.
const PANEL: usize = 32;

/// Turns the first `columns` columns of a column-major matrix into an upper triangle, and carries
/// the others along. Row i must be zero before column `leads[i]`, and `leads` must not decrease.
///
/// faer's own QR would work through all those zeros, and it passes over a column that is nearly
/// dependent, which are just the columns that decide a least norm.
pub fn triangulate(
    matrix: &mut [f64],
    leads: &[usize],
    columns: usize,
    progress: &Progress,
) -> Result<(), Error> {
    let (rows, steps) = (leads.len(), columns.min(leads.len()));
    for start in (0..steps).step_by(PANEL) {
        progress.check()?;
        let width = PANEL.min(steps - start);
        let height = leads.partition_point(|&lead| lead < start + width).max(start + width) - start;
        let (panel, rest) = matrix[start * rows..].split_at_mut(width * rows);
        // Each reflection is I - v v', and their product is I - w v'.
        let (mut v, mut w) = (vec![0.0; height * width], vec![0.0; height * width]);
        for at in 0..width {
            let (column, later) = panel[at * rows..].split_at_mut(rows);
            let (earlier, mirror) = v.split_at_mut(at * height);
            let mirror = &mut mirror[..height];
            reflect(&mut column[start + at..start + height], &mut mirror[at..]);
            for column in later.chunks_mut(rows) {
                let column = &mut column[start + at..start + height];
                add_scaled(column, -dot(&mirror[at..], column), &mirror[at..]);
            }
            let (done, next) = w.split_at_mut(at * height);
            next[..height].copy_from_slice(mirror);
            for (v, w) in earlier.chunks(height).zip(done.chunks(height)) {
                add_scaled(next, -dot(v, mirror), w);
            }
        }
        let others = rest.len() / rows;
        let rest = MatMut::from_column_major_slice_mut(rest, rows, others);
        let rest = rest.subrows_mut(start, height);
        let [v, w] = [&v, &w].map(|m| MatRef::from_column_major_slice(m, height, width));
        let mut shares = vec![0.0; width * others];
        let target = MatMut::from_column_major_slice_mut(&mut shares, width, others);
        matmul(target, Accum::Replace, w.transpose(), rest.as_ref(), 1.0, Par::Seq);
        let shares = MatRef::from_column_major_slice(&shares, width, others);
        matmul(rest, Accum::Add, v, shares, -1.0, Par::Seq);
    }
    Ok(())
}

/// Reflects `column` onto its first entry, and writes the mirror's normal, of squared length 2.
fn reflect(column: &mut [f64], mirror: &mut [f64]) {
    /// The squares of anything smaller lose their digits, and it is far below any damping.
    const NEGLIGIBLE: f64 = 1e-100;
    let length = dot(column, column).sqrt().copysign(column[0]);
    if length.abs() > NEGLIGIBLE {
        column[0] += length;
        add_scaled(mirror, (length * column[0]).sqrt().recip(), column);
    }
    column.fill(0.0);
    column[0] = -length;
}
