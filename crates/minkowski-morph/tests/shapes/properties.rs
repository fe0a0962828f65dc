//! Seeded random shapes, checked point by point: p is in A ⊕ B exactly when A meets p − B.

use crate::oracle::*;
use crate::samples::{morph, options, pierced, radial, together};
use geom_core::glam::dvec2;
use geom_core::{DVec2, Shape};
use minkowski_morph::{self as minkowski, Evaluation, FillRule};

/// SplitMix64.
struct Random(u64);

impl Random {
    fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, limit: u32) -> u32 {
        (self.unit() * f64::from(limit)) as u32
    }

    fn point(&mut self) -> DVec2 {
        dvec2(self.unit(), self.unit())
    }

    fn grid_point(&mut self, side: f64) -> DVec2 {
        (self.point() * side).floor()
    }

    /// Cells or tangled rings on a small integer grid, full of touching and parallel edges.
    fn on_grid(&mut self) -> Shape {
        let side = f64::from(2 + self.below(7));
        let rings: Vec<Vec<DVec2>> = match self.below(5) {
            0 => {
                let stroke =
                    |_| Shape::from_outline((0..=self.below(2)).map(|_| self.grid_point(side)));
                return together((0..2).map(stroke));
            }
            1 | 2 => {
                let cell = |low: DVec2| vec![low, low + DVec2::X, low + 1.0, low + DVec2::Y];
                (0..(side * side) as u32).map(|_| cell(self.grid_point(side))).collect()
            }
            _ => vec![(0..3 + self.below(7)).map(|_| self.grid_point(side + 1.0)).collect()],
        };
        minkowski::enclose(&rings, FillRule::EvenOdd, &options()).unwrap().0
    }

    /// Jagged stars, some with a hole and an island in it. The larger ones are culled.
    fn off_grid(&mut self) -> Shape {
        let (count, size) = (8 + self.below(50), 0.3 + 8.0 * self.unit().powi(2));
        let mut shape = radial(count, |_| 0.7 + self.unit());
        if self.below(2) == 0 {
            shape = pierced(shape, &radial(9, |_| 0.3 + 0.3 * self.unit()));
            shape.polygons.extend(radial(3, |_| 0.2 * self.unit()).polygons);
        }
        let (turn, stretch) = (DVec2::from_angle(7.0 * self.unit()), self.point() + 0.2);
        shape.map(|p| turn.rotate(p * stretch) * size)
    }
}

/// Points all over the box, and on both sides of the result's edges.
fn probes(random: &mut Random, result: &Shape, [low, high]: [DVec2; 2], close: f64) -> Vec<DVec2> {
    let mut points: Vec<_> = (0..40).map(|_| low + random.point() * (high - low)).collect();
    let edges = edges(result);
    for _ in 0..edges.len().min(20) {
        let [a, b] = edges[random.below(edges.len() as u32) as usize];
        let (on, across) = (a.lerp(b, random.unit()), (b - a).perp().normalize_or(DVec2::X));
        points.extend([on + across * close, on - across * close]);
    }
    points
}

/// Checks the sum of `a` and `b` after both are scaled and shifted.
fn check_sum(random: &mut Random, [a, b]: [Shape; 2], scale: f64, shift: DVec2) {
    let (a, b) = (a.map(|p| p * scale + shift), b.map(|p| p * scale + shift / 4.0));
    let (total, report) = minkowski::sum(&a, &b, &options()).unwrap();
    assert_valid(&total);
    // Shifting back is exact, and leaves the oracle its digits.
    let (a, b) = (a.map(|p| p - shift), b.map(|p| p - shift / 4.0));
    let total = total.map(|p| p - 1.25 * shift);
    let (Some([a_low, a_high]), Some([b_low, b_high])) = (a.bounds(), b.bounds()) else {
        return assert_eq!(total, Shape::default());
    };
    let (size, slack) = ((a_high + b_high - a_low - b_low).length().max(scale), report.deviation);
    assert!(slack <= 1e-11 * size + 2e-15 * shift.length(), "{slack} of {size}");
    for p in probes(random, &total, [a_low + b_low, a_high + b_high], 1.5 * slack) {
        let gap = gap(&a, &b.map(|q| p - q));
        assert!(gap > 0.0 || distance(&total, p) <= slack, "{p} is missing from {a:?} + {b:?}");
        assert!(gap <= slack || !contains(&total, p), "{p} is not in {a:?} + {b:?}");
    }
}

fn check_sums(seed: u64, cases: usize, shape: fn(&mut Random) -> Shape, scale: f64, shift: DVec2) {
    let random = &mut Random(seed);
    for _ in 0..cases {
        let pair = [shape(random), shape(random)];
        check_sum(random, pair, scale, shift);
    }
}

#[test]
fn sums_on_a_small_grid() {
    check_sums(1, 400, Random::on_grid, 1.0, DVec2::ZERO);
}

#[test]
fn sums_on_a_grid_that_is_turned_and_rounded() {
    let turned = |random: &mut Random| random.on_grid().map(|p| DVec2::from_angle(0.7).rotate(p));
    check_sums(2, 300, turned, 0.1, DVec2::ZERO);
}

#[test]
fn turning_both_operands_keeps_the_area() {
    let random = &mut Random(10);
    for case in 0..300 {
        let (a, b) = (random.on_grid(), random.on_grid());
        // Angles close to zero give edges that are all but horizontal.
        let angle = if case % 2 == 0 { random.unit() } else { 10f64.powf(-16.0 * random.unit()) };
        let turn = |p: DVec2| DVec2::from_angle(angle).rotate(p);
        let area = |a: &Shape, b: &Shape| minkowski::sum(a, b, &options()).unwrap().0.area();
        let change = area(&a.map(turn), &b.map(turn)) - area(&a, &b);
        assert!(change.abs() < 1e-9, "{change} at {angle} for {a:?} + {b:?}");
    }
}

#[test]
fn explicit_and_bottom_up_morphs_agree() {
    let random = &mut Random(11);
    for case in 0..40 {
        let shape = if case % 4 == 0 { Random::off_grid } else { Random::on_grid };
        let (controls, t) = ([(); 4].map(|()| shape(random)), random.unit());
        let [explicit, bottom_up] = [Evaluation::Cheapest, Evaluation::BottomUp]
            .map(|evaluation| morph(&controls, |o| o.evaluation = evaluation).at(t).unwrap().0);
        assert!((explicit.area() - bottom_up.area()).abs() < 1e-8, "at {t} for {controls:?}");
        assert_near(&explicit, &bottom_up, 1e-9);
    }
}

#[test]
fn sums_off_the_grid() {
    check_sums(3, 100, Random::off_grid, 1.0, DVec2::ZERO);
}

#[test]
fn sums_near_a_millionth() {
    check_sums(4, 100, Random::on_grid, 1e-6, DVec2::ZERO);
    check_sums(5, 30, Random::off_grid, 1e-6, DVec2::ZERO);
}

#[test]
fn sums_near_a_billion() {
    for (scale, shift) in [(1e9, DVec2::ZERO), (1.0, dvec2(1e9, -2e9)), (1e-4, dvec2(1e9, 1e9))] {
        check_sums(6, 100, Random::on_grid, scale, shift);
        check_sums(7, 30, Random::off_grid, scale, shift);
    }
}

#[test]
fn erosions_hold_the_tool_within_the_body() {
    let random = &mut Random(8);
    for case in 0..200 {
        let shape = if case % 2 == 0 { Random::on_grid } else { Random::off_grid };
        let (body, tool) = (shape(random), shape(random).map(|p| p / 8.0));
        let (Some([low, high]), Some([corner, _])) = (body.bounds(), tool.bounds()) else {
            continue;
        };
        let (eroded, report) = minkowski::erode(&body, &tool, &options()).unwrap();
        assert_valid(&eroded);
        for p in probes(random, &eroded, [low - corner, high - corner], 1e-7) {
            let placed = tool.map(|q| p + q);
            let fits = !boundaries_cross(&body, &placed)
                && placed.rings().flatten().all(|&q| contains(&body, q))
                && !body.rings().flatten().any(|&q| contains(&placed, q));
            let unsure = boundary_distance(&eroded, p) <= report.deviation;
            assert!(unsure || fits == contains(&eroded, p), "{p} in {body:?} - {tool:?}");
        }
    }
}

#[test]
fn booleans_follow_their_truth_tables() {
    let random = &mut Random(9);
    for _ in 0..200 {
        let (a, b) = (random.on_grid(), random.on_grid());
        let results = [minkowski::union, minkowski::intersection, minkowski::difference]
            .map(|operation| operation(&a, &b, &options()).unwrap().0);
        results.iter().for_each(assert_valid);
        for p in (0..30).map(|_| random.point() * 9.0) {
            let (in_a, in_b) = (contains(&a, p), contains(&b, p));
            let found = results.each_ref().map(|result| contains(result, p));
            assert_eq!(found, [in_a || in_b, in_a && in_b, in_a && !in_b], "{p} {a:?} {b:?}");
        }
    }
}
