//! B-spline basis functions.
//!
//! An axis with `n` controls and degree `p` has `n + p + 1` knots that never decrease, and the
//! domain `[knots[p], knots[n]]`, closed at both ends.

/// The index `i` of the non-empty span `knots[i]..knots[i + 1]` that holds `t`.
///
/// The end of the domain belongs to the last span. Returns `None` if `t` is outside the domain or
/// the domain is empty.
pub fn find_span(degree: usize, knots: &[f64], t: f64) -> Option<usize> {
    let domain = knots.get(degree..knots.len().checked_sub(degree)?)?;
    let (&start, &end) = (domain.first()?, domain.last()?);
    (start <= t && t <= end && start < end)
        .then(|| degree + domain.partition_point(|&knot| knot <= t && knot < end).saturating_sub(1))
}

/// Fills `values` with the basis functions of degree `values.len() - 1` that are not zero in
/// `span`, which is what [`find_span`] returned. The first belongs to control `span - degree`. If the
/// knots have no such span, the values are NaN.
#[inline]
pub fn evaluate(knots: &[f64], span: usize, t: f64, values: &mut [f64]) {
    if !has_span(knots, span, values) {
        return;
    }
    values[0] = 1.0;
    for degree in 1..values.len() {
        let mut carried = 0.0;
        for i in 0..degree {
            let (low, high) = (knots[span + 1 + i - degree], knots[span + 1 + i]);
            let share = values[i] / (high - low);
            values[i] = carried + (high - t) * share;
            carried = (t - low) * share;
        }
        values[degree] = carried;
    }
}

/// As [`evaluate`], but fills `values` with the functions' derivatives of the given `order`.
#[inline]
pub fn derivative(knots: &[f64], span: usize, t: f64, order: usize, values: &mut [f64]) {
    values.fill(0.0);
    if !has_span(knots, span, values) {
        return;
    }
    let Some(lowered) = values.len().checked_sub(order).filter(|&count| count > 0) else { return };
    evaluate(knots, span, t, &mut values[..lowered]);
    for degree in lowered..values.len() {
        let mut carried = 0.0;
        for i in 0..degree {
            let width = knots[span + 1 + i] - knots[span + 1 + i - degree];
            let share = degree as f64 * values[i] / width;
            values[i] = carried - share;
            carried = share;
        }
        values[degree] = carried;
    }
}

/// As [`evaluate`], but with its own argument at each level of the recurrence: the weights of the
/// span's controls in the spline's blossom. There is one argument fewer than there are weights.
///
/// Each control of the same spline over finer knots is the blossom at that control's inner knots.
#[inline]
pub fn blossom(
    knots: &[f64],
    span: usize,
    arguments: impl Iterator<Item = f64>,
    weights: &mut [f64],
) {
    if !has_span(knots, span, weights) {
        return;
    }
    weights[0] = 1.0;
    for (level, t) in (1..weights.len()).zip(arguments) {
        let mut carried = 0.0;
        for i in 0..level {
            let (low, high) = (knots[span + 1 + i - level], knots[span + 1 + i]);
            let rising = (t - low) / (high - low);
            (weights[i], carried) = (carried + (1.0 - rising) * weights[i], rising * weights[i]);
        }
        weights[level] = carried;
    }
}

/// Whether there are values, and all the knots that they need. If not, they are made NaN.
#[inline]
fn has_span(knots: &[f64], span: usize, values: &mut [f64]) -> bool {
    let fits =
        span < knots.len() && (1..=(knots.len() - span).min(span + 2)).contains(&values.len());
    if !fits {
        values.fill(f64::NAN);
    }
    fits
}

#[cfg(test)]
mod tests {
    use super::*;

    const BEZIER: [f64; 8] = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];

    #[test]
    fn the_domain_is_closed_at_both_ends() {
        let spans = [-0.1, 0.0, 1.0, 1.1, f64::NAN].map(|t| find_span(3, &BEZIER, t));
        assert_eq!(spans, [None, Some(3), Some(3), None, None]);
    }

    #[test]
    fn a_span_that_the_knots_lack_gives_nan() {
        for span in [0, 5, usize::MAX] {
            let mut values = [0.0; 4];
            evaluate(&BEZIER, span, 0.5, &mut values);
            assert!(values[3].is_nan());
            derivative(&BEZIER, span, 0.5, 2, &mut values);
            assert!(values[3].is_nan());
        }
    }

    #[test]
    fn one_clamped_span_gives_the_bernstein_polynomials() {
        let mut values = [0.0; 4];
        evaluate(&BEZIER, 3, 0.5, &mut values);
        assert_eq!(values, [0.125, 0.375, 0.375, 0.125]);
        derivative(&BEZIER, 3, 0.5, 2, &mut values);
        assert_eq!(values, [3.0, -3.0, -3.0, 3.0]);
    }
}
