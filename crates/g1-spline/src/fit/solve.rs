//! Moving a chain of cubics until samples of the trace are near it.
//!
//! This is Gauss-Newton on the distances across the curve, damped by a small weight on those along
//! it. Lawson's reweighting then turns the least squares towards the least greatest distance.

use super::trace::Trace;
use crate::cubic::Cubic;
use crate::normal_equations::NormalEquations;
use geom_core::DVec3;

/// The samples of one cubic: up to this many vertices, and points that divide its long edges.
const VERTICES: usize = 40;
const DIVISIONS: f64 = 14.0;

/// The rounds for each cubic of a chain. Most fits are settled either way in a third of them.
const ROUNDS: usize = 14;

/// Samples must be this share of the budget away, which leaves room for the peaks between them.
const AIM: f64 = 0.985;

/// A handle's range, as a share of the length of its cubic's part of the trace.
const HANDLE: [f64; 2] = [1e-3, 2.0];

/// The unknowns of one cubic: at each end a length, two turns and three shifts.
const MOST_UNKNOWNS: usize = 12;

/// Where two cubics meet, or a chain ends.
#[derive(Clone, Copy)]
pub struct Knot {
    pub point: DVec3,
    pub direction: DVec3,
    /// The lengths of the arriving and of the leaving handle.
    pub lengths: [f64; 2],
    /// The length along the trace at which it began.
    pub along: f64,
    pub turns: bool,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub point: DVec3,
    pub along: f64,
    /// The parameter of the nearest point of the chain, in which each cubic counts 1.
    pub t: f64,
    weight: f64,
    square: f64,
}

/// One unknown's effect on one cubic: it moves the curve along `by`, times one of four polynomials.
#[derive(Clone, Copy, Default)]
struct Lever {
    unknown: usize,
    shape: usize,
    by: DVec3,
}

#[derive(Default)]
pub struct Solver {
    pub knots: Vec<Knot>,
    pub cubics: Vec<Cubic<DVec3>>,
    pub samples: Vec<Sample>,
    /// The knots and samples before the last step.
    kept: (Vec<Knot>, Vec<Sample>),
    equations: NormalEquations,
}

impl Solver {
    /// Samples the trace between two vertices, for the knots as they stand.
    pub fn sample(&mut self, trace: &Trace, [from, to]: [usize; 2]) {
        let cubics = self.knots.len() - 1;
        let stride = (to - from).div_ceil(VERTICES * cubics);
        let longest = (trace.along[to] - trace.along[from]) / (DIVISIONS * cubics as f64);
        self.samples.clear();
        let mut due = trace.along[from];
        for at in from..to {
            let (start, length) = (trace.along[at], trace.along[at + 1] - trace.along[at]);
            let parts = (length / longest).ceil().max(1.0);
            if parts > 1.0 || (at - from) % stride == 0 || start >= due {
                for share in (usize::from(at == from)..parts as usize).map(|i| i as f64 / parts) {
                    let point = trace.points[at].lerp(trace.points[at + 1], share);
                    let along = start + length * share;
                    self.samples.push(Sample { point, along, t: 0.0, weight: 1.0, square: 0.0 });
                }
                due = start + length + longest;
            }
        }
        for sample in &mut self.samples {
            let index = self.knots[1..cubics].partition_point(|knot| knot.along <= sample.along);
            let [start, end] = [index, index + 1].map(|i| self.knots[i].along);
            sample.t = index as f64 + ((sample.along - start) / (end - start)).clamp(0.0, 1.0);
        }
    }

    /// Adds a point that the samples missed.
    pub fn add_sample(&mut self, point: DVec3, along: f64, t: f64) {
        let weight = self.samples.iter().map(|sample| sample.weight).fold(1.0, f64::max);
        let at = self.samples.partition_point(|sample| sample.along < along);
        self.samples.insert(at, Sample { point, along, t, weight, square: 0.0 });
    }

    pub fn build_cubics(&mut self) {
        let cubic = |ends: &[Knot]| {
            let derivatives = [0, 1].map(|i| ends[i].direction * (3.0 * ends[i].lengths[1 - i]));
            Cubic::from_derivatives(ends[0].point, ends[1].point, derivatives)
        };
        self.cubics.clear();
        self.cubics.extend(self.knots.windows(2).map(cubic));
    }

    /// Whether the samples came within the budget; if not, the greatest distance as a share of it.
    pub fn converge(&mut self, trace: &Trace) -> Result<(), f64> {
        let goal = (AIM * trace.budget).powi(2);
        let (mut sliding, mut energy, mut least) = (0.02, f64::INFINITY, f64::INFINITY);
        let mut stalls = 0;
        for round in 0..ROUNDS * (1 + self.knots.len()) / 2 {
            let (found, worst) = self.project();
            least = least.min(worst);
            if worst <= goal {
                return Ok(());
            }
            if found < energy {
                // At a minimum the weighted mean is a lower bound on any chain's greatest distance.
                let is_slow = found * (found / energy).powi(6) > goal;
                stalls = if is_slow && round > 1 { stalls + 1 } else { 0 };
                sliding = (0.15_f64 * sliding).max(1e-7);
                energy = if round > 1 && found < 1.5 * goal { self.reweigh(worst) } else { found };
                self.kept.0.clone_from(&self.knots);
                self.kept.1.clone_from(&self.samples);
            } else if energy.is_finite() {
                (sliding, stalls) = (30.0 * sliding, stalls + usize::from(energy > 4.0 * goal));
                self.knots.clone_from(&self.kept.0);
                self.samples.clone_from(&self.kept.1);
                self.build_cubics();
            }
            if stalls > 1 || sliding > 1.0 || !energy.is_finite() {
                break;
            }
            self.step(trace, sliding);
        }
        Err((least / goal).sqrt())
    }

    /// Finds each sample's nearest point, and gives the weighted mean and the greatest square.
    fn project(&mut self) -> (f64, f64) {
        self.build_cubics();
        let (mut sum, mut weights, mut worst) = (0.0, 0.0, 0.0_f64);
        for sample in &mut self.samples {
            (sample.t, sample.square) = foot(&self.cubics, sample.point, sample.t);
            sum += sample.weight * sample.square;
            weights += sample.weight;
            worst = if sample.square <= worst { worst } else { sample.square };
        }
        (sum / weights, worst)
    }

    /// Weighs the far samples more, and gives the mean square under the new weights.
    fn reweigh(&mut self, worst: f64) -> f64 {
        let (mut sum, mut weights) = (0.0, 0.0);
        for sample in &mut self.samples {
            sample.weight *= 0.15 + sample.square / worst;
            sum += sample.weight * sample.square;
            weights += sample.weight;
        }
        sum / weights
    }

    fn step(&mut self, trace: &Trace, sliding: f64) {
        let (last, across) = (self.knots.len() - 1, if trace.is_level { 1 } else { 2 });
        let axes = |knot: &Knot| {
            let (first, second) = match trace.is_level {
                true => (DVec3::Z.cross(knot.direction), DVec3::ZERO),
                false => knot.direction.any_orthonormal_pair(),
            };
            [knot.direction, first, second]
        };
        // Each knot has its two lengths, then its turns, then its shifts.
        let size = 3 + 2 * across;
        self.equations.reset(size * self.knots.len());
        for (index, cubic) in self.cubics.iter().enumerate() {
            let (mut levers, mut count) = ([Lever::default(); MOST_UNKNOWNS], 0);
            for side in 0..2 {
                let (at, knot) = (index + side, &self.knots[index + side]);
                let mut push = |offset: usize, shape: usize, by: DVec3| {
                    levers[count] = Lever { unknown: size * at + offset, shape, by };
                    count += 1;
                };
                push(1 - side, side, knot.direction);
                for (i, &axis) in axes(knot)[..=across].iter().enumerate() {
                    if i > 0 && knot.turns {
                        push(1 + i, side, axis * knot.lengths[1 - side]);
                    }
                    if at > 0 && at < last {
                        push(2 + across + i, 2 + side, axis);
                    }
                }
            }
            let own =
                self.samples.iter().filter(|sample| locate(&self.cubics, sample.t).0 == index);
            accumulate(&mut self.equations, &levers[..count], cubic, index, own, sliding);
        }
        self.equations.solve(1e-9);
        for (at, change) in self.equations.right.chunks(size).enumerate() {
            let along = [at.max(1) - 1, at, last.min(at + 1)].map(|i| self.knots[i].along);
            let (mut knot, axes) = (self.knots[at], axes(&self.knots[at]));
            let sum =
                |axes: &[DVec3], by: &[f64]| axes.iter().zip(by).map(|(a, b)| a * b).sum::<DVec3>();
            knot.point += sum(&axes, &change[2 + across..]);
            if knot.turns {
                let turn = sum(&axes[1..=across], &change[2..]).clamp_length_max(0.5);
                knot.direction = (knot.direction + turn).normalize();
            }
            for side in 0..2 {
                let [least, most] = HANDLE.map(|share| share * (along[side + 1] - along[side]));
                let length = (knot.lengths[side] + change[side]).max(0.25 * knot.lengths[side]);
                knot.lengths[side] = length.min(most).max(least);
            }
            self.knots[at] = knot;
        }
    }
}

fn accumulate<'a>(
    equations: &mut NormalEquations,
    levers: &[Lever],
    cubic: &Cubic<DVec3>,
    index: usize,
    samples: impl Iterator<Item = &'a Sample>,
    sliding: f64,
) {
    // The metric is the identity less the tangent's part; the first has a sum for each pair of shapes.
    let (mut plain, mut tangential) = ([[0.0; 4]; 4], [[0.0; MOST_UNKNOWNS]; MOST_UNKNOWNS]);
    let (mut pulls, mut slides) = ([DVec3::ZERO; 4], [0.0; MOST_UNKNOWNS]);
    for sample in samples {
        let s = sample.t - index as f64;
        let (r, tangent) = (1.0 - s, cubic.derivative(s).normalize_or_zero());
        let handles = [3.0 * r * r * s, 3.0 * r * s * s];
        let shapes = [handles[0], -handles[1], r * r * r + handles[0], s * s * s + handles[1]];
        let miss = sample.point - cubic.point(s);
        let pull = (miss - tangent * ((1.0 - sliding) * tangent.dot(miss))) * sample.weight;
        for i in 0..4 {
            pulls[i] += pull * shapes[i];
            (0..4).for_each(|j| plain[i][j] += sample.weight * shapes[i] * shapes[j]);
        }
        for (i, lever) in levers.iter().enumerate() {
            slides[i] = shapes[lever.shape] * tangent.dot(lever.by);
            let weighted = sample.weight * slides[i];
            tangential[i][..=i]
                .iter_mut()
                .zip(&slides)
                .for_each(|(sum, slide)| *sum += weighted * slide);
        }
    }
    for (i, a) in levers.iter().enumerate() {
        equations.right[a.unknown] += pulls[a.shape].dot(a.by);
        for (b, tangential) in levers[..=i].iter().zip(tangential[i]) {
            let entry = plain[a.shape][b.shape] * a.by.dot(b.by) - (1.0 - sliding) * tangential;
            equations.add(a.unknown, b.unknown, entry);
        }
    }
}

/// The cubic that holds a parameter of the chain, and its own parameter.
#[inline]
pub fn locate(cubics: &[Cubic<DVec3>], t: f64) -> (usize, f64) {
    let index = (t as u32 as usize).min(cubics.len() - 1);
    (index, t - index as f64)
}

/// The parameter near `t` at which the chain is nearest to a point, and the squared distance.
#[inline]
pub fn foot(cubics: &[Cubic<DVec3>], point: DVec3, mut t: f64) -> (f64, f64) {
    const ROUNDS: usize = 6;
    for round in 1..=ROUNDS {
        let (index, s) = locate(cubics, t);
        let (miss, velocity) = (point - cubics[index].point(s), cubics[index].derivative(s));
        let (ahead, speed) = (miss.dot(velocity), velocity.length_squared());
        // Within a twentieth of a radian of the normal, the distance is right to 0.13%.
        if round == ROUNDS || ahead * ahead <= 2.5e-3 * speed * miss.length_squared() {
            return (t, miss.length_squared());
        }
        t = (t + (ahead / speed).clamp(-0.15, 0.15)).clamp(0.0, cubics.len() as f64);
    }
    (t, f64::INFINITY)
}
