//! Cutting a band that goes round a closed surface into one polygon.

use super::budget::{Budget, judge_chord};
use super::chart::Chart;
use super::loops::{Added, Chord, Corner, Loop};
use geom_core::DVec2;
use geom_core::predicates::orient2d;

/// The most corners that are tried as the end of one stretch of the seam.
const MAX_TRIES: usize = 4096;

/// How often a stretch may be cut again.
const MAX_DEPTH: u32 = 24;

pub struct Band<'a> {
    pub chart: &'a Chart,
    pub budget: Budget,
    pub metric: DVec2,
    pub added: &'a mut Added,
}

fn meet([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    let overlap = a.min(b).cmple(c.max(d)).all() && c.min(d).cmple(a.max(b)).all();
    overlap
        && orient2d(a, b, c) * orient2d(a, b, d) <= 0.0
        && orient2d(c, d, a) * orient2d(c, d, b) <= 0.0
}

impl Band<'_> {
    /// Adds `from` and as many corners on the straight way to `to` as the surface needs, each with
    /// the bound on the chord that leaves it.
    pub fn divide(
        &mut self,
        from: Corner,
        to: DVec2,
        gap: f64,
        depth: u32,
        out: &mut Vec<Corner>,
    ) -> Option<()> {
        let ends = [from.at(self.chart), to].map(|at| self.chart.place(at));
        let limit = self.budget.limit(gap, 0.0);
        match judge_chord(self.chart, [&ends[0], &ends[1]], limit) {
            Ok(error) => out.push(Corner { chord: Chord { error, ..Chord::default() }, ..from }),
            Err(count) if depth < MAX_DEPTH => {
                let mut start = from;
                for part in 1..count {
                    let at = ends[0].at.lerp(to, part as f64 / count as f64);
                    self.divide(start, at, gap, depth + 1, out)?;
                    start = Corner::new(at, self.added.push(self.chart.point(at)));
                }
                self.divide(start, to, gap, depth + 1, out)?;
            }
            Err(_) => return None,
        }
        Some(())
    }

    /// The polygon between `lower`, which has the band on its left, and `upper`. The seam goes up by
    /// way of any holes that are in its path, and those leave `holes`.
    pub fn cut(&mut self, lower: &Loop, upper: &Loop, holes: &mut Vec<Loop>) -> Option<Loop> {
        let (chart, winding) = (self.chart, lower.winding);
        let step = winding * chart.periods;
        let height = |corner: &Corner| step.perp_dot(corner.at(chart));
        let top = |run: &Loop| {
            (0..run.corners.len())
                .max_by(|&a, &b| height(&run.corners[a]).total_cmp(&height(&run.corners[b])))
        };
        let periods = |from: DVec2, to: DVec2| (to - from).dot(step) / step.length_squared();
        let chords: Vec<[DVec2; 2]> =
            [lower, upper].into_iter().chain(&*holes).flat_map(|run| run.chords(chart)).collect();
        let is_clear = |[from, to]: [DVec2; 2]| {
            // Its own ends lie on chords, so it is tested without them.
            let inner = [from.lerp(to, 1e-7), to.lerp(from, 1e-7)];
            chords.iter().all(|chord| {
                let nearest = periods(chord[0], from.midpoint(to)).round();
                [-1.0, 0.0, 1.0]
                    .iter()
                    .all(|more| !meet(inner, chord.map(|end| end + step * (nearest + more))))
            })
        };
        let first = top(lower)?;
        // The side of the cut that goes up, and in reverse the side that comes down.
        let (mut up, mut down, mut here) =
            (Vec::new(), Vec::<Vec<Corner>>::new(), lower.corners[first]);
        loop {
            let from = here.at(chart);
            let mut ends = Vec::new();
            for (owner, run) in holes.iter().chain([upper]).enumerate() {
                let (is_hole, summit) = (owner < holes.len(), top(run)?);
                for (index, corner) in run.corners.iter().enumerate() {
                    let turns = winding * periods(corner.at(chart), from).round();
                    let length = ((corner.shifted(turns).at(chart) - from) * self.metric).length();
                    let is_way_up = !is_hole || index != summit && height(corner) > height(&here);
                    // A hole is passed through only where the way to the upper loop is blocked.
                    ends.extend(is_way_up.then_some((
                        length * if is_hole { 4.0 } else { 1.0 },
                        owner,
                        index,
                        turns,
                    )));
                }
            }
            ends.sort_by(|a, b| a.0.total_cmp(&b.0));
            let corner = |owner: usize, index: usize, turns| {
                holes.get(owner).unwrap_or(upper).corner(index).shifted(turns)
            };
            let is_open = |&&(_, owner, index, turns): &&_| {
                is_clear([from, corner(owner, index, turns).at(chart)])
            };
            let &(_, owner, entry, turns) = ends.iter().take(MAX_TRIES).find(is_open)?;
            let (end, start) = (corner(owner, entry, turns), up.len());
            if end.at(chart) != from {
                self.divide(here, end.at(chart), here.gap.max(end.gap), 0, &mut up)?;
            }
            let tails = up[start..].iter().skip(1).chain([&end]);
            down.push(
                up[start..]
                    .iter()
                    .zip(tails)
                    .map(|(head, tail)| Corner { chord: head.chord, ..*tail })
                    .collect(),
            );
            down.last_mut()?.reverse();
            if owner == holes.len() {
                let mut corners: Vec<_> =
                    (first..first + lower.corners.len()).map(|at| lower.corner(at)).collect();
                corners.extend(up.iter().map(|corner| corner.shifted(winding)));
                corners.extend(
                    (entry..entry + upper.corners.len())
                        .map(|at| upper.corner(at).shifted(turns + winding)),
                );
                corners.extend(down.into_iter().rev().flatten());
                return Some(Loop { corners, winding: DVec2::ZERO });
            }
            let hole = holes.swap_remove(owner);
            let (count, summit) = (hole.corners.len(), top(&hole)?);
            let stretch = |from: usize, to: usize| {
                (from..from + (to + count - from) % count).map(|at| hole.corner(at).shifted(turns))
            };
            up.extend(stretch(entry, summit));
            down.push(stretch(summit, entry).collect());
            here = hole.corners[summit].shifted(turns);
        }
    }
}
