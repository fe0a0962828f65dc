//! Frames as SVG, one path each, with the coordinates in full.

use super::{INK, Look, Window, shade};
use crate::Error;
use geom_core::Shape;
use std::io::Write;

/// Writes frames side by side, all at one scale.
pub fn write_strip_svg(out: &mut dyn Write, frames: &[Shape], look: &Look) -> Result<(), Error> {
    let (placed, window) = Window::strip(frames, look)?;
    write_document(out, &placed, &window, look, |_| String::new())
}

/// Writes frames that play forwards and backwards for ever, without any script. A viewer that does
/// not animate shows the first.
pub fn write_animated_svg(out: &mut dyn Write, frames: &[Shape], look: &Look) -> Result<(), Error> {
    if !(look.rate.is_finite() && look.rate > 0.0) {
        return Err(Error::Invalid(format!("the frame rate must be positive, not {}", look.rate)));
    }
    let slots = 2 * frames.len();
    let animation = |index: usize| {
        let changes = [index, index + 1, slots - index - 1, slots - index];
        let [a, b, c, d] = changes.map(|slot| slot as f64 / slots as f64);
        format!(
            "<animate attributeName=\"visibility\" calcMode=\"discrete\" dur=\"{}s\" \
             repeatCount=\"indefinite\" values=\"hidden;visible;hidden;visible;hidden\" \
             keyTimes=\"0;{a};{b};{c};{d}\"/>",
            slots as f64 / look.rate
        )
    };
    write_document(out, frames, &Window::single(frames, look)?, look, animation)
}

fn colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn write_document(
    out: &mut dyn Write,
    shapes: &[Shape],
    window: &Window,
    look: &Look,
    animation: impl Fn(usize) -> String,
) -> Result<(), Error> {
    let (Window { low, size, scale }, [width, height]) = (window, window.pixels());
    let (top, flip) =
        if look.y_up { (-low.y - size.y, r#" transform="scale(1 -1)""#) } else { (low.y, "") };
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{} {top} {} {}\">\n<g{flip} fill-rule=\"evenodd\" stroke=\"{}\" \
         stroke-width=\"{}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">",
        low.x,
        size.x,
        size.y,
        colour(INK),
        scale.recip()
    )?;
    for (index, shape) in shapes.iter().enumerate() {
        let animation = animation(index);
        let hidden =
            if index > 0 && !animation.is_empty() { r#" visibility="hidden""# } else { "" };
        write!(out, r#"<path fill="{}"{hidden} d=""#, colour(shade(index, shapes.len())))?;
        for ring in shape.rings().filter(|ring| !ring.is_empty()) {
            for (place, point) in ring.iter().enumerate() {
                let command = if place == 0 { 'M' } else { 'L' };
                write!(out, "{command}{} {}", point.x + 0.0, point.y + 0.0)?;
            }
            write!(out, "Z")?;
        }
        writeln!(out, r#"">{animation}</path>"#)?;
    }
    Ok(writeln!(out, "</g>\n</svg>")?)
}
