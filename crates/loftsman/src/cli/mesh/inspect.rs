//! `loftsman mesh check` and `draw`.

use super::files::Repairing;
use crate::cli::report::Run;
use crate::cli::values::vector;
use anyhow::{Result, ensure};
use loftsman::Job;
use loftsman::geom_core::DVec3;
use loftsman::mesh::{self, DrawOptions, Part};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Check {
    /// The mesh: .stl, .obj, .ply, .off or .3mf
    file: PathBuf,
    /// Check each object of an OBJ or 3MF file alone
    #[arg(long)]
    parts: bool,
    #[command(flatten)]
    repairing: Repairing,
}

impl Check {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let (part, file) = (mesh::read(&mut run.job, &self.file)?, self.file);
        let check = |job: &mut Job, part: &Part| {
            let part = self.repairing.apply(job, part)?;
            mesh::check(job, &part)
        };
        let found = if self.parts {
            let (_, report) = mesh::each_part(&mut run.job, &part, None, |job, part, _| {
                Ok((Default::default(), check(job, part)?))
            })?;
            run.show(&report);
            report.parts.into_iter().map(|part| part.report).collect()
        } else {
            let report = check(&mut run.job, &part)?;
            run.show(&report);
            vec![report]
        };
        ensure!(!part.mesh.triangles.is_empty(), "{}: the mesh has no triangles", file.display());
        let advice = match found.iter().all(|found| found.closed) {
            true => "try `loftsman mesh regularize`",
            false => "it is open; try `loftsman mesh repair`, or give --repair to any mesh command",
        };
        ensure!(
            found.iter().all(|found| found.regular),
            "{}: not regular; {advice}",
            file.display()
        );
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Draw {
    /// The meshes; all but the first are drawn translucent
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The picture to write: .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The direction from the meshes to the eye
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, default_value = "1,-1.6,1.1")]
    view: DVec3,
    /// The picture's width; its height is two thirds of that
    #[arg(long, default_value_t = 900, value_parser = clap::value_parser!(u32).range(16..))]
    pixels: u32,
    #[command(flatten)]
    repairing: Repairing,
}

impl Draw {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let parts = self.inputs.iter().map(|path| mesh::read(&mut run.job, path));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let options = DrawOptions::default().with_view(self.view).with_pixels(self.pixels as usize);
        let options = options.with_repair(self.repairing.options());
        let (_, report) = mesh::draw(&mut run.job, &parts, Some(&self.output), &options)?;
        run.show_written(&self.output, &report);
        Ok(())
    }
}
