//! Lengths, view boxes and transforms.

use super::property::{Property, factor};
use super::style::Style;
use crate::drawing::Page;
use geom_core::glam::DAffine2;
use geom_core::{DVec2, glam::dvec2};
use roxmltree::Node;
use svgtypes::{Align, Angle, AspectRatio, Length, LengthUnit, NumberListParser};

/// CSS has 96 pixels to the inch.
pub(super) const MILLIMETRES_PER_PIXEL: f64 = 25.4 / 96.0;

/// What relative lengths refer to.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub size: DVec2,
    pub font_size: f64,
}

impl Viewport {
    /// What browsers give a picture that states no size.
    pub const DEFAULT: Self = Self { size: dvec2(300.0, 150.0), font_size: 16.0 };

    /// A length in user units, where 100% is `whole`.
    pub fn resolve(&self, text: &str, whole: f64) -> Option<f64> {
        let Length { number, unit } = text.trim().to_ascii_lowercase().parse().ok()?;
        let pixels = match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Em => self.font_size,
            LengthUnit::Ex => self.font_size / 2.0,
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 96.0 / 2.54,
            LengthUnit::Mm => 96.0 / 25.4,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc => 16.0,
            LengthUnit::Percent => whole / 100.0,
        };
        Some(number * pixels)
    }

    pub fn length(&self, node: Node, name: &str) -> Result<Option<f64>, String> {
        let whole = match name {
            "r" => self.size.length() / std::f64::consts::SQRT_2,
            _ if name.contains('x') || name == "width" => self.size.x,
            _ => self.size.y,
        };
        let text = node.attribute(name).filter(|text| !matches!(text.trim(), "" | "auto"));
        let unreadable = |text: &str| format!("{name} is {text:.40?}, which is not a length");
        text.map(|text| self.resolve(text, whole).ok_or_else(|| unreadable(text))).transpose()
    }

    /// Two lengths that default to 0.
    pub fn point(&self, node: Node, x: &str, y: &str) -> Result<DVec2, String> {
        Ok(dvec2(self.length(node, x)?.unwrap_or(0.0), self.length(node, y)?.unwrap_or(0.0)))
    }

    /// An element's own `translate`, `rotate`, `scale` and `transform`, about its origin.
    pub fn transform(&self, style: &Style) -> Result<DAffine2, String> {
        let mut transform = None;
        for property in
            [Property::Translate, Property::Rotate, Property::Scale, Property::Transform]
        {
            let Some(text) = style.get(property).filter(|text| !text.eq_ignore_ascii_case("none"))
            else {
                continue;
            };
            let unreadable = || {
                format!("the {} {text:.60?} is unreadable; apply the transform", property.name())
            };
            let step = self.step(property, text).ok_or_else(unreadable)?;
            transform = Some(transform.map_or(step, |before| before * step));
        }
        let Some(transform) = transform else { return Ok(DAffine2::IDENTITY) };
        if style.is(Property::TransformBox, "view-box") == Some(false) {
            return Err("only transform-box: view-box is supported; apply the transform".into());
        }
        let Some(origin) = style.get(Property::TransformOrigin) else { return Ok(transform) };
        let origin: svgtypes::TransformOrigin =
            origin.parse().map_err(|error| format!("transform-origin is unreadable: {error}"))?;
        let along = |Length { number, unit }: Length, whole: f64| match unit {
            LengthUnit::Percent => number * whole / 100.0,
            LengthUnit::None => number,
            _ => self.resolve(&format!("{number}{unit:?}"), whole).unwrap_or(number),
        };
        let origin =
            dvec2(along(origin.x_offset, self.size.x), along(origin.y_offset, self.size.y));
        Ok(DAffine2::from_translation(origin) * transform * DAffine2::from_translation(-origin))
    }

    fn step(&self, property: Property, text: &str) -> Option<DAffine2> {
        let shift =
            |x, y| Some(dvec2(self.resolve(x, self.size.x)?, self.resolve(y, self.size.y)?));
        Some(match (property, &text.split_whitespace().collect::<Vec<_>>()[..]) {
            (Property::Translate, [x]) => DAffine2::from_translation(shift(x, "0")?),
            (Property::Translate, [x, y] | [x, y, _]) => DAffine2::from_translation(shift(x, y)?),
            (Property::Rotate, [angle] | ["z", angle]) => {
                DAffine2::from_angle(angle.parse::<Angle>().ok()?.to_degrees().to_radians())
            }
            (Property::Scale, [both]) => DAffine2::from_scale(DVec2::splat(factor(both)?)),
            (Property::Scale, [x, y] | [x, y, _]) => {
                DAffine2::from_scale(dvec2(factor(x)?, factor(y)?))
            }
            (Property::Transform, _) => {
                // CSS spells the same transforms with units.
                let plain = text.replace("px", "").replace("deg", "");
                let plain = plain
                    .replace("translateX(", "translate(")
                    .replace("translateY(", "translate(0 ");
                let svgtypes::Transform { a, b, c, d, e, f } = plain.parse().ok()?;
                DAffine2::from_cols_array(&[a, b, c, d, e, f])
            }
            _ => return None,
        })
    }
}

/// The corner and the size of an element's `viewBox`.
pub(super) fn view_box(node: Node) -> Result<Option<[DVec2; 2]>, String> {
    let Some(text) = node.attribute("viewBox").filter(|text| !text.trim().is_empty()) else {
        return Ok(None);
    };
    match NumberListParser::from(text.trim()).collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[x, y, width, height]) if width > 0.0 && height > 0.0 => {
            Ok(Some([dvec2(x, y), dvec2(width, height)]))
        }
        _ => Err("the viewBox must be x, y and a positive width and height".into()),
    }
}

/// The map from a view box into a viewport of `size` at the origin.
pub(super) fn fit(node: Node, [corner, extent]: [DVec2; 2], size: DVec2) -> DAffine2 {
    let ratio = node.attribute("preserveAspectRatio").and_then(|text| text.parse().ok());
    let AspectRatio { align, slice, .. } = ratio.unwrap_or_default();
    let stretch = size / extent;
    let scale = match (align, slice) {
        (Align::None, _) => stretch,
        (_, true) => DVec2::splat(stretch.max_element()),
        (_, false) => DVec2::splat(stretch.min_element()),
    };
    let share = match align {
        Align::None | Align::XMinYMin => dvec2(0.0, 0.0),
        Align::XMidYMin => dvec2(0.5, 0.0),
        Align::XMaxYMin => dvec2(1.0, 0.0),
        Align::XMinYMid => dvec2(0.0, 0.5),
        Align::XMidYMid => dvec2(0.5, 0.5),
        Align::XMaxYMid => dvec2(1.0, 0.5),
        Align::XMinYMax => dvec2(0.0, 1.0),
        Align::XMidYMax => dvec2(0.5, 1.0),
        Align::XMaxYMax => dvec2(1.0, 1.0),
    };
    let shift = (size - extent * scale) * share - corner * scale;
    DAffine2::from_translation(shift) * DAffine2::from_scale(scale)
}

/// The root element's page, and the viewport that its children see.
pub(super) fn page(root: Node, style: &Style) -> Result<(Page, Viewport), String> {
    // A percentage gives no physical size, and against a viewport of size 0 it reads as absent.
    let sizeless = Viewport { size: DVec2::ZERO, ..Viewport::DEFAULT };
    let side = |property: Property| -> Result<_, String> {
        let styled = style.get(property).and_then(|text| sizeless.resolve(text, 0.0));
        match styled.filter(|&side| side > 0.0) {
            None => Ok(sizeless.length(root, property.name())?.filter(|&side| side > 0.0)),
            styled => Ok(styled),
        }
    };
    let (width, height) = (side(Property::Width)?, side(Property::Height)?);
    let Some([corner, extent]) = view_box(root)? else {
        let size = width.zip(height).map(DVec2::from);
        let page = Page {
            corners: size.map(|size| [DVec2::ZERO, size]),
            millimetres_per_unit: DVec2::splat(MILLIMETRES_PER_PIXEL),
        };
        return Ok((page, Viewport { size: size.unwrap_or(Viewport::DEFAULT.size), ..sizeless }));
    };
    let size = match (width, height) {
        (Some(width), Some(height)) => dvec2(width, height),
        (Some(width), None) => extent * (width / extent.x),
        (None, Some(height)) => extent * (height / extent.y),
        (None, None) => extent,
    };
    let to_pixels = fit(root, [corner, extent], size);
    let scale = to_pixels.matrix2 * DVec2::ONE;
    let corners = match (size / scale).abs_diff_eq(extent, 1e-12 * extent.max_element()) {
        true => [corner, corner + extent],
        false => [DVec2::ZERO, size].map(|pixel| (pixel - to_pixels.translation) / scale),
    };
    // Going through pixels leaves 1 mm a unit as 0.9999999999999999.
    let tidy = |length: f64| format!("{length:.13e}").parse().unwrap_or(length);
    let millimetres_per_unit = (scale * MILLIMETRES_PER_PIXEL).map(tidy);
    if !(corners[0].is_finite() && corners[1].is_finite() && millimetres_per_unit.is_finite()) {
        return Err("the width, height and viewBox are out of range".into());
    }
    Ok((
        Page { corners: Some(corners), millimetres_per_unit },
        Viewport { size: extent, ..sizeless },
    ))
}
