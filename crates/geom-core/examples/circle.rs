//! Makes an exact circle, and measures a polygon of points on it.

use geom_core::{DVec2, Segment, Shape};
use std::f64::consts::TAU;
use std::io::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let circle = Segment::arc(DVec2::ZERO, [DVec2::X, DVec2::Y], 0.0, TAU);
    circle.validate()?;
    let [start, end] = circle.domain();
    let points =
        (0..360).filter_map(|i| circle.point_at(start + (end - start) * f64::from(i) / 360.0));
    writeln!(std::io::stdout(), "area {:.4}", Shape::from_outline(points).area())?;
    Ok(())
}
