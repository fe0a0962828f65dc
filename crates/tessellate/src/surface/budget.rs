//! How much of the tolerance a triangle or a chord may use.

use super::bound::{Place, SAMPLED_SHARE};
use super::chart::{Chart, Kind};

/// A chord keeps within this share of its limit, so that the triangles on it can keep theirs.
pub const CHORD_SHARE: f64 = SAMPLED_SHARE - 0.01;

/// The least share of the tolerance that must be left beside a file's own gap.
pub const LEAST_SHARE: f64 = 0.08;

/// The most parts into which a chord is cut at once.
const MOST_PARTS: usize = 8;

#[derive(Clone, Copy)]
pub struct Budget {
    pub tolerance: f64,
    /// The share of what the gaps leave of it that may be used.
    pub share: f64,
}

impl Budget {
    /// The limit on the distance from the surface, when the mesh's vertices are `gap` off it and
    /// the face's true boundary runs `strip` to the side of a chord.
    pub fn limit(&self, gap: f64, strip: f64) -> f64 {
        let left = (self.tolerance.powi(2) - strip * strip).max(0.0).sqrt() - gap;
        self.share * left.max(LEAST_SHARE * self.tolerance)
    }
}

/// The bound on a chord that keeps its share of `limit`, or else the number of parts to cut it into.
pub fn judge_chord(chart: &Chart, ends: [&Place; 2], limit: f64) -> Result<f64, usize> {
    let (limit, span) = (CHORD_SHARE * limit, chart.span(ends[0], ends[1]));
    let sampled = if matches!(chart.kind, Kind::Plane | Kind::Cone { .. }) {
        limit
    } else {
        SAMPLED_SHARE * limit
    };
    let excess = (chart.sag(ends[0], ends[1]) / sampled).sqrt().max(span);
    (excess <= 1.0).then(|| chart.prove_chord(ends, limit)).flatten().ok_or(parts(excess))
}

/// The number of parts for a chord that is `excess` times too long.
pub fn parts(excess: f64) -> usize {
    (excess.ceil() as usize).clamp(2, MOST_PARTS)
}
