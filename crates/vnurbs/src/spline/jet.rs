//! The rows of values and derivatives that an evaluation gives, and the arithmetic on them.

/// How far to differentiate. Results come in rows of one number an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Order {
    /// One row: the values.
    Value,
    /// The values, then a row for the derivative along each of the n parameters.
    First,
    /// As `First`, then n times n rows: row `1 + n + a * n + b` is the derivative along a and b.
    Second,
}

impl Order {
    /// The number of rows for a model of so many parameters.
    pub fn rows(self, parameters: usize) -> usize {
        match self {
            Self::Value => 1,
            Self::First => parameters.saturating_add(1),
            Self::Second => {
                parameters.saturating_mul(Self::First.rows(parameters)).saturating_add(1)
            }
        }
    }
}

/// How often a row of results is differentiated along `axis`, among `n` parameters.
pub(crate) fn derivatives_along(row: usize, axis: usize, n: usize) -> usize {
    match row.checked_sub(1 + n) {
        Some(pair) => usize::from(pair / n == axis) + usize::from(pair % n == axis),
        None => usize::from(row == axis + 1),
    }
}

/// For up to three axes, the spans to use wherever the point is. Their polynomials continue beyond
/// them, which lets an integrator look a little past a knot or a face.
pub(crate) type Patch = Option<[usize; 3]>;

pub(crate) const EVERYWHERE: Patch = None;

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The quotient rule: from rows of `width` weighted sums, the weight last, to rows of attributes.
pub(crate) fn divide_by_weight(sums: &[f64], width: usize, n: usize, out: &mut [f64]) {
    let k = width - 1;
    let weight = |row: usize| sums[row * width + k];
    for row in 0..out.len() / k {
        for at in 0..k {
            let mut rest = sums[row * width + at];
            if row > 0 {
                rest -= weight(row) * out[at];
            }
            if let Some(pair) = row.checked_sub(1 + n) {
                let (a, b) = (1 + pair / n, 1 + pair % n);
                rest -= weight(a) * out[b * k + at] + weight(b) * out[a * k + at];
            }
            out[row * k + at] = rest / weight(0);
        }
    }
}
