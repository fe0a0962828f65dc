//! Polylines as a G-code program, in the words that GRBL and LinuxCNC share.

use crate::Error;
use crate::drawing::{Drawing, number::Number};
use geom_core::{DVec3, Polyline};
use std::io::Write;

/// The default safe height above the highest point and above z = 0, in millimetres.
const CLEARANCE: f64 = 5.0;

/// With at most 8 decimals this keeps every line within GRBL's buffer of 80 characters.
const MAX_NUMBER: f64 = 1e8;
const MAX_DECIMALS: u8 = 8;
const MAX_COMMENT: usize = 60;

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
    drawing: &Drawing<Polyline<DVec3>>,
    decimals: u8,
    options: &GcodeOptions,
) -> Result<(), Error> {
    drawing.check_finite()?;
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
        let Polyline { points, closed } = &item.geometry;
        let Some(start) = points.first() else { continue };
        if *item.layer != *layer {
            layer = &item.layer;
            writeln!(out, "(layer {})", comment(layer))?;
        }
        writeln!(out, "G0 X{} Y{}", number(start.x), number(start.y))?;
        let mut height = start.z;
        if has_z {
            writeln!(out, "G1 Z{} F{plunge_feed}", cut_height(height))?;
        }
        if !lifts {
            writeln!(out, "M3 S{power}")?;
        }
        for (index, point) in points[1..].iter().chain(closed.then_some(start)).enumerate() {
            write!(out, "G1 X{} Y{}", number(point.x), number(point.y))?;
            if point.z != std::mem::replace(&mut height, point.z) {
                write!(out, " Z{}", cut_height(height))?;
            }
            match index {
                0 => writeln!(out, " F{feed}")?,
                _ => writeln!(out)?,
            }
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
    drawing: &Drawing<Polyline<DVec3>>,
    decimals: u8,
    options: &GcodeOptions,
) -> Result<f64, Error> {
    let [low, high] = drawing.bounds().unwrap_or_default();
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
