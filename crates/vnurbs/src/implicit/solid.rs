//! Boolean expressions of implicit solids.

use super::{IsoOptions, march};
use crate::error::require;
use crate::index;
use crate::spline::axis::between;
use crate::spline::span_tree::Bounds;
use crate::spline::span_tree::NO_BOUNDS;
use geom_core::bounds::join;

use crate::{Error, Quantity};
use geom_core::{DVec3, TriangleMesh};

/// Where a quantity of a model is above a level, or a union, intersection or difference of such.
///
/// The expression is kept, not refitted, so creases stay where they are. Its models are compared at
/// the same point in space, and may differ in domain and shape; outside a model is outside its solid.
#[derive(Clone, Debug)]
pub struct Solid<'a> {
    /// In postfix order, so that no depth of nesting recurses.
    terms: Vec<Term<'a>>,
    bounds: Bounds,
}

#[derive(Clone, Debug)]
enum Term<'a> {
    /// A quantity, the level, and a factor that makes its slope about 1, negative for "below".
    Level(Quantity<'a>, f64, f64),
    Union,
    Intersection,
    Difference,
}

impl<'a> Solid<'a> {
    /// The part of a model where `quantity` is above `level`.
    ///
    /// # Errors
    ///
    /// Unless the model has three parameters and the level is finite.
    pub fn above(quantity: Quantity<'a>, level: f64) -> Result<Self, Error> {
        Self::new(quantity, level, 1.0)
    }

    /// The part of a model where `quantity` is below `level`, as for a signed distance.
    ///
    /// # Errors
    ///
    /// As [`above`](Self::above).
    pub fn below(quantity: Quantity<'a>, level: f64) -> Result<Self, Error> {
        Self::new(quantity, level, -1.0)
    }

    fn new(quantity: Quantity<'a>, level: f64, sign: f64) -> Result<Self, Error> {
        let n = quantity.model.dimension();
        require!(Dimension, n == 3, "a solid needs three parameters, not {n}");
        super::check_level(level)?;
        let (mut bounds, mut steepest) = (NO_BOUNDS, 0.0f64);
        for (at, block) in quantity.model.blocks().iter().enumerate() {
            let geometry = block.geometry()?;
            let whole = geometry.locator().bounds();
            let Some(spline) = quantity.spline(at) else {
                bounds = join(bounds, whole);
                continue;
            };
            let [low, high] = spline.control_range(0).unwrap_or_default();
            steepest = steepest.max((high - low) / whole[0].distance(whole[1]));
            // Values and positions both stay within the hull of the controls that act in a span.
            for cell in index::all(&block.span_counts()) {
                let controls = || spline.active(&cell).map(|at| at / spline.width);
                if controls().any(|at| sign * (spline.control()[at] - level) > 0.0) {
                    let place = |at: usize| [DVec3::from_slice(&geometry.control()[3 * at..]); 2];
                    bounds = match block.has_position() {
                        true => controls().map(place).fold(bounds, join),
                        false => join(bounds, block.cell_domain(&cell)),
                    };
                }
            }
        }
        let factor = if steepest.is_normal() { sign / steepest } else { sign };
        Ok(Self { terms: vec![Term::Level(quantity, level, factor)], bounds })
    }

    fn combined(mut self, other: Self, term: Term<'a>, bounds: Bounds) -> Self {
        self.terms.extend(other.terms.into_iter().chain([term]));
        Self { terms: self.terms, bounds }
    }

    /// What is in either.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        let bounds = join(self.bounds, other.bounds);
        self.combined(other, Term::Union, bounds)
    }

    /// What is in both.
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        let [low, high] =
            [self.bounds[0].max(other.bounds[0]), self.bounds[1].min(other.bounds[1])];
        self.combined(
            other,
            Term::Intersection,
            if low.cmplt(high).all() { [low, high] } else { NO_BOUNDS },
        )
    }

    /// What is in this one and not in the other.
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        let bounds = self.bounds;
        self.combined(other, Term::Difference, bounds)
    }

    /// Whether a point is inside.
    pub fn contains(&self, point: DVec3) -> bool {
        self.field(point) > 0.0
    }

    /// Positive inside; infinite beyond the models, so that it jumps at their faces.
    fn field(&self, point: DVec3) -> f64 {
        let mut stack: Vec<f64> = Vec::with_capacity(4);
        for term in &self.terms {
            let mut pop = || stack.pop().unwrap_or(f64::NEG_INFINITY);
            let value = match term {
                Term::Level(quantity, level, factor) => {
                    let found = quantity.model.locate(point).ok().flatten();
                    let value =
                        found.map_or(f64::NAN, |at| quantity.value(at.block, &at.parameters));
                    (factor * (value - level)).max(f64::NEG_INFINITY)
                }
                Term::Union => pop().max(pop()),
                Term::Intersection => pop().min(pop()),
                Term::Difference => (-pop()).min(pop()),
            };
            stack.push(value);
        }
        stack.pop().unwrap_or(f64::NEG_INFINITY)
    }

    /// The closed surface. Every vertex lies on a level set or a face of one of the models, to a
    /// millionth of a cell; a crease is bevelled by up to a cell. A crowded cell can give a
    /// self-intersection.
    ///
    /// # Errors
    ///
    /// If the lattice has over 2^27 nodes, or the work is cancelled.
    pub fn mesh(&self, options: &IsoOptions) -> Result<TriangleMesh, Error> {
        options.check()?;
        if !self.bounds[0].cmplt(self.bounds[1]).all() {
            return Ok(TriangleMesh::default());
        }
        let march = |bounds| {
            march::march(
                &lattice(bounds, options.resolution),
                &|p| self.field(p),
                &options.progress,
            )
        };
        let mut marched = march(self.bounds)?;
        // The box comes from whole spans. If the solid turns out far smaller, look again closely.
        let [low, high] = marched.points.iter().map(|&point| [point; 2]).fold(NO_BOUNDS, join);
        let longest = (self.bounds[1] - self.bounds[0]).max_element();
        if !marched.points.is_empty() && (high - low).max_element() < 0.7 * longest {
            let margin = 1.5 * longest / options.resolution as f64;
            let closer =
                march([(low - margin).max(self.bounds[0]), (high + margin).min(self.bounds[1])])?;
            if closer.caps.is_empty() {
                marched = closer;
            }
        }
        Ok(TriangleMesh { vertices: marched.points, triangles: marched.triangles })
    }
}

/// Lines across a box, with one just inside and one just outside each face, so that a solid that
/// fills the box keeps its edges.
fn lattice([low, high]: Bounds, resolution: usize) -> [Vec<f64>; 3] {
    let size = high - low;
    [0, 1, 2].map(|axis| {
        let cells = (resolution as f64 * (size[axis] / size.max_element()).max(0.5)).ceil();
        let (hair, ends) = (0.05 / cells, [low[axis], high[axis]]);
        let inner = (1..cells as usize).map(|line| line as f64 / cells);
        let shares = [-hair, hair].into_iter().chain(inner).chain([1.0 - hair, 1.0 + hair]);
        shares.map(|share| between(ends, share)).collect()
    })
}
