//! Length, area, volume and integrals of attributes, by Gauss points in each knot span.

use crate::index::{self, Index};
use crate::{Error, Model, Order, Volume};
use geom_core::parallel;
use geom_core::quadrature::gauss_legendre;
use geom_core::{DVec3, Progress};

/// A span is done when two rules agree to this share of its integral.
const TOLERANCE: f64 = 1e-11;

/// The most Gauss points along an axis, by the number of parameters.
const MAX_POINTS: [usize; 4] = [0, 128, 64, 40];

/// The value of an integral.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Integral {
    /// The value.
    pub value: f64,
    /// An estimate of its error, not a bound; 0 where the rule is exact.
    pub error: f64,
}

impl std::iter::Sum for Integral {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            value: a.value + b.value,
            error: a.error + b.error,
        })
    }
}

impl Volume {
    /// The length, area or volume that the model covers, for one, two or three parameters. For three,
    /// it is what the faces enclose, so a fold is not counted again. For the area of a face, take
    /// its [`slice`](Self::slice).
    ///
    /// It is exact, up to rounding, for three parameters without weights. Otherwise points
    /// are added until two rules agree to 1e-11. Where the parameters are the position, any number
    /// of them will do.
    ///
    /// # Errors
    ///
    /// If a position depends on more than three parameters, or the work is cancelled.
    pub fn measure(&self, progress: &Progress) -> Result<Integral, Error> {
        if self.has_position() || self.is_masked() {
            return self.quadrature(None, progress);
        }
        let widths = self.axes.iter().map(|axis| axis.domain()[1] - axis.domain()[0]);
        Ok(Integral { value: widths.product(), error: 0.0 })
    }

    /// The integral of an attribute over what [`measure`](Self::measure) measures, as exactly.
    ///
    /// # Errors
    ///
    /// As `measure`; if there is no such attribute; and for weights with over three parameters.
    pub fn integrate(&self, attribute: &str, progress: &Progress) -> Result<Integral, Error> {
        let integrand = self.select(&[attribute])?;
        if self.has_position() || self.is_rational() || integrand.is_masked() {
            return self.quadrature(Some(&integrand), progress);
        }
        let areas = |axis: &crate::Axis| {
            let (rule, mut areas) =
                (gauss_legendre(axis.degree() / 2 + 1), vec![0.0; axis.controls()]);
            let mut basis = vec![0.0; axis.degree() + 1];
            for (at, span) in axis.spans.iter().enumerate() {
                for &[share, weight] in &rule {
                    axis.basis(at, span.at(share), 0, &mut basis);
                    let weight = weight * (span.end - span.start);
                    crate::spline::jet::add_scaled(&mut areas[span.first..], weight, &basis);
                }
            }
            areas
        };
        let areas: Vec<Vec<f64>> = self.axes.iter().map(areas).collect();
        let size = |at: Index| areas.iter().zip(at).map(|(areas, at)| areas[at]).product::<f64>();
        let terms = index::all(&self.shape()).zip(integrand.control()).map(|(at, c)| size(at) * c);
        Ok(Integral { value: terms.sum(), error: 0.0 })
    }

    fn quadrature(
        &self,
        integrand: Option<&Volume>,
        progress: &Progress,
    ) -> Result<Integral, Error> {
        let (geometry, n) = (self.geometry()?, self.axes.len());
        // Spans are cut at the masks' lines, so that each part is wholly empty or wholly not.
        let breaks = |(a, axis): (usize, &crate::Axis)| {
            let [start, end] = axis.domain();
            let masks = self.extras.masks.iter().flatten().flat_map(|mask| &mask.nodes()[a]);
            let mut breaks: Vec<f64> =
                axis.knots().iter().chain(masks).map(|t| t.clamp(start, end)).collect();
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
            breaks
        };
        let breaks: Vec<Vec<f64>> = self.axes.iter().enumerate().map(breaks).collect();
        let counts: Vec<usize> = breaks.iter().map(|breaks| breaks.len() - 1).collect();
        let degree = self.axes.iter().map(|axis| axis.degree()).max().unwrap_or(0);
        let exact = ((3 + usize::from(integrand.is_some())) * degree).div_ceil(2).max(1);
        let sizes = std::iter::successors(Some(exact), |&size| Some(size + 1 + size / 2));
        let rules: Vec<_> =
            sizes.take_while(|&size| size <= MAX_POINTS[n]).map(gauss_legendre).collect();
        // The integral, that of its magnitude, and the signed size of the cell.
        let apply = |rule: &[[f64; 2]], [low, high]: [DVec3; 2], points: &mut Vec<f64>| {
            let places = index::all(&[rule.len(); 3][..n]);
            let (size, mut weights) = (high - low, Vec::with_capacity(rule.len().pow(n as u32)));
            points.clear();
            for at in places {
                points.extend((0..n).map(|a| low[a] + rule[at[a]][0] * size[a]));
                weights.push((0..n).map(|a| rule[at[a]][1] * size[a]).product::<f64>());
            }
            let mut rows = vec![0.0; weights.len() * 3 * (1 + n)];
            geometry.fill(points, Order::First, &crate::spline::jet::EVERYWHERE, &mut rows);
            let (mut sum, mut magnitude, mut extent) = (0.0, 0.0, 0.0);
            for ((rows, point), weight) in
                rows.chunks(3 * (1 + n)).zip(points.chunks(n)).zip(weights)
            {
                let along = |axis: usize| DVec3::from_slice(&rows[3 + 3 * axis..]);
                let element = match n {
                    1 => along(0).length(),
                    2 => along(0).cross(along(1)).length(),
                    _ => along(0).cross(along(1)).dot(along(2)),
                };
                extent += weight * element;
                let term = weight * element * integrand.map_or(1.0, |f| f.scalar(point));
                (sum, magnitude) = (sum + term, magnitude + term.abs());
            }
            (sum, magnitude, extent)
        };
        let [low, high] = geometry.locator().bounds();
        let noise = 64.0 * f64::EPSILON * low.abs().max(high.abs()).max_element();
        // A cell's integral, its error and its signed size.
        let span = |cell: Index, points: &mut Vec<f64>| {
            let domain = [0, 1].map(|end| {
                DVec3::from([0, 1, 2].map(|a| breaks.get(a).map_or(0.0, |b| b[cell[a] + end])))
            });
            let middle = domain[0].midpoint(domain[1]).to_array();
            if integrand.map_or_else(|| self.is_hole(&middle), |f| f.lacks(&middle)) {
                return DVec3::ZERO;
            }
            let (mut value, _, extent) = apply(&rules[0], domain, points);
            if n == 3 && !self.is_rational() {
                return DVec3::new(value, 0.0, extent);
            }
            // No rule sees past the rounding of the cell's own coordinates.
            let reach = geometry.vector_at(domain[0]).distance(geometry.vector_at(domain[1]));
            let tolerance = TOLERANCE.max((noise / reach).min(1e-6));
            let mut error = value.abs();
            for rule in &rules[1..] {
                let (better, magnitude, _) = apply(rule, domain, points);
                (value, error) = (better, (better - value).abs());
                if error <= tolerance * magnitude {
                    break;
                }
            }
            DVec3::new(value, error, extent)
        };
        let lines = counts[1..].iter().product();
        progress.begin("integrating", lines)?;
        let sums = parallel::try_map::<_, Error>(lines, |line| {
            progress.advance(1)?;
            let (cells, mut points) = (line * counts[0]..(line + 1) * counts[0], Vec::new());
            Ok(cells.map(|cell| span(index::unflatten(cell, &counts), &mut points)).sum::<DVec3>())
        });
        let [value, error, extent] = sums?.into_iter().sum::<DVec3>().to_array();
        Ok(Integral { value: if extent < 0.0 { -value } else { value }, error })
    }
}

impl Model {
    /// The sum of [`Volume::measure`] over the blocks; where they overlap, both count.
    ///
    /// # Errors
    ///
    /// As [`Volume::measure`].
    pub fn measure(&self, progress: &Progress) -> Result<Integral, Error> {
        self.blocks().iter().map(|block| block.measure(progress)).sum()
    }

    /// The sum of [`Volume::integrate`] over the blocks.
    ///
    /// # Errors
    ///
    /// As [`Volume::integrate`].
    pub fn integrate(&self, attribute: &str, progress: &Progress) -> Result<Integral, Error> {
        self.blocks().iter().map(|block| block.integrate(attribute, progress)).sum()
    }
}
