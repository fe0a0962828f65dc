//! The inner loop: chords along one plane quadratic or cubic, while each step is easy to foresee.

use crate::Vertex;
use crate::meter::DeviationMeter;
use crate::piece::ChainParameter;
use crate::plane::{Plane, larger, smaller};
use crate::search::Band;
use geom_core::Point;

/// Corrections of one step before the bracketed search takes over.
const MAX_MISSES: u32 = 3;

/// Below this step the steps of a cubic change so evenly that they can be foreseen two ahead.
const SHORT_STEP: f64 = 0.025;

/// Above this step the next is hard to foresee, so a chord that is a little short is kept.
const LONG_STEP: f64 = 0.08;

/// The fourth root of `aim / square`, by which a step must grow. Near 1 its series is much quicker.
#[inline(always)]
fn correction(square: f64, aim: f64) -> f64 {
    let excess = square * aim.recip() - 1.0;
    match excess.abs() < 0.35 {
        true => (1.0 - 0.25 * excess) + excess * excess * (5.0 / 32.0 - 15.0 / 128.0 * excess),
        false => (aim / square).sqrt().sqrt(),
    }
}

/// Where a stride ended.
pub struct Halt {
    pub t: f64,
    /// The best guess for the next step.
    pub step: f64,
    /// The load of a good chord from `t` to the piece's end, which was not laid.
    pub to_end: Option<f64>,
}

/// On a parabola the curvature step is a constant times the fourth root of the squared speed. Two
/// roots in a row would hold up the whole loop, so a small change is followed by its series.
struct ParabolaSteps {
    /// The squared speed's coefficients.
    speed: [f64; 3],
    inverse: f64,
    step: f64,
}

impl ParabolaSteps {
    #[inline(always)]
    fn new(Plane { linear, square, .. }: &Plane) -> Self {
        let speed = [linear.dot(*linear), 4.0 * linear.dot(*square), 4.0 * square.dot(*square)];
        Self { speed, inverse: 0.0, step: 0.0 }
    }

    #[inline(always)]
    fn speed_squared(&self, t: f64) -> f64 {
        (self.speed[0] + self.speed[1] * t) + self.speed[2] * (t * t)
    }

    #[inline(always)]
    fn restart(&mut self, t: f64, step: f64) -> f64 {
        (self.inverse, self.step) = (self.speed_squared(t).recip(), step);
        step
    }

    /// Within this range of the change the series is good to 0.05%.
    #[inline(always)]
    fn step(&mut self, t: f64) -> Option<f64> {
        let change = self.speed_squared(t) * self.inverse - 1.0;
        let growth = self.step * change * (0.25 - 3.0 / 32.0 * change);
        (change.abs() < 0.2).then(|| self.restart(t, self.step + growth))
    }
}

impl<P: Point> DeviationMeter<'_, P> {
    /// With `PAPER` each step is guessed from the curvature, and otherwise from the last three steps.
    #[inline(always)]
    pub fn stride<const CUBIC: bool, const PAPER: bool>(
        &mut self,
        from: ChainParameter,
        band: Band,
    ) -> Halt {
        let piece = &self.chain.pieces[from.piece];
        let (plane, start, budget) = (piece.plane, piece.start, self.chain.budget);
        // Loads are squared here, which spares the loop a root.
        let (low, aim, high) = (band.low.powi(2), band.aim.powi(2), band.high.powi(2));
        let (scale, slope) = (self.inverse_budget.powi(2), 0.75 / aim);
        let wide = if PAPER { low } else { band.widened().low.powi(2) };
        let by_curvature =
            |t: f64| smaller(plane.curvature_step::<CUBIC>(t, band.aim * budget), 1.0);
        let (mut t, mut step) = (from.t, by_curvature(from.t));
        let (mut ideals, mut oldest, mut misses) = ([step; 2], 0.0, 0);
        if !PAPER && t + step < 1.0 {
            // It is the curvature at a chord's middle that counts, and its change gives the trend.
            let trend = (by_curvature(t + 0.5 * step) / step - 1.0).clamp(-0.25, 0.25);
            step /= 1.0 - trend;
            ideals = [step * (1.0 - 4.0 * trend), step * (1.0 - 2.0 * trend)];
        }
        let mut guide = ParabolaSteps::new(&plane);
        if PAPER && !CUBIC {
            guide.restart(t, step);
        }
        loop {
            let (ends, full) = (t + step >= 1.0, step);
            if ends {
                // As a branch, this test does not hold up the next chord.
                std::hint::cold_path();
                step = 1.0 - t;
            }
            let square = plane.own_deviation::<CUBIC>(t, step, scale);
            if square <= high && ends {
                return Halt { t, step: full, to_end: Some(square.sqrt()) };
            } else if (if step > LONG_STEP { wide } else { low }) <= square && square <= high {
                t += step;
                let point = P::from_space(start + plane.point::<CUBIC>(t).extend(0.0));
                let deviation = square.sqrt() * budget;
                self.out.push(Vertex { point, segment: from.piece, t, deviation });
                if self.out.len() >= self.full {
                    return Halt { t, step, to_end: None };
                }
                step = if PAPER && CUBIC {
                    by_curvature(t)
                } else if PAPER {
                    guide.step(t).unwrap_or_else(|| guide.restart(t, by_curvature(t)))
                } else {
                    // The step that would have met the aim, to first order, is 1.25 step less a
                    // third of this excess.
                    // The next lies on the parabola through it and the two before.
                    let excess = step * slope * square;
                    let [older, old] = ideals;
                    ideals = [old, 1.25 * step - excess * (1.0 / 3.0)];
                    let oldest = std::mem::replace(&mut oldest, older);
                    // Among many short steps, skipping the newest lets two chords be measured at once.
                    if CUBIC && step < SHORT_STEP && oldest > 0.0 {
                        step = larger(6.0 * old - 8.0 * older + 3.0 * oldest, 0.5 * step);
                        misses = 0;
                        continue;
                    }
                    let next = (3.75 * step + (older - 3.0 * old)) - excess;
                    if (next - step).abs() < 0.5 * step { next } else { by_curvature(t) }
                };
                misses = 0;
            } else if misses < MAX_MISSES && square > 0.0 && square < f64::INFINITY {
                misses += 1;
                step *= correction(square, aim);
            } else {
                return Halt { t, step, to_end: None };
            }
        }
    }
}

impl<P: Point> DeviationMeter<'_, P> {
    /// On a parabola the right step is a constant times the root of the speed at the chord's middle.
    /// Its series in the number of chords gives step after step by two additions. Each chord is still
    /// measured, but the next does not wait for that, so the processor works on several at once.
    #[inline(always)]
    pub fn stride_parabola(&mut self, from: ChainParameter, band: Band) -> Halt {
        let piece = &self.chain.pieces[from.piece];
        let (plane, start, budget) = (piece.plane, piece.start, self.chain.budget);
        let (low, aim, high) = (band.low.powi(2), band.aim.powi(2), band.high.powi(2));
        let (scale, speed) = (self.inverse_budget.powi(2), ParabolaSteps::new(&plane));
        let (mut t, out, full) = (from.t, &mut *self.out, self.full);
        let constant = 4.0 * band.aim * budget / plane.linear.perp_dot(plane.square).abs();
        'series: loop {
            let square = speed.speed_squared(t);
            let (inverse, ideal) = (0.25 / square, (constant * square.sqrt()).sqrt());
            let slope = (speed.speed[1] + 2.0 * speed.speed[2] * t) * inverse;
            let mut second = 2.0 * (speed.speed[2] * inverse - slope * slope) * ideal.powi(3);
            let mut first = slope * ideal * ideal + second;
            let mut step = ideal + 0.5 * first - 0.375 * second;
            if !(step > 0.5 * ideal && step < 2.0 * ideal) {
                (step, first, second) = (smaller(ideal, 1.0), 0.0, 0.0);
            }
            let (begun, mut misses) = (t, 0);
            loop {
                let mut square = f64::NAN;
                while t + step < 1.0 && step > 0.0 {
                    square = plane.own_deviation::<false>(t, step, scale);
                    if !(low <= square && square <= high) {
                        break;
                    }
                    t += step;
                    let point = P::from_space(start + plane.point::<false>(t).extend(0.0));
                    let deviation = square.sqrt() * budget;
                    out.push(Vertex { point, segment: from.piece, t, deviation });
                    if out.len() >= full {
                        return Halt { t, step, to_end: None };
                    } else if misses > 0 {
                        continue 'series;
                    }
                    (step, first) = (step + first, first + second);
                }
                if t + step >= 1.0 {
                    square = plane.own_deviation::<false>(t, 1.0 - t, scale);
                    if square <= high {
                        return Halt { t, step, to_end: Some(square.sqrt()) };
                    }
                    step = 1.0 - t;
                }
                if t > begun {
                    continue 'series;
                } else if misses < MAX_MISSES && square > 0.0 && square < f64::INFINITY {
                    misses += 1;
                    step *= correction(square, aim);
                } else {
                    return Halt { t, step, to_end: None };
                }
            }
        }
    }
}
