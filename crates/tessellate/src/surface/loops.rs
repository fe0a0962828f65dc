//! A face's loops in the plane of its parameters, unwrapped across seams and through poles.

use super::chart::{Chart, Pole};
use super::edges::Cut;
use geom_core::{DVec2, DVec3, Face};
use std::collections::BTreeMap;

/// A line along a pole gets this many corners for each period, or for its whole length. They are
/// all one vertex of the mesh.
const POLE_CORNERS: f64 = 32.0;

/// A corner of a polygon of parameters, and what is known of the chord that leaves it.
#[derive(Clone, Copy)]
pub struct Corner {
    /// The parameters are these plus so many periods. Kept apart, copies of a corner agree exactly.
    pub base: DVec2,
    pub turns: DVec2,
    /// The vertex of the mesh.
    pub vertex: u32,
    pub gap: f64,
    pub chord: Chord,
}

#[derive(Clone, Copy, Default)]
pub struct Chord {
    /// The edge that it is part of, unless it is a seam or runs along a pole.
    pub edge: Option<u32>,
    pub strip: f64,
    pub error: f64,
}

impl Corner {
    pub fn new(base: DVec2, vertex: u32) -> Self {
        Self { base, turns: DVec2::ZERO, vertex, gap: 0.0, chord: Chord::default() }
    }

    pub fn at(&self, chart: &Chart) -> DVec2 {
        self.base + self.turns * chart.periods
    }

    pub fn shifted(self, turns: DVec2) -> Self {
        Self { turns: self.turns + turns, ..self }
    }
}

/// A loop, whose last chord leads to its first corner shifted by `winding` periods.
pub struct Loop {
    pub corners: Vec<Corner>,
    pub winding: DVec2,
}

impl Loop {
    /// A corner by an index that may go round the loop.
    pub fn corner(&self, index: usize) -> Corner {
        self.corners[index % self.corners.len()]
            .shifted(self.winding * (index / self.corners.len()) as f64)
    }

    pub fn chords<'a>(&'a self, chart: &'a Chart) -> impl Iterator<Item = [DVec2; 2]> + 'a {
        (0..self.corners.len()).map(|at| [at, at + 1].map(|at| self.corner(at).at(chart)))
    }

    /// The signed area of a loop that does not wind.
    pub fn area(&self, chart: &Chart) -> f64 {
        let origin = self.corners[0].at(chart);
        0.5 * self.chords(chart).map(|[a, b]| (a - origin).perp_dot(b - origin)).sum::<f64>()
    }

    pub fn reverse(&mut self) {
        let count = self.corners.len();
        let back = |at: usize| Corner { chord: self.corners[at - 1].chord, ..self.corner(at) };
        (self.corners, self.winding) = ((1..=count).rev().map(back).collect(), -self.winding);
    }

    pub fn shift(&mut self, turns: DVec2) {
        self.corners.iter_mut().for_each(|corner| corner.turns += turns);
    }
}

/// The vertices that one face adds to the mesh.
pub struct Added {
    /// The number of the first.
    pub first: u32,
    pub points: Vec<DVec3>,
}

impl Added {
    pub fn push(&mut self, point: DVec3) -> u32 {
        self.points.push(point);
        self.first + self.points.len() as u32 - 1
    }
}

/// The loops of a face without the edges that one of them runs both ways. Files put seams in many
/// ways or not at all, so we always cut our own.
pub fn without_seams(face: &Face) -> Vec<Vec<(usize, bool)>> {
    let mut loops = Vec::new();
    for run in &face.loops {
        let (mut kept, mut places) = (Vec::<(usize, bool)>::new(), BTreeMap::new());
        for &(edge, forwards) in run {
            match places
                .get(&(edge, !forwards))
                .filter(|&&at| kept.get(at) == Some(&(edge, !forwards)))
            {
                Some(&at) => {
                    loops.push(kept.split_off(at + 1));
                    kept.pop();
                }
                None => {
                    places.insert((edge, forwards), kept.len());
                    kept.push((edge, forwards));
                }
            }
        }
        loops.push(kept);
    }
    loops.retain(|run| !run.is_empty());
    loops
}

/// One use of an edge by a face.
pub struct Use<'a> {
    pub edge: usize,
    pub forwards: bool,
    pub cut: &'a Cut,
    /// Which of the edge's faces this is.
    pub slot: usize,
    /// The mesh's vertex for each of the edge's points.
    pub vertices: &'a [u32],
}

/// The loop with the face on its left in the plane of the parameters, or `None` if it is one point.
///
/// `bases` holds the parameters that each vertex had when it was first met.
pub fn unwrap(
    chart: &Chart,
    uses: &[Use],
    bases: &mut BTreeMap<u32, DVec2>,
) -> Option<(Loop, Vec<Option<usize>>)> {
    let mut stops = Vec::new();
    for &Use { edge, forwards, cut, slot, vertices } in uses {
        let (feet, last) = (&cut.feet[slot], vertices.len() - 1);
        for step in 0..last {
            let (at, end) = if forwards { (step, step + 1) } else { (last - step, last - step) };
            let base = if step == 0 && feet[at].pole.is_none() {
                *bases.entry(vertices[at]).or_insert(feet[at].at)
            } else {
                feet[at].at
            };
            let chord =
                Chord { edge: Some(edge as u32), strip: feet[end].strip, error: feet[end].error };
            stops.push((
                Corner { gap: feet[at].gap, chord, ..Corner::new(base, vertices[at]) },
                feet[at].pole,
            ));
        }
    }
    let start = stops.iter().position(|stop| stop.1.is_none())?;
    stops.rotate_left(start);
    let (mut corners, mut poles) = (vec![stops[0].0], vec![None]);
    for index in 1..=stops.len() {
        let ((mut corner, pole), before) = (stops[index % stops.len()], corners[corners.len() - 1]);
        let at = before.at(chart);
        corner.turns = chart.turns(corner.base, at);
        if let Some(pole) = pole {
            let free = 1 - chart.poles[pole].axis;
            (corner.base[free], corner.turns[free]) = (before.base[free], before.turns[free]);
        } else if let Some(pole) = poles[poles.len() - 1].map(|pole: usize| chart.poles[pole]) {
            // The loop runs along the pole to where it leaves, with the face on its left.
            let (free, way) = (1 - pole.axis, pole.way() * if chart.reversed { -1.0 } else { 1.0 });
            if chart.periods[free] > 0.0 && (corner.at(chart)[free] - at[free]) * way < 0.0 {
                corner.turns[free] += way;
            }
            let mut leaving = before;
            (leaving.base[free], leaving.turns[free]) = (corner.base[free], corner.turns[free]);
            corners.last_mut()?.chord = Chord::default();
            corners.push(leaving);
            poles.push(poles[poles.len() - 1]);
        }
        corners.push(corner);
        poles.push(pole);
    }
    poles.pop();
    let winding = corners.pop()?.turns;
    Some((Loop { corners, winding }, poles))
}

impl Pole {
    /// The sign of the free parameter's change along the pole, with the domain on the left.
    pub fn way(&self) -> f64 {
        if self.axis == 0 { self.side } else { -self.side }
    }

    /// The loop along the whole pole of a periodic surface.
    pub fn ring(&self, vertex: u32) -> Loop {
        let (mut base, mut winding) = (DVec2::ZERO, DVec2::ZERO);
        (base[self.axis], winding[1 - self.axis]) = (self.at, self.way());
        Loop { corners: vec![Corner::new(base, vertex)], winding }
    }
}

/// Adds corners along each stretch of a loop that lies on a pole, so that a fan can start there.
pub fn divide_poles(chart: &Chart, run: &mut Loop) {
    if chart.poles.is_empty() {
        return;
    }
    let mut corners = Vec::new();
    for index in 0..run.corners.len() {
        let (from, to) = (run.corner(index), run.corner(index + 1));
        let ([start, end], on) = ([from, to].map(|corner| corner.at(chart)), |pole: &&Pole| {
            from.base[pole.axis] == pole.at && to.base[pole.axis] == pole.at
        });
        corners.push(from);
        if let Some(free) = chart
            .poles
            .iter()
            .find(on)
            .filter(|_| from.vertex == to.vertex)
            .map(|pole| 1 - pole.axis)
        {
            let share = if chart.periods[free] > 0.0 {
                (end[free] - start[free]).abs() / chart.periods[free]
            } else {
                0.5
            };
            let count = (POLE_CORNERS * share.min(2.0)).ceil() as usize;
            corners.extend((1..count).map(|part| {
                let mut corner = from;
                corner.base[free] += (end[free] - start[free]) * part as f64 / count as f64;
                corner
            }));
        }
    }
    run.corners = corners;
}
