//! One step of the Dormand-Prince pair of orders 5 and 4, with its continuous extension.

use geom_core::glam::DVec4;

const STAGES: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];

const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];

const EXTENSION: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

pub struct Step {
    /// The quartic term of the extension.
    quartic: DVec4,
    pub start: DVec4,
    pub end: DVec4,
    /// The rates at the stages, times the step's length.
    changes: [DVec4; 7],
}

fn combine(weights: &[f64], changes: &[DVec4; 7]) -> DVec4 {
    weights.iter().zip(changes).map(|(weight, change)| weight * change).sum()
}

impl Step {
    /// `None` if `rate` has no value at a stage. Its last call is at the step's end.
    #[inline]
    pub fn take(
        start: DVec4,
        first_rate: DVec4,
        length: f64,
        mut rate: impl FnMut(DVec4) -> Option<DVec4>,
    ) -> Option<Self> {
        let mut step =
            Self { quartic: DVec4::ZERO, start, end: start, changes: [first_rate * length; 7] };
        for weights in STAGES {
            step.end = start + combine(weights, &step.changes);
            step.changes[weights.len()] = rate(step.end)? * length;
        }
        step.quartic = combine(&EXTENSION, &step.changes);
        Some(step)
    }

    /// The difference of the two orders.
    pub fn error(&self) -> DVec4 {
        combine(&ERROR, &self.changes)
    }

    /// The state at a share of the step, to fourth order.
    pub fn at(&self, share: f64) -> DVec4 {
        let (whole, rest) = (self.end - self.start, 1.0 - share);
        let bow = self.changes[0] - whole;
        let twist = whole - self.changes[6] - bow + rest * self.quartic;
        self.start + share * (whole + rest * (bow + share * twist))
    }
}
