//! Measuring a chord against the part of the chain that it stands for.

use crate::chain::Chain;
use crate::hull::{Chord, Effort, Hull, conic_deviation};
use crate::piece::{ChainParameter, Kind, Piece};
use crate::plane::larger;
use crate::{Error, TessellateOptions, Vertex};
use geom_core::bezier::{self, project};
use geom_core::{DVec3, Point};

/// Below this share of the tolerance a chord may turn freely, or no chord could pass a cusp.
const FREE_TURN: f64 = 1e-3;

/// A vertex and the place on the chain that it stands for.
#[derive(Clone, Copy)]
pub struct Stop {
    pub param: ChainParameter,
    pub point: DVec3,
}

/// A measured chord.
#[derive(Clone, Copy)]
pub struct Trial {
    pub to: Stop,
    pub deviation: f64,
    /// The greatest share used of any limit. Each is counted so that it grows with the square of
    /// the chord's length, and a chord is good up to 1.
    pub load: f64,
}

/// Lays chords along a chain. Until the curve is finished, a vertex holds its piece and the
/// piece's own parameter.
pub struct DeviationMeter<'a, P> {
    pub chain: &'a Chain,
    pub options: &'a TessellateOptions,
    pub hull: &'a mut Hull,
    pub out: &'a mut Vec<Vertex<P>>,
    /// The length of `out` at which to stop.
    pub full: usize,
    /// One over the deviation that makes a load of 1.
    pub inverse_budget: f64,
    /// Whether chords have a longest length or a largest turn.
    pub limited: bool,
}

impl<P: Point> DeviationMeter<'_, P> {
    #[inline(always)]
    pub fn stop(&mut self, param: ChainParameter) -> Stop {
        let piece = &self.chain.pieces[param.piece];
        Stop { param, point: piece.point(&self.chain.controls, param.t, &mut self.hull.controls) }
    }

    /// The stop at `param`, from which a chord is to leave.
    #[inline(always)]
    pub fn departure(&mut self, param: ChainParameter) -> Stop {
        self.stop(param.leaving())
    }

    #[inline(always)]
    pub fn curvature_step(&mut self, param: ChainParameter, load: f64) -> f64 {
        let Chain { pieces, controls, budget, .. } = self.chain;
        pieces[param.piece].curvature_step(
            controls,
            param.t,
            load * budget,
            &mut self.hull.controls,
        )
    }

    #[inline(always)]
    pub fn emit(&mut self, Stop { param, point }: Stop, deviation: f64) {
        let point = P::from_space(point);
        self.out.push(Vertex { point, segment: param.piece, t: param.t, deviation });
    }

    pub fn unresolved(&self, param: ChainParameter) -> Error {
        let piece = &self.chain.pieces[param.piece];
        Error::Unresolved { segment: piece.segment, t: piece.parameter(param.t) }
    }

    pub fn too_many(&self) -> Error {
        Error::TooLarge { what: "points", limit: self.options.max_points }
    }

    /// Measures the chord from `from`, which is on the curve, to the curve's point at `to`.
    #[inline(always)]
    pub fn try_on_curve(&mut self, from: Stop, to: ChainParameter) -> Trial {
        let to = self.stop(to);
        self.try_chord(from, to, from.param.piece == to.param.piece)
    }

    /// `own` says that the chord joins two points of one piece.
    #[inline(always)]
    pub fn try_chord(&mut self, from: Stop, to: Stop, own: bool) -> Trial {
        let (chain, chord) = (self.chain, Chord::new(to.point - from.point));
        let (mut square, limits) = (0.0, [chain.rounding, 1.01 * chain.budget * chain.budget]);
        for (piece, range) in parts(chain, from.param, to.param) {
            let offset = piece.start - from.point;
            let closed_form = match piece.kind {
                Kind::Line if own => Some(0.0),
                Kind::Line => {
                    let at =
                        |t: f64| chord.distance_squared(offset + (piece.end - piece.start) * t);
                    Some(larger(at(range[0]), at(range[1])))
                }
                Kind::Quadratic => {
                    piece.plane.deviation::<false>(offset.truncate(), range, &chord, limits)
                }
                Kind::Cubic => {
                    piece.plane.deviation::<true>(offset.truncate(), range, &chord, limits)
                }
                Kind::General { .. } => None,
            };
            let found = closed_form.unwrap_or_else(|| self.bound(piece, range, from, &chord, own));
            square = larger(square, found);
        }
        let deviation = square.sqrt();
        let mut load = deviation * self.inverse_budget;
        if self.limited {
            load = load.max(self.limit_load(from, to));
        }
        Trial { to, deviation, load }
    }

    #[inline(never)]
    fn bound(
        &mut self,
        piece: &Piece,
        range: [f64; 2],
        from: Stop,
        chord: &Chord,
        own: bool,
    ) -> f64 {
        self.load_part(piece, range, from.point);
        if own && let Some(square) = conic_deviation(&self.hull.controls, chord) {
            return square;
        }
        let budget = self.inverse_budget.powi(-2);
        let effort = Effort {
            // Well inside the narrowest band that a search aims for.
            ratio: 1.0 + 4e-5,
            negligible: (1e-12 * budget).max(self.chain.rounding.powi(2)),
            hopeless: 1.5 * budget,
            halvings: 400,
        };
        self.hull.farthest(chord, &effort).bound
    }

    fn load_part(&mut self, piece: &Piece, [start, end]: [f64; 2], origin: DVec3) {
        piece.load(&self.chain.controls, origin, &mut self.hull.controls);
        bezier::restrict(&mut self.hull.controls, start, end);
    }

    /// Every tangent lies in the cone of the control polygon's legs. If each leg is within half the
    /// largest turn of its chord, two neighbouring chords are within the whole of each other.
    #[inline(never)]
    fn limit_load(&mut self, from: Stop, to: Stop) -> f64 {
        let along = to.point - from.point;
        let length_load = self.options.max_length.map_or(0.0, |max| (along.length() / max).powi(2));
        let Some(max_turn) = self.options.max_turn else { return length_load };
        let (mut widest, mut length) = (0.0_f64, 0.0);
        for (piece, range) in parts(self.chain, from.param, to.param) {
            self.load_part(piece, range, from.point);
            for leg in self.hull.controls.windows(2).map(|ends| project(ends[1]) - project(ends[0]))
            {
                length += leg.length();
                if leg.length() > self.chain.rounding {
                    let angle = leg.cross(along).length().atan2(leg.dot(along));
                    widest = widest.max(if along == DVec3::ZERO { max_turn } else { angle });
                }
            }
        }
        let free = (FREE_TURN * self.chain.budget).max(4.0 * self.chain.rounding);
        length_load.max((2.0 * widest / max_turn).min(length.max(along.length()) / free).powi(2))
    }
}

/// Each piece between two params, with the range of it that lies between them.
#[inline(always)]
pub fn parts(
    chain: &Chain,
    from: ChainParameter,
    to: ChainParameter,
) -> impl Iterator<Item = (&Piece, [f64; 2])> {
    let last = to.piece - from.piece;
    chain.pieces[from.piece..to.piece + 1].iter().enumerate().map(move |(index, piece)| {
        (piece, [if index == 0 { from.t } else { 0.0 }, if index == last { to.t } else { 1.0 }])
    })
}
