//! What a caller can ask for.

use crate::Error;
use geom_core::Progress;
use std::f64::consts::PI;

/// How vertices are chosen. Every method holds the tolerance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// The longest chord first, across smooth joins, with the slack spread so that no sliver is left.
    #[default]
    Fewest,
    /// Ju's method: step by the curvature, and accept a deviation from `alpha` times the
    /// tolerance up to the tolerance. Every segment's ends are vertices.
    Sequential,
    /// Ju's baseline: halve each segment's parameter range until the chords fit.
    Subdivide,
}

/// How to tessellate.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TessellateOptions {
    /// The greatest two-sided Hausdorff distance, in the unit of the coordinates.
    pub tolerance: f64,
    /// How vertices are chosen.
    pub method: Method,
    /// Lets vertices other than ends and corners lie up to the tolerance off the curve, for about
    /// 28% fewer chords. Only for [`Method::Fewest`].
    pub off_curve: bool,
    /// The lower edge of [`Method::Sequential`]'s band, between 0 and 1. The default is 0.9.
    pub alpha: f64,
    /// A join that turns by more than this many radians is a corner. The default is one degree.
    pub corner_angle: f64,
    /// The longest chord, up to rounding.
    pub max_length: Option<f64>,
    /// The largest turn in radians from one chord to the next, beyond what the curve itself turns
    /// at that vertex. It is waived for chords under a thousandth of the tolerance, as at a cusp.
    pub max_turn: Option<f64>,
    /// The most vertices that one call may give. The default is ten million.
    pub max_points: usize,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(TessellateOptions {
    with_tolerance(tolerance: f64),
    with_method(method: Method),
    with_off_curve(off_curve: bool),
    with_alpha(alpha: f64),
    with_corner_angle(corner_angle: f64),
    with_max_length(max_length: impl Into<Option<f64>>),
    with_max_turn(max_turn: impl Into<Option<f64>>),
    with_max_points(max_points: usize),
    with_progress(progress: Progress),
});

impl TessellateOptions {
    /// The fewest chords within `tolerance`, with vertices on the curve.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            method: Method::default(),
            off_curve: false,
            alpha: 0.9,
            corner_angle: PI / 180.0,
            max_length: None,
            max_turn: None,
            max_points: 10_000_000,
            progress: Progress::default(),
        }
    }

    /// Checks every option that does not depend on the curve.
    pub fn validate(&self) -> Result<(), Error> {
        let positive = |value: f64| value > 0.0 && value.is_finite();
        let check = |name, value, valid, wanted| match valid {
            true => Ok(()),
            false => Err(Error::BadOption { name, value, wanted }),
        };
        let sizes = [
            ("tolerance", self.tolerance),
            ("longest chord", self.max_length.unwrap_or(1.0)),
            ("largest turn", self.max_turn.unwrap_or(1.0)),
        ];
        for (name, value) in sizes {
            check(name, value, positive(value), "positive and finite")?;
        }
        check("share alpha", self.alpha, self.alpha > 0.0 && self.alpha < 1.0, "between 0 and 1")?;
        let angle = self.corner_angle;
        check("corner angle", angle, (0.0..=PI).contains(&angle), "from none to half a turn")?;
        match self.off_curve && self.method != Method::Fewest {
            true => Err(Error::OffCurveMethod),
            false => Ok(()),
        }
    }

    pub(crate) fn limits_chords(&self) -> bool {
        self.max_length.is_some() || self.max_turn.is_some()
    }
}
