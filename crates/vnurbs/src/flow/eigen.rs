//! Eigenvalues of real matrices of size 2 and 3, as real and imaginary parts.

use geom_core::glam::DMat3;

/// A double eigenvalue splits by the root of the rounding; less than this share of the matrix is that.
const SPLIT: f64 = 1e-6;

/// Those of the leading `size` rows and columns: a complex pair first, then the real ones rising.
/// None if an entry is not finite. A pair whose imaginary part is within `doubt` counts as real.
pub fn eigenvalues(matrix: DMat3, size: usize, doubt: f64) -> Vec<[f64; 2]> {
    let scale =
        matrix.to_cols_array().iter().fold(f64::MIN_POSITIVE, |all, entry| all.max(entry.abs()));
    let scaled = faer::Mat::from_fn(size, size, |row, column| matrix.col(column)[row] / scale);
    let found = matrix.is_finite().then(|| scaled.eigenvalues().ok()).flatten().unwrap_or_default();
    let mut values: Vec<[f64; 2]> = found
        .iter()
        .map(|value| {
            [value.re, if value.im.abs() <= SPLIT.max(doubt / scale) { 0.0 } else { value.im }]
        })
        .collect();
    values.sort_by(|a, b| {
        let (is_real, order) = (|value: &[f64; 2]| value[1] == 0.0, a[0].total_cmp(&b[0]));
        is_real(a).cmp(&is_real(b)).then(if is_real(a) { order } else { b[1].total_cmp(&a[1]) })
    });
    values.into_iter().map(|value| value.map(|part| part * scale)).collect()
}
