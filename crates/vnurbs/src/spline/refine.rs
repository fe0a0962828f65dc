//! The same function over other knots: insertion, degree elevation, slices and Bezier pieces.
//!
//! A control is the blossom of the spline at its inner knots, so one rule serves them all.

use crate::error::{MAX_VALUES, bounded_product, require};
use crate::index::Index;
use crate::spline::axis::MAX_DEGREE;
use crate::spline::band::{Band, Factors};
use crate::spline::jet::add_scaled;
use crate::{Axis, Error, Volume};
use geom_core::basis;

impl Volume {
    /// The same function with more knots along one axis.
    ///
    /// # Errors
    ///
    /// If a knot is not strictly inside the domain, or would stand more than degree + 1 times.
    pub fn insert_knots(&self, axis: usize, knots: &[f64]) -> Result<Self, Error> {
        let old = self.axis(axis)?;
        let [start, end] = old.domain();
        let inside = knots.iter().all(|&knot| start < knot && knot < end);
        require!(Knots, inside, "new knots must lie strictly between {start} and {end}");
        let mut inner = [old.inner_knots(), knots].concat();
        inner.sort_by(f64::total_cmp);
        let most = old.degree() + 1;
        let sparse = inner.chunk_by(|a, b| a == b).all(|same| same.len() <= most);
        require!(Knots, sparse, "a knot may stand at most {most} times");
        self.over(axis, Axis::clamped(old.degree(), [start, end], inner)?)
    }

    /// The same function with a degree higher by `by` along one axis.
    ///
    /// # Errors
    ///
    /// If there is no such axis, or the degree would pass 15.
    pub fn elevate_degree(&self, axis: usize, by: usize) -> Result<Self, Error> {
        self.axis(axis)?;
        (0..by).try_fold(self.clone(), |volume, _| {
            let old = &volume.axes[axis];
            let groups = old.inner_knots().chunk_by(|a, b| a == b);
            let inner = groups.flat_map(|same| same.iter().chain(&same[..1]).copied());
            volume.over(axis, Axis::clamped(old.degree() + 1, old.domain(), inner)?)
        })
    }

    /// The volume of one parameter fewer that remains when parameter `axis` is `at`.
    ///
    /// # Errors
    ///
    /// If `at` is outside the domain, or there is only one parameter.
    pub fn slice(&self, axis: usize, at: f64) -> Result<Self, Error> {
        let along = self.axis(axis)?;
        require!(Dimension, self.axes.len() > 1, "a model of one parameter has no slices");
        if !along.contains(at) {
            return Err(Error::Outside { point: 0, axis, value: at, domain: along.domain() });
        }
        let net = Band::sampling(along, &[at], 0).apply(self.unpadded(), self.steps[axis]);
        let (mut axes, mut names) = (self.axes.clone(), self.parameters());
        axes.remove(axis);
        names.remove(axis);
        let mut slice = self.reshaped(axes, net);
        slice
            .extras
            .masks
            .iter_mut()
            .flatten()
            .for_each(|mask| *mask = mask.slice(axis, at).into());
        slice.with_parameters(names)
    }

    /// The same function over an axis that has at least the old one's knots, and a degree that is
    /// the same or higher by one.
    pub(crate) fn over(&self, axis: usize, new: Axis) -> Result<Self, Error> {
        let old = &self.axes[axis];
        let counts = [self.net.len() / old.controls(), new.controls()];
        bounded_product(counts, MAX_VALUES, "control values")?;
        let band = Band::refining(old, &new);
        let mut axes = self.axes.clone();
        axes[axis] = new;
        Ok(self.reshaped(axes, band.apply(self.unpadded(), self.steps[axis])))
    }

    /// Other attributes, from their controls, over the same knots and weights.
    pub(crate) fn with_only(&self, names: &[&str], control: Vec<f64>) -> Result<Self, Error> {
        let weights = self.unpadded().chunks(self.width).map(|control| control[self.width - 1]);
        let (names, weights) = (
            names.iter().map(|&name| name.into()).collect(),
            self.is_rational().then(|| weights.collect()),
        );
        let volume = Self::new(self.axes.clone(), names, control, weights)?;
        volume.with_constants(self.constants().clone()).with_parameters(self.parameters.clone())
    }

    /// As [`with_only`](Self::with_only), from the attributes' values at the Greville points.
    pub(crate) fn through_greville(
        &self,
        names: &[&str],
        mut values: Vec<f64>,
    ) -> Result<Self, Error> {
        let (lines, k) = (self.axes.iter().map(Axis::greville).collect::<Vec<_>>(), names.len());
        let weight =
            |control: &[f64]| if self.is_rational() { control[self.width - 1] } else { 1.0 };
        let weights = self.unpadded().chunks(self.width).map(weight).collect();
        let weights = Self::from_net(self.axes.clone(), vec!["weight".into()], weights, false);
        for (node, weight) in
            values.chunks_mut(k).zip(weights.evaluate_lattice(&lines, crate::Order::Value)?)
        {
            node.iter_mut().for_each(|value| *value *= weight);
        }
        for ((axis, line), step) in self.axes.iter().zip(&lines).zip(weights.steps) {
            let torn = || Error::Degenerate("a knot stands more often than its degree".into());
            Factors::new(&Band::sampling(axis, line, 0))
                .ok_or_else(torn)?
                .solve(&mut values, step * k);
        }
        for (control, weight) in values.chunks_mut(k).zip(weights.control()) {
            control.iter_mut().for_each(|value| *value /= weight);
        }
        self.with_only(names, values)
    }

    /// The Bezier net of one cell of spans, laid out like the volume's own.
    pub(crate) fn bezier(&self, cell: &Index) -> Vec<f64> {
        let mut net: Vec<f64> =
            self.active(cell).flat_map(|at| &self.net[at..at + self.width]).copied().collect();
        let mut inner = self.width;
        for (axis, &span) in self.axes.iter().zip(cell) {
            let (order, ends) = (axis.degree() + 1, &axis.spans[span]);
            let band = Band::new([order; 3], |control, run| {
                let knot = |i: usize| if i + control < order { ends.start } else { ends.end };
                blossom(axis, span, (1..order).map(knot), run);
                0
            });
            net = band.apply(&net, inner);
            inner *= order;
        }
        net
    }
}

impl Band {
    /// From the controls over `old` to those of the same spline over `new`.
    pub fn refining(old: &Axis, new: &Axis) -> Self {
        Self::new([new.controls(), old.controls(), old.degree() + 1], |control, run| {
            let span = old.find(new.knots()[control]);
            let knots = &new.knots()[control + 1..][..new.degree()];
            if new.degree() == old.degree() {
                blossom(old, span, knots.iter().copied(), run);
            } else {
                // The blossom of one degree more is the mean of those that omit one argument.
                let mut part = [0.0; MAX_DEGREE + 1];
                for omitted in 0..knots.len() {
                    let rest = knots[..omitted].iter().chain(&knots[omitted + 1..]);
                    blossom(old, span, rest.copied(), &mut part);
                    add_scaled(run, 1.0 / knots.len() as f64, &part);
                }
            }
            old.spans[span].first
        })
    }
}

fn blossom(axis: &Axis, span: usize, arguments: impl Iterator<Item = f64>, weights: &mut [f64]) {
    let degree = axis.degree();
    basis::blossom(
        axis.knots(),
        axis.spans[span].first + degree,
        arguments,
        &mut weights[..=degree],
    );
}
