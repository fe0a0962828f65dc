//! The flags of a mesh that is read, and of one that is written.

use crate::cli::report::Run;
use loftsman::geom_core::TriangleMesh;
use loftsman::mesh::{self, Part, RepairOptions, WallSide};
use loftsman::{Job, Summary};
use serde::Serialize;
use std::borrow::Cow;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Output {
    /// The mesh to write: .stl, .obj, .ply, .off or .3mf
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write STL or PLY as text
    #[arg(long)]
    text: bool,
    /// Work on each object of an OBJ or 3MF file alone, and write them apart
    #[arg(long)]
    pub parts: bool,
}

impl Output {
    pub fn file(&self) -> loftsman::Result<mesh::Output> {
        Ok(mesh::Output::new(&self.output)?.with_text(self.text))
    }

    /// Reads `input`, has `work` make the output of it or of each of its parts, repaired if that is
    /// asked for, and shows the report.
    pub fn make<R: Serialize + Summary>(
        &self,
        run: &mut Run,
        input: &Path,
        repair: Option<RepairOptions>,
        mut work: impl FnMut(&mut Job, &Part, &mesh::Output) -> loftsman::Result<(TriangleMesh, R)>,
    ) -> anyhow::Result<()> {
        let (output, part) = (self.file()?, mesh::read(&mut run.job, input)?);
        let mut work = |job: &mut Job, part: &Part, output: &mesh::Output| {
            let repaired =
                repair.as_ref().map(|options| mesh::repaired(job, part, options)).transpose()?;
            work(job, repaired.as_ref().unwrap_or(part), output)
        };
        if self.parts {
            let work = |job: &mut Job, part: &Part, own: Option<&mesh::Output>| {
                work(job, part, own.unwrap_or(&output))
            };
            let (_, report) = mesh::each_part(&mut run.job, &part, Some(&output), work)?;
            run.show_written(output.path(), &report);
        } else {
            let (_, report) = work(&mut run.job, &part, &output)?;
            run.show_written(output.path(), &report);
            if let count @ 2.. = part.objects.len() {
                run.say(&format!(
                    "the file's {count} parts were taken as one; --parts keeps them apart"
                ));
            }
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Walls {
    /// Turn sheets that enclose nothing into walls this thick
    #[arg(long, value_name = "D", help_heading = "Repair")]
    thickness: Option<f64>,
    /// The side of a sheet on which its wall stands
    #[arg(
        long,
        value_enum,
        default_value = "both",
        requires = "thickness",
        help_heading = "Repair"
    )]
    side: Side,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Side {
    Both,
    Front,
    Back,
}

impl Walls {
    pub fn options(&self) -> RepairOptions {
        let side = [WallSide::Both, WallSide::Front, WallSide::Back][self.side as usize];
        RepairOptions::default().with_thickness(self.thickness).with_side(side)
    }
}

#[derive(clap::Args)]
pub struct Repairing {
    /// First make a solid of the input, as `mesh repair` does; --thickness implies this
    #[arg(long, help_heading = "Repair")]
    repair: bool,
    #[command(flatten)]
    walls: Walls,
}

impl Repairing {
    pub fn options(&self) -> Option<RepairOptions> {
        (self.repair || self.walls.thickness.is_some()).then(|| self.walls.options())
    }

    pub fn apply<'a>(&self, job: &mut Job, part: &'a Part) -> loftsman::Result<Cow<'a, Part>> {
        match self.options() {
            Some(options) => mesh::repaired(job, part, &options).map(Cow::Owned),
            None => Ok(Cow::Borrowed(part)),
        }
    }
}
