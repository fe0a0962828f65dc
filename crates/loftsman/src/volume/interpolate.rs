//! `loftsman volume interpolate`.

use super::files::{about, check_extension, write_model};
use super::values::by;
use crate::job::Job;
use crate::report::figure;
use anyhow::{Result, ensure};
use geom_io::{Parsed, plot3d, vtk};
use serde_json::json;
use std::path::PathBuf;
use vnurbs::{InterpolateOptions, Model};

#[derive(clap::Args)]
pub struct Arguments {
    /// A PLOT3D grid of any variant, or a legacy VTK structured grid, rectilinear grid or image
    grid: PathBuf,
    /// PLOT3D Q or function files for that grid
    solution: Vec<PathBuf>,
    /// The model to write
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
    /// The degree; 1 never overshoots the nodes
    #[arg(long, value_name = "P", default_value = "3", value_parser = clap::value_parser!(u8).range(1..=15))]
    degree: u8,
    /// Take only this block, counted from 0
    #[arg(long, value_name = "N")]
    block: Option<usize>,
    /// Store x, y and z as attributes for VTK structured points too, where they would be the parameters
    #[arg(long)]
    positions: bool,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        check_extension(&self.output, &["json"])?;
        let mut options = InterpolateOptions::default();
        options.degree = self.degree.into();
        let mut is_voxels = false;
        let mut grids = job.read(&self.grid, |bytes| {
            if !vtk::is_vtk(bytes) && !geom_io::extension(&self.grid).starts_with("vt") {
                return plot3d::read_grid(bytes);
            }
            is_voxels = vtk::holds_voxels(bytes);
            options.lattice = is_voxels && !self.positions;
            let Parsed { value, warnings, .. } = vtk::read(bytes)?;
            let mut parsed = Parsed::new(vec![value]);
            parsed.warnings = warnings;
            Ok(parsed)
        })?;
        if !is_voxels {
            job.warn_unused(&["positions"], "but on VTK structured points");
        }
        for path in &self.solution {
            grids = job.read(path, |bytes| plot3d::read_solution(bytes, &grids))?;
        }
        if let Some(block) = self.block {
            let (name, count) = (self.grid.display(), grids.len());
            ensure!(
                block < count,
                "{name}: there is no block {block}; it has {count}, counted from 0"
            );
            grids = vec![grids.swap_remove(block)];
        }
        let (mut blocks, mut notes) =
            (Vec::new(), std::collections::BTreeMap::<String, usize>::new());
        for grid in &grids {
            let done = job.compute(|progress| {
                options.progress = progress.clone();
                vnurbs::interpolate(grid, &options)
            });
            let (volume, report) = about(&self.grid, done)?;
            let lowered = report
                .lowered
                .iter()
                .map(|&(a, p)| (a, format!("has too few nodes; its degree is lowered to {p}")));
            let dropped =
                report.dropped.iter().map(|&a| (a, "has one node, and is no parameter".into()));
            let uniform = report
                .uniform
                .iter()
                .map(|&a| (a, "repeats nodes on all lines, and has even knots".into()));
            for (axis, note) in lowered.chain(dropped).chain(uniform) {
                *notes.entry(format!("axis {} {note}", axis + 1)).or_default() += 1;
            }
            for (name, miss) in &report.missed {
                let (miss, degree) = (figure(*miss), self.degree);
                job.report.warn(format!(
                    "{name} misses its nodes by up to {miss}: degree {degree} swings too widely on this data; lower --degree"
                ));
            }
            blocks.push(volume);
        }
        for (note, count) in notes {
            job.report.warn(if grids.len() > 1 {
                format!("in {count} block(s), {note}")
            } else {
                note
            });
        }
        let model = about(&self.grid, Model::new(blocks))?;
        let (first, count) = (&model.blocks()[0], model.blocks().len());
        let nodes: usize = grids.iter().map(|grid| grid.nodes().len()).sum();
        let layout = if count == 1 { by(&first.shape()) } else { format!("{count} blocks") };
        job.report.say(format!(
            "interpolated {nodes} nodes ({layout}): {}",
            model.attributes().join(", ")
        ));
        job.report.fields(json!({
            "blocks": count,
            "nodes": nodes,
            "shape": first.shape(),
            "degrees": first.axes().iter().map(vnurbs::Axis::degree).collect::<Vec<_>>(),
            "parameters": first.parameters(),
            "attributes": model.attributes(),
        }));
        write_model(job, &self.output, &model)
    }
}
