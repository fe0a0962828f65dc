//! Seeded random curves, awkward ones among them, against dense sampling.

use crate::check::{checked, distance, every_method, lengths, open};
use fastrand::Rng;
use tessellate::geom_core::{Bezier, Curve, DVec3, Nurbs, Point, Segment, glam::dvec3};
use tessellate::{chord_deviation, tessellate};

/// Raise it with `TESSELLATE_CASES` for a longer hunt.
fn cases() -> u64 {
    std::env::var("TESSELLATE_CASES").map_or(300, |count| count.parse().unwrap())
}

fn controls(random: &mut Rng, count: usize) -> Vec<DVec3> {
    let mut points: Vec<_> =
        (0..count).map(|_| dvec3(random.f64(), random.f64(), random.f64()) * 100.0).collect();
    let nudge = [0.0, 1e-12, 1e-6, 1e-2][random.usize(..4)];
    match random.usize(..9) {
        // Collinear, mostly with overshoots.
        0 => points.iter_mut().for_each(|p| *p = dvec3(p.x, 0.5 * p.x, 0.0) + *p * nudge * 0.01),
        // A cusp at one half.
        1 if count == 4 => points[3] = points[0] + points[1] - points[2] + nudge,
        // Retracted handles.
        2 => points[1] = points[0] + nudge,
        3 => points[count - 2] = points[count - 1] + nudge,
        // A loop.
        4 => points[count - 1] = points[0] + nudge,
        // A coarse grid, where coincidences are exact.
        5 => points.iter_mut().for_each(|p| *p = (*p / 40.0).round() * 40.0),
        // About as small as the tolerance.
        6 => points.iter_mut().for_each(|p| *p *= 0.003),
        _ => {}
    }
    points
}

fn segment(random: &mut Rng) -> Segment<DVec3> {
    let degree = [1, 2, 2, 3, 3, 3, 3, 4, 7][random.usize(..9)];
    let count = degree + 1 + if random.usize(..4) == 0 { random.usize(1..6) } else { 0 };
    let points = controls(random, count);
    let rational = random.usize(..4) == 0;
    let weights =
        rational.then(|| (0..count).map(|_| 10f64.powf(4.0 * random.f64() - 2.0)).collect());
    if count == degree + 1 {
        return Segment::Bezier(Bezier { points, weights });
    }
    let (clamped, mut knots, mut repeats) = (random.bool(), vec![0.0], 1);
    for i in 1..=count + degree {
        let at_end = clamped && (i <= degree || i > count);
        let repeat =
            at_end || (repeats < degree && i > degree + 1 && i < count && random.usize(..3) == 0);
        repeats = if repeat { repeats + 1 } else { 1 };
        knots.push(knots[i - 1] + if repeat { 0.0 } else { 10f64.powf(-3.0 * random.f64()) });
    }
    Segment::Nurbs(Nurbs { degree, knots, points, weights })
}

/// Up to four segments, with half the joins smooth.
fn curve(random: &mut Rng) -> Curve<DVec3> {
    let mut segments = vec![segment(random)];
    for _ in 0..random.usize(..4) {
        let (before, mut next) = (&segments[segments.len() - 1], segment(random));
        let end = before.point_at(before.domain()[1]).unwrap();
        if let (Segment::Bezier(next), [.., handle, _], true) =
            (&mut next, before.points(), random.bool())
        {
            next.points[1] = next.points[0] + (end - *handle) * random.f64();
        }
        let shift = end - next.point_at(next.domain()[0]).unwrap();
        next.points_mut().iter_mut().for_each(|point| *point += shift);
        segments.push(next);
    }
    open(segments)
}

fn check_all<P: Point>(curve: &Curve<P>, tolerance: f64) {
    let [fewest, _, _, off_curve] = every_method(tolerance).map(|o| checked(curve, &o).chords);
    assert!(off_curve <= fewest);
}

#[test]
fn random_plane_curves_hold_the_tolerance() {
    for mut random in (0..cases()).map(Rng::with_seed) {
        let (scale, shift) = [(1.0, 0.0), (1e-9, 0.0), (1e12, 0.0), (1.0, 1e7)][random.usize(..4)];
        let curve = curve(&mut random).map(|point| point.truncate() * scale + shift);
        check_all(&curve, scale * 10f64.powf(1.0 - 3.0 * random.f64()));
    }
}

#[test]
fn random_space_curves_hold_the_tolerance() {
    for mut random in (0..cases() / 2).map(Rng::with_seed) {
        check_all(&curve(&mut random), 10f64.powf(1.0 - 2.5 * random.f64()));
    }
}

#[test]
fn random_curves_keep_the_limits_on_length_and_turn() {
    for mut random in (0..cases() / 4).map(Rng::with_seed) {
        let level = f64::from(random.bool());
        let curve = open([segment(&mut random)]).map(|point| point.with_z(point.z * level));
        for mut options in every_method(0.5) {
            (options.max_length, options.max_turn) = (Some(15.0), Some(0.3));
            let result = checked(&curve, &options);
            let knots =
                if let Segment::Nurbs(nurbs) = &curve.segments[0] { &nurbs.knots[..] } else { &[] };
            assert!(lengths(&result).iter().all(|&length| length <= 15.0 + 1e-9));
            for three in result.vertices.windows(3).filter(|three| !knots.contains(&three[1].t)) {
                let (into, onward) =
                    (three[1].point - three[0].point, three[2].point - three[1].point);
                let waived = into.length().min(onward.length()) <= 0.5e-3;
                let turn = into.cross(onward).length().atan2(into.dot(onward));
                // Only a cusp turns right round at a vertex.
                assert!(
                    waived || turn <= 0.3 + 1e-6 || turn > 2.8,
                    "{turn}: {curve:?} {options:?}"
                );
            }
        }
    }
}

#[test]
fn a_chords_deviation_is_the_greatest_of_dense_samples() {
    for mut random in (0..cases()).map(Rng::with_seed) {
        let segment = segment(&mut random);
        let [start, end] = segment.domain();
        let [from, to] = [0, 1].map(|_| start + (end - start) * random.f64());
        let off = |t| {
            distance(segment.point_at(t).unwrap(), [from, to].map(|t| segment.point_at(t).unwrap()))
        };
        let found = chord_deviation(&segment, from, to).unwrap();
        assert!(
            (0..=200)
                .all(|i| off(from + (to - from) * f64::from(i) / 200.0) <= found.distance + 1e-9)
        );
        assert!((off(found.t) - found.distance).abs() < 1e-9, "{segment:?} {from} {to} {found:?}");
    }
}

#[test]
fn closing_any_curve_returns_to_its_start() {
    for mut random in (0..cases() / 4).map(Rng::with_seed) {
        let curve = Curve { closed: true, ..curve(&mut random) };
        for options in every_method(0.1) {
            let (polyline, result) = tessellate(&curve, &options).unwrap();
            assert_eq!(result.vertices[0].point, result.vertices[result.vertices.len() - 1].point);
            assert_eq!(polyline.chords().count(), result.chords);
        }
    }
}
