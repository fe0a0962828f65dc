//! Seeded invariants, each in the plane and in space.

use crate::{assert_near, random_spline, tangent, vector};
use g1_spline::geom_core::glam::DQuat;
use g1_spline::geom_core::{DVec2, DVec3, Point, Segment};
use g1_spline::{Node, Spline, Tangent};

macro_rules! in_plane_and_space {
    ($($check:ident: $cases:expr),* $(,)?) => {$(
        mod $check {
            #[test]
            fn plane() {
                (0..$cases).for_each(super::$check::<super::DVec2>);
            }
            #[test]
            fn space() {
                (0..$cases).for_each(super::$check::<super::DVec3>);
            }
        }
    )*};
}

in_plane_and_space! {
    points_and_directions_are_met_with_bounded_handles: 2000,
    a_turning_direction_makes_no_jump: 60,
    similarities_commute_with_the_construction: 1000,
    an_edit_equals_a_rebuild: 500,
    the_bspline_is_the_same_curve: 500,
}

fn unit<P: Point>(vector: P) -> P {
    vector / vector.length()
}

/// This covers the seam of a closed curve, which is point 0.
fn points_and_directions_are_met_with_bounded_handles<P: Point>(seed: u64) {
    let (nodes, options, _) = random_spline::<P>(seed);
    let spline = Spline::new(&nodes, &options).unwrap();
    for (index, node) in nodes.iter().enumerate() {
        assert_eq!(spline.point(index as f64), node.position);
        let before = (index + nodes.len() - 1) % nodes.len();
        let arriving = spline.segment(before).map(|[a, _, c, d]| (d - c, d - a));
        let leaving = spline.segment(index).map(|[a, b, _, d]| (b - a, d - a));
        let sides: Vec<(P, P)> = arriving.into_iter().chain(leaving).collect();
        let longest = sides.iter().map(|(_, chord)| chord.length()).fold(0.0, f64::max);
        for &(handle, _) in &sides {
            assert!(handle.length() <= 3.0 * longest, "seed {seed}");
            match node.tangent {
                Tangent::Direction(direction) => assert_near(unit(handle), unit(direction), 1e-9),
                Tangent::Free if handle.length() > 1e-4 => {
                    assert_near(unit(handle), unit(sides[0].0), 1e-9)
                }
                _ => {}
            }
        }
    }
}

/// A jump keeps its size however finely the turn is divided; a steep change does not.
fn a_turning_direction_makes_no_jump<P: Point>(seed: u64) {
    let (nodes, options, mut random) = random_spline::<P>(seed);
    let (mut spline, index) = (Spline::new(&nodes, &options).unwrap(), random.usize(..nodes.len()));
    let chords = spline.report(index).unwrap().chords.map(|c| c.unwrap_or(vector(&mut random)));
    let size = spline.segments().map(|[a, .., d]| (d - a).length()).fold(0.0, f64::max);
    // The turn runs through the chords' plane, or close beside it.
    let first = unit(chords[0]);
    let other = unit(chords[1])
        + vector::<P>(&mut random) * 0.05 * (seed % 3) as f64
        + vector::<P>(&mut random) * 1e-6;
    let second = unit(other - first * other.dot(first));
    let mut controls = |degrees: f64| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        spline.set_direction(index, first * cos + second * sin).unwrap();
        spline.segments().flatten().collect::<Vec<P>>()
    };
    let mut before = controls(0.0);
    for step in 1..=7200 {
        let now = controls(f64::from(step) * 0.05);
        let moved = now.iter().zip(&before).map(|(a, b)| (*a - *b).length()).fold(0.0, f64::max);
        assert!(moved < 0.08 * size, "seed {seed}: {moved} of {size} at step {step}");
        before = now;
    }
}

fn similarities_commute_with_the_construction<P: Point>(seed: u64) {
    let (nodes, options, mut random) = random_spline::<P>(seed);
    let axis = if P::DIMENSION == 2 { DVec3::Z } else { unit(vector(&mut random)) };
    let (rotation, scale) =
        (DQuat::from_axis_angle(axis, 6.0 * random.f64()), 10f64.powi(random.i32(-9..9)));
    let (mirror, shift) =
        (DVec3::new(if random.bool() { -1.0 } else { 1.0 }, 1.0, 1.0), vector::<P>(&mut random));
    let turned = |v: P| P::from_space(rotation * (v.to_space() * mirror));
    let moved = |p: P| (turned(p) + shift) * scale;
    let node = |node: &Node<P>| match node.tangent {
        Tangent::Direction(direction) => {
            Node::directed(moved(node.position), turned(direction) * 1e-200)
        }
        other => Node::with_tangent(moved(node.position), other),
    };
    let [plain, other] = [nodes.clone(), nodes.iter().map(node).collect()]
        .map(|n| Spline::new(&n, &options).unwrap());
    for (a, b) in plain.segments().flatten().zip(other.segments().flatten()) {
        assert_near(moved(a), b, 1e-10 * scale);
    }
}

fn an_edit_equals_a_rebuild<P: Point>(seed: u64) {
    let (nodes, options, mut random) = random_spline::<P>(seed);
    let mut spline = Spline::new(&nodes, &options).unwrap();
    for _ in 0..20 {
        let (count, old) = (spline.nodes().len(), spline.segments().collect::<Vec<_>>());
        let (index, point) = (random.usize(..=count), vector::<P>(&mut random));
        let (edit, most) = match random.usize(..7) {
            0 => (spline.move_point(index, point), 4),
            1 => (spline.set_direction(index, point), 2),
            2 => (spline.clear_direction(index), 2),
            3 => (spline.set_tangent(index, tangent(&mut random)), 2),
            4 => (spline.insert(index, Node::with_tangent(point, tangent(&mut random))), 4),
            5 => (spline.remove(index), 3),
            _ => (spline.move_point(index, spline.nodes()[random.usize(..count)].position), 4),
        };
        let rebuilt = Spline::new(spline.nodes(), &options).unwrap();
        assert!(spline.segments().eq(rebuilt.segments()), "seed {seed}");
        let touched = edit.map(|edit| edit.segments).unwrap_or_default();
        assert!(touched.len() <= most);
        assert!(
            spline.segments().enumerate().all(|(i, s)| touched.contains(&i) || old.contains(&s))
        );
    }
}

fn the_bspline_is_the_same_curve<P: Point>(seed: u64) {
    let (nodes, options, mut random) = random_spline::<P>(seed);
    let spline = Spline::new(&nodes, &options).unwrap();
    let mut breaks = spline.to_bspline().knots;
    breaks.dedup();
    let (bspline, beziers) = (Segment::Nurbs(spline.to_bspline()), spline.to_curve().segments);
    assert_eq!((bspline.validate(), breaks.len()), (Ok(()), beziers.len() + 1));
    for (index, span) in breaks.windows(2).enumerate() {
        let s = random.f64();
        let point = spline.point(index as f64 + s);
        assert_near(bspline.point_at(span[0] + s * (span[1] - span[0])).unwrap(), point, 1e-10);
        assert_near(beziers[index].point_at(s).unwrap(), point, 1e-12);
    }
}
