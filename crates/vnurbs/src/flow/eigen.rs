//! Eigenvalues of real matrices of size 2 and 3, as real and imaginary parts.

use geom_core::glam::DMat3;

/// A double eigenvalue splits by the root of the rounding; less than this share of the matrix is that.
const SPLIT: f64 = 1e-6;

/// The two numbers with this mean and this product, the greater or upper one first.
fn pair(mean: f64, product: f64) -> [[f64; 2]; 2] {
    let square = mean * mean - product;
    let half = square.abs().sqrt();
    match square >= 0.0 {
        true => [[mean + half, 0.0], [mean - half, 0.0]],
        false if half <= SPLIT => [[mean, 0.0]; 2],
        false => [[mean, half], [mean, -half]],
    }
}

/// Those of the leading `size` rows and columns: a complex pair first, then the real ones rising.
pub fn eigenvalues(matrix: DMat3, size: usize) -> Vec<[f64; 2]> {
    let scale =
        matrix.to_cols_array().iter().fold(f64::MIN_POSITIVE, |all, entry| all.max(entry.abs()));
    let m = matrix * scale.recip();
    let trace = |m: DMat3| m.x_axis.x + m.y_axis.y + m.z_axis.z;
    let mut values = if size == 2 {
        let determinant = m.x_axis.truncate().perp_dot(m.y_axis.truncate());
        pair(0.5 * (m.x_axis.x + m.y_axis.y), determinant).to_vec()
    } else {
        // Without its trace the matrix has the polynomial x^3 + p x + q, and nothing cancels.
        let mean = trace(m) / 3.0;
        let m = m - mean * DMat3::IDENTITY;
        let (p, q) = (-0.5 * trace(m * m), -m.determinant());
        // The root farthest from the other two has the sign opposite to q.
        let reach = (2.0 * p.abs().sqrt().max(q.abs().cbrt())).copysign(-q);
        let cubic = |share: f64| ((share * reach).powi(3) + p * share * reach + q) * reach.signum();
        let share = crate::root::between(|share| cubic(1.0 - share), cubic(1.0), cubic(0.0));
        let root = (1.0 - share) * reach;
        let [a, b] = pair(-0.5 * root, p + root * root);
        [a, b, [root, 0.0]].map(|[re, im]| [re + mean, im]).to_vec()
    };
    values.sort_by(|a, b| (a[1] == 0.0).cmp(&(b[1] == 0.0)).then(a[0].total_cmp(&b[0])));
    values.into_iter().map(|value| value.map(|part| part * scale)).collect()
}
