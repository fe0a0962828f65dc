//! Units and the direction of y, and converting between those of two formats.

use super::{Drawing, Format, Geometry};
use geom_core::{DVec2, DVec3, glam::dvec2};

/// What a drawing's coordinates mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Frame {
    /// Plain numbers, as in JSON and CSV. They are never converted.
    #[default]
    Bare,
    /// A page with y down, as in SVG.
    Page(Page),
    /// A model with y up, as in DXF.
    Model {
        /// The length of one unit, if the file declares it.
        millimetres_per_unit: Option<f64>,
    },
}

/// Where a page lies in a drawing's coordinates, and how large it is on paper.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Page {
    /// The top left and bottom right corners, if the file gives them.
    pub corners: Option<[DVec2; 2]>,
    /// The length of one unit along x and along y.
    pub millimetres_per_unit: DVec2,
}

impl<G: Geometry> Drawing<G> {
    /// Changes the coordinates to those that a file of `format` needs, and returns a warning if
    /// a unit had to be assumed.
    ///
    /// G-code, SVG made from DXF and DXF made from SVG are in millimetres. A page's lower left
    /// corner becomes the origin, with y up. Nothing else changes. Convert before tessellating,
    /// since a scale changes the tolerance.
    pub fn convert_for(&mut self, format: Format) -> Option<String> {
        let is_unknown = self.frame == Frame::Model { millimetres_per_unit: None };
        let (frame, convert) = self.frame.conversion(format)?;
        self.transform(convert);
        self.frame = frame;
        let assumed = "the drawing declares no unit; one unit is taken as a millimetre";
        is_unknown.then(|| assumed.into())
    }
}

impl Frame {
    /// A model in millimetres.
    pub const MILLIMETRES: Self = Self::Model { millimetres_per_unit: Some(1.0) };

    /// The length in millimetres of one unit along x and along y, if it is known.
    pub fn unit(self) -> Option<DVec2> {
        match self {
            Self::Bare => None,
            Self::Page(page) => Some(page.millimetres_per_unit),
            Self::Model { millimetres_per_unit } => millimetres_per_unit.map(DVec2::splat),
        }
    }

    /// The frame that [`Drawing::convert_for`] leads to and the map into it, if anything changes.
    pub fn conversion(self, format: Format) -> Option<(Self, impl Fn(DVec3) -> DVec3)> {
        let (unit, flip) = (self.unit().unwrap_or(DVec2::ONE), dvec2(1.0, -1.0));
        let (frame, origin, scale) = match (self, format) {
            (Self::Page(page), Format::Dxf | Format::Gcode) => {
                let origin = page.corners.map_or(DVec2::ZERO, |[low, high]| dvec2(low.x, high.y));
                (Self::MILLIMETRES, origin, (unit * flip).extend(1.0))
            }
            (Self::Model { .. }, Format::Gcode) => {
                (Self::MILLIMETRES, DVec2::ZERO, unit.extend(unit.x))
            }
            (Self::Model { .. }, Format::Svg) => {
                let page = Page { corners: None, millimetres_per_unit: DVec2::ONE };
                (Self::Page(page), DVec2::ZERO, (unit * flip).extend(unit.x))
            }
            _ => return None,
        };
        Some((frame, move |point: DVec3| (point - origin.extend(0.0)) * scale))
    }
}
