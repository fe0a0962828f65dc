//! Streamlines and stream surfaces, and their files.

use super::picture::{self, EDGE, PictureOptions, WALL};
use crate::error::{check_extension, fault};
use crate::{Advice, Job, Named, Result, Summary, Warning, figure};
use geom_core::{DVec3, Polyline, TriangleMesh, bounds, setters};
use geom_io::drawing::{self, Drawing};
use geom_io::picture::{ColourScale, Paint, Scene};
use geom_io::{mesh, vtk};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use vnurbs::{
    Flow, FlowOptions, Location, Model, Quantity, Stop, StreamSurface, StreamSurfaceOptions,
    Streamline, TraceOptions,
};

/// How to trace and draw [`streamlines`] or a [`stream_surface`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StreamOptions {
    /// How far, which way and how closely to trace.
    pub trace: TraceOptions,
    /// The distance between a surface's vertices; by default 1/200 of the length or the model.
    pub spacing: Option<f64>,
    /// The attribute or derived quantity that a picture is coloured by.
    pub colour: String,
    /// How a picture is taken.
    pub picture: PictureOptions,
    /// How the model is read as a flow.
    pub flow: FlowOptions,
}

setters!(StreamOptions {
    with_trace(trace: TraceOptions),
    with_spacing(spacing: impl Into<Option<f64>>),
    with_colour(colour: impl Into<String>),
    with_picture(picture: PictureOptions),
    with_flow(flow: FlowOptions),
});

/// One streamline.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StreamlineReport {
    /// Why it stopped.
    pub stop: String,
    /// Why it stopped against the flow, if it was traced both ways.
    pub upstream_stop: Option<String>,
    /// Its arc length.
    pub length: f64,
    /// The time that the flow takes along it.
    pub time: Option<f64>,
    /// Its last point.
    pub end: Option<[f64; 3]>,
    /// Its points.
    pub points: usize,
    /// How often it passed into another block or over a seam.
    pub crossings: usize,
}

/// How [`streamlines`] ran.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StreamlinesReport {
    /// The lines, one for each seed.
    pub streamlines: Vec<StreamlineReport>,
    /// How many stopped for each reason.
    pub stops: BTreeMap<String, usize>,
    /// The seeds outside the model.
    pub outside: usize,
}

impl Summary for StreamlinesReport {
    fn summary(&self) -> Vec<String> {
        let counts: Vec<_> =
            self.stops.iter().map(|(stop, count)| format!("{stop} {count}")).collect();
        vec![format!("{} streamlines; stopped by: {}", self.streamlines.len(), counts.join(", "))]
    }
}

/// What [`stream_surface`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StreamSurfaceReport {
    /// Its triangles.
    pub triangles: usize,
    /// The streamlines that carry it.
    pub lines: usize,
    /// Its area.
    pub area: f64,
    /// Where it tears.
    pub tears: Vec<DVec3>,
    /// The seeds outside the model.
    pub outside: usize,
}

impl Summary for StreamSurfaceReport {
    fn summary(&self) -> Vec<String> {
        let Self { triangles, lines, area, tears, .. } = self;
        vec![format!(
            "{triangles} triangles on {lines} lines, area {}; {} tear(s)",
            figure(*area),
            tears.len()
        )]
    }
}

/// Named values, one for each of some locations.
pub type Arrays = Vec<(String, Vec<f64>)>;

pub fn borrowed(arrays: &Arrays) -> Vec<(&str, &[f64])> {
    arrays.iter().map(|(name, values)| (&name[..], &values[..])).collect()
}

/// Joins `NAME_x`, `NAME_y` and `NAME_z` into one array, which ParaView takes for a vector.
fn with_vectors(mut arrays: Arrays) -> Arrays {
    for at in (0..arrays.len()).rev() {
        if let [(a, x), (b, y), (c, z), ..] = &arrays[at..]
            && let Some(stem) = a.strip_suffix("_x")
            && [b, c] == [&format!("{stem}_y"), &format!("{stem}_z")]
            && arrays.iter().all(|(name, _)| name != stem)
        {
            let values = (0..x.len()).flat_map(|point| [x[point], y[point], z[point]]).collect();
            arrays[at] = (stem.to_owned(), values);
            arrays.drain(at + 1..at + 3);
        }
    }
    arrays
}

impl StreamOptions {
    /// Forwards up to an arc `length`, coloured by speed.
    pub fn new(length: f64) -> Self {
        let (spacing, picture, flow) = Default::default();
        Self { trace: TraceOptions::new(length), spacing, colour: "speed".into(), picture, flow }
    }

    fn sample(&self, model: &Named<Model>, name: &str, locations: &[Location]) -> Result<Vec<f64>> {
        let quantity = model.about(Quantity::new(model, name, &self.flow))?;
        Ok(locations.iter().map(|location| quantity.at(location)).collect())
    }

    /// All attributes and derived quantities but the position.
    fn arrays(&self, model: &Named<Model>, locations: &[Location]) -> Result<Arrays> {
        let mut names = Quantity::names(model, &self.flow);
        // The curl's components, written as one vector, would take the name of its length.
        let is_curl =
            |name: &String| name.starts_with("vorticity_") && !model.attributes().contains(name);
        names.retain(|name| !["x", "y", "z"].contains(&&**name) && !is_curl(name));
        let array = |name: String| Ok((name.clone(), self.sample(model, &name, locations)?));
        Ok(with_vectors(names.into_iter().map(array).collect::<Result<_>>()?))
    }

    /// Draws `scene`, framed around `points`, among the flow's walls.
    fn draw(
        &self,
        job: &mut Job,
        path: &Path,
        flow: &Flow,
        scene: Scene,
        points: &[DVec3],
        values: &[f64],
    ) -> Result<()> {
        let (walls, edges) = (flow.walls(), flow.edges());
        let is_flat = edges.iter().flat_map(|edge| &edge.points).all(|point| point.z == 0.0);
        let inward: DVec3 = walls.corners().map(|[a, b, c]| (b - a).cross(c - a)).sum();
        let usual = geom_io::picture::View::default().direction;
        let open = DVec3::select(
            (usual * inward).cmplt(-1e-3 * DVec3::splat(inward.length())),
            -usual,
            usual,
        );
        let mut view = self.picture.view(Some(if is_flat { DVec3::Z } else { open }));
        let bounds = bounds::of(points.iter().copied());
        view.frame = bounds.filter(|[low, high]| low != high && !is_flat);
        // A wall between the eye and the flow is only hinted at.
        let side = |seen: bool| {
            let faces = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).dot(view.direction) > 0.0;
            let triangles =
                walls.triangles.iter().zip(walls.corners()).filter(|(_, c)| faces(*c) == seen);
            TriangleMesh {
                vertices: walls.vertices.clone(),
                triangles: triangles.map(|(t, _)| *t).collect(),
            }
        };
        let (behind, before, mut scene) = (side(true), side(false), scene);
        scene.add_mesh(&behind, WALL, 1.0);
        scene.add_mesh(&before, WALL, 0.15);
        edges.iter().for_each(|edge| scene.add_line(edge, EDGE, 0.7));
        scene.set_scale(ColourScale::new(&self.colour, values.iter().copied()));
        picture::write(job, path, &scene, &view)
    }
}

pub(super) fn warn_outside(job: &mut Job, seeds: &Path, outside: &[usize]) {
    if let Some(first) = outside.first().map(|index| index + 1) {
        job.warn_of(
            seeds,
            format!("{} seed(s) are outside the model, first number {first}", outside.len()),
        );
    }
}

/// The path of the flow from each seed, written as VTK, JSON, CSV, DXF, OBJ or a PNG.
pub fn streamlines(
    job: &mut Job,
    model: &Named<Model>,
    seeds: &Named<Vec<DVec3>>,
    output: Option<&Path>,
    options: &StreamOptions,
) -> Result<(Vec<Streamline>, StreamlinesReport)> {
    output
        .map(|path| check_extension(path, &["vtk", "json", "csv", "dxf", "obj", "png"]))
        .transpose()?;
    let flow = model.about(job.compute(|_| Flow::new(model, &options.flow)))?;
    let trace = options.trace.clone().with_progress(job.progress.clone());
    let traced = model.about(job.compute(|_| flow.streamlines(seeds, &trace)))?;
    let mut stops = BTreeMap::<String, usize>::new();
    traced.iter().for_each(|line| *stops.entry(line.stop.to_string()).or_default() += 1);
    let outside: Vec<usize> =
        (0..seeds.len()).filter(|&at| traced[at].stop == Stop::Outside).collect();
    warn_outside(job, &seeds.name, &outside);
    for (stop, place, advice) in [
        (Stop::StepLimit, "at the step limit", Some(Advice::Raise("max_steps"))),
        (Stop::Singular, "in a folded or collapsed cell; a model of degree 1 folds least", None),
    ] {
        let cut =
            traced.iter().filter(|line| line.stop == stop || line.upstream_stop == Some(stop));
        if let count @ 1.. = cut.count() {
            job.warn(Warning::new(format!("{count} line(s) are cut short {place}")).advise(advice));
        }
    }
    output.map(|path| write_lines(job, path, model, &flow, &traced, options)).transpose()?;
    let describe = |line: &Streamline| StreamlineReport {
        stop: line.stop.to_string(),
        upstream_stop: line.upstream_stop.map(|stop| stop.to_string()),
        length: line.length,
        time: line.times.last().zip(line.times.first()).map(|(end, start)| end - start),
        end: line.line.points.last().map(DVec3::to_array),
        points: line.times.len(),
        crossings: line.crossings,
    };
    let streamlines = traced.iter().map(describe).collect();
    Ok((traced, StreamlinesReport { streamlines, stops, outside: outside.len() }))
}

fn write_lines(
    job: &mut Job,
    path: &Path,
    model: &Named<Model>,
    flow: &Flow,
    traced: &[Streamline],
    options: &StreamOptions,
) -> Result<()> {
    let locations: Vec<Location> = traced.iter().flat_map(|line| line.locations.clone()).collect();
    let lines: Vec<Polyline<DVec3>> = traced.iter().map(|line| line.line.clone()).collect();
    let extension = geom_io::extension(path);
    if let Some(format) = drawing::Format::from_extension(&extension) {
        let mut drawing = Drawing::new(lines);
        drawing.spatial = true;
        job.write(path, |out| drawing::write(out, &drawing, format, &Default::default()))
    } else if extension == "obj" {
        job.write(path, |out| geom_io::obj_lines::write(out, &lines))
    } else if extension == "vtk" {
        let mut arrays = options.arrays(model, &locations)?;
        arrays.retain(|(name, _)| name != "time" && name != "seed");
        let seed =
            traced.iter().enumerate().flat_map(|(at, line)| vec![at as f64; line.times.len()]);
        arrays.push(("seed".into(), seed.collect()));
        arrays.push(("time".into(), traced.iter().flat_map(|line| line.times.clone()).collect()));
        job.write(path, |out| vtk::write_lines(out, &lines, &borrowed(&arrays)))
    } else {
        let values = options.sample(model, &options.colour, &locations)?;
        let (mut scene, mut rest) = (Scene::default(), &values[..]);
        for line in &lines {
            let along = rest.split_off(..line.points.len()).unwrap_or_default();
            scene.add_line(line, Paint::Values(along), 1.7);
        }
        let points: Vec<DVec3> = lines.iter().flat_map(|line| line.points.clone()).collect();
        options.draw(job, path, flow, scene, &points, &values)
    }
}

/// The surface that the curve through the seeds sweeps along the flow, written as a mesh, VTK, JSON
/// or a PNG.
pub fn stream_surface(
    job: &mut Job,
    model: &Named<Model>,
    seeds: &Named<Vec<DVec3>>,
    output: Option<&Path>,
    options: &StreamOptions,
) -> Result<(StreamSurface, StreamSurfaceReport)> {
    let known = ["vtk", "png", "json", "stl", "obj", "ply", "off", "3mf"];
    let extension = output.map(|path| check_extension(path, &known)).transpose()?;
    let flow = model.about(job.compute(|_| Flow::new(model, &options.flow)))?;
    let trace = options.trace.clone().with_progress(job.progress.clone());
    let settings =
        StreamSurfaceOptions::new(trace.length).with_trace(trace).with_spacing(options.spacing);
    let (surface, found) = seeds.about(job.compute(|_| flow.stream_surface(seeds, &settings)))?;
    warn_outside(job, &seeds.name, &found.outside);
    let (sheet, triangles) = (&surface.mesh, surface.mesh.triangles.len());
    if triangles == 0 {
        return seeds.about(Err(fault!(Empty, "no flow in the model leaves the seeds")));
    }
    match output.zip(extension.as_deref()) {
        Some((path, "json")) => {
            job.write(path, |out| Ok(writeln!(out, "{}", serde_json::json!(sheet))?))?
        }
        Some((path, "vtk")) => {
            let arrays = options.arrays(model, &surface.locations)?;
            job.write(path, |out| vtk::write_mesh(out, sheet, &borrowed(&arrays)))?;
        }
        Some((path, "png")) => {
            let (values, mut scene) =
                (options.sample(model, &options.colour, &surface.locations)?, Scene::default());
            scene.add_mesh(sheet, Paint::Values(&values), 1.0);
            options.draw(job, path, &flow, scene, &sheet.vertices, &values)?;
        }
        Some((path, format)) => {
            job.write(path, |out| mesh::write(out, sheet, mesh::Format::from_extension(format)?))?
        }
        None => {}
    }
    let (lines, area, outside) = (found.lines, sheet.area(), found.outside.len());
    Ok((surface, StreamSurfaceReport { triangles, lines, area, tears: found.tears, outside }))
}
