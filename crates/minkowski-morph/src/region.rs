//! A valid shape held near the origin, where it has all its digits, and what is done to one.

use crate::Error;
use crate::clean::finish;
use crate::error::MAX_COORDINATE;
use crate::fill::{Boolean, fill};
use crate::ring::{Stroke, bounds, edges, is_right_of, nearest, turns};
use crate::snap::{grid_step, power_of_two_below, settle, to_grid};
use crate::sweep::trace;
use geom_core::{DVec2, Polygon, Progress, Shape};

/// A set of points, all given relative to `origin`.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub origin: DVec2,
    /// The parts that have area, valid by the OGC rules.
    pub area: Shape,
    /// The segments and points.
    pub strokes: Vec<Stroke>,
    /// How far rounding may have moved the boundary.
    pub deviation: f64,
}

/// An origin for the points of a box. Subtracting it is exact (Sterbenz's lemma).
pub fn origin_for([low, high]: [DVec2; 2]) -> DVec2 {
    let centre = 0.5 * (low + high);
    DVec2::select(centre.abs().cmpgt(high - low), centre, DVec2::ZERO)
}

/// A stroke as a ring of one or two vertices.
pub fn stroke_ring(stroke: &Stroke) -> &[DVec2] {
    &stroke[..if stroke[0] == stroke[1] { 1 } else { 2 }]
}

impl Region {
    /// The set that holds only the origin: the neutral element of the sum.
    pub fn neutral() -> Self {
        Self { strokes: vec![[DVec2::ZERO; 2]], ..Self::default() }
    }

    pub fn rings(&self) -> impl Iterator<Item = &[DVec2]> {
        self.area.rings().chain(self.strokes.iter().map(stroke_ring))
    }

    pub fn points(&self) -> impl Iterator<Item = DVec2> {
        self.rings().flatten().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.area.polygons.is_empty() && self.strokes.is_empty()
    }

    /// The largest magnitude of a coordinate.
    pub fn reach(&self) -> f64 {
        self.points().fold(DVec2::ZERO, |reach, point| reach.max(point.abs())).max_element()
    }

    /// Whether it is convex, but for dents that rounding its coordinates explains.
    pub fn is_convex(&self) -> bool {
        match (&self.area.polygons[..], self.strokes.len()) {
            ([], strokes) => strokes <= 1,
            ([Polygon { outer, holes }], 0) if holes.is_empty() => {
                turns(outer).all(|turn| turn >= 0.0)
                    || crate::convex::hugs_hull(outer, 4.0 * grid_step(self.reach()))
            }
            _ => false,
        }
    }

    /// The point of the set that is nearest to `point`, unless the set is empty.
    pub fn nearest(&self, point: DVec2) -> Option<DVec2> {
        let passed = self.area.rings().flat_map(edges).filter(|&edge| is_right_of(edge, point));
        if passed.count() % 2 == 1 {
            return Some(point);
        }
        let candidates = self.rings().flat_map(edges).map(|edge| nearest(edge, point));
        candidates.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
    }

    /// The centre of mass of the parts that have area.
    pub fn centroid(&self) -> DVec2 {
        let moments = self.area.rings().flat_map(edges).map(|[a, b]| (a + b) * a.perp_dot(b));
        moments.sum::<DVec2>() / (6.0 * self.area.area())
    }

    /// The set `scale · self + shift` on the integer grid, valid again after the rounding. What
    /// collapses stays as strokes, since a hairline still sweeps out area in a sum.
    pub fn on_grid(&self, scale: f64, shift: DVec2, progress: &Progress) -> Result<Self, Error> {
        let rings: Vec<_> = self.area.rings().map(|ring| to_grid(ring, scale, shift)).collect();
        let mut traced = settle(&rings, progress)?;
        let strokes = self.strokes.iter().map(|stroke| to_grid(stroke, scale, shift));
        traced.strokes.extend(strokes.map(|ends| [ends[0], ends[1]]));
        Ok(Self { area: traced.shape, strokes: traced.strokes, ..Self::default() })
    }

    /// A set on the grid, in units again.
    pub fn off_grid(mut self, step: f64) -> Self {
        let rings =
            self.area.polygons.iter_mut().flat_map(|p| p.holes.iter_mut().chain([&mut p.outer]));
        let points = rings.flatten().chain(self.strokes.iter_mut().flatten());
        points.for_each(|point| *point *= step);
        Self { deviation: self.deviation * step, ..self }
    }

    /// The set scaled about the true origin by a `factor` other than zero.
    pub fn scaled(&self, factor: f64, progress: &Progress) -> Result<Self, Error> {
        let step = grid_step(self.reach() * factor.abs());
        let scaled = self.on_grid(factor / step, DVec2::ZERO, progress)?.off_grid(step);
        let origin = self.origin * factor;
        let deviation = self.deviation * factor.abs() + 2.0 * step + rounding_of(origin);
        Ok(Self { origin, deviation, ..scaled })
    }

    /// The union, intersection or difference of the parts that have area.
    pub fn boolean(&self, how: Boolean, other: &Self, progress: &Progress) -> Result<Self, Error> {
        let origin = if self.area.polygons.is_empty() { other.origin } else { self.origin };
        let reach = |set: &Self| {
            let shift = (set.origin - origin).abs().max_element();
            if set.area.polygons.is_empty() { 0.0 } else { set.reach() + shift }
        };
        let step = grid_step(reach(self).max(reach(other)));
        let [first, second] = [self, other].map(|set| -> Vec<_> {
            let shift = (set.origin - origin) / step;
            set.area.rings().map(|ring| to_grid(ring, step.recip(), shift)).collect()
        });
        let (area, deviation) = finish(fill(&first, how, &second, None)?, progress)?;
        let deviation = deviation + self.deviation.max(other.deviation) / step;
        Ok(Self { origin, area, strokes: Vec::new(), deviation }.off_grid(step))
    }

    /// The set where it belongs, valid after that last rounding too, and its deviation.
    pub fn into_shape(mut self, progress: &Progress) -> Result<(Shape, f64), Error> {
        if self.is_empty() {
            return Ok((Shape::default(), self.deviation));
        }
        let [low, high] = bounds(self.points()).map(|corner| corner + self.origin);
        let reach = low.abs().max(high.abs()).max_element();
        if reach > MAX_COORDINATE || !self.origin.is_finite() {
            return Err(Error::Coordinate { value: reach });
        }
        if self.origin != DVec2::ZERO {
            let spacing = power_of_two_below(reach * f64::EPSILON);
            self.deviation += 3.0 * spacing;
            self.area = self.area.map(|point| point + self.origin);
            self.strokes.iter_mut().flatten().for_each(|point| *point += self.origin);
            let traced = trace(self.area.rings(), |winding| winding > 0);
            if traced.is_none_or(|traced| traced.touching || traced.overlapping) {
                // Every multiple of the spacing is a number here, so this grid loses nothing more.
                let corner = (low / spacing).round();
                let snapped = self.on_grid(spacing.recip(), -corner, progress)?;
                self.area = snapped.area.map(|point| (point + corner) * spacing);
                if self.area.polygons.is_empty() || !self.strokes.is_empty() {
                    let placed = |stroke: &Stroke| stroke.map(|point| (point + corner) * spacing);
                    self.strokes = snapped.strokes.iter().map(placed).collect();
                }
            }
        }
        let part = |stroke| Polygon { outer: stroke_ring(stroke).to_vec(), holes: Vec::new() };
        self.area.polygons.extend(self.strokes.iter().map(part));
        Ok((self.area, self.deviation))
    }
}

/// How far one rounding may have moved a point.
pub fn rounding_of(point: DVec2) -> f64 {
    0.5 * f64::EPSILON * point.length()
}
