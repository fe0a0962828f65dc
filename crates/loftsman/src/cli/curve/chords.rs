//! The flags that say how curves become chords.

use crate::cli::values::Units;
use loftsman::curve::{ArcStyle, ChordOptions};
use loftsman::tessellate::{Method, TessellateOptions};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// The longest chords, across smooth joins, with no sliver at the end
    Fewest,
    /// Ju's method: step by the curvature, within a band below the tolerance
    Sequential,
    /// Halve each segment until its chords fit
    Subdivide,
}

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Chords")]
pub struct Arguments {
    /// How to choose the vertices
    #[arg(long, value_enum, default_value = "fewest")]
    method: MethodName,
    /// Let vertices lie up to the tolerance off the curve, for about 28% fewer chords
    #[arg(long)]
    off_curve: bool,
    /// The share of the tolerance that a chord of the sequential method must reach
    #[arg(long, default_value_t = 0.9)]
    alpha: f64,
    /// The longest chord
    #[arg(long, value_name = "LENGTH")]
    max_length: Option<f64>,
    /// The largest turn from chord to chord, away from corners
    #[arg(long, value_name = "DEGREES")]
    max_turn: Option<f64>,
    /// A join that turns by more than this is a corner, and stays a vertex
    #[arg(long, value_name = "DEGREES", default_value_t = 1.0)]
    corner_angle: f64,
    /// Refuse to make more points than this
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    max_points: usize,
    /// Round to N decimals, out of the tolerance [default: every digit; in G-code, as needed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=17))]
    decimals: Option<u8>,
    #[command(flatten)]
    arcs: Arcs,
    #[command(flatten)]
    machine: Machine,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Arcs")]
struct Arcs {
    /// Write the fewest lines and circular arcs: G2 and G3, DXF bulges, SVG arcs or JSON curves
    #[arg(long)]
    arcs: bool,
    /// Keep the tangent continuous between corners, for more arcs
    #[arg(long, requires = "arcs")]
    tangent: bool,
    /// The largest radius; what is flatter becomes lines [default: none; in G-code, 100 m]
    #[arg(long, value_name = "R", requires = "arcs")]
    max_radius: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "G-code")]
struct Machine {
    /// The unit of the program, the tolerance and the settings below
    #[arg(long, value_enum, default_value = "mm")]
    units: Units,
    /// The feed along paths, a minute [default: 600 mm, 24 in]
    #[arg(long)]
    feed: Option<f64>,
    /// The feed down to a path [default: a third of the feed]
    #[arg(long, value_name = "FEED")]
    plunge_feed: Option<f64>,
    /// The height of rapid moves [default: 5 mm above the highest point]
    #[arg(long, value_name = "Z")]
    safe_height: Option<f64>,
    /// Cut this far below the drawing
    #[arg(long, default_value_t = 0.0)]
    depth: f64,
    /// The spindle's speed or the laser's power [default: 1000]
    #[arg(long, value_name = "S")]
    power: Option<f64>,
    /// Switch the tool off between paths instead of lifting it
    #[arg(long)]
    laser: bool,
}

impl Arguments {
    pub fn arcs(&self) -> Option<ArcStyle> {
        let Arcs { arcs, tangent, max_radius } = self.arcs;
        arcs.then(|| ArcStyle::default().with_tangent(tangent).with_max_radius(max_radius))
    }

    pub fn options(&self, tolerance: f64) -> ChordOptions {
        let chords = TessellateOptions::new(tolerance)
            .with_method(
                [Method::Fewest, Method::Sequential, Method::Subdivide][self.method as usize],
            )
            .with_off_curve(self.off_curve)
            .with_alpha(self.alpha)
            .with_max_length(self.max_length)
            .with_max_turn(self.max_turn.map(f64::to_radians))
            .with_corner_angle(self.corner_angle.to_radians())
            .with_max_points(self.max_points);
        let Machine { units, feed, plunge_feed, safe_height, depth, power, laser } = self.machine;
        let machine =
            loftsman::Machine::default().with_units(units.into()).with_feed(feed).with_power(power);
        let machine = machine.with_plunge_feed(plunge_feed).with_safe_height(safe_height);
        let options = ChordOptions::new(tolerance).with_chords(chords).with_decimals(self.decimals);
        options.with_machine(machine).with_depth(depth).with_laser(laser)
    }
}
