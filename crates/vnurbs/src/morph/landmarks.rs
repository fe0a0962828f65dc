//! A smooth warp from scattered landmarks.
//!
//! One fitted displacement folds as soon as landmarks move farther than they are apart. So a grid
//! starts halfway between the images and flows to each in small steps. Each step is a sum of fits
//! from coarse to fine, which spreads a landmark's pull as wide as its neighbours allow.

use super::Match;
use crate::{Axis, Error, FitOptions, Samples, Volume, fit, index};
use geom_core::glam::{DMat2, dvec2};
use geom_core::parallel;
use geom_core::{DVec2, Progress};

pub const PLACES: [&str; 4] = ["source_x", "source_y", "target_x", "target_y"];

/// Steps from halfway to either image; one more then takes up what is left.
const STEPS: usize = 6;

/// Controls along each side, and the smoothing, of the fits that make up a step.
const LEVELS: [(usize, f64); 5] = [(5, 0.3), (7, 0.3), (11, 0.3), (19, 0.1), (35, 0.01)];

/// Nodes along each side of the grid that flows.
const NODES: usize = 67;

/// Samples along each side that hold the border still, and their weight beside a landmark's.
const BORDER: (usize, f64) = (48, 0.1);

/// A step fades out over this share of the image, so that the border does not move at all.
const FADE: f64 = 0.015;

/// The model of `PLACES` over the place halfway.
pub fn fit_places(matches: &[Match], progress: &Progress) -> Result<Volume, Error> {
    let matches = &with_rigid_parts(matches);
    let axis = Axis::uniform(3, NODES, [0.0, 1.0])?;
    let nodes = axis.greville();
    progress.begin("fitting the warp", 2 * (STEPS + 1))?;
    let images = parallel::try_map::<_, Error>(2, |image| {
        let mut marks: Vec<DVec2> = matches.iter().map(|[s, t]| s.midpoint(*t)).collect();
        let mut grid: Vec<DVec2> =
            index::all(&[NODES; 2]).map(|at| dvec2(nodes[at[0]], nodes[at[1]])).collect();
        for step in 0..=STEPS {
            let share = 1.0 / (STEPS - step).max(1) as f64;
            let shifts = marks.iter().zip(matches).map(|(mark, pair)| share * (pair[image] - mark));
            let levels = fit_step(&marks, shifts.collect())?;
            for point in marks.iter_mut().chain(&mut grid) {
                let shift: DVec2 =
                    levels.iter().map(|level| level.vector_at(point.extend(0.0)).truncate()).sum();
                let fade = (point.min(1.0 - *point).min_element() / FADE).min(1.0);
                *point = (*point + fade * shift).clamp(DVec2::ZERO, DVec2::ONE);
            }
            progress.advance(1)?;
        }
        Ok(grid)
    })?;
    let mut net: Vec<f64> =
        images[0].iter().zip(&images[1]).flat_map(|(s, t)| [s.x, s.y, t.x, t.y]).collect();
    if let Some(factors) =
        crate::spline::band::Factors::new(&crate::spline::band::Band::sampling(&axis, &nodes, 0))
    {
        [4, 4 * NODES].into_iter().for_each(|step| factors.solve(&mut net, step));
    }
    Volume::new(vec![axis; 2], PLACES.map(String::from).to_vec(), net, None)
}

/// The landmarks, and more on the lines between neighbours wherever those around move as one body.
/// Otherwise the still border would drag that body's edges back between its corners.
fn with_rigid_parts(matches: &[Match]) -> Vec<Match> {
    /// The distance between added landmarks, and the neighbours to which lines are drawn.
    const SPACING: f64 = 1.0 / 48.0;
    const NEIGHBOURS: usize = 8;
    /// More landmarks than this lie close enough by themselves.
    const MAX_SPARSE: usize = 500;
    let middle = |[s, t]: &Match| s.midpoint(*t);
    let mut all = matches.to_vec();
    for from in matches.iter().filter(|_| (3..=MAX_SPARSE).contains(&matches.len())) {
        let (mut near, distance) =
            (matches.to_vec(), |to: &Match| middle(from).distance(middle(to)));
        near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        for to in near.iter().skip(1).take(NEIGHBOURS) {
            let parts = (distance(to) / SPACING) as usize;
            for part in 1..parts {
                let new =
                    [0, 1].map(|image| from[image].lerp(to[image], part as f64 / parts as f64));
                let is_apart =
                    all.iter().all(|other| middle(other).distance(middle(&new)) > 0.7 * SPACING);
                all.extend((is_apart && moves_as_one(matches, new)).then_some(new));
            }
        }
    }
    all
}

/// Whether one linear map about `centre` carries the landmarks near it, to 3% of their distance.
fn moves_as_one(matches: &[Match], centre: Match) -> bool {
    let offsets = || {
        let offsets = matches.iter().map(|[s, t]| (s - centre[0], t - centre[1]));
        offsets.map(|(s, t)| (s, t, (s.length_squared() + t.length_squared()).powi(-3)))
    };
    let outer = |a: DVec2, b: DVec2| DMat2::from_cols(a * b.x, a * b.y);
    let spread: DMat2 = offsets().map(|(s, _, weight)| outer(s, s) * weight).sum();
    let map =
        offsets().map(|(s, t, weight)| outer(t, s) * weight).sum::<DMat2>() * spread.inverse();
    let missed: f64 = offsets().map(|(s, t, weight)| weight * t.distance_squared(map * s)).sum();
    map.determinant() > 0.0 && missed < 1e-3 * (spread.x_axis.x + spread.y_axis.y)
}

/// Fits whose sum moves each mark by its shift, and the border not at all.
fn fit_step(marks: &[DVec2], mut shifts: Vec<DVec2>) -> Result<Vec<Volume>, Error> {
    let along = (0..BORDER.0).map(|at| at as f64 / BORDER.0 as f64);
    let border = along
        .flat_map(|t| [dvec2(t, 0.0), dvec2(1.0, t), dvec2(1.0 - t, 1.0), dvec2(0.0, 1.0 - t)]);
    let points: Vec<DVec2> = marks.iter().copied().chain(border).collect();
    shifts.resize(points.len(), DVec2::ZERO);
    let weights: Vec<f64> =
        (0..points.len()).map(|at| if at < marks.len() { 1.0 } else { BORDER.1 }).collect();
    let level = |&(controls, smoothing): &(usize, f64)| {
        let samples = Samples {
            parameters: vec!["u".into(), "v".into()],
            attributes: vec!["x".into(), "y".into()],
            rows: points
                .iter()
                .zip(&shifts)
                .flat_map(|(p, shift)| [p.x, p.y, shift.x, shift.y])
                .collect(),
            weights: Some(weights.clone()),
        };
        let options = FitOptions {
            controls: vec![controls; 2],
            smoothing: Some(smoothing),
            ..FitOptions::default()
        };
        let level = fit(&samples, &options)?.0.geometry()?.clone();
        for (point, shift) in points.iter().zip(&mut shifts) {
            *shift -= level.vector_at(point.extend(0.0)).truncate();
        }
        Ok(level)
    };
    LEVELS.iter().map(level).collect()
}
