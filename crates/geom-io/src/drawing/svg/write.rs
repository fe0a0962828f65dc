//! Writing outlines as thin strokes, one group a layer and one path an element.

use super::read::INKSCAPE;
use crate::Error;
use crate::drawing::arc_rounding::{EXACTLY_HALF, rounded_steps};
use crate::drawing::{Drawing, FillRule, Frame, number::Number};
use geom_core::{ArcPath, DVec2, DVec3, Polyline, Segment};
use std::io::Write;

/// The stroke's width and the margin around a drawing with no page, as shares of its longer side.
const STROKE: f64 = 0.002;
const MARGIN: f64 = 0.02;

/// Writes polylines seen from above, with at most `decimals` decimals or else with every digit.
pub fn write(
    out: &mut dyn Write,
    drawing: &Drawing<Polyline<DVec3>>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    drawing.check_finite()?;
    write_document(out, drawing, drawing.bounds(), |out, Polyline { points, closed }| {
        // A lone point is drawn as a line of no length, which shows as a dot.
        let lone = points.first().filter(|_| points.len() == 1);
        for (index, point) in points.iter().chain(lone).enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            write!(out, "{command}{} {}", Number(point.x, decimals), Number(point.y, decimals))?;
        }
        Ok(*closed && !points.is_empty())
    })
}

/// Writes lines and arcs seen from above. A radius keeps every digit, since it places the centre.
pub fn write_arcs(
    out: &mut dyn Write,
    drawing: &Drawing<ArcPath>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    let number = |value: f64| Number(value, decimals);
    write_document(out, drawing, drawing.path_bounds(), |out, path| {
        write!(out, "M{} {}", number(path.start.x), number(path.start.y))?;
        for (from, step) in rounded_steps(path, decimals) {
            if step.is_arc() {
                let (size, chord) = (step.bulge.abs(), (step.to - from).truncate());
                // A reader scales up a radius that is too small, which gives exactly half a turn.
                let radius = match (size - 1.0).abs() < EXACTLY_HALF {
                    true if chord.x == 0.0 || chord.y == 0.0 => 0.5 * chord.length(),
                    true => 0.5 * chord.length() * (1.0 - EXACTLY_HALF),
                    false => step.radius(from),
                };
                let [large, positive] = [size > 1.0, step.bulge > 0.0].map(u8::from);
                write!(out, "A{0} {0} 0 {large} {positive} ", Number(radius, None))?;
            } else {
                write!(out, "L")?;
            }
            write!(out, "{} {}", number(step.to.x), number(step.to.y))?;
        }
        Ok(path.closed)
    })
}

/// Writes curves made of lines, quadratics and cubics, seen from above.
///
/// # Errors
///
/// If a segment is rational, a NURBS or of a higher degree.
pub fn write_curves(out: &mut dyn Write, drawing: &Drawing) -> Result<(), Error> {
    drawing.check_finite()?;
    write_document(out, drawing, drawing.bounds(), |out, curve| {
        let mut pen = None;
        for segment in &curve.segments {
            let (Segment::Bezier(_), None, [start, rest @ ..], 1..=3) =
                (segment, segment.weights(), segment.points(), segment.degree())
            else {
                let cause = "SVG holds only Bezier segments up to degree 3; tessellate the curve";
                return Err(Error::Invalid(cause.into()));
            };
            if pen != Some(start) {
                let command = if pen.is_none() { 'M' } else { 'L' };
                write!(out, "{command}{} {}", Number(start.x, None), Number(start.y, None))?;
            }
            for (index, point) in rest.iter().enumerate() {
                let lead = if index == 0 { ['L', 'Q', 'C'][rest.len() - 1] } else { ' ' };
                write!(out, "{lead}{} {}", Number(point.x, None), Number(point.y, None))?;
            }
            pen = rest.last();
        }
        Ok(curve.closed && pen.is_some())
    })
}

/// `write_subpath` says whether the subpath is to be closed.
fn write_document<G>(
    out: &mut dyn Write,
    drawing: &Drawing<G>,
    bounds: Option<[DVec3; 2]>,
    write_subpath: impl Fn(&mut dyn Write, &G) -> Result<bool, Error>,
) -> Result<(), Error> {
    let page = if let Frame::Page(page) = drawing.frame { Some(page) } else { None };
    let [low, high] = page.and_then(|page| page.corners).unwrap_or_else(|| {
        let [low, high] = bounds.unwrap_or_default().map(DVec3::truncate);
        let side = (high - low).max_element();
        let margin = DVec2::splat(if side > 0.0 { MARGIN * side } else { 1.0 });
        [low - margin, high + margin]
    });
    let size = high - low;
    // A page of our own making needs only enough digits to stay within its margin.
    let digits = (3.0 - size.max_element().log10().floor()) as u8;
    let decimals = page.and_then(|page| page.corners).is_none().then_some(digits);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="{INKSCAPE}""#)?;
    // Numbers with no unit are millimetres here as in every other format.
    let scale = drawing.frame.unit().unwrap_or(DVec2::ONE);
    // The size on paper follows the view box as written, or the scale would be off.
    let written = size.map(|side| Number(side, decimals).value());
    let tidy = |side: f64| format!("{side:.14e}").parse().unwrap_or(side);
    let [width, height] = (written * scale).to_array().map(|side| Number(tidy(side), None));
    write!(out, r#" width="{width}mm" height="{height}mm""#)?;
    if scale.x != scale.y {
        write!(out, r#" preserveAspectRatio="none""#)?;
    }
    let [x, y, width, height] = [low.x, low.y, size.x, size.y].map(|value| Number(value, decimals));
    writeln!(out, r#" viewBox="{x} {y} {width} {height}""#)?;
    write!(
        out,
        r#" fill="none" stroke="black" stroke-width="{:.2e}""#,
        STROKE * size.max_element()
    )?;
    writeln!(out, r#" stroke-linecap="round" stroke-linejoin="round">"#)?;
    for layer in drawing.items.chunk_by(|a, b| a.layer == b.layer) {
        let name = escape(&layer[0].layer);
        if !name.is_empty() {
            writeln!(out, r#"<g inkscape:groupmode="layer" inkscape:label="{name}">"#)?;
        }
        for element in layer.chunk_by(|a, b| a.element == b.element) {
            let even_odd = element[0].fill == Some(FillRule::EvenOdd);
            write!(out, "<path ")?;
            if let Some([red, green, blue]) = element[0].colour {
                write!(out, r##"stroke="#{red:02x}{green:02x}{blue:02x}" "##)?;
            }
            write!(out, r#"{}d=""#, if even_odd { r#"fill-rule="evenodd" "# } else { "" })?;
            for item in element {
                if write_subpath(out, &item.geometry)? {
                    write!(out, "Z")?;
                }
            }
            writeln!(out, r#""/>"#)?;
        }
        if !name.is_empty() {
            writeln!(out, "</g>")?;
        }
    }
    Ok(writeln!(out, "</svg>")?)
}

/// Text for a quoted attribute. XML has no way to hold control characters.
fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
