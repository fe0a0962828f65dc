//! Filled shapes to look at: as an animation, or side by side in a strip.
//!
//! ```
//! use geom_io::frames::{self, Look};
//!
//! let wedge = |width| geom_core::Shape::from_outline([[0.0, 0.0], [width, 0.0], [0.0, 1.0]]);
//! let mut svg = Vec::new();
//! frames::write_animated_svg(&mut svg, &[wedge(1.0), wedge(2.0)], &Look::default())?;
//! assert!(String::from_utf8_lossy(&svg).contains("<animate"));
//! # Ok::<(), geom_io::Error>(())
//! ```

mod raster;
mod svg;

pub use raster::{draw_frames, draw_strip};
pub use svg::{write_animated_svg, write_strip_svg};

use crate::Error;
use geom_core::{DVec2, Shape};

/// The colour of outlines.
const INK: [u8; 3] = [32, 48, 72];

/// The free border around a shape, as a share of its longer side.
const BORDER: f64 = 0.05;

/// A strip starts a new row after this many frames.
const MAX_COLUMNS: usize = 12;

/// How frames are shown.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct Look {
    /// Whether y points up, as in WKT, or down, as in SVG. Up by default.
    pub y_up: bool,
    /// The longer side of one frame in pixels: by default 480, or 160 in a strip.
    pub pixels: Option<u16>,
    /// Frames a second; 20 by default.
    pub rate: f64,
}

geom_core::setters!(Look {
    with_y_up(y_up: bool),
    with_pixels(pixels: impl Into<Option<u16>>),
    with_rate(rate: f64),
});

impl Default for Look {
    fn default() -> Self {
        Self { y_up: true, pixels: None, rate: 20.0 }
    }
}

/// The fill of a frame, from light for the first to dark for the last.
fn shade(index: usize, count: usize) -> [u8; 3] {
    let share = if count > 1 { index as f64 / (count - 1) as f64 } else { 0.4 };
    [(222.0, 66.0), (233.0, 110.0), (246.0, 170.0)]
        .map(|(light, dark): (f64, f64)| (light + share * (dark - light)).round() as u8)
}

/// A part of the plane, and the pixels that show it.
struct Window {
    low: DVec2,
    size: DVec2,
    /// Pixels a unit.
    scale: f64,
}

impl Window {
    /// A window around the boxes of all shapes, with `pixels` on its longer side.
    fn around(shapes: &[Shape], pixels: u16) -> Result<Self, Error> {
        if !shapes.iter().flat_map(Shape::rings).flatten().all(|point| point.is_finite()) {
            return Err(Error::Invalid("a shape has a coordinate that is not a number".into()));
        }
        let boxes = shapes.iter().filter_map(Shape::bounds);
        let [low, high] = boxes.reduce(geom_core::bounds::join).unwrap_or([DVec2::ZERO; 2]);
        let longer = (high - low).max_element();
        let border = if longer > 0.0 { BORDER * longer } else { 1.0 };
        let size = high - low + 2.0 * border;
        Ok(Self { low: low - border, size, scale: f64::from(pixels.max(1)) / size.max_element() })
    }

    fn single(shapes: &[Shape], look: &Look) -> Result<Self, Error> {
        Self::around(shapes, look.pixels.unwrap_or(480))
    }

    /// Moves the frames into cells of one size, in reading order, and gives the window on them.
    fn strip(frames: &[Shape], look: &Look) -> Result<(Vec<Shape>, Self), Error> {
        let centred = |shape: &Shape| {
            let centre = shape.bounds().map_or(DVec2::ZERO, |[low, high]| low.midpoint(high));
            shape.map(|point| point - centre)
        };
        let frames: Vec<Shape> = frames.iter().map(centred).collect();
        let cell = Self::around(&frames, look.pixels.unwrap_or(160))?;
        let rows = frames.len().div_ceil(MAX_COLUMNS).max(1);
        let columns = frames.len().div_ceil(rows).max(1);
        let placed = |(index, shape): (usize, &Shape)| {
            let row = if look.y_up { rows - 1 - index / columns } else { index / columns };
            let centre = (DVec2::new((index % columns) as f64, row as f64) + 0.5) * cell.size;
            shape.map(|point| point + centre)
        };
        let size = cell.size * DVec2::new(columns as f64, rows as f64);
        Ok((
            frames.iter().enumerate().map(placed).collect(),
            Self { low: DVec2::ZERO, size, ..cell },
        ))
    }

    fn pixels(&self) -> [usize; 2] {
        (self.size * self.scale).round().to_array().map(|side| (side as usize).max(1))
    }
}
