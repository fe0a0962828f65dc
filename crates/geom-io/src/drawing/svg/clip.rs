//! What the page and nested viewports show of an element.

use geom_core::glam::DAffine2;
use geom_core::{Curve, DVec2, DVec3, Segment};

/// Page sizes are written with few digits, so this share of a window is not yet outside it.
const SLACK: f64 = 1e-4;

/// The points looked at between two control points, where those leave the matter open.
const SAMPLES: usize = 8;

/// A rectangle outside which nothing is painted.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// From the root's coordinates to those in which the window is the unit square.
    to_unit: DAffine2,
    pub name: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Whole,
    Partly,
    Not,
}

impl Window {
    /// The window between two corners, which `transform` takes to the root's coordinates.
    pub fn new(name: &'static str, transform: DAffine2, [low, high]: [DVec2; 2]) -> Self {
        let from_unit = DAffine2::from_translation(low) * DAffine2::from_scale(high - low);
        Self { to_unit: (transform * from_unit).inverse(), name }
    }

    pub fn shows(&self, curves: &[Curve<DVec3>]) -> Shown {
        let segments = || curves.iter().flat_map(|curve| &curve.segments);
        let local = |point: DVec3| self.to_unit.transform_point2(point.truncate()) - 0.5;
        let is_outside = |point: DVec3| local(point).abs().max_element() > 0.5 + SLACK;
        let controls = segments().flat_map(Segment::points).map(|&point| local(point));
        let (low, high) = controls.fold((DVec2::MAX, DVec2::MIN), |(a, b), p| (a.min(p), b.max(p)));
        let leaves = |segment: &Segment<DVec3>| {
            let steps = SAMPLES * (segment.points().len() - 1);
            let mut samples = (0..=steps).filter_map(|i| segment.point_at(i as f64 / steps as f64));
            segment.points().iter().any(|&point| is_outside(point)) && samples.any(is_outside)
        };
        if low.max(-high).max_element() > 0.5 + SLACK {
            Shown::Not
        } else if segments().any(leaves) {
            Shown::Partly
        } else {
            Shown::Whole
        }
    }
}
