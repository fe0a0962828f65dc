//! `loftsman volume streamlines` and `stream-surface`.

use super::files::{about, check_extension, coordinate_names, read_model, read_positions};
use super::picture::{self, EDGE, PictureArguments, WALL};
use super::values::{FlowArguments, positive};
use crate::job::Job;
use crate::report::figure;
use anyhow::{Result, ensure};
use geom_core::{DVec3, Polyline, TriangleMesh};
use geom_io::drawing::{self, Drawing};
use geom_io::picture::{ColourScale, Paint, Scene};
use geom_io::{mesh, vtk};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::PathBuf;
use vnurbs::{
    Direction, Flow, Location, Model, Quantity, Stop, StreamSurfaceOptions, TraceOptions,
};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Way {
    #[value(alias = "forwards")]
    Forward,
    #[value(alias = "backwards")]
    Backward,
    Both,
}

#[derive(clap::Args)]
struct Tracing {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table of x, y, z
    #[arg(long, value_name = "SEEDS.csv")]
    seeds: PathBuf,
    /// The arc length at which a line stops
    #[arg(long, value_name = "L", value_parser = positive)]
    length: f64,
    /// The file to write: .vtk or .png; lines also as .json, .csv, .dxf or .obj, surfaces as a mesh
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Which way to go from the seeds
    #[arg(long, value_enum, default_value = "forward")]
    direction: Way,
    /// The error allowed in a step, as a share of the model's size
    #[arg(long, value_name = "T", default_value = "1e-7", value_parser = positive)]
    tolerance: f64,
    /// The most steps of a line
    #[arg(long, value_name = "N", default_value = "100000")]
    max_steps: usize,
    /// For a picture: the attribute or derived quantity to colour by
    #[arg(long, alias = "color", value_name = "NAME", default_value = "speed")]
    colour: String,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    flow: FlowArguments,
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

impl Tracing {
    fn read(&self, job: &mut Job) -> Result<(Model, Vec<DVec3>)> {
        self.picture.warn_unless_drawn(job, &self.output);
        match &*geom_io::extension(&self.output) {
            "png" => self.flow.warn_unless_used(job, &["speed", &self.colour]),
            "vtk" => job.warn_unused(&["colour"], "on a .vtk file, which holds every quantity"),
            _ => job.warn_unused(&["colour", "gamma"], "on this kind of file"),
        }
        let model = read_model(job, &self.model)?;
        let seeds =
            read_positions(job, &self.seeds, &coordinate_names(&model), model.dimension().min(3))?;
        Ok((model, seeds.0))
    }

    fn options(&self, progress: &geom_core::Progress) -> TraceOptions {
        let mut options = TraceOptions::new(self.length);
        options.direction =
            [Direction::Forward, Direction::Backward, Direction::Both][self.direction as usize];
        (options.tolerance, options.max_steps, options.progress) =
            (self.tolerance, self.max_steps, progress.clone());
        options
    }

    fn sample(&self, model: &Model, name: &str, locations: &[Location]) -> Result<Vec<f64>> {
        let quantity = about(&self.model, Quantity::new(model, name, &self.flow.options()))?;
        Ok(locations.iter().map(|location| quantity.at(location)).collect())
    }

    /// All attributes and derived quantities but the position.
    fn arrays(&self, model: &Model, locations: &[Location]) -> Result<Arrays> {
        let mut names = Quantity::names(model, &self.flow.options());
        names.retain(|name| !["x", "y", "z"].contains(&&**name));
        let array = |name: String| Ok((name.clone(), self.sample(model, &name, locations)?));
        Ok(with_vectors(names.into_iter().map(array).collect::<Result<_>>()?))
    }

    fn warn_outside(&self, job: &mut Job, outside: &[usize]) {
        if let Some(first) = outside.first() {
            let (name, count) = (self.seeds.display(), outside.len());
            job.report.warn(format!(
                "{name}: {count} seed(s) are outside the model, first number {}",
                first + 1
            ));
        }
    }

    /// Draws `scene`, framed around `points`, among the flow's walls.
    fn draw(
        &self,
        job: &mut Job,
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
        let bounds = points.iter().map(|&p| [p; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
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
        picture::write(job, &self.output, &scene, &view)
    }
}

#[derive(clap::Args)]
pub struct LineArguments {
    #[command(flatten)]
    tracing: Tracing,
}

impl LineArguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let Self { tracing } = self;
        let extension =
            check_extension(&tracing.output, &["vtk", "json", "csv", "dxf", "obj", "png"])?;
        let (model, seeds) = tracing.read(job)?;
        let flow =
            about(&tracing.model, job.compute(|_| Flow::new(&model, &tracing.flow.options())))?;
        let traced =
            about(&tracing.model, job.compute(|p| flow.streamlines(&seeds, &tracing.options(p))))?;
        let mut stops = BTreeMap::<String, usize>::new();
        traced.iter().for_each(|line| *stops.entry(line.stop.to_string()).or_default() += 1);
        let counts: Vec<String> =
            stops.iter().map(|(stop, count)| format!("{stop} {count}")).collect();
        job.report.say(format!("{} streamlines; stopped by: {}", traced.len(), counts.join(", ")));
        let outside: Vec<usize> =
            (0..seeds.len()).filter(|&at| traced[at].stop == Stop::Outside).collect();
        tracing.warn_outside(job, &outside);
        for (stop, advice) in [
            (Stop::StepLimit, "at the step limit; raise --max-steps"),
            (Stop::Singular, "in a folded or collapsed cell; a model of --degree 1 folds least"),
        ] {
            let cut =
                traced.iter().filter(|line| line.stop == stop || line.upstream_stop == Some(stop));
            if let count @ 1.. = cut.count() {
                job.report.warn(format!("{count} line(s) are cut short {advice}"));
            }
        }
        let describe = |line: &vnurbs::Streamline| {
            json!({
                "stop": line.stop.to_string(),
                "upstream_stop": line.upstream_stop.map(|stop| stop.to_string()),
                "length": line.length,
                "time": line.times.last().zip(line.times.first()).map(|(end, start)| end - start),
                "end": line.line.points.last().map(DVec3::to_array),
                "points": line.times.len(),
                "crossings": line.crossings,
            })
        };
        let described: Vec<_> = traced.iter().map(describe).collect();
        job.report
            .fields(json!({"streamlines": described, "stops": stops, "outside": outside.len()}));
        let locations: Vec<Location> =
            traced.iter().flat_map(|line| line.locations.clone()).collect();
        let lines: Vec<Polyline<DVec3>> = traced.iter().map(|line| line.line.clone()).collect();
        if let Some(format) = drawing::Format::from_extension(&extension) {
            let mut drawing = Drawing::new(lines);
            drawing.spatial = true;
            job.write(&tracing.output, |out| {
                drawing::write(out, &drawing, format, &Default::default())
            })
        } else if extension == "obj" {
            job.write(&tracing.output, |out| geom_io::obj_lines::write(out, &lines))
        } else if extension == "vtk" {
            let mut arrays = tracing.arrays(&model, &locations)?;
            arrays.retain(|(name, _)| name != "time" && name != "seed");
            let seed =
                traced.iter().enumerate().flat_map(|(at, line)| vec![at as f64; line.times.len()]);
            arrays.push(("seed".into(), seed.collect()));
            arrays
                .push(("time".into(), traced.iter().flat_map(|line| line.times.clone()).collect()));
            job.write(&tracing.output, |out| vtk::write_lines(out, &lines, &borrowed(&arrays)))
        } else {
            let values = tracing.sample(&model, &tracing.colour, &locations)?;
            let (mut scene, mut rest) = (Scene::default(), &values[..]);
            for line in &lines {
                scene.add_line(
                    line,
                    Paint::Values(rest.split_off(..line.points.len()).unwrap_or_default()),
                    1.7,
                );
            }
            let points: Vec<DVec3> = lines.iter().flat_map(|line| line.points.clone()).collect();
            tracing.draw(job, &flow, scene, &points, &values)
        }
    }
}

#[derive(clap::Args)]
pub struct SurfaceArguments {
    #[command(flatten)]
    tracing: Tracing,
    /// The distance between vertices [default: 1/200 of the length or of the model]
    #[arg(long, value_name = "D", value_parser = positive)]
    spacing: Option<f64>,
}

impl SurfaceArguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let Self { tracing, spacing } = self;
        let format = mesh::Format::from_extension(&geom_io::extension(&tracing.output)).ok();
        if format.is_none() {
            check_extension(&tracing.output, &["vtk", "png", "json", "stl", "obj", "ply", "off"])?;
        }
        let (model, seeds) = tracing.read(job)?;
        let flow =
            about(&tracing.model, job.compute(|_| Flow::new(&model, &tracing.flow.options())))?;
        let surface = job.compute(|progress| {
            let mut options = StreamSurfaceOptions::new(tracing.length);
            (options.trace, options.spacing) = (tracing.options(progress), spacing);
            flow.stream_surface(&seeds, &options)
        });
        let (surface, report) = about(&tracing.seeds, surface)?;
        tracing.warn_outside(job, &report.outside);
        let (triangles, area, tears) =
            (surface.mesh.triangles.len(), surface.mesh.area(), report.tears.len());
        ensure!(
            triangles > 0,
            "{}: no flow in the model leaves the seeds",
            tracing.seeds.display()
        );
        job.report.say(format!(
            "{triangles} triangles on {} lines, area {}; {tears} tear(s)",
            report.lines,
            figure(area)
        ));
        job.report.fields(json!({
            "triangles": triangles,
            "lines": report.lines,
            "area": area,
            "tears": report.tears.iter().map(DVec3::to_array).collect::<Vec<_>>(),
            "outside": report.outside.len(),
        }));
        match (format, &*geom_io::extension(&tracing.output)) {
            (Some(format), _) => {
                job.write(&tracing.output, |out| mesh::write(out, &surface.mesh, format))
            }
            (_, "json") => {
                let vertices: Vec<_> = surface.mesh.vertices.iter().map(DVec3::to_array).collect();
                let whole = json!({"vertices": vertices, "triangles": surface.mesh.triangles});
                job.write(&tracing.output, |out| Ok(writeln!(out, "{whole}")?))
            }
            (_, "vtk") => {
                let arrays = tracing.arrays(&model, &surface.locations)?;
                job.write(&tracing.output, |out| {
                    vtk::write_mesh(out, &surface.mesh, &borrowed(&arrays))
                })
            }
            _ => {
                let (values, mut scene) = (
                    tracing.sample(&model, &tracing.colour, &surface.locations)?,
                    Scene::default(),
                );
                scene.add_mesh(&surface.mesh, Paint::Values(&values), 1.0);
                tracing.draw(job, &flow, scene, &surface.mesh.vertices, &values)
            }
        }
    }
}
