//! From a face's loops to the polygon with holes that it covers in the plane of its parameters.

use super::budget::Budget;
use super::chart::Chart;
use super::loops::{Added, Corner, Loop, divide_poles};
use super::seam::Band;
use geom_core::{DVec2, bounds};

/// The places that are tried for a ring round a torus that misses every hole.
const RING_TRIES: u32 = 64;

pub struct Domain {
    /// The outline, and then the holes.
    pub loops: Vec<Loop>,
    /// Whether triangles that are counter-clockwise here face into the material.
    pub reversed: bool,
    /// Whether the loops disagree with the face's flag, or one lies outside the outline. Chords
    /// that are too coarse can do either.
    pub is_doubtful: bool,
    pub metric: DVec2,
}

fn box_of<'a>(chart: &Chart, loops: impl IntoIterator<Item = &'a Loop>) -> [DVec2; 2] {
    bounds::of(loops.into_iter().flat_map(|run| run.chords(chart)).flatten()).unwrap_or_default()
}

fn encloses(chart: &Chart, run: &Loop, point: DVec2) -> bool {
    let crosses = |[a, b]: &[DVec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
    };
    run.chords(chart).filter(crosses).count() % 2 == 1
}

/// Takes back the winding of a face's only winding loop where that passes through a pole, since it
/// may have been sent round the pole the wrong way.
fn unwind(chart: &Chart, run: &mut Loop, poles: &[Option<usize>]) {
    let way = |pole: usize| {
        chart.poles[pole].way()
            * run.winding[1 - chart.poles[pole].axis]
            * if chart.reversed { -1.0 } else { 1.0 }
    };
    let is_exit = |&at: &usize| {
        poles[at].is_some_and(|pole| !chart.is_closed || way(pole) < 0.0)
            && poles.get(at + 1).is_none_or(Option::is_none)
    };
    if let Some(exit) = (0..poles.len()).find(is_exit) {
        let winding = std::mem::take(&mut run.winding);
        run.corners[exit..].iter_mut().for_each(|corner| corner.turns -= winding);
    }
}

/// `loops` come with the pole that each of their corners lies on.
pub fn domain(
    chart: &Chart,
    mut loops: Vec<(Loop, Vec<Option<usize>>)>,
    budget: Budget,
    added: &mut Added,
) -> Result<Domain, &'static str> {
    if let [(run, poles)] =
        &mut loops.iter_mut().filter(|run| run.0.winding != DVec2::ZERO).collect::<Vec<_>>()[..]
    {
        unwind(chart, run, poles);
    }
    let (mut rings, mut plain): (Vec<_>, Vec<_>) =
        loops.into_iter().map(|run| run.0).partition(|run| run.winding != DVec2::ZERO);
    if chart.reversed {
        rings.iter_mut().chain(&mut plain).for_each(Loop::reverse);
    }
    let outline = (0..plain.len())
        .max_by(|&a, &b| plain[a].area(chart).abs().total_cmp(&plain[b].area(chart).abs()));
    let outline =
        if chart.is_closed { plain.iter().position(|run| run.area(chart) > 0.0) } else { outline };
    let mut band = Band { chart, budget, metric: DVec2::ONE, added };
    let (mut outer, is_turned) = match outline.filter(|_| rings.is_empty()) {
        Some(outline) => {
            let outer = plain.swap_remove(outline);
            band.metric = chart.metric(box_of(chart, [&outer]));
            let is_turned = outer.area(chart) < 0.0;
            (outer, is_turned)
        }
        None => between_rings(&mut band, rings, &mut plain)?,
    };
    let ([low, high], mut is_doubtful) = (box_of(chart, [&outer]), is_turned);
    for hole in &mut plain {
        // A hole may touch the outline at a corner, but not along a chord.
        let point = hole.chords(chart).next().map_or(low, |[from, to]| from.midpoint(to));
        let [first, last] = [low, high]
            .map(|corner| chart.turns(point, corner).to_array().map(|turns| turns as i64));
        let shifts = (first[0]..=last[0])
            .flat_map(|u| (first[1]..=last[1]).map(move |v| DVec2::new(u as f64, v as f64)));
        match shifts
            .take(MAX_SHIFTS)
            .find(|&turns| encloses(chart, &outer, point + turns * chart.periods))
        {
            Some(turns) => hole.shift(turns),
            None => is_doubtful = true,
        }
    }
    [&mut outer].into_iter().chain(&mut plain).for_each(|run| divide_poles(chart, run));
    plain.insert(0, outer);
    Ok(Domain {
        loops: plain,
        reversed: chart.reversed != is_turned,
        is_doubtful,
        metric: band.metric,
    })
}

/// The most periods, as of a long thread, over which a hole is looked for.
const MAX_SHIFTS: usize = 4096;

/// The polygon of a face that goes right round its surface, and whether its loops run the wrong way.
fn between_rings(
    band: &mut Band,
    mut rings: Vec<Loop>,
    holes: &mut Vec<Loop>,
) -> Result<(Loop, bool), &'static str> {
    let chart = band.chart;
    if rings.is_empty() && chart.periods.cmpgt(DVec2::ZERO).all() {
        rings = free_rings(band, holes).ok_or("its holes leave no way round the surface")?.into();
    }
    // Each pole that the face reaches closes it as a loop would.
    let poles = chart.poles.iter().filter(|pole| chart.periods[1 - pole.axis] > 0.0);
    let mut poles: Vec<_> = poles.collect();
    if let [only] = &rings[..] {
        poles.sort_by_key(|pole| pole.ring(0).winding == only.winding);
    }
    for pole in poles.into_iter().take(2usize.saturating_sub(rings.len())) {
        let mut ring = pole.ring(band.added.push(pole.point));
        if rings.first().is_some_and(|other| other.winding == ring.winding) {
            ring.reverse();
        }
        divide_poles(chart, &mut ring);
        rings.push(ring);
    }
    let Ok([mut lower, mut upper]) = <[Loop; 2]>::try_from(rings) else {
        return Err("its loops bound no part of its surface");
    };
    if lower.winding == upper.winding {
        upper.reverse();
    } else if lower.winding != -upper.winding {
        return Err("its loops go round the surface in different ways");
    }
    let step = lower.winding * chart.periods;
    // The mean height of a ring, to the left of the way that the lower one runs.
    let height = |ring: &Loop| {
        let sum: f64 =
            ring.chords(chart).map(|[a, b]| step.perp_dot(a.midpoint(b)) * (b - a).dot(step)).sum();
        sum / step.dot(ring.winding * chart.periods)
    };
    let across = if lower.winding.x == 0.0 { DVec2::X } else { DVec2::Y };
    let (period, rise) = (step.perp_dot(across * chart.periods), height(&upper) - height(&lower));
    if period != 0.0 {
        upper.shift(across * period.signum() * (1e-9 - rise / period.abs()).ceil());
        let middle = height(&lower).midpoint(height(&upper));
        holes.iter_mut().for_each(|hole| {
            hole.shift(
                across * ((middle - step.perp_dot(hole.corners[0].at(chart))) / period).round(),
            )
        });
    }
    let is_turned = period == 0.0 && rise < 0.0;
    if is_turned {
        [&mut lower, &mut upper].into_iter().for_each(Loop::reverse);
    }
    holes.iter_mut().filter(|hole| hole.area(chart) > 0.0).for_each(Loop::reverse);
    band.metric = chart.metric(box_of(chart, [&lower, &upper]));
    Ok((band.cut(&lower, &upper, holes).ok_or("no seam can be cut between its loops")?, is_turned))
}

/// One ring round a torus that misses every hole, once in each direction.
fn free_rings(band: &mut Band, holes: &[Loop]) -> Option<[Loop; 2]> {
    let chart = band.chart;
    let boxes: Vec<_> = holes.iter().map(|hole| box_of(chart, [hole])).collect();
    let tries = (0..2 * RING_TRIES).map(|at| {
        (1 - (at / RING_TRIES) as usize, f64::from(at % RING_TRIES) / f64::from(RING_TRIES))
    });
    let (fixed, share) = tries.into_iter().find(|&(axis, share)| {
        boxes.iter().all(|[low, high]| {
            (chart.periods[axis] * share - low[axis]).rem_euclid(chart.periods[axis])
                > 1.001 * (high - low)[axis]
        })
    })?;
    let (winding, base) = (DVec2::AXES[1 - fixed], DVec2::AXES[fixed] * chart.periods * share);
    let (start, mut corners) = (Corner::new(base, band.added.push(chart.point(base))), Vec::new());
    band.divide(start, base + winding * chart.periods, chart.slack, 0, &mut corners)?;
    let mut back = Loop { corners: corners.clone(), winding };
    back.reverse();
    Some([Loop { corners, winding }, back])
}
