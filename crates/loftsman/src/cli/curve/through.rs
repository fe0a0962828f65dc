//! `loftsman curve spline` and `surface`.

use super::chords;
use crate::cli::report::Run;
use anyhow::Result;
use loftsman::curve::{self, SplineOptions, SurfaceOptions};
use loftsman::g1_spline::{self, Rule};
use loftsman::mesh;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Spacing {
    /// Parallel to the line between the neighbours
    Uniform,
    /// Halfway between the two chords
    Centripetal,
    /// Along the circle through the neighbours
    Chordal,
}

impl From<Spacing> for g1_spline::Spacing {
    fn from(spacing: Spacing) -> Self {
        match spacing {
            Spacing::Uniform => Self::Uniform,
            Spacing::Centripetal => Self::Centripetal,
            Spacing::Chordal => Self::Chordal,
        }
    }
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Spline {
    /// Columns x and y, and optionally z, dx, dy, dz, corner, k and curve
    #[arg(value_name = "POINTS.csv")]
    input: PathBuf,
    /// The curve: .json, .svg or .dxf; with --tolerance also .csv and G-code
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Return smoothly to the first point
    #[arg(long)]
    closed: bool,
    /// Give the curve of Jou et al. alone, and refuse a direction outside its wedge
    #[arg(long)]
    strict: bool,
    /// Make the curvature continuous wherever the directions allow, and vary least
    #[arg(long, conflicts_with_all = ["strict", "hobby"])]
    fair: bool,
    /// Choose directions and handles by Hobby's rule, as Metafont does
    #[arg(long, conflicts_with = "strict")]
    hobby: bool,
    /// Draw the combs of all three rules: in OUT if it is .svg, else in OUT.compare.svg
    #[arg(long)]
    compare: bool,
    /// Print each point's angles and k, and add tangents and a curvature comb to an SVG
    #[arg(long)]
    explain: bool,
    /// The tangent at points with no direction
    #[arg(long, value_enum, default_value = "centripetal")]
    spacing: Spacing,
    /// Write polylines within this distance of the curve
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    #[command(flatten)]
    chords: chords::Arguments,
}

impl Spline {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let spline =
            g1_spline::SplineOptions::default().with_closed(self.closed).with_strict(self.strict);
        let rule = match (self.fair, self.hobby) {
            (true, _) => Rule::Fair,
            (_, true) => Rule::Hobby,
            _ => Rule::Local,
        };
        let options = SplineOptions::default()
            .with_spline(spline.with_spacing(self.spacing.into()).with_rule(rule))
            .with_arcs(self.chords.arcs())
            .with_compare(self.compare)
            .with_tolerance(self.tolerance)
            .with_chords(self.chords.options(self.tolerance.unwrap_or(1.0)))
            .with_explain(self.explain);
        let points = curve::read_points(&mut run.job, &self.input)?;
        let (_, report) = curve::spline(&mut run.job, &points, Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Surface {
    /// Columns x,y,z, with optional directions ux,uy,uz and vx,vy,vz along the two indices
    #[arg(value_name = "POINTS.csv")]
    input: PathBuf,
    /// The mesh: .stl, .obj, .ply, .off or .3mf
    #[arg(short, long, value_name = "MESH")]
    output: PathBuf,
    /// The grid's size; the first index runs fastest
    #[arg(long, value_name = "N1,N2", value_parser = size)]
    size: [usize; 2],
    /// Mesh cells along each side of a patch [default: 8, fewer for a very large grid]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    divisions: Option<u16>,
    /// Go round along index 1, 2 or both
    #[arg(long, value_name = "INDEX", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=2))]
    closed: Vec<u8>,
    /// The tangent at points with no direction
    #[arg(long, value_enum, default_value = "centripetal")]
    spacing: Spacing,
}

fn size(text: &str) -> Result<[usize; 2], &'static str> {
    let count = |text: &str| text.trim().parse().ok().filter(|&count| count >= 2);
    let counts =
        text.split_once(',').and_then(|(first, second)| Some([count(first)?, count(second)?]));
    counts.ok_or("give two whole numbers of at least 2, such as 5,4")
}

impl Surface {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let closed = [1, 2].map(|index| self.closed.contains(&index));
        let surface = g1_spline::SurfaceOptions::default()
            .with_closed(closed)
            .with_spacing(self.spacing.into());
        let options = SurfaceOptions::default()
            .with_surface(surface)
            .with_divisions(self.divisions.map(usize::from));
        let (output, grid) =
            (mesh::Output::new(self.output)?, curve::read_grid(&mut run.job, &self.input)?);
        let (_, report) = curve::surface(&mut run.job, &grid, self.size, Some(&output), &options)?;
        run.show(&report);
        Ok(())
    }
}
