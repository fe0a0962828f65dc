//! The crate against the paper's values, other constructions and invariants.

mod fair;
mod fit;
mod paper;
mod properties;
mod queries;
mod surface;

use fastrand::Rng;
use g1_spline::geom_core::{DVec3, Point};
use g1_spline::{Node, Spacing, SplineOptions, Tangent};

fn options(closed: bool, strict: bool, spacing: Spacing) -> SplineOptions {
    let mut options = SplineOptions::default();
    (options.closed, options.strict, options.spacing) = (closed, strict, spacing);
    options
}

fn vector<P: Point>(random: &mut Rng) -> P {
    P::from_space(DVec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0)
}

fn tangent<P: Point>(random: &mut Rng) -> Tangent<P> {
    match random.usize(..8) {
        0 => Tangent::Corner,
        1..4 => Tangent::Free,
        _ => Tangent::Direction(vector(random)),
    }
}

/// Uneven points, some in line and some doubling back, with directions along chords among the rest.
fn random_spline<P: Point>(seed: u64) -> (Vec<Node<P>>, SplineOptions, Rng) {
    let mut random = Rng::with_seed(seed);
    let (mut position, mut chord) = (vector::<P>(&mut random), vector::<P>(&mut random));
    let mut nodes = Vec::new();
    for _ in 0..random.usize(2..9) {
        let along = random.usize(..8) == 0;
        let tangent = if along { Tangent::Direction(chord) } else { tangent(&mut random) };
        nodes.push(Node::with_tangent(position, tangent));
        chord = match random.usize(..8) {
            0 => chord * 1.5,
            1 => chord * -0.7,
            _ => vector::<P>(&mut random) * 10f64.powf(2.0 * random.f64() - 1.0),
        };
        position += chord;
    }
    let spacing = [Spacing::Centripetal, Spacing::Uniform, Spacing::Chordal][random.usize(..3)];
    (nodes, options(random.bool(), false, spacing), random)
}

#[track_caller]
fn assert_near<P: Point>(found: P, expected: P, within: f64) {
    assert!((found - expected).length() <= within, "{found:?} is not {expected:?}");
}
