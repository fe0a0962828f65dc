//! Volumes whose attributes have masks.

use crate::error::require;
use crate::{Error, Mask, Volume};
use std::sync::Arc;

impl Volume {
    /// The volume in which these attributes have no value in the mask's empty cells: they evaluate
    /// to NaN, and count in no integral. A position always evaluates.
    ///
    /// # Errors
    ///
    /// If there is no such attribute, or the mask has another number of axes.
    pub fn with_mask(mut self, attributes: &[usize], mask: Mask) -> Result<Self, Error> {
        let (count, mask) = (self.attributes().len(), Arc::new(mask));
        let fits = mask.nodes().len() == self.axes.len() && attributes.iter().all(|&at| at < count);
        require!(Mismatch, fits, "a mask does not suit the model's parameters and attributes");
        self.extras.masks.resize(count, None);
        attributes.iter().for_each(|&at| self.extras.masks[at] = Some(mask.clone()));
        Ok(self)
    }

    /// An attribute's mask, if it has one.
    pub fn mask(&self, attribute: usize) -> Option<&Mask> {
        self.extras.masks.get(attribute)?.as_deref()
    }

    /// Whether any attribute has a mask.
    pub fn is_masked(&self) -> bool {
        self.extras.masks.iter().any(Option::is_some)
    }

    /// Whether some attribute has no value at a point.
    #[inline]
    pub(crate) fn lacks(&self, point: &[f64]) -> bool {
        self.extras.masks.iter().flatten().any(|mask| mask.covers(point, point))
    }

    /// The attributes that are no position.
    pub(crate) fn fields(&self) -> Vec<usize> {
        let position = if self.has_position() { self.position_columns() } else { [None; 3] };
        (0..self.attributes().len()).filter(|&at| !position.contains(&Some(at))).collect()
    }

    /// Whether a point is in a hole, where nothing has a value.
    pub(crate) fn is_hole(&self, point: &[f64]) -> bool {
        let lacks = |at: usize| self.mask(at).is_some_and(|mask| mask.covers(point, point));
        self.lacks(point) && self.fields().into_iter().all(lacks)
    }

    /// Puts NaN wherever the results for `points` are masked.
    pub(crate) fn blank(&self, points: &[f64], results: &mut [f64]) {
        let (n, k) = (self.axes.len(), self.attributes().len());
        if !self.is_masked() || points.is_empty() {
            return;
        }
        let (fields, size) = (self.fields(), results.len() / (points.len() / n));
        for (point, rows) in points.chunks(n).zip(results.chunks_mut(size)) {
            for &at in
                fields.iter().filter(|&&at| self.mask(at).is_some_and(|m| m.covers(point, point)))
            {
                rows[at..].iter_mut().step_by(k).for_each(|value| *value = f64::NAN);
            }
        }
    }
}
