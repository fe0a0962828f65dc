//! Why an operation is refused, and the limits behind that.

/// The largest magnitude of a coordinate, in an operand or a result. The predicates are exact far
/// beyond it.
pub const MAX_COORDINATE: f64 = 1e60;

/// The highest degree of one piece of a morph. Its binomial coefficients are exact in an `f64`.
pub const MAX_DEGREE: usize = 48;

/// Why an operation gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is not a number or is beyond ±1e60.
    #[error("the coordinate {value:e} is not a number between -1e60 and 1e60")]
    Coordinate {
        /// The coordinate.
        value: f64,
    },
    /// An option or argument has a value that makes no sense.
    #[error("the {name} is {value:?}, but must be {wanted}")]
    BadOption {
        /// The option.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it may be.
        wanted: &'static str,
    },
    /// A morph was asked for outside `[0, 1]`.
    #[error(
        "t = {t} is outside [0, 1]: a negative weight mirrors its shape instead of subtracting \
         it, so a morph cannot be extrapolated"
    )]
    Parameter {
        /// The parameter.
        t: f64,
    },
    /// A piece of a morph has too few or too many control shapes.
    #[error(
        "a morph takes 2 to {} control shapes from one key shape to the next, not {count}",
        MAX_DEGREE + 1
    )]
    ControlCount {
        /// How many it has.
        count: usize,
    },
    /// A key is not the index of an inner control shape, or the keys do not increase.
    #[error("key {index} must lie between the key before it and the last shape, counting from 0")]
    Key {
        /// The key.
        index: usize,
    },
    /// The blossom was given a number of arguments other than the degree.
    #[error("the blossom of {} control shapes takes {degree} arguments, not {count}", degree + 1)]
    BlossomArguments {
        /// The morph's degree.
        degree: usize,
        /// How many were given.
        count: usize,
    },
    /// The blossom of a chain was asked for.
    #[error("a chain through key shapes has no blossom; take one piece at a time")]
    BlossomOfChain,
    /// The convex evaluation was demanded where it would be wrong.
    #[error("control shape {index} (from 0) is not convex, so the convex evaluation does not hold")]
    NotConvex {
        /// The control shape.
        index: usize,
    },
    /// The empty shape fits everywhere, so eroding by it leaves the whole plane.
    #[error("the second shape is empty, so it fits everywhere and the result has no bounds")]
    Unbounded,
    /// All of the result is thinner than its rounding.
    #[error("the result is everywhere thinner than 1e-12 of its length, which cannot be resolved")]
    TooThin,
    /// The work is past what memory and patience allow.
    #[error("this would pass the limit of {limit} {what}; use simpler or fewer shapes")]
    TooLarge {
        /// What there would be too many of.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// No valid result was reached. This is a bug: please report it with the shapes.
    #[error("the result could not be made valid; please report this with the shapes")]
    Unresolved,
    /// The work was cancelled.
    #[error(transparent)]
    Cancelled(#[from] geom_core::Cancelled),
}

impl Error {
    /// Passes a finite `value` that is not negative.
    pub(crate) fn unless_non_negative(name: &'static str, value: f64) -> Result<(), Self> {
        if value.is_finite() && value >= 0.0 {
            Ok(())
        } else {
            Err(Self::BadOption { name, value, wanted: "finite and not negative" })
        }
    }

    /// Passes a `count` up to `limit`.
    pub(crate) fn unless_within(
        count: usize,
        limit: usize,
        what: &'static str,
    ) -> Result<(), Self> {
        if count <= limit { Ok(()) } else { Err(Self::TooLarge { what, limit }) }
    }
}
