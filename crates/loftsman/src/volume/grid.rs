//! `loftsman volume grid` and `block`.

use super::files::{about, check_extension, read_model, write_model};
use super::info::report_folds;
use super::picture::{self, EDGE, PictureArguments};
use super::values::{self, by, finite, positive, vector};
use crate::job::Job;
use crate::report::{Usage, figure};
use anyhow::{Context, Result};
use geom_core::{DVec3, StructuredGrid};
use geom_io::picture::{Paint, Scene};
use geom_io::{plot3d, vtk};
use serde_json::json;
use std::path::PathBuf;
use vnurbs::{BlockReport, GridOptions, Model, Stretch, Towards, Volume};

const TINTS: [[u8; 3]; 4] = [[176, 208, 240], [250, 214, 160], [184, 226, 184], [226, 190, 226]];

/// Where the blocks come from.
#[derive(clap::Args)]
struct Source {
    /// Models; all their blocks are taken
    #[arg(value_name = "MODEL.json", required = true)]
    models: Vec<PathBuf>,
    /// The models are the six faces of one block, in any order
    #[arg(long, group = "build")]
    boundaries: bool,
    /// The models are surfaces or curves, to be moved along this vector
    #[arg(long, group = "build", value_name = "X,Y,Z", value_parser = vector)]
    extrude: Option<DVec3>,
    /// The models are surfaces or curves, to be turned by this angle
    #[arg(long, group = "build", value_name = "DEGREES", value_parser = finite)]
    revolve: Option<f64>,
    /// The direction of the axis of revolution
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", value_parser = vector, requires = "revolve")]
    axis: DVec3,
    /// A point on the axis of revolution
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", value_parser = vector, requires = "revolve")]
    origin: DVec3,
}

impl Source {
    fn names(&self) -> String {
        self.models.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
    }

    fn build(&self, job: &mut Job) -> Result<Model> {
        let mut blocks = Vec::new();
        for path in &self.models {
            for block in read_model(job, path)?.blocks() {
                let swept = job.compute(|_| match (self.extrude, self.revolve) {
                    (Some(offset), _) => block.extrude(offset),
                    (_, Some(degrees)) => {
                        block.revolve(self.origin, self.axis, degrees.to_radians())
                    }
                    _ => Ok(block.clone()),
                });
                blocks.push(about(path, swept)?);
            }
        }
        if self.boundaries {
            let built = job.compute(|_| vnurbs::block_from_boundaries(&blocks));
            let (block, BlockReport { gap, .. }) = built.with_context(|| self.names())?;
            let ranges = (0..3).filter_map(|axis| block.control_range(axis));
            if gap > 1e-6 * ranges.map(|[low, high]| high - low).fold(0.0, f64::max) {
                let gap = figure(gap);
                job.report.warn(format!(
                    "the surfaces' edges differ, so the block's faces are up to {gap} from them"
                ));
            }
            job.report.fields(json!({"boundary_gap": gap}));
            blocks = vec![block];
        }
        if blocks.iter().any(|block| block.attributes() != blocks[0].attributes()) {
            let everywhere =
                |name: &&String| blocks.iter().all(|block| block.attribute(name).is_ok());
            let common: Vec<&str> =
                blocks[0].attributes().iter().filter(everywhere).map(String::as_str).collect();
            job.report.warn(format!("the models' attributes differ; kept {}", common.join(", ")));
            let selected = blocks.iter().map(|block| block.select(&common));
            blocks = selected.collect::<Result<Vec<Volume>, _>>().with_context(|| self.names())?;
        }
        Model::new(blocks).with_context(|| self.names())
    }
}

#[derive(clap::Args)]
pub struct BlockArguments {
    #[command(flatten)]
    source: Source,
    /// The model to write; without an option that builds, it gathers the models' blocks
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
}

impl BlockArguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        check_extension(&self.output, &["json"])?;
        let model = self.source.build(job)?;
        job.report.say(format!(
            "{} block(s) of {} parameters",
            model.blocks().len(),
            model.dimension()
        ));
        job.report.fields(json!({"blocks": model.blocks().len()}));
        write_model(job, &self.output, &model)
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The grid to write: PLOT3D (.xyz, .x, .g, .p3d, .grd, .bin), .vtk, or a .png of it
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Nodes along each parameter; where blocks meet, the earlier one's are used
    #[arg(long, value_name = "N1,N2,N3", required = true, value_delimiter = ',', value_parser = clap::value_parser!(u32).range(2..))]
    size: Vec<u32>,
    /// Crowd the nodes towards a face, such as u-min:20, v-max:5 or w-both:10, with the largest
    /// cell that many times the smallest
    #[arg(long, value_name = "FACE:RATIO", value_delimiter = ',')]
    stretch: Vec<String>,
    /// Run the elliptic smoother
    #[arg(long)]
    smooth: bool,
    /// The most sweeps of the smoother
    #[arg(long, value_name = "N", default_value = "200", requires = "smooth")]
    sweeps: usize,
    /// Also write the flow at the nodes as a PLOT3D Q file
    #[arg(long, value_name = "OUT.q")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureArguments,
}

fn stretch(text: &str, names: &[String]) -> Result<Stretch, Usage> {
    let unfit =
        || Usage(format!("--stretch {text}: expected a face and a ratio, such as u-min:20"));
    let (face, ratio) = text.rsplit_once([':', '=']).ok_or_else(unfit)?;
    let (axis, side) = face.rsplit_once('-').ok_or_else(unfit)?;
    let sides = [("min", Towards::Start), ("max", Towards::End), ("both", Towards::Both)];
    let (_, towards) = sides.into_iter().find(|(name, _)| *name == side).ok_or_else(unfit)?;
    Ok(Stretch::new(values::axis(axis, names)?, towards, positive(ratio).map_err(|_| unfit())?))
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let extension =
            check_extension(&self.output, &["xyz", "x", "g", "p3d", "grd", "bin", "vtk", "png"])?;
        self.picture.warn_unless_drawn(job, &self.output);
        let model = self.source.build(job)?;
        let mut options = GridOptions::new(self.size.iter().map(|&count| count as usize).collect());
        let names = model.blocks()[0].parameters();
        options.stretch =
            self.stretch.iter().map(|text| stretch(text, &names)).collect::<Result<_, _>>()?;
        options.sweeps = if self.smooth { self.sweeps } else { 0 };
        let generated = job.compute(|progress| {
            options.progress = progress.clone();
            vnurbs::generate_grid(&model, &options)
        });
        let (grids, report) = generated.with_context(|| self.source.names())?;
        let shapes: Vec<&[usize]> = grids.iter().map(|grid| &grid.shape[..]).collect();
        let sizes: Vec<String> = shapes.iter().map(|shape| by(shape)).collect();
        job.report.say(format!(
            "nodes: {}; {} shared face(s)",
            sizes.join(", "),
            report.interfaces
        ));
        report_folds(job, &report.blocks);
        if !report.unsmoothed.is_empty() {
            job.report.warn(format!(
                "smoothing would fold block(s) {:?} more, so they are not smoothed",
                report.unsmoothed
            ));
        }
        job.report.fields(
            json!({"blocks": grids.len(), "shapes": shapes, "interfaces": report.interfaces}),
        );
        if let Some(path) = &self.solution {
            job.write(path, |out| plot3d::write_solution(out, &grids))?;
        }
        match &*extension {
            "png" => self.draw(job, &grids),
            "vtk" => job.write(&self.output, |out| vtk::write_grids(out, &grids)),
            _ => job.write(&self.output, |out| plot3d::write_grid(out, &grids)),
        }
    }

    fn draw(&self, job: &mut Job, grids: &[StructuredGrid]) -> Result<()> {
        let outlines: Vec<_> = grids.iter().map(vnurbs::grid_outline).collect();
        let mut scene = Scene::default();
        for ((faces, lines), &tint) in outlines.iter().zip(TINTS.iter().cycle()) {
            scene.add_mesh(faces, Paint::Plain(tint), 1.0);
            lines.iter().for_each(|line| scene.add_line(line, EDGE, 0.8));
        }
        picture::write(
            job,
            &self.output,
            &scene,
            &self.picture.view(picture::facing(&outlines[0].0, 0.99)),
        )
    }
}
