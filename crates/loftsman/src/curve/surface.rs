//! `loftsman curve surface`.

use super::points::{self, Spacing, Vector};
use crate::job::Job;
use crate::report::Usage;
use anyhow::Result;
use g1_spline::{Surface, SurfaceNode, SurfaceOptions};
use geom_io::{Error, Parsed, mesh};
use serde_json::json;
use std::path::PathBuf;

/// By default a patch is divided 8 times each way, or fewer if that would pass this many cells.
const DEFAULT_CELLS: usize = 1_000_000;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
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

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let format = mesh::Format::from_extension(&geom_io::extension(&self.output))
            .map_err(|error| Usage(format!("{}: {error}", self.output.display())))?;
        let (nodes, lines) = job.read(&self.input, read)?;
        let mut options = SurfaceOptions::default();
        options.closed = [1, 2].map(|index| self.closed.contains(&index));
        options.spacing = self.spacing.into();
        let default = (DEFAULT_CELLS / nodes.len().max(1)).isqrt().clamp(1, 8);
        let divisions = self.divisions.map_or(default, usize::from);
        let built = job.compute(|progress| {
            options.progress = progress.clone();
            let surface = Surface::new(&nodes, self.size, &options)?;
            Ok((surface.patches(), surface.mesh(divisions)?))
        });
        let ([columns, rows], mesh) =
            built.map_err(|error| points::placed(&error, &self.input, &lines))?;
        let area = mesh.area();
        anyhow::ensure!(
            area > 0.0,
            "{}: the points span no area; check --size",
            self.input.display()
        );
        job.write(&self.output, |out| mesh::write(out, &mesh, format))?;
        let (vertices, triangles) = (mesh.vertices.len(), mesh.triangles.len());
        job.report.fields(json!({
            "patches": columns * rows,
            "vertices": vertices,
            "triangles": triangles,
            "area": area,
        }));
        job.report
            .say(format!("{columns} by {rows} patches, {triangles} triangles, area {area:.6}"));
        Ok(())
    }
}

/// The nodes, and the line of each.
type Rows = (Vec<SurfaceNode>, Vec<usize>);

fn read(bytes: &[u8]) -> Result<Parsed<Rows>, Error> {
    let Parsed { value: table, mut warnings, .. } = geom_io::csv::read(bytes)?;
    let vectors @ [position, first, second] = if table.names().is_some() {
        let named = |prefixes: &[&str]| Vector::named(&table, prefixes);
        [named(&[""])?, named(&["u", "du", "d"])?, named(&["v", "dv"])?]
    } else {
        let columns = points::unnamed_columns(&table);
        if ![3, 6, 9].contains(&columns.len()) {
            let expected = "expected x,y,z with optional ux,uy,uz and vx,vy,vz; add a header";
            return Err(Error::Invalid(format!(
                "{} column(s) of numbers; {expected}",
                columns.len()
            )));
        }
        [0, 3, 6].map(|start| Vector::at(columns.get(start..).unwrap_or_default()))
    };
    warnings.extend(points::unused_columns(&table, vectors.map(|v| v.0).as_flattened()));
    let node = |row: usize| {
        let mut node = SurfaceNode::new(position.required(&table, row)?);
        node.directions = [first.optional(&table, row)?, second.optional(&table, row)?];
        Ok((node, table.line(row)))
    };
    let mut parsed = Parsed::new((0..table.rows()).map(node).collect::<Result<Rows, Error>>()?);
    parsed.warnings = warnings;
    Ok(parsed)
}
