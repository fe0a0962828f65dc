//! Lines and arcs as a G-code program, in the words that GRBL and LinuxCNC share.

use crate::Error;
use crate::drawing::arc_rounding::{ARC_ROUNDINGS, rounded};
use crate::drawing::{Drawing, number::Number, rounding_error};
use geom_core::{ArcPath, DVec2, DVec3, Move, glam::dvec2};
use std::io::Write;

/// The default safe height above the highest point and above z = 0, in millimetres.
const CLEARANCE: f64 = 5.0;

/// With at most 8 decimals this keeps every straight move within GRBL's buffer of 80 characters.
const MAX_NUMBER: f64 = 1e8;
const MAX_DECIMALS: u8 = 8;
const MAX_COMMENT: usize = 60;

/// The most characters of a line that GRBL takes, not counting spaces.
const MAX_LINE: usize = 79;

/// GRBL refuses an arc whose two radii differ by over 0.005 mm and 0.1%, or by over 0.5 mm. These
/// leave it room for its own rounding.
const RADII_DIFFER: [f64; 2] = [0.004, 0.4];
const RADII_DIFFER_SHARE: f64 = 0.0008;

/// The least feed or power.
const LEAST_SETTING: f64 = 0.001;

/// How the tool gets from one path to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Travel {
    /// Up to the safe height, across at rapid speed and down at the plunge feed: a mill or a pen.
    #[default]
    Lift,
    /// With the tool switched off: a laser or a torch. A flat drawing gets no Z words.
    Switch,
}

/// A machine's settings. Lengths are in the program's unit and feeds in that unit a minute.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct GcodeOptions {
    /// Whether the coordinates are inches rather than millimetres.
    pub inches: bool,
    /// The feed along paths. The default is 600 mm or 24 inches a minute.
    pub feed: Option<f64>,
    /// The feed down to a path. The default is a third of the feed.
    pub plunge_feed: Option<f64>,
    /// The z of rapid moves. The default is 5 mm above the highest point and above z = 0.
    pub safe_height: Option<f64>,
    /// How far below its own z each point is cut.
    pub depth: f64,
    /// The spindle's speed or the laser's power. The default is 1000, GRBL's full scale.
    pub power: Option<f64>,
    /// What happens between paths.
    pub travel: Travel,
}

geom_core::setters!(GcodeOptions {
    with_inches(inches: bool),
    with_feed(feed: impl Into<Option<f64>>),
    with_plunge_feed(plunge_feed: impl Into<Option<f64>>),
    with_safe_height(safe_height: impl Into<Option<f64>>),
    with_depth(depth: f64),
    with_power(power: impl Into<Option<f64>>),
    with_travel(travel: Travel),
});

/// Writes a program in absolute coordinates, with at most `decimals` (up to 8) decimals.
///
/// # Errors
///
/// If a setting or coordinate is out of range, or the safe height is not above every point.
pub(crate) fn write(
    out: &mut dyn Write,
    drawing: &Drawing<ArcPath>,
    decimals: u8,
    options: &GcodeOptions,
) -> Result<(), Error> {
    if decimals > MAX_DECIMALS {
        return Err(Error::Invalid(format!("G-code takes at most {MAX_DECIMALS} decimals")));
    }
    let feed = options.feed.unwrap_or(if options.inches { 24.0 } else { 600.0 });
    let plunge_feed =
        setting("plunge feed", options.plunge_feed.unwrap_or((feed / 3.0).max(LEAST_SETTING)));
    let (feed, plunge_feed) = (setting("feed", feed)?, plunge_feed?);
    let power = setting("power", options.power.unwrap_or(1000.0))?;
    let number = |value: f64| Number(value, Some(decimals));
    // The rounding of a flat drawing counts x and y alone, so its one depth keeps all its digits.
    let z_decimals = if drawing.spatial { decimals } else { MAX_DECIMALS };
    let cut_height = |z: f64| Number(z - options.depth, Some(z_decimals));
    let safe_height = Number(safe_height(drawing, z_decimals, options)?, Some(z_decimals));
    let lifts = options.travel == Travel::Lift;
    let has_z = lifts || drawing.spatial || options.depth != 0.0;

    // Arcs' plane, absolute coordinates, feed a minute, no cutter compensation, exact path.
    writeln!(out, "{}\nG17 G90 G94 G40 G61", if options.inches { "G20" } else { "G21" })?;
    match lifts {
        true => writeln!(out, "G0 Z{safe_height}\nM3 S{power}")?,
        false if has_z => writeln!(out, "M5\nG0 Z{safe_height}")?,
        false => writeln!(out, "M5")?,
    }
    let mut layer = "";
    for item in &drawing.items {
        let start = item.geometry.start;
        if *item.layer != *layer {
            layer = &item.layer;
            writeln!(out, "(layer {})", comment(layer))?;
        }
        writeln!(out, "G0 X{} Y{}", number(start.x), number(start.y))?;
        if has_z {
            writeln!(out, "G1 Z{} F{plunge_feed}", cut_height(start.z))?;
        }
        if !lifts {
            writeln!(out, "M3 S{power}")?;
        }
        for (index, (from, step)) in item.geometry.steps().enumerate() {
            let center = center_words(from, step, Some(decimals), options)?;
            let code = center.map_or(1, |_| if step.bulge < 0.0 { 2 } else { 3 });
            let mut line = format!("G{code} X{} Y{}", number(step.to.x), number(step.to.y));
            if step.to.z != from.z {
                line += &format!(" Z{}", cut_height(step.to.z));
            }
            if let Some(center) = center {
                line += &format!(" I{} J{}", number(center.x), number(center.y));
            }
            if index == 0 {
                line += &format!(" F{feed}");
            }
            if center.is_some() && line.bytes().filter(|&byte| byte != b' ').count() > MAX_LINE {
                let cure = "use fewer decimals, or move the drawing nearer to the origin";
                return Err(Error::Invalid(format!("an arc's line is too long for GRBL; {cure}")));
            }
            writeln!(out, "{line}")?;
        }
        if !lifts {
            writeln!(out, "M5")?;
        }
        if has_z {
            writeln!(out, "G0 Z{safe_height}")?;
        }
    }
    Ok(writeln!(out, "{}M2", if lifts { "M5\n" } else { "" })?)
}

/// The I and J of an arc, if there are any with which a controller takes it and draws it within
/// [`ARC_ROUNDINGS`] of where it is meant.
pub(super) fn center_words(
    from: DVec3,
    step: Move,
    decimals: Option<u8>,
    options: &GcodeOptions,
) -> Result<Option<DVec2>, Error> {
    let Some(center) = step.center(from) else { return Ok(None) };
    let (radius, rounding) = (step.radius(from), rounding_error(decimals, false));
    if radius.max(from.abs().max_element()) >= MAX_NUMBER || decimals > Some(MAX_DECIMALS) {
        return Err(Error::Invalid(format!(
            "G-code holds arcs only within ±{MAX_NUMBER:e}, to at most {MAX_DECIMALS} decimals"
        )));
    }
    let [start, end] = [from, step.to].map(|point| rounded(point, decimals).truncate());
    // Ends this close may meet or swap, which makes a full circle of none, or none of a full one.
    if from.truncate().distance(step.to.truncate()) <= 4.0 * rounding {
        return Ok(None);
    }
    let grid = rounding * std::f64::consts::SQRT_2;
    let [least, most] = RADII_DIFFER.map(|mm| if options.inches { mm / 25.4 } else { mm });
    let allowed = (RADII_DIFFER_SHARE * radius).clamp(least, most);
    let is_drawn = |offset: &DVec2| {
        let radii = [offset.length(), (start - end + *offset).length()];
        let off = radii.map(|drawn| (drawn - radius).abs());
        let moved = (start + *offset).distance(center) + off[0].max(off[1]);
        (radii[0] - radii[1]).abs() <= allowed && moved <= ARC_ROUNDINGS * rounding
    };
    let nearest = ((center - start) / grid).round();
    let around = [0.0, -1.0, 1.0].into_iter().flat_map(|x| [0.0, -1.0, 1.0].map(|y| dvec2(x, y)));
    Ok(around.map(|shift| (nearest + shift) * grid).find(is_drawn))
}

fn setting(name: &str, value: f64) -> Result<Number, Error> {
    match (LEAST_SETTING..MAX_NUMBER).contains(&value) {
        true => Ok(Number(value, Some(if value < 1.0 { 6 } else { 3 }))),
        false => {
            Err(Error::Invalid(format!("the {name} is {value}; give 0.001 to {MAX_NUMBER:e}")))
        }
    }
}

/// The height of rapids, rounded up so that it is above every cut as written.
fn safe_height(
    drawing: &Drawing<ArcPath>,
    decimals: u8,
    options: &GcodeOptions,
) -> Result<f64, Error> {
    let [low, high] = drawing.path_bounds().unwrap_or_default();
    let clearance = if options.inches { CLEARANCE / 25.0 } else { CLEARANCE };
    let highest = high.z.max(high.z - options.depth);
    let height = options.safe_height.unwrap_or(highest.max(0.0) + clearance);
    let numbers = [low.abs().max(high.abs()).max_element(), options.depth, height];
    if let Some(number) = numbers.iter().find(|x| x.is_nan() || x.abs() >= MAX_NUMBER) {
        let cause = format!("{number:e} is beyond the ±{MAX_NUMBER:e} that G-code can hold");
        return Err(Error::Invalid(cause));
    }
    if height <= highest {
        let cause = format!("the safe height {height} must be above the highest point, {highest}");
        return Err(Error::Invalid(cause));
    }
    let written = |value: f64| Number(value, Some(decimals)).value();
    let is_clear = written(height) >= height - 1e-12 && written(height) > written(highest);
    Ok(written(height) + if is_clear { 0.0 } else { 10f64.powi(-i32::from(decimals)) })
}

/// Keeps only what no controller acts on. Brackets would end the comment, and GRBL obeys `!`, `?`,
/// `~` and bytes above 127 wherever they stand.
fn comment(name: &str) -> String {
    let harmless = |c: char| c.is_ascii_alphanumeric() || " _-.".contains(c);
    name.chars().take(MAX_COMMENT).map(|c| if harmless(c) { c } else { '_' }).collect()
}
