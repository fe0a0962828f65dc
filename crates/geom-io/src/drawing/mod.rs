//! Drawings: curves or polylines with their layers, fills and units, in any of their formats.
//!
//! ```
//! # #[cfg(feature = "svg")] {
//! use geom_io::drawing::{self, Format};
//!
//! let svg = br#"<svg width="20mm" viewBox="0 0 10 10"><path d="M1 1 H9"/></svg>"#;
//! let mut drawing = drawing::read(svg, Format::Svg)?.value;
//! drawing.convert_for(Format::Dxf);
//! assert_eq!(drawing.items[0].geometry.segments[0].points()[0].to_array(), [2.0, 18.0, 0.0]);
//! # }
//! # Ok::<(), geom_io::Error>(())
//! ```

mod arc_rounding;
mod arcs;
mod dispatch;
#[cfg(feature = "dxf")]
mod dxf;
mod format;
mod frame;
#[cfg(feature = "gcode")]
pub mod gcode;
#[cfg(feature = "curve-json")]
mod json;
pub(crate) mod number;
#[cfg(feature = "obj")]
pub mod obj_lines;
#[cfg(any(feature = "svg", feature = "dxf"))]
pub(crate) mod reading;
mod rows;
#[cfg(feature = "svg")]
mod svg;

pub use arc_rounding::arc_rounding_error;
pub use arcs::write_arcs;
pub use dispatch::{WriteOptions, read, write, write_curves};
pub use format::Format;
pub use frame::{Frame, Page};
pub use number::rounding_error;

use geom_core::{Curve, DVec3, Polyline};
use std::sync::Arc;

/// What a drawing file holds: curves as they are read, or polylines to be written.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Drawing<G = Curve<DVec3>> {
    /// The curves or polylines in the file's order.
    pub items: Vec<Item<G>>,
    /// What the coordinates mean.
    pub frame: Frame,
    /// Whether the points have three coordinates. If not, every z is 0.
    pub spatial: bool,
}

/// One curve or polyline of a [`Drawing`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Item<G> {
    /// The curve or polyline, with all transforms applied.
    pub geometry: G,
    /// The layer's name; empty for none.
    #[cfg_attr(feature = "serde", serde(with = "shared_text"))]
    pub layer: Arc<str>,
    /// Neighbouring items with the same number are subpaths of one element, and fill together.
    pub element: usize,
    /// How the element is filled, if it is.
    pub fill: Option<FillRule>,
    /// The red, green and blue of the stroke when written as SVG; black if none.
    pub colour: Option<[u8; 3]>,
    /// The red, green, blue and alpha of the fill, as read from SVG.
    pub fill_colour: Option<[u8; 4]>,
    /// Whether the outline itself is painted, as read from SVG.
    pub stroked: bool,
}

#[cfg(feature = "serde")]
mod shared_text {
    use serde::{Deserialize, Deserializer, Serializer};
    use std::sync::Arc;

    pub fn serialize<S: Serializer>(text: &Arc<str>, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(text)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(source: D) -> Result<Arc<str>, D::Error> {
        String::deserialize(source).map(Arc::from)
    }
}

/// Which points a set of outlines encloses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum FillRule {
    /// Those that the outlines wind around.
    NonZero,
    /// Those that an odd number of outlines enclose.
    EvenOdd,
}

/// What a [`Drawing`] can hold: [`Curve`] or [`Polyline`] in space.
pub trait Geometry: sealed::Points {}

mod sealed {
    use geom_core::DVec3;

    pub trait Points {
        fn points(&self) -> impl Iterator<Item = &DVec3>;
        fn points_mut(&mut self) -> impl Iterator<Item = &mut DVec3>;
    }
}

impl Geometry for Curve<DVec3> {}
impl sealed::Points for Curve<DVec3> {
    fn points(&self) -> impl Iterator<Item = &DVec3> {
        self.segments.iter().flat_map(|segment| segment.points())
    }
    fn points_mut(&mut self) -> impl Iterator<Item = &mut DVec3> {
        self.segments.iter_mut().flat_map(|segment| segment.points_mut())
    }
}

impl Geometry for Polyline<DVec3> {}
impl sealed::Points for Polyline<DVec3> {
    fn points(&self) -> impl Iterator<Item = &DVec3> {
        self.points.iter()
    }
    fn points_mut(&mut self) -> impl Iterator<Item = &mut DVec3> {
        self.points.iter_mut()
    }
}

impl<G> Item<G> {
    /// An item with no layer and no fill.
    pub fn new(geometry: G, element: usize) -> Self {
        Self {
            geometry,
            layer: Arc::default(),
            element,
            fill: None,
            colour: None,
            fill_colour: None,
            stroked: false,
        }
    }

    /// The same layer, element, fill and colour around other geometry.
    pub fn with_geometry<H>(&self, geometry: H) -> Item<H> {
        let Self { element, fill, colour, fill_colour, stroked, .. } = *self;
        Item { geometry, layer: self.layer.clone(), element, fill, colour, fill_colour, stroked }
    }
}

impl<G: Geometry> Drawing<G> {
    /// A drawing with no layers, fills or units. It is spatial if any z is not 0.
    pub fn new(geometry: impl IntoIterator<Item = G>) -> Self {
        let items = geometry.into_iter().enumerate().map(|(index, one)| Item::new(one, index));
        Self::from_items(items.collect(), Frame::Bare)
    }

    /// A drawing of these items. It is spatial if any z is not 0.
    pub fn from_items(items: Vec<Item<G>>, frame: Frame) -> Self {
        let spatial = items.iter().flat_map(|item| item.geometry.points()).any(|p| p.z != 0.0);
        Self { items, frame, spatial }
    }

    /// The same layers, fills and units around other geometry, given item for item.
    pub fn with_geometry<H>(&self, geometry: impl IntoIterator<Item = H>) -> Drawing<H> {
        let items = self.items.iter().zip(geometry).map(|(item, new)| item.with_geometry(new));
        Drawing { items: items.collect(), frame: self.frame, spatial: self.spatial }
    }

    /// The least and greatest coordinates of the vertices or control points, if there are any.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        geom_core::bounds::of(self.points())
    }

    /// Moves every vertex or control point. That is exact for an affine map.
    pub fn transform(&mut self, mut to: impl FnMut(DVec3) -> DVec3) {
        for point in self.items.iter_mut().flat_map(|item| item.geometry.points_mut()) {
            *point = to(*point);
        }
    }

    fn points(&self) -> impl Iterator<Item = DVec3> {
        self.items.iter().flat_map(|item| item.geometry.points()).copied()
    }

    /// No format can hold NaN, so writers refuse it before they start.
    pub(crate) fn check_finite(&self) -> Result<(), crate::Error> {
        match self.points().find(|point| !point.is_finite()) {
            Some(point) => Err(crate::Error::Invalid(format!("the point {point} is not finite"))),
            None => Ok(()),
        }
    }
}
