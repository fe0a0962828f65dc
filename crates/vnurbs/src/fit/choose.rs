//! Choosing the knots and the stiffness of a plate by cross-validation.
//!
//! Each axis has a ladder of nested splines: a constant, rising degrees, and then spans that are
//! halved again and again. All axes climb together, the stiffness is tuned on each rung, and an
//! axis steps back wherever its detail predicts nothing. Work is counted, never timed, so the
//! choice is the same on every machine.

use super::Samples;
use super::bending::{self, Gathered, Plate, Stiffness};
use crate::{Axis, Error, Order, Volume};
use geom_core::random::scramble;
use geom_core::{Progress, parallel};
use std::collections::BTreeMap;

/// The samples are dealt into this many parts, each of which the others can predict.
const FOLDS: usize = 5;

/// As many parts are predicted as hold this many samples together.
const ENOUGH_PREDICTED: usize = 3000;

/// The search sees at most this many samples.
const MAX_SEARCHED: usize = 150_000;

/// The work on one rung, in products, past which the stiffness is left as it is.
const RUNG_WORK: f64 = 1e9;

/// The work of one trial past which there is no higher rung: 512 by 512 cubic spans.
pub const TRIAL_WORK: f64 = 1.5e9;

/// The work of the whole search past which it stops climbing.
const SEARCH_WORK: f64 = 9e9;

/// More controls than this for each sample are not tried.
const CONTROLS_PER_SAMPLE: usize = 8;

/// The least fall of the score that counts: half a percent of the rms error.
const GAIN: f64 = 0.01;

/// A smoothing length under this share of a span changes nothing but the conditioning.
const LEAST_LENGTH: f64 = 0.01;

/// The tolerance and the most steps of the solver, in a trial and for the result.
const EFFORT: [(f64, usize); 2] = [(0.03, 25), (1e-3, 300)];

#[derive(Clone)]
struct Trial {
    rungs: Vec<usize>,
    stiffness: Stiffness,
    /// The mean over the attributes of the logarithm of the mean squared error of prediction.
    score: f64,
    errors: Vec<f64>,
}

/// What [`plate`] chose.
pub struct Choice {
    pub axes: Vec<Axis>,
    pub plate: Plate,
    /// Each attribute's rms error on samples that were left out.
    pub errors: Vec<f64>,
    pub lengths: Vec<f64>,
}

/// The rungs up to `top`, each of which holds all the splines of the one before.
fn ladder(top: &Axis) -> Result<Vec<Axis>, Error> {
    let (mut rungs, domain) = (vec![top.clone()], top.domain());
    while let Some(last) = rungs.last().filter(|last| last.controls() > 1) {
        rungs.push(match last.inner_knots() {
            [] => Axis::clamped(last.degree() - 1, domain, [])?,
            inner => {
                Axis::clamped(last.degree(), domain, inner.iter().copied().skip(1).step_by(2))?
            }
        });
    }
    rungs.reverse();
    Ok(rungs)
}

struct Search<'a> {
    samples: &'a Samples,
    ladders: Vec<Vec<Axis>>,
    /// The samples to fit, and those to predict.
    folds: Vec<[Vec<usize>; 2]>,
    /// For some rungs, what each fold gives.
    gathered: BTreeMap<Vec<usize>, Vec<Gathered>>,
    tried: Vec<Trial>,
    spent: f64,
    progress: &'a Progress,
}

impl Search<'_> {
    fn axes(&self, rungs: &[usize]) -> Vec<Axis> {
        self.ladders.iter().zip(rungs).map(|(ladder, &rung)| ladder[rung].clone()).collect()
    }

    fn spans(&self, rungs: &[usize], axis: usize) -> f64 {
        self.ladders[axis][rungs[axis]].spans.len() as f64
    }

    /// The products in one trial: a factor, some steps for each attribute, and the predictions.
    fn work(&self, rungs: &[usize]) -> f64 {
        let axes = self.axes(rungs);
        let size: f64 = axes.iter().map(|axis| axis.controls() as f64).product();
        let (entries, k) = (bending::entries(&axes), self.samples.attributes.len().min(4) as f64);
        let fold = entries * (0.3 * entries / size + 10.0 + 40.0 * k);
        self.folds.len() as f64 * (fold + 300.0 * self.folds[0][1].len() as f64 + 1e5)
    }

    /// The rungs of the multigrid, from coarse to fine. Axes whose spans are shortest beside their
    /// smoothing length are coarsened first.
    fn nested(&self, rungs: &[usize], stiffness: &Stiffness) -> Vec<Vec<usize>> {
        let (mut all, mut rungs) = (vec![rungs.to_vec()], rungs.to_vec());
        loop {
            let fineness = |a: usize| match self.spans(&rungs, a) {
                1.0 => 0.0,
                spans => spans * stiffness.lengths[a],
            };
            let fineness: Vec<f64> = (0..rungs.len()).map(fineness).collect();
            let finest = fineness.iter().copied().fold(0.0, f64::max);
            if finest == 0.0 {
                all.reverse();
                return all;
            }
            rungs.iter_mut().zip(fineness).for_each(|(r, f)| *r -= usize::from(f > 0.2 * finest));
            all.push(rungs.clone());
        }
    }

    fn trial(&mut self, rungs: &[usize], mut stiffness: Stiffness) -> Result<Trial, Error> {
        for (a, length) in stiffness.lengths.iter_mut().enumerate() {
            *length = length.clamp(LEAST_LENGTH / self.spans(rungs, a), 30.0);
        }
        stiffness.tension = stiffness.tension.clamp(1e-2, 1e8);
        if let Some(same) = self.tried.iter().find(|t| t.rungs == rungs && t.stiffness == stiffness)
        {
            return Ok(same.clone());
        }
        let nested = self.nested(rungs, &stiffness);
        if nested.iter().any(|rungs| !self.gathered.contains_key(rungs)) {
            let is_small = |folds: &[Gathered]| bending::entries(&folds[0].axes) < 1e6;
            self.gathered.retain(|rungs, folds| nested.contains(rungs) || is_small(folds));
        }
        for rungs in &nested {
            if !self.gathered.contains_key(rungs) {
                let folds = parallel::try_map(self.folds.len(), |fold| {
                    Gathered::new(
                        self.samples,
                        &self.folds[fold][0],
                        self.axes(rungs),
                        self.progress,
                    )
                })?;
                let active: usize = folds[0].axes.iter().map(|axis| axis.degree() + 1).product();
                self.spent +=
                    (folds.len() * self.folds[0][0].len() * (200 + active * active / 8)) as f64;
                self.gathered.insert(rungs.clone(), folds);
            }
        }
        self.spent += self.work(rungs);
        let (n, k) = (rungs.len(), self.samples.attributes.len());
        let row = |sample: usize| &self.samples.rows[sample * (n + k)..][..n + k];
        let sums = parallel::try_map::<_, Error>(self.folds.len(), |fold| {
            let levels: Vec<_> = nested.iter().map(|rungs| &self.gathered[rungs][fold]).collect();
            let control = bending::solve(&levels, &stiffness, EFFORT[0], self.progress)?.control;
            let volume =
                Volume::from_net(self.axes(rungs), self.samples.attributes.clone(), control, false);
            let left_out = &self.folds[fold][1];
            let points: Vec<f64> = left_out.iter().flat_map(|&s| &row(s)[..n]).copied().collect();
            let mut sums = vec![0.0; k + 1];
            for (values, &s) in
                volume.evaluate_batch(&points, Order::Value)?.chunks(k).zip(left_out)
            {
                let weight = self.samples.weights.as_ref().map_or(1.0, |weights| weights[s]);
                (0..k).for_each(|at| sums[at] += weight * (values[at] - row(s)[n + at]).powi(2));
                sums[k] += weight;
            }
            Ok(sums)
        })?;
        let total = |at: usize| sums.iter().map(|sums| sums[at]).sum::<f64>();
        let errors: Vec<f64> = (0..k).map(|at| (total(at) / total(k)).sqrt()).collect();
        // The values have a range of 1, and beside that an error of 1e-7 is none.
        let score = errors.iter().map(|error| (error * error + 1e-14).ln()).sum::<f64>() / k as f64;
        let trial = Trial { rungs: rungs.to_vec(), stiffness, score: score.min(f64::MAX), errors };
        self.tried.push(trial.clone());
        Ok(trial)
    }

    /// Scales all lengths, the tension and each length in turn, for as long as that gains.
    fn tune(&mut self, mut best: Trial) -> Result<Trial, Error> {
        let (n, work) = (best.rungs.len(), self.work(&best.rungs));
        let end = self.spent
            + if self.spent < SEARCH_WORK {
                RUNG_WORK.min(2e8 + 2e4 * self.folds[0][0].len() as f64)
            } else {
                0.0
            };
        for step in [2.0f64, 1.4] {
            for dial in 0..if n > 1 { n + 2 } else { 2 } {
                for factor in [step.recip(), step] {
                    let before = best.score;
                    while self.spent + work <= end {
                        let mut stiffness = best.stiffness.clone();
                        match dial {
                            0 => stiffness.lengths.iter_mut().for_each(|length| *length *= factor),
                            1 => stiffness.tension *= factor.powi(5),
                            _ => stiffness.lengths[dial - 2] *= factor * factor,
                        }
                        let next = self.trial(&best.rungs, stiffness)?;
                        // Where the samples cannot tell, the stiffer plate is the safer one.
                        if next.score > best.score - if factor > 1.0 { 1e-4 } else { 0.3 * GAIN } {
                            break;
                        }
                        best = next;
                    }
                    if best.score < before {
                        break;
                    }
                }
            }
        }
        Ok(best)
    }

    /// Steps back along each axis while that loses little beside what the climb has just `gained`,
    /// and counts it against the axis.
    fn prune(
        &mut self,
        mut best: Trial,
        gained: f64,
        setbacks: &mut [usize],
    ) -> Result<Trial, Error> {
        let (allowed, highest) =
            (best.score + (0.1 * gained).clamp(0.3 * GAIN, 0.15), best.rungs.iter().copied().max());
        for (axis, setbacks) in setbacks.iter_mut().enumerate() {
            let before = best.rungs[axis];
            while best.rungs[axis] > 0 {
                let mut rungs = best.rungs.clone();
                rungs[axis] -= 1;
                if self.work(&rungs) > RUNG_WORK * if Some(before) == highest { 0.1 } else { 0.7 } {
                    break;
                }
                match self.trial(&rungs, best.stiffness.clone())? {
                    next if next.score <= allowed => best = next,
                    _ => break,
                }
            }
            *setbacks = if best.rungs[axis] < before { *setbacks + 1 } else { 0 };
        }
        Ok(best)
    }

    /// One rung up along every axis that the work allows, those that have gained most first.
    fn climbed(&self, from: &[usize], setbacks: &[usize], most: f64) -> Vec<usize> {
        let (mut rungs, mut order) = (from.to_vec(), (0..from.len()).collect::<Vec<_>>());
        order.sort_by_key(|&a| (setbacks[a], from[a]));
        for a in order.into_iter().filter(|&a| from[a] + 1 < self.ladders[a].len()) {
            rungs[a] += 1;
            let size: usize = self.axes(&rungs).iter().map(Axis::controls).product();
            let most = if setbacks[a] > 0 { most.min(0.1 * RUNG_WORK) } else { most };
            if self.work(&rungs) > most
                || size > CONTROLS_PER_SAMPLE * self.folds[0][0].len().max(64)
            {
                rungs[a] -= 1;
            }
        }
        rungs
    }

    fn run(&mut self, is_fixed: bool, most: f64) -> Result<Trial, Error> {
        let (n, count) = (self.ladders.len(), self.folds[0][0].len());
        let fresh = |search: &Self, rungs: &[usize]| Stiffness {
            lengths: (0..n).map(|a| 0.2 / n.max(2) as f64 / search.spans(rungs, a)).collect(),
            tension: 10.0,
        };
        let mut best = self.trial(&vec![0; n], fresh(self, &vec![0; n]))?;
        let (mut last, mut setbacks, mut stalls) = (best.clone(), vec![0; n], 0);
        for _ in 0..40 {
            let rungs = self.climbed(&last.rungs, &setbacks, most);
            let size: usize = self.axes(&rungs).iter().map(Axis::controls).product();
            let is_vain = stalls >= 2 && (size > count || self.work(&rungs) > 0.1 * RUNG_WORK);
            if rungs == last.rungs || self.spent > SEARCH_WORK || (is_vain && !is_fixed) {
                break;
            }
            let mut next = self.trial(&rungs, last.stiffness.clone())?;
            // Detail that coarser knots took for noise shows only under a softer plate.
            let mut softer = last.stiffness.clone();
            softer.lengths.iter_mut().for_each(|length| *length *= 0.5);
            // On the highest rungs, which are not tuned, it is also as taut as a membrane.
            if self.work(&rungs) > 0.5 * RUNG_WORK {
                softer.tension = 3.0 / softer.lengths.iter().copied().fold(1.0, f64::min).powi(2);
            }
            let is_stale = stalls > 0 || (0..n).all(|a| self.spans(&rungs, a) == 1.0);
            let is_fresh = is_stale || self.work(&rungs) < 0.1 * RUNG_WORK;
            let other = self.trial(&rungs, if is_fresh { fresh(self, &rungs) } else { softer })?;
            if other.score < next.score - 0.3 * GAIN {
                next = other;
            }
            last = self.tune(next)?;
            stalls += 1;
            if is_fixed {
                best = last.clone();
            } else if last.score < best.score - GAIN {
                last = self.prune(last.clone(), best.score - last.score, &mut setbacks)?;
                (best, stalls) = (last.clone(), 0);
            } else if setbacks.iter().any(|&count| count > 0) {
                // What is left may lie along the axes that were held back.
                if self.work(&rungs) > 0.1 * RUNG_WORK {
                    last = best.clone();
                }
                setbacks
                    .iter_mut()
                    .for_each(|count| *count = usize::from(*count == 0 && stalls == 1));
            }
        }
        Ok(best)
    }
}

/// The plate that best predicts samples it has not seen. Their values must have a range of about
/// 1. Its axes are `tops` if they are fixed, and otherwise those or coarser, within `most` work.
pub fn plate(
    samples: &Samples,
    used: &[usize],
    tops: &[Axis],
    (is_fixed, most): (bool, f64),
    progress: &Progress,
) -> Result<Choice, Error> {
    let mut dealt = used.to_vec();
    dealt.sort_by_cached_key(|&sample| scramble(!sample));
    dealt.truncate(MAX_SEARCHED);
    let fold = |fold: usize| {
        let mut parts = [Vec::new(), Vec::new()];
        (0..dealt.len()).for_each(|at| parts[usize::from(at % FOLDS == fold)].push(dealt[at]));
        if parts[0].is_empty() {
            parts[0] = parts[1].clone();
        }
        parts.iter_mut().for_each(|part| part.sort_unstable());
        parts
    };
    let count = (FOLDS * ENOUGH_PREDICTED).div_ceil(dealt.len()).min(FOLDS).min(dealt.len());
    let ladders = tops.iter().map(ladder).collect::<Result<_, _>>()?;
    let (folds, gathered) = ((0..count).map(fold).collect(), BTreeMap::new());
    let mut search =
        Search { samples, ladders, folds, gathered, tried: Vec::new(), spent: 0.0, progress };
    let Trial { mut rungs, mut stiffness, errors, .. } = search.run(is_fixed, most)?;
    search.gathered.clear();
    if is_fixed {
        rungs = search.ladders.iter().map(|ladder| ladder.len() - 1).collect();
    }
    // The same penalty against the sum of more residuals.
    let share = (search.folds[0][0].len() as f64 / used.len() as f64).powf(0.25);
    stiffness.lengths.iter_mut().for_each(|length| *length *= share);
    let nested = search.nested(&rungs, &stiffness);
    let gather = |at: usize| Gathered::new(samples, used, search.axes(&nested[at]), progress);
    let levels = parallel::try_map(nested.len(), gather)?;
    progress.begin("solving", 1)?;
    let plate =
        bending::solve(&levels.iter().collect::<Vec<_>>(), &stiffness, EFFORT[1], progress)?;
    Ok(Choice { axes: search.axes(&rungs), plate, errors, lengths: stiffness.lengths })
}
