//! Finding the step at which a chord's load falls in a band.

use crate::meter::Trial;
use crate::plane::{larger, smaller};

/// Enough rounds to grow or shrink through every magnitude of a step, and then to bisect.
const MAX_ROUNDS: u32 = 200;

/// The loads that a search accepts, and the one that it aims at.
#[derive(Clone, Copy)]
pub struct Band {
    pub low: f64,
    pub aim: f64,
    pub high: f64,
    /// Where the load jumps over the band, the share of the step to which the jump is found.
    pub narrowest: f64,
}

impl Band {
    /// Where measuring is so cheap that the search is most of the work. It gives away 0.3% of a
    /// chord's length on average.
    pub const QUICK: Self = Self { low: 0.985, aim: 0.995, high: 1.0, narrowest: 4e-3 };
    /// It gives away 0.005%, so that a circle gets the count of its closed form.
    pub const FINE: Self = Self::between(0.9998, 1.0);

    /// The quick band is wider where a chord is dear to find, as across a join. Others stay.
    #[inline(always)]
    pub fn widened(self) -> Self {
        if self.narrowest == Self::QUICK.narrowest {
            Self { low: 0.94, aim: 0.985, ..self }
        } else {
            self
        }
    }

    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, aim: 0.5 * (low + high), high, narrowest: 1e-7 }
    }
}

pub struct Search {
    pub band: Band,
    /// The longest step there is.
    pub rest: f64,
    /// What must be added to a load to make it grow with the square of the step.
    pub lift: f64,
    /// A step known to be good, and its load.
    pub known: (f64, f64),
}

impl Search {
    /// The step found from `step` on, with its chord. `None` if even the shortest chord is bad.
    ///
    /// The root of the load is nearly linear in the step, so this is the secant method on it, whose
    /// first round is Ju's correction repaired. It bisects when that leaves the bracket
    /// between the longest good and the shortest bad step, or stalls.
    #[inline(always)]
    pub fn run(
        &self,
        mut step: f64,
        mut measure: impl FnMut(f64) -> Trial,
    ) -> Option<(f64, Trial)> {
        const PATIENCE: u32 = 5;
        const MOST_GROWTH: f64 = 8.0;
        let Self { band, rest, lift, known } = *self;
        let goal = (band.aim + lift).sqrt();
        let (mut good, mut bad) = (known.0, f64::INFINITY);
        let mut before = (known.0, if known.0 > 0.0 { (known.1 + lift).sqrt() } else { 0.0 });
        let mut least_growth = 1e-5;
        let mut settling = false;
        for round in 0..=MAX_ROUNDS {
            step = smaller(step, rest);
            let trial = measure(step);
            if trial.load <= band.high {
                if trial.load >= band.low || step == rest || settling {
                    return Some((step, trial));
                }
                good = step;
            } else {
                bad = step;
            }
            let root = (trial.load + lift).sqrt();
            let secant = step + (goal - root) * (step - before.0) / (root - before.1);
            before = (step, root);
            settling = bad - good <= band.narrowest * good || round + 1 == MAX_ROUNDS;
            step = if settling && good > 0.0 {
                good
            } else if bad == f64::INFINITY {
                least_growth *= 4.0;
                let grown = if secant > step { secant } else { step * (1.0 + 1e3 * least_growth) };
                smaller(larger(grown, step * (1.0 + least_growth)), step * MOST_GROWTH)
            } else if good < secant && secant < bad && (round < PATIENCE || round % 2 == 0) {
                secant
            } else if good == 0.0 {
                bad * smaller(larger(goal / root, 1e-3), 0.75)
            } else {
                0.5 * (good + bad)
            };
        }
        None
    }
}
