//! Small shapes whose sums are known, and short ways to call the crate.

use geom_core::{DVec2, Shape};
use minkowski_morph::{Morph, MorphOptions, ShapeOptions};
use std::f64::consts::TAU;

pub fn outline(coordinates: &[i32]) -> Shape {
    Shape::from_outline(coordinates.chunks(2).map(|xy| [f64::from(xy[0]), f64::from(xy[1])]))
}

pub fn block(low: [f64; 2], high: [f64; 2]) -> Shape {
    Shape::from_outline([low, [high[0], low[1]], high, [low[0], high[1]]])
}

pub fn square(side: f64) -> Shape {
    block([0.0; 2], [side; 2])
}

pub fn pierced(mut shape: Shape, hole: &Shape) -> Shape {
    shape.polygons[0].holes.push(hole.polygons[0].outer.iter().rev().copied().collect());
    shape
}

pub fn together(shapes: impl IntoIterator<Item = Shape>) -> Shape {
    Shape { polygons: shapes.into_iter().flat_map(|shape| shape.polygons).collect() }
}

pub fn frame() -> Shape {
    pierced(square(12.0), &block([4.0; 2], [8.0; 2]))
}

pub fn triangle() -> Shape {
    outline(&[0, 0, 1, 0, 0, 1])
}

pub fn key() -> Shape {
    outline(&[0, 0, 3, 0, 3, 1, 9, 1, 9, 2, 3, 2, 3, 3, 0, 3])
}

/// An L, a U, a V and the frame.
pub fn letters() -> [Shape; 4] {
    let l = outline(&[0, 0, 3, 0, 3, 1, 1, 1, 1, 3, 0, 3]);
    let u = outline(&[0, 0, 5, 0, 5, 4, 4, 4, 4, 1, 1, 1, 1, 4, 0, 4]);
    [l, u, outline(&[0, 0, 4, 2, 0, 4, 3, 2]), frame()]
}

/// Vertices at even angles, with a radius for each.
pub fn radial(count: u32, mut radius: impl FnMut(u32) -> f64) -> Shape {
    let vertex = |i| DVec2::from_angle(TAU * f64::from(i) / f64::from(count)) * radius(i);
    Shape::from_outline((0..count).map(vertex))
}

pub fn disc() -> Shape {
    radial(64, |_| 1.5)
}

/// The outline of a pentagram of radius 50.
pub fn star() -> Shape {
    radial(10, |i| if i % 2 == 0 { 50.0 } else { 25.0 * (3.0 - 5f64.sqrt()) })
}

pub fn options() -> ShapeOptions {
    ShapeOptions::default()
}

/// The sum, which must be valid and the same in both orders.
pub fn sum(a: &Shape, b: &Shape) -> Shape {
    let [(first, report), (second, _)] =
        [(a, b), (b, a)].map(|(a, b)| minkowski_morph::sum(a, b, &options()).unwrap());
    crate::oracle::assert_valid(&first);
    crate::oracle::assert_near(&first, &second, 2.0 * report.deviation);
    first
}

pub fn morph(controls: &[Shape], set: impl FnOnce(&mut MorphOptions)) -> Morph {
    let mut options = MorphOptions::default();
    set(&mut options);
    Morph::new(controls, &options).unwrap()
}

pub fn at(controls: &[Shape], t: f64) -> Shape {
    let (shape, _) = morph(controls, |_| ()).at(t).unwrap();
    crate::oracle::assert_valid(&shape);
    shape
}

#[track_caller]
pub fn assert_area(shape: &Shape, area: f64, holes: usize) {
    assert!((shape.area() - area).abs() <= 1e-11 * area, "area {}, not {area}", shape.area());
    assert_eq!(shape.hole_count(), holes);
}
