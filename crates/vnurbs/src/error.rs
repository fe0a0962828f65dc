//! What can go wrong.

/// Why a model cannot be made or used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options contradict one another. Here and in the next variants, the text gives the details.
    #[error("{0}")]
    Invalid(String),
    /// The knots are too few, out of order or too close.
    #[error("{0}")]
    Knots(String),
    /// A weight is not positive, or is out of range.
    #[error("{0}")]
    Weights(String),
    /// A number is infinite, NaN or beyond 1e100.
    #[error("{0}")]
    NotFinite(String),
    /// Counts that must agree do not, such as those of the knots and the controls.
    #[error("{0}")]
    Mismatch(String),
    /// The model has the wrong number of parameters for this job.
    #[error("{0}")]
    Dimension(String),
    /// There is too little data: no sample, block or pixel, or a single node or seed.
    #[error("{0}")]
    TooFew(String),
    /// Two attributes have one name.
    #[error("{0}")]
    DuplicateName(String),
    /// The geometry does not allow the job, as when six faces enclose no block.
    #[error("{0}")]
    Degenerate(String),
    /// A plane or a landmark lies outside the model or the image.
    #[error("{0}")]
    Misses(String),
    /// The error that was asked for cannot be reached; the text says why, and where.
    #[error("{0}")]
    Unreachable(String),
    /// The model has no vector to take for the velocity.
    #[error("a flow needs {}, but the model has {}", wanted.join(", "), known.join(", "))]
    NoVelocity {
        /// The attributes that were looked for first.
        wanted: Vec<String>,
        /// The attributes that there are.
        known: Vec<String>,
    },
    /// A number among the arguments or options is not one that is allowed.
    #[error("the {name} is {value:?}, but must be {wanted}")]
    BadOption {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
        /// What is allowed.
        wanted: &'static str,
    },
    /// A parameter lies outside the domain, or is NaN.
    #[error("parameter {} is {value}, outside the domain from {} to {}", axis + 1, domain[0], domain[1])]
    Outside {
        /// The index of the point in its batch.
        point: usize,
        /// The index of the parameter.
        axis: usize,
        /// The parameter's value.
        value: f64,
        /// The ends of its domain.
        domain: [f64; 2],
    },
    /// The model has no attribute or derived quantity of that name.
    #[error("there is no attribute {name:?}; choose from {}", known.join(", "))]
    UnknownAttribute {
        /// The name asked for.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// The job is past one of the crate's limits.
    #[error("more than the limit of {limit} {what}")]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// The work was cancelled.
    #[error(transparent)]
    Cancelled(#[from] geom_core::Cancelled),
}

/// Returns that variant of [`Error`] with the formatted text unless the condition holds.
macro_rules! require {
    ($kind:ident, $condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::$kind(format!($($cause)+)));
        }
    };
}
pub(crate) use require;

/// [`Error::BadOption`] unless `value` is in `range`, which `wanted` puts into words.
pub(crate) fn within(
    name: &'static str,
    value: f64,
    range: impl std::ops::RangeBounds<f64>,
    wanted: &'static str,
) -> Result<(), Error> {
    if range.contains(&value) { Ok(()) } else { Err(Error::BadOption { name, value, wanted }) }
}

/// The most numbers in one array of controls or results: 2 GiB.
pub(crate) const MAX_VALUES: usize = 1 << 28;

/// Products of three numbers of this size are still finite.
pub(crate) const LARGEST: f64 = 1e100;

/// The product of `factors`, if it is at most `limit`.
pub(crate) fn bounded_product(
    factors: impl IntoIterator<Item = usize>,
    limit: usize,
    what: &'static str,
) -> Result<usize, Error> {
    let product = factors.into_iter().try_fold(1, usize::checked_mul);
    product.filter(|&product| product <= limit).ok_or(Error::TooLarge { what, limit })
}

pub(crate) fn require_finite(values: &[f64], what: &str) -> Result<(), Error> {
    // Without an early exit the loop runs on vectors.
    let usable = values.iter().fold(true, |usable, value| usable & (value.abs() <= LARGEST));
    require!(NotFinite, usable, "{what} must be finite and at most {LARGEST:e} in size");
    Ok(())
}
