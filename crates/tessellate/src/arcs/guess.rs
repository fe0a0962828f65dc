//! The arc between two points that strays least from samples of the curve. It only steers the
//! search: no move is laid without its proof.
//!
//! A point p has the power `sin φ u + cos φ v` to the arc of half sweep φ from A to B, where u and v
//! are the dot and cross products of `p - B` and `p - A`, over the chord's length. So one pass over
//! the curve serves for all arcs through the two ends.

use super::circle::bulge_of;
use crate::meter::{DeviationMeter, Stop, parts};
use crate::piece::Kind;
use crate::plane::larger;
use geom_core::{DVec2, DVec3};

/// The intervals along one move. On a spiral the peaks lie at 0.21 and 0.79, and so on samples.
const INTERVALS: f64 = 14.0;

/// Exchanges of the two worst samples. More change the deviation by under 0.1%.
const EXCHANGES: usize = 3;

/// Each sample's `(v, u)`, times the chord's length.
#[derive(Clone, Default)]
pub struct Samples(Vec<DVec2>);

impl Samples {
    /// The bulge of the best arc, and the greatest power of a sample.
    pub fn best_arc(
        &mut self,
        meter: &mut DeviationMeter<DVec3>,
        from: Stop,
        to: Stop,
    ) -> (f64, f64) {
        let chord = (to.point - from.point).truncate();
        self.take(meter, from, to, chord);
        // The arc through the sample that is farthest from both ends.
        let (mut middle, mut farthest) = (DVec2::NEG_Y, 0.0);
        for &sample in &self.0 {
            if sample.length_squared() > farthest {
                (middle, farthest) = (sample, sample.length_squared());
            }
        }
        let mut half = middle.perp().normalize_or(DVec2::X);
        let mut best = (half, f64::INFINITY);
        for round in 0..=EXCHANGES {
            let (mut high, mut low, mut sides) = (0.0, 0.0, [DVec2::ZERO; 2]);
            for &sample in &self.0 {
                let power = sample.dot(half);
                if power > high {
                    (high, sides[0]) = (power, sample);
                } else if power < low {
                    (low, sides[1]) = (power, sample);
                }
            }
            if larger(high, -low) < best.1 {
                best = (half, larger(high, -low));
            }
            if round == EXCHANGES || (high + low).abs() <= 0.01 * (high - low) {
                break;
            }
            // The arc at which the two worst are equally far; on an empty side, the middle stands in.
            let [above, below] = sides.map(|side| if side == DVec2::ZERO { middle } else { side });
            half = (above + below).perp().normalize_or(half);
        }
        (bulge_of(best.0), best.1 * chord.length_recip())
    }

    fn take(&mut self, meter: &mut DeviationMeter<DVec3>, from: Stop, to: Stop, chord: DVec2) {
        let (chain, scratch) = (meter.chain, &mut meter.hull.controls);
        let sample = |p: DVec2| DVec2::new(p.perp_dot(chord), p.dot(p - chord));
        let is_one = from.param.piece == to.param.piece;
        let density = if is_one { 0.0 } else { INTERVALS * chord.length_recip() };
        self.0.clear();
        for (piece, [start, end]) in parts(chain, from.param, to.param) {
            let (offset, across) = ((piece.start - from.point).truncate(), piece.end - piece.start);
            let count = match piece.kind {
                _ if is_one => INTERVALS,
                Kind::Line => 2.0,
                _ => (density * (end - start) * across.length() + 1.5).clamp(2.0, INTERVALS),
            } as u32;
            let step = (end - start) / f64::from(count);
            let places = (1..count + 1).map(|i| start + step * f64::from(i));
            match piece.kind {
                Kind::Line => self.0.extend(places.map(|t| sample(offset + across.truncate() * t))),
                Kind::General { .. } => self.0.extend(places.map(|t| {
                    sample(offset + piece.jet(&chain.controls, t, scratch)[0].truncate())
                })),
                _ => self.0.extend(places.map(|t| sample(offset + piece.plane.point::<true>(t)))),
            }
        }
        self.0.pop();
    }
}
