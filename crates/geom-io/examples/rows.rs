//! Prints a polyline as CSV, the one format that needs no feature.

use geom_io::drawing::{self, Drawing, Format, WriteOptions};
use geom_io::geom_core::{DVec3, Polyline};

fn main() -> Result<(), geom_io::Error> {
    let triangle = Polyline { points: vec![DVec3::ZERO, DVec3::X, DVec3::Y], closed: true };
    let drawing = Drawing::new([triangle]);
    drawing::write(&mut std::io::stdout(), &drawing, Format::Csv, &WriteOptions::default())
}
