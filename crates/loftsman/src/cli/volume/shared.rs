//! The flags that several volume commands take.

use crate::cli::report::Run;
use crate::cli::values::{pixels, positive, vector};
use loftsman::geom_core::DVec3;
use loftsman::vnurbs::{FlowOptions, Tolerance};
use loftsman::volume::PictureOptions;
use std::path::Path;

/// A number, or a percentage of a range.
pub fn tolerance(text: &str) -> Result<Tolerance, String> {
    match text.trim().strip_suffix('%') {
        Some(percent) => positive(percent).map(|percent| Tolerance::Share(percent / 100.0)),
        None => positive(text).map(Tolerance::Absolute),
    }
}

#[derive(clap::Args)]
pub struct FlowArguments {
    /// The velocity is NAME_x, NAME_y, NAME_z, or the flux down the gradient of the attribute NAME
    /// [default: velocity, or the first vector]
    #[arg(long, value_name = "NAME")]
    vector: Option<String>,
    /// The ratio of specific heats, for pressure and mach
    #[arg(long, value_name = "G", default_value = "1.4", value_parser = positive)]
    gamma: f64,
}

impl FlowArguments {
    /// Warns of the options that none of these quantities depends on.
    pub fn warn_unless_used(&self, run: &mut Run, quantities: &[impl AsRef<str>]) {
        let any = |names: &[&str]| {
            quantities
                .iter()
                .any(|q| names.iter().any(|name| name.eq_ignore_ascii_case(q.as_ref())))
        };
        if !any(&["pressure", "mach"]) {
            run.warn_unused(&["gamma"], "but on pressure and mach");
        }
        let curl = ["vorticity", "vorticity_x", "vorticity_y", "vorticity_z"];
        if !any(&["speed", "mach", "divergence", "q_criterion"]) && !any(&curl) {
            run.warn_unused(
                &["vector"],
                "but on speed, mach, vorticity, divergence and q_criterion",
            );
        }
    }

    pub fn options(&self) -> FlowOptions {
        let mut options = FlowOptions::default();
        (options.vector, options.gamma) = (self.vector.clone(), self.gamma);
        options
    }
}

#[derive(clap::Args)]
pub struct PictureArguments {
    /// For a picture: the direction from the model to the eye
    #[arg(long, value_name = "X,Y,Z", value_parser = vector)]
    view: Option<DVec3>,
    /// For a picture: its size
    #[arg(long, value_name = "W,H", default_value = "960,720", value_parser = pixels)]
    pixels: [usize; 2],
}

impl PictureArguments {
    /// Warns of these options if `output` is no picture.
    pub fn warn_unless_drawn(&self, run: &mut Run, output: &Path) {
        if geom_io::extension(output) != "png" {
            run.warn_unused(&["view", "pixels"], "but on a .png");
        }
    }

    pub fn options(&self) -> PictureOptions {
        PictureOptions::default().with_view(self.view).with_pixels(self.pixels)
    }
}
