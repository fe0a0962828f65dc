//! AutoCAD's Drawing Exchange Format: model space in, curves and polylines out.
//!
//! Coordinates are world coordinates in drawing units.

mod entity;
mod fit;
mod read;
mod record;
mod skeleton;
mod write;

pub use read::read;
pub use write::{write, write_arcs, write_curves};

/// The length in millimetres of each unit that `$INSUNITS` can name, from code 1.
const UNITS: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    1e2,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    SURVEY_FOOT,
    SURVEY_FOOT / 12.0,
    SURVEY_FOOT * 3.0,
    SURVEY_FOOT * 5280.0,
];

const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;
