//! Hierarchical B-splines: a coarse volume, and levels of detail that act only here and there.
//!
//! The levels' knots are nested, so their sum is one tensor-product spline over the last level's.
//! That is what a volume holds and every query reads. It remembers the levels for its file.

use crate::error::{bounded_product, require, require_finite};
use crate::spline::jet::add_scaled;
use crate::{Error, Level, Volume};
use std::sync::Arc;

/// The most numbers in the sum of the levels: 512 MiB.
pub(crate) const MAX_REFINED: usize = 1 << 26;

impl Volume {
    /// This volume with levels of detail added.
    ///
    /// # Errors
    ///
    /// If it has weights, a level does not suit the knots before it, or the sum has over 2^26 numbers.
    pub fn with_levels(self, levels: Vec<Level>) -> Result<Self, Error> {
        if levels.is_empty() {
            return Ok(self);
        }
        require!(Weights, !self.is_rational(), "a volume with weights takes no levels");
        bounded_product([levels.len()], 64, "levels")?;
        let add = |volume: Self, level: &Level| volume.halved(&level.halved)?.plus(level);
        Ok(levels.iter().try_fold(self.clone(), add)?.remembering(self, levels))
    }

    /// The coarse volume and the levels of which this one is the sum; itself and none if it is plain.
    pub fn levels(&self) -> (&Self, &[Level]) {
        self.hierarchy.as_deref().map_or((self, &[]), |(base, levels)| (base, levels))
    }

    pub(crate) fn remembering(self, base: Self, levels: Vec<Level>) -> Self {
        Self { hierarchy: (!levels.is_empty()).then(|| Arc::new((base, levels))), ..self }
    }

    /// The same function with a knot in the middle of these spans of each axis.
    pub(crate) fn halved(&self, spans: &[Vec<usize>]) -> Result<Self, Error> {
        require!(Mismatch, spans.len() == self.axes.len(), "a level needs spans for each axis");
        let counts = self.axes.iter().zip(spans).map(|(axis, spans)| axis.controls() + spans.len());
        bounded_product(counts.chain([self.width]), MAX_REFINED, "numbers in a refined model")?;
        let mut volume = self.clone();
        for (a, spans) in spans.iter().enumerate().filter(|(_, spans)| !spans.is_empty()) {
            let middle = |&at: &usize| {
                let span = self.axes[a].spans.get(at)?;
                Some(0.5 * (span.start + span.end)).filter(|&t| span.start < t && t < span.end)
            };
            let knots: Vec<f64> = spans.iter().filter_map(middle).collect();
            let fits = knots.len() == spans.len() && spans.is_sorted_by(|a, b| a < b);
            require!(Knots, fits, "a level halves a span that is missing, repeated or too short");
            volume = volume.insert_knots(a, &knots)?;
        }
        Ok(volume)
    }

    /// Adds a level's values to a volume that already has its knots.
    pub(crate) fn plus(&self, level: &Level) -> Result<Self, Error> {
        let (mut net, k) = (self.unpadded().to_vec(), self.width);
        let fits = level.values.len() == level.controls.len() * k
            && level.controls.iter().all(|&control| control < net.len() / k);
        require!(Mismatch, fits, "a level's controls do not suit its knots and values");
        for (control, values) in level.controls.iter().zip(level.values.chunks(k)) {
            add_scaled(&mut net[control * k..], 1.0, values);
        }
        require_finite(&net, "control values")?;
        Ok(self.reshaped(self.axes.clone(), net))
    }
}
