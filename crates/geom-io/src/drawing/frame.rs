//! Units and the direction of y, and converting between those of two formats.

use super::{Drawing, Format, Geometry};
use geom_core::{DVec2, glam::dvec2};

/// What a drawing's coordinates mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
        const MILLIMETRES: Frame = Frame::Model { millimetres_per_unit: Some(1.0) };
        match (self.frame, format) {
            (Frame::Page(page), Format::Dxf | Format::Gcode) => {
                let origin = page.corners.map_or(DVec2::ZERO, |[low, high]| dvec2(low.x, high.y));
                let scale = page.millimetres_per_unit * dvec2(1.0, -1.0);
                self.transform(|point| ((point.truncate() - origin) * scale).extend(point.z));
                self.frame = MILLIMETRES;
                None
            }
            (Frame::Model { millimetres_per_unit }, Format::Svg | Format::Gcode) => {
                let scale = millimetres_per_unit.unwrap_or(1.0);
                self.transform(|point| point * scale);
                self.frame = MILLIMETRES;
                if format == Format::Svg {
                    self.transform(|point| point.with_y(-point.y));
                    self.frame =
                        Frame::Page(Page { corners: None, millimetres_per_unit: DVec2::ONE });
                }
                let assumed = "the drawing declares no unit; one unit is taken as a millimetre";
                millimetres_per_unit.is_none().then(|| assumed.into())
            }
            _ => None,
        }
    }
}
