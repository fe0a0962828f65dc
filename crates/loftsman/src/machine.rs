//! The settings that every G-code program has, and the formats in which paths are written.

use crate::error::fault;
use crate::{Result, Unit};
use geom_core::setters;
use geom_io::drawing::Format;
use geom_io::gcode::GcodeOptions;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// A machine's settings. Lengths are in its unit, and feeds in that unit a minute.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Machine {
    /// The unit of the program and of the job's lengths.
    pub units: Unit,
    /// The feed along paths; by default 600 mm or 24 in.
    pub feed: Option<f64>,
    /// The feed down to a path; by default a third of the feed.
    pub plunge_feed: Option<f64>,
    /// The height of rapid moves; by default 5 mm or 0.2 in above all there is.
    pub safe_height: Option<f64>,
    /// The spindle's speed or the laser's power; by default 1000.
    pub power: Option<f64>,
}

setters!(Machine {
    with_units(units: Unit),
    with_feed(feed: impl Into<Option<f64>>),
    with_plunge_feed(plunge_feed: impl Into<Option<f64>>),
    with_safe_height(safe_height: impl Into<Option<f64>>),
    with_power(power: impl Into<Option<f64>>),
});

impl Machine {
    pub(crate) fn gcode(&self) -> GcodeOptions {
        let options =
            GcodeOptions::default().with_inches(self.units == Unit::In).with_power(self.power);
        options
            .with_feed(self.feed)
            .with_plunge_feed(self.plunge_feed)
            .with_safe_height(self.safe_height)
    }

    /// Each setting but the unit, and whether it was given.
    pub(crate) fn given(&self) -> [(&'static str, bool); 4] {
        let Self { feed, plunge_feed, safe_height, power, .. } = self;
        [
            ("feed", feed),
            ("plunge_feed", plunge_feed),
            ("safe_height", safe_height),
            ("power", power),
        ]
        .map(|(name, value)| (name, value.is_some()))
    }
}

/// The format of an output that holds paths.
pub fn output_format(path: &Path) -> Result<Format> {
    let known = ".json, .csv, .svg, .dxf, or for G-code .gcode, .nc, .ngc or .tap";
    let unknown = || fault!(Format, "unknown kind of output; use {known}").in_files([path]);
    Format::from_extension(&geom_io::extension(path)).ok_or_else(unknown)
}
