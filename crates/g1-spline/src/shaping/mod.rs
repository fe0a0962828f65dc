//! The rules that shape the whole curve at once: Hobby's, and the fair spline that starts from it.

mod fair;
mod hobby;

use crate::cubic::Cubic;
use crate::wedge::{angle, unit};
use crate::{Rule, Spline, Tangent};
use geom_core::{DVec3, Point};

/// Handles that differ in direction by less than this many radians make a smooth point.
const PARALLEL: f64 = 1e-9;

/// One end of a span.
#[derive(Clone, Copy)]
struct Side {
    direction: DVec3,
    /// The handle's length, in chords.
    length: f64,
    /// Whether the direction, and whether the length, is ours to choose.
    turns: bool,
    stretches: bool,
}

#[derive(Clone, Copy)]
struct Span {
    chord: DVec3,
    sides: [Side; 2],
    /// Whether it goes on smoothly from the span before it.
    continues: bool,
}

impl Span {
    fn derivatives(&self) -> [DVec3; 2] {
        let length = 3.0 * self.chord.length();
        self.sides.map(|side| side.direction * (side.length * length))
    }
}

impl<P: Point> Spline<P> {
    /// Replaces the cubics of the local rule by those of the spline's own.
    pub(crate) fn reshape(&mut self) {
        if self.options.rule == Rule::Local {
            return;
        }
        let mut spans: Vec<Span> = (0..self.cubics.len()).map(|index| self.span(index)).collect();
        let is_flat =
            |span: &Span| span.chord.z == 0.0 && span.sides.iter().all(|s| s.direction.z == 0.0);
        let is_level = spans.iter().all(is_flat);
        hobby::shape(&mut spans);
        if self.options.rule == Rule::Fair {
            fair::shape(&mut spans, is_level);
        }
        for (cubic, span) in self.cubics.iter_mut().zip(&spans) {
            let [start, .., end] = cubic.points;
            *cubic = Cubic::from_derivatives(start, end, span.derivatives().map(P::from_space));
        }
    }

    fn span(&self, index: usize) -> Span {
        let (cubic, ends) = (&self.cubics[index], [index, self.after(index)]);
        let chord = (cubic.points[3] - cubic.points[0]).to_space();
        let sides = [0, 1].map(|side| {
            let (tangent, derivative) =
                (self.nodes[ends[side]].tangent, cubic.derivative(side as f64));
            let is_inner = self.options.closed || (1..self.cubics.len()).contains(&ends[side]);
            let direction = match tangent {
                Tangent::Direction(direction) => unit(direction).to_space(),
                _ => derivative.to_space().normalize_or(chord.normalize()),
            };
            let turns = match tangent {
                Tangent::K(_) => !is_inner,
                _ => matches!(tangent, Tangent::Free | Tangent::Corner),
            };
            let length = derivative.length() / (3.0 * chord.length());
            Side { direction, length, turns, stretches: !matches!(tangent, Tangent::Handles(_)) }
        });
        Span { chord, sides, continues: self.is_smooth(index) }
    }

    fn is_smooth(&self, index: usize) -> bool {
        self.before(index).is_some()
            && match self.nodes[index].tangent {
                Tangent::Handles([arriving, leaving]) => angle(arriving, leaving) < PARALLEL,
                tangent => tangent != Tangent::Corner,
            }
    }

    /// The points, other than corners and ends, at which the curvature jumps by over 1e-4 of itself
    /// plus one over the longer chord. On a [fair](Rule::Fair) spline they are those at which no
    /// continuous curvature was found.
    pub fn curvature_jumps(&self) -> Vec<usize> {
        let jumps = |&index: &usize| {
            let Some(before) = self.before(index).filter(|_| self.is_smooth(index)) else {
                return false;
            };
            let sides = [(&self.cubics[before], 1.0), (&self.cubics[index], 0.0)];
            let [a, b] = sides.map(|(cubic, s)| cubic.binormal(s));
            let chords = sides.map(|(cubic, _)| (cubic.points[3] - cubic.points[0]).length());
            let jump =
                a.distance(b) / (a.length().max(b.length()) + chords[0].max(chords[1]).recip());
            jump.is_nan() || jump > 1e-4
        };
        (0..self.cubics.len()).filter(jumps).collect()
    }
}
