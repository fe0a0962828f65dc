//! Cutting each edge once, into chords that suit all its faces.

use super::bound::Place;
use super::budget::{Budget, CHORD_SHARE, LEAST_SHARE, judge_chord, parts};
use super::chart::{Chart, Kind};
use crate::{Error, TessellateOptions, Tessellator};
use geom_core::{Body, Curve, DVec2, DVec3, Edge, Segment};

/// The greatest turn between chords, so that the smallest hole keeps a shape.
const MAX_TURN: f64 = 1.3;

/// The share of the tolerance that the first chords of an edge take on a doubly curved face, where
/// the surface's own bound is not far behind.
const CURVED_SHARE: f64 = 0.72;

/// The most points on one edge, and how often a chord may be cut again.
const MAX_POINTS: usize = 1_000_000;
const MAX_DEPTH: u32 = 24;

/// A point of an edge, on one of its faces.
#[derive(Clone, Copy)]
pub struct Foot {
    pub at: DVec2,
    pub pole: Option<usize>,
    /// How far the mesh's vertex is from the surface.
    pub gap: f64,
    /// For the chord that ends here: how far the true edge runs to its side, and the bound on its
    /// distance from the surface.
    pub strip: f64,
    pub error: f64,
}

#[derive(Default)]
pub struct Cut {
    /// From the edge's start to its end.
    pub points: Vec<DVec3>,
    /// For each of the edge's faces, the foot of each point.
    pub feet: Vec<Vec<Foot>>,
    /// For each of them, the farthest that the edge was found from its surface.
    pub gaps: Vec<f64>,
    /// A bound on the distance between the edge and its chords.
    pub deviation: f64,
}

struct Cutter<'a> {
    charts: &'a [&'a Chart],
    budget: Budget,
    /// The most that a chord may be from the curve.
    allowed: f64,
    cut: Cut,
    /// The segment's parameter at the last point.
    t: f64,
}

fn foot(chart: &Chart, point: DVec3, seed: Option<&Foot>) -> Foot {
    let pole = chart.pole_at(point);
    let mut at = match pole {
        Some(_) => seed.map_or(DVec2::ZERO, |seed| seed.at),
        None => chart.locate(point, seed.filter(|seed| seed.pole.is_none()).map(|seed| seed.at)),
    };
    pole.inspect(|&pole| at[chart.poles[pole].axis] = chart.poles[pole].at);
    let on_surface = pole.map_or_else(|| chart.point(at), |pole| chart.poles[pole].point);
    Foot { at, pole, gap: on_surface.distance(point) + chart.slack, strip: 0.0, error: 0.0 }
}

/// The chords of an edge that bounds the faces with these `charts`. They keep within `fineness`
/// of the tolerance.
pub fn cut(
    body: &Body,
    edge: &Edge,
    charts: &[&Chart],
    budget: Budget,
    fineness: f64,
) -> Result<Cut, Error> {
    let ([start, end], segments) = (edge.ends.map(|end| body.vertices[end]), &edge.curve.segments);
    let miss = |segment: &Segment<DVec3>, side: usize, vertex: DVec3| {
        segment.point_at(segment.domain()[side]).map_or(0.0, |point| point.distance(vertex))
    };
    let loose = miss(&segments[0], 0, start).max(miss(&segments[segments.len() - 1], 1, end));
    let is_simple =
        charts.iter().all(|chart| matches!(chart.kind, Kind::Plane | Kind::Cone { .. }));
    let allowed = budget.share
        * fineness.sqrt()
        * (CHORD_SHARE * budget.tolerance - loose).max(LEAST_SHARE * budget.tolerance);
    let feet: Vec<_> = charts.iter().map(|chart| vec![foot(chart, start, None)]).collect();
    let gaps = feet.iter().map(|feet| feet[0].gap.max(loose)).collect();
    let mut cutter = Cutter {
        charts,
        budget,
        allowed,
        cut: Cut { points: vec![start], feet, gaps, deviation: 0.0 },
        t: 0.0,
    };
    let options = TessellateOptions::new(allowed * if is_simple { 0.99 } else { CURVED_SHARE });
    let options = options.with_max_turn(MAX_TURN * fineness.sqrt()).with_max_points(MAX_POINTS);
    let (mut tessellator, mut vertices) = (Tessellator::new(&options)?, Vec::new());
    for (index, segment) in segments.iter().enumerate() {
        vertices.clear();
        tessellator
            .append(&Curve { segments: vec![segment.clone()], closed: false }, &mut vertices)?;
        let [first, last] = segment.domain();
        let mut stops: Vec<_> = vertices
            .iter()
            .skip(1)
            .map(|vertex| (vertex.t, vertex.point, Some(vertex.deviation)))
            .collect();
        // A loop that is smaller than the tolerance must still enclose something.
        if stops.len() < 3 && segments.len() == 1 && edge.ends[0] == edge.ends[1]
            || stops.is_empty()
        {
            let ts = (1..=4).map(|at| (first + (last - first) * f64::from(at) / 4.0).min(last));
            stops = ts.map(|t| (t, segment.point_at(t).unwrap_or(end), None)).collect();
        }
        if let Some(stop) = stops.last_mut().filter(|_| index + 1 == segments.len()) {
            stop.1 = end;
        }
        cutter.t = first;
        stops
            .into_iter()
            .try_for_each(|(t, point, deviation)| cutter.reach(segment, t, point, deviation, 0))?;
    }
    cutter.cut.deviation += loose;
    Ok(cutter.cut)
}

impl Cutter<'_> {
    /// Adds chords up to the `point` at parameter `t`.
    fn reach(
        &mut self,
        segment: &Segment<DVec3>,
        t: f64,
        point: DVec3,
        deviation: Option<f64>,
        depth: u32,
    ) -> Result<(), Error> {
        let (start, from) = (self.t, self.cut.points[self.cut.points.len() - 1]);
        let is_line = segment.points().len() == 2;
        let deviation = match deviation {
            Some(known) => known,
            None if is_line => 0.0,
            None => crate::chord_deviation(segment, start, t)?.distance,
        };
        let allowed = self.allowed;
        let mut count = if deviation > allowed { parts((deviation / allowed).sqrt()) } else { 1 };
        let middle = if is_line {
            from.midpoint(point)
        } else {
            segment.point_at(start.midpoint(t)).unwrap_or(point)
        };
        let mut feet = Vec::with_capacity(self.charts.len());
        for face in 0..self.charts.len() {
            let (foot, wanted) = self.measure(face, [from, middle, point], deviation);
            count = count.max(wanted);
            feet.push(foot);
        }
        if count == 1 {
            (self.t, self.cut.deviation) = (t, self.cut.deviation.max(deviation));
            self.cut.points.push(point);
            self.cut.feet.iter_mut().zip(feet).for_each(|(all, foot)| all.push(foot));
            return Ok(());
        } else if depth == MAX_DEPTH {
            return Err(Error::Unresolved { segment: 0, t });
        } else if self.cut.points.len() > MAX_POINTS {
            return Err(Error::TooLarge { what: "points on one edge", limit: MAX_POINTS });
        }
        for part in 1..count {
            let t = start + (t - start) * part as f64 / count as f64;
            self.reach(segment, t, segment.point_at(t).unwrap_or(point), None, depth + 1)?;
        }
        self.reach(segment, t, point, None, depth + 1)
    }

    /// The foot of a chord's end on one face, and the number of parts that this face wants of it.
    fn measure(
        &mut self,
        face: usize,
        [from, middle, to]: [DVec3; 3],
        deviation: f64,
    ) -> (Foot, usize) {
        let (chart, feet) = (self.charts[face], &self.cut.feet[face]);
        let first = feet[feet.len() - 1];
        let halfway = foot(chart, middle, Some(&first));
        let mut last = foot(chart, to, Some(&halfway));
        let gap = first.gap.max(halfway.gap).max(last.gap);
        self.cut.gaps[face] = self.cut.gaps[face].max(gap);
        if matches!(chart.kind, Kind::Plane) {
            last.strip = deviation;
            return (last, 1);
        }
        // At a pole the free parameter is that of the chord's other end.
        let place = |end: &Foot, other: &Foot| {
            let (mut at, other) = (
                chart.beside(end.at, halfway.at),
                if other.pole.is_some() { &halfway } else { other },
            );
            let free = end.pole.map(|pole| 1 - chart.poles[pole].axis);
            free.inspect(|&axis| at[axis] = chart.beside(other.at, halfway.at)[axis]);
            Place { is_pole: end.pole.is_some(), ..chart.place(at) }
        };
        let ends = [place(&first, &last), place(&last, &first)];
        let [_, by_u, by_v] = chart.jet(halfway.at);
        let aside = by_u.cross(by_v).cross(to - from).normalize_or_zero();
        last.strip = (middle - from).dot(aside).abs().min(deviation);
        match judge_chord(chart, [&ends[0], &ends[1]], self.budget.limit(gap, last.strip)) {
            Ok(error) => (Foot { error, ..last }, 1),
            // Where the edge is not on the surface at all, no cutting helps.
            Err(count) => (last, if gap < self.budget.tolerance { count } else { 1 }),
        }
    }
}
