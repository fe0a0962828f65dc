//! Boxes in which a vector of polynomials in Bezier form can vanish.

use crate::index;
use crate::spline::span_tree::Bounds;
use crate::spline::span_tree::NO_BOUNDS;
use geom_core::bounds::join;

use geom_core::DVec3;
use geom_core::glam::DMat3;

/// Each axis is halved this often.
const DEPTH: usize = 10;

/// More boxes than this on one level trace a curve or a surface of zeros, not points.
const MAX_BOXES: usize = 400;

#[derive(Clone)]
pub struct Net {
    pub controls: Vec<DVec3>,
    /// Controls along each axis; 1 along one that there is not.
    pub shape: [usize; 3],
    pub domain: Bounds,
}

impl Net {
    /// Divides out the factor that makes the vector vanish all over a face, as on a no-slip wall.
    pub fn strip_walls(&mut self, noise: f64) {
        for (axis, upper) in (0..6).map(|face| (face / 2, face % 2 == 1)) {
            while self.shape[axis] > 1 {
                let degree = self.shape[axis] - 1;
                let layers = index::all(&self.shape)
                    .map(|at| if upper { degree - at[axis] } else { at[axis] });
                let layered: Vec<(usize, DVec3)> =
                    layers.zip(self.controls.iter().copied()).collect();
                if layered.iter().any(|(layer, control)| *layer == 0 && control.length() > noise) {
                    break;
                }
                let rest = layered.into_iter().filter(|(layer, _)| *layer > 0);
                self.controls =
                    rest.map(|(layer, control)| control * (degree as f64 / layer as f64)).collect();
                self.shape[axis] = degree;
            }
        }
    }

    /// Whether no component, of the vector or of a combination that straightens it, keeps its sign.
    fn may_vanish(&self, noise: f64) -> bool {
        let straddles = |turn: DMat3| {
            let [low, high] = self.controls.iter().map(|&c| [turn * c; 2]).fold(NO_BOUNDS, join);
            let margin = turn.abs() * DVec3::splat(noise);
            !(low.cmpgt(margin) | high.cmplt(-margin)).any()
        };
        if !straddles(DMat3::IDENTITY) {
            return false;
        }
        let mut slopes = [DVec3::ZERO; 3];
        for (at, control) in index::all(&self.shape).zip(&self.controls) {
            for axis in 0..3 {
                slopes[axis] += control * (at[axis] as f64 - 0.5 * (self.shape[axis] - 1) as f64);
            }
        }
        if self.shape[2] == 1 {
            slopes[2] = slopes[0].cross(slopes[1]);
        }
        let [u, v, w] = slopes.map(DVec3::normalize_or_zero);
        straddles(DMat3::from_cols(v.cross(w), w.cross(u), u.cross(v)).transpose())
    }

    /// De Casteljau's halving.
    fn halves(self, axis: usize) -> [Self; 2] {
        let (count, stride) = (self.shape[axis], index::strides(&self.shape)[axis]);
        let (mut lower, mut upper) = (self.clone(), self);
        for start in (0..lower.controls.len()).filter(|at| at / stride % count == 0) {
            for level in 1..count {
                for at in (0..count - level).map(|i| start + i * stride) {
                    upper.controls[at] = upper.controls[at].midpoint(upper.controls[at + stride]);
                }
                lower.controls[start + level * stride] = upper.controls[start];
            }
        }
        let middle = lower.domain[0][axis].midpoint(lower.domain[1][axis]);
        (lower.domain[1][axis], upper.domain[0][axis]) = (middle, middle);
        [lower, upper]
    }

    /// The small boxes, among those that `is_wanted`, that may hold a zero; `None` if the zeros are
    /// not isolated.
    pub fn candidates(
        self,
        parameters: usize,
        noise: f64,
        is_wanted: impl Fn(Bounds) -> bool,
    ) -> Option<Vec<Bounds>> {
        let survives = |net: &Self| is_wanted(net.domain) && net.may_vanish(noise);
        let mut nets: Vec<Self> = [self].into_iter().filter(survives).collect();
        for axis in (0..DEPTH * parameters).map(|cut| cut % parameters) {
            nets = nets.into_iter().flat_map(|net| net.halves(axis)).filter(survives).collect();
            if nets.len() > MAX_BOXES {
                return None;
            }
        }
        Some(nets.into_iter().map(|net| net.domain).collect())
    }
}
