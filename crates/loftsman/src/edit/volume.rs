//! The 3D view's questions about a volume model.

use super::answer::Answer;
use super::document::{Rake, SliceAxis};
use super::models::Opened;
use super::stage::Stage;
use super::task::{Export, Task};
use super::uploads::{Upload, lock};
use anyhow::{Context, Result, ensure};
use geom_core::{DVec3, TriangleMesh};
use geom_io::picture::ColourScale;
use loftsman::Named;
use loftsman::volume::{self, Operand, StreamOptions};
use serde::Deserialize;
use serde_json::json;
use std::sync::Arc;
use vnurbs::{
    CriticalPoint, Direction, Flow, FlowOptions, IsoOptions, Model, Quantity, Section,
    SectionOptions, Stop, TraceOptions,
};

/// Cells a side, few enough for a slice or an isosurface to follow its slider.
const SLICE_CELLS: usize = 160;
const ISO_CELLS: usize = 56;

/// A quantity's range is sampled on this many slices, of this many cells a side.
const RANGE_SAMPLES: usize = 24;

/// The chords of a block's edge.
const EDGE_CHORDS: usize = 96;

fn load(task: &mut Task, files: &[Upload]) -> Result<Arc<Opened>> {
    let contents = files.iter().map(|file| task.shared.uploads.get(file));
    let contents = contents.collect::<Result<Vec<_>, _>>()?;
    // An id may have been given a new content since, which then lies elsewhere in memory.
    let is_same = |last: &Arc<Opened>| {
        let mut pairs = last.contents.iter().zip(&contents);
        last.files == files && pairs.all(|(old, new)| std::ptr::eq(&old[..], &new[..]))
    };
    if let Some(opened) = lock(&task.shared.models).clone().filter(is_same) {
        return Ok(opened);
    }
    let first = files.first().context("no file was given")?;
    let paths = files.iter().map(|file| task.mount(file)).collect::<Result<Vec<_>>>()?;
    let model = if ["json", "vnurbs"].contains(&&*geom_io::extension(&paths[0])) {
        volume::read(&mut task.job, &paths[0])?
    } else {
        let grids = volume::read_grids(&mut task.job, &paths[0], &paths[1..])?;
        let (model, report) = volume::interpolate(&mut task.job, &grids, &Default::default())?;
        task.show(&report);
        Named::new(grids.name, model)
    };
    ensure!(model.dimension() > 1, "{}: a model of one parameter has no slice", first.name);
    let stage = stage_of(&model).context(first.name.clone())?;
    let opened = Arc::new(Opened { files: files.to_vec(), contents, model, stage });
    *lock(&task.shared.models) = Some(opened.clone());
    Ok(opened)
}

/// The surface on which parameter `axis` is at `share` of its range. With over three parameters,
/// the later ones are at their middle.
fn sheet(of: &Quantity, model: &Model, axis: usize, share: f64, cells: usize) -> Result<Section> {
    let axes = model.blocks()[0].axes();
    let hold = |index: usize| match index {
        2 => (axis, axes[axis].at(share)),
        _ => (index, axes[index].at(0.5)),
    };
    let fixed: Vec<_> = (2..axes.len()).map(hold).collect();
    let mut options = SectionOptions::default();
    options.resolution = cells.div_ceil(model.blocks().len().isqrt());
    Ok(vnurbs::section(of, &fixed, &options)?)
}

fn sheets(model: &Model, name: &str) -> Result<Vec<Section>> {
    let quantity = Quantity::new(model, name, &FlowOptions::default())?;
    let last = if model.dimension() > 2 { RANGE_SAMPLES } else { 0 };
    let share = |index: usize| index as f64 / RANGE_SAMPLES as f64;
    (0..=last).map(|index| sheet(&quantity, model, 2, share(index), RANGE_SAMPLES)).collect()
}

fn stage_of(model: &Model) -> Result<Stage> {
    let (sheets, edges) = (sheets(model, &model.attributes()[0])?, edges(model));
    let points = sheets.iter().flat_map(|sheet| &sheet.mesh.vertices);
    // Sheets lie flat where the parameters are the position, and the edges then say all.
    let is_box = !model.blocks()[0].has_position() && !edges.is_empty();
    let bounds =
        geom_core::bounds::of(points.filter(|_| !is_box).chain(edges.as_flattened()).copied());
    Ok(Stage::around(bounds.context("the model is empty")?))
}

/// The chords of every block's edges; none with over three parameters.
fn edges(model: &Model) -> Vec<[DVec3; 2]> {
    model.edges(EDGE_CHORDS).iter().flat_map(|edge| edge.chords()).collect()
}

/// Two points in the first block, between which seeds are likely to be inside it.
fn first_rake(model: &Model) -> [[f64; 3]; 2] {
    let block = &model.blocks()[0];
    [0.1, 0.9].map(|along| {
        let shares = [0.5, along].into_iter().chain(std::iter::repeat(0.5));
        let point: Vec<_> = block.axes().iter().zip(shares).map(|(axis, at)| axis.at(at)).collect();
        block.frame(&point).map_or([0.0; 3], |frame| frame.position.to_array())
    })
}

/// What the model has, its edges, and the walls of its flow.
pub fn open(task: &mut Task, files: Vec<Upload>) -> Result<Answer> {
    let opened = load(task, &files)?;
    let (model, options) = (&opened.model, FlowOptions::default());
    let (first, flow) = (&model.blocks()[0], Flow::new(model, &options).ok());
    let mut quantities = Quantity::names(model, &options);
    quantities.sort_by_key(|name| ["x", "y", "z"].contains(&name.as_str()));
    let ramp = ColourScale::new("", [0.0, 1.0]);
    let answer = Answer::new(json!({
        "bounds": opened.stage,
        "quantities": quantities,
        "parameters": first.parameters(),
        "curved": first.has_position(),
        "shape": first.shape(),
        "blocks": model.blocks().len(),
        "flow": flow.is_some(),
        "rake": first_rake(model),
        "ramp": (0..=12).map(|step| ramp.colour(f64::from(step) / 12.0)).collect::<Vec<_>>(),
    }));
    let walls = flow.map_or_else(TriangleMesh::default, |flow| flow.walls());
    Ok(opened.stage.mesh(opened.stage.lines(answer, edges(model).into_iter()), &walls, &[]))
}

/// A question about one quantity of a model.
#[derive(Deserialize)]
pub struct Field<Settings> {
    files: Vec<Upload>,
    quantity: String,
    #[serde(flatten)]
    settings: Settings,
}

#[derive(Deserialize)]
pub struct Whole {}

pub fn range(task: &mut Task, field: Field<Whole>) -> Result<Answer> {
    let sheets = sheets(&load(task, &field.files)?.model, &field.quantity)?;
    let values = sheets.into_iter().flat_map(|sheet| sheet.values);
    Ok(Answer::new(json!({"range": ColourScale::new("", values).range})))
}

#[derive(Deserialize)]
pub struct Slice {
    axis: SliceAxis,
    at: f64,
}

pub fn slice(task: &mut Task, field: Field<Slice>) -> Result<Answer> {
    let (opened, slice) = (load(task, &field.files)?, field.settings);
    let (model, axis) = (&opened.model, slice.axis as usize % 3);
    let quantity = Quantity::new(model, &field.quantity, &FlowOptions::default())?;
    let section = match slice.axis {
        _ if model.dimension() != 3 => sheet(&quantity, model, 2, slice.at, SLICE_CELLS)?,
        SliceAxis::X | SliceAxis::Y | SliceAxis::Z => {
            let [low, high] = opened.stage.0.map(|corner| corner[axis]);
            let at = low * (1.0 - slice.at) + high * slice.at;
            let mut options = SectionOptions::default();
            (options.resolution, options.progress) = (SLICE_CELLS, task.job.progress.clone());
            vnurbs::plane_section(&quantity, axis, at, &options)?
        }
        _ => sheet(&quantity, model, axis, slice.at, SLICE_CELLS)?,
    };
    let range = ColourScale::new("", section.values.iter().copied()).range;
    Ok(opened.stage.mesh(Answer::new(json!({"range": range})), &section.mesh, &section.values))
}

#[derive(Deserialize)]
pub struct Iso {
    level: f64,
}

pub fn iso(task: &mut Task, field: Field<Iso>) -> Result<Answer> {
    let (opened, level) = (load(task, &field.files)?, field.settings.level);
    let quantity = Quantity::new(&opened.model, &field.quantity, &FlowOptions::default())?;
    let mut options = IsoOptions::default();
    (options.resolution, options.cap, options.progress) =
        (ISO_CELLS, false, task.job.progress.clone());
    let mesh = vnurbs::isosurface(&quantity, level, &options)?.mesh;
    Ok(opened.stage.mesh(Answer::new(json!({})), &mesh, &vec![level; mesh.vertices.len()]))
}

#[derive(Deserialize)]
pub struct Seeds {
    rake: Rake,
}

impl Rake {
    fn positions(&self) -> Vec<DVec3> {
        let last = f64::from(self.seeds) - 1.0;
        let share = |index: u8| if last > 0.0 { f64::from(index) / last } else { 0.5 };
        (0..self.seeds).map(|i| DVec3::from(self.from).lerp(self.to.into(), share(i))).collect()
    }
}

pub fn streamlines(task: &mut Task, field: Field<Seeds>) -> Result<Answer> {
    let (opened, rake) = (load(task, &field.files)?, field.settings.rake);
    let flow = FlowOptions::default();
    let quantity = Quantity::new(&opened.model, &field.quantity, &flow)?;
    let mut options = TraceOptions::new(rake.length);
    (options.direction, options.progress) = (Direction::Both, task.job.progress.clone());
    let lines = Flow::new(&opened.model, &flow)?.streamlines(&rake.positions(), &options)?;
    let ends = lines.iter().flat_map(|line| {
        let indices = (1..line.locations.len()).flat_map(|index| [index - 1, index]);
        indices.map(|index| (line.line.points[index], quantity.at(&line.locations[index])))
    });
    let outside = lines.iter().filter(|line| line.stop == Stop::Outside).count();
    Ok(opened.stage.points(Answer::new(json!({"outside": outside})), "lines", ends))
}

pub fn critical(task: &mut Task, files: Vec<Upload>) -> Result<Answer> {
    let opened = load(task, &files)?;
    let (points, _) =
        volume::critical_points(&mut task.job, &opened.model, None, &FlowOptions::default())?;
    let describe = |CriticalPoint { position, kind, .. }: &CriticalPoint| json!({"position": position.to_array(), "kind": kind.to_string()});
    Ok(Answer::new(json!({"points": points.iter().map(describe).collect::<Vec<_>>()})))
}

pub fn export_model(task: &mut Task, files: Vec<Upload>) -> Result<Answer> {
    let opened = load(task, &files)?;
    volume::write(&mut task.job, "model.json".as_ref(), &opened.model)?;
    Ok(Answer::new(json!({})).file(task.written()?))
}

pub fn export_iso(task: &mut Task, export: Export<Field<Iso>>) -> Result<Answer> {
    let (opened, path) = (load(task, &export.of.files)?, export.path("result"));
    let solid = Operand::new(&opened.model, Some(&export.of.quantity), export.of.settings.level);
    let (_, report) = volume::iso(&mut task.job, solid, Some(&path), &Default::default())?;
    task.download(&report)
}

pub fn export_streamlines(task: &mut Task, export: Export<Field<Seeds>>) -> Result<Answer> {
    let (opened, path, rake) =
        (load(task, &export.of.files)?, export.path("result"), &export.of.settings.rake);
    let mut options = StreamOptions::new(rake.length);
    options.trace.direction = Direction::Both;
    let (_, report) = volume::streamlines(
        &mut task.job,
        &opened.model,
        &rake.positions().into(),
        Some(&path),
        &options,
    )?;
    task.download(&report)
}
