//! Curves to test with, and a check by dense sampling that shares no code with the crate.

use tessellate::geom_core::{Curve, DVec2, DVec3, Point, Segment};
use tessellate::{Method, TessellateOptions, TessellateReport, Vertex, tessellate};

pub fn bezier(points: &[[f64; 2]]) -> Segment<DVec2> {
    Segment::bezier(points.iter().copied().map(DVec2::from).collect::<Vec<_>>())
}

pub fn open<P>(segments: impl Into<Vec<Segment<P>>>) -> Curve<P> {
    Curve { segments: segments.into(), closed: false }
}

pub fn circle(radius: f64) -> Curve<DVec2> {
    let axes = [DVec2::X * radius, DVec2::Y * radius];
    Curve {
        segments: vec![Segment::arc(DVec2::ZERO, axes, 0.0, std::f64::consts::TAU)],
        closed: true,
    }
}

pub fn every_method(tolerance: f64) -> [TessellateOptions; 4] {
    let methods = [Method::Fewest, Method::Sequential, Method::Subdivide, Method::Fewest];
    std::array::from_fn(|index| {
        let mut options = TessellateOptions::new(tolerance);
        (options.method, options.off_curve) = (methods[index], index == 3);
        options
    })
}

pub fn distance(point: DVec3, [start, end]: [DVec3; 2]) -> f64 {
    let share = (point - start).dot(end - start) / start.distance_squared(end).max(1e-300);
    (point - start).distance((end - start) * share.clamp(0.0, 1.0))
}

pub fn lengths<P: Point>(result: &TessellateReport<P>) -> Vec<f64> {
    result.vertices.windows(2).map(|ends| (ends[1].point - ends[0].point).length()).collect()
}

/// Tessellates, and checks each chord against the part of the curve that its parameters name.
#[track_caller]
pub fn checked<P: Point>(curve: &Curve<P>, options: &TessellateOptions) -> TessellateReport<P> {
    const SAMPLES: u8 = 24;
    let context = || format!("{curve:?} with {options:?}");
    let (_, result) =
        tessellate(curve, options).unwrap_or_else(|error| panic!("{error}: {}", context()));
    let at = |segment: usize, t: f64| curve.segments[segment].point_at(t).unwrap().to_space();
    let controls = curve.segments.iter().flat_map(Segment::points);
    let noise = 1e-13 * controls.map(|point| point.length()).fold(0.0, f64::max);
    let place = |vertex: &Vertex<P>| (vertex.segment, vertex.t);
    for pair in result.vertices.windows(2) {
        let (from, to) = (&pair[0], &pair[1]);
        assert!(place(from) < place(to) && to.deviation <= options.tolerance, "{}", context());
        let aside = at(to.segment, to.t).distance(to.point.to_space());
        // On a narrow knot span, the last digit of a parameter moves its point measurably.
        let allowed = 1e-5 * options.tolerance + if options.off_curve { to.deviation } else { 0.0 };
        assert!(aside <= allowed + noise, "a vertex is {aside} off: {}", context());
        for segment in from.segment..=to.segment {
            let [start, end] = curve.segments[segment].domain();
            let start = if segment == from.segment { from.t } else { start };
            let end = if segment == to.segment { to.t } else { end };
            for share in (0..=SAMPLES).map(|i| f64::from(i) / f64::from(SAMPLES)) {
                let point = at(segment, (start + (end - start) * share).min(end));
                let found = distance(point, [from.point.to_space(), to.point.to_space()]);
                let bound = to.deviation + 1e-5 * options.tolerance + noise;
                assert!(found <= bound, "{found} > {}: {}", to.deviation, context());
                assert!(found <= options.tolerance * (1.0 + 1e-5), "{found}: {}", context());
            }
        }
    }
    let (first, last) = (result.vertices[0], result.vertices[result.vertices.len() - 1]);
    assert_eq!(first.point.to_space(), at(0, curve.segments[0].domain()[0]));
    assert_eq!(place(&last), (curve.segments.len() - 1, curve.segments[last.segment].domain()[1]));
    assert!(!curve.closed || first.point == last.point);
    result
}
