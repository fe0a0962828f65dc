//! `loftsman mesh waterline`.

use super::files;
use crate::curve::chords::{Units, output_format};
use crate::job::Job;
use crate::report::{Report, Usage, figure};
use anyhow::{Context, Result};
use geom_core::{DVec3, Polyline, TriangleMesh};
use geom_io::drawing::{self, Drawing, Format, Frame, Item, WriteOptions, rounding_error};
use std::path::PathBuf;
use trimesh_regular::{Level, WaterlineOptions, WaterlineReport, waterline};

#[derive(clap::Args)]
pub struct Arguments {
    /// The part, with the tool pointing down its z axis
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// G-code for the tool's tip; .json, .csv or .dxf for the ball's centre; .svg for a picture
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The radius of the ball-end tool
    #[arg(long, value_name = "R")]
    tool_radius: f64,
    /// The height between levels
    #[arg(long, value_name = "Z")]
    step: f64,
    /// How far from touching the tool may be [default: a twentieth of R]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// The thickness to leave on the part
    #[arg(long, value_name = "THICKNESS", default_value_t = 0.0)]
    stock: f64,
    /// The lowest z of the tool's tip [default: the part's lowest]
    #[arg(long, value_name = "Z")]
    bottom: Option<f64>,
    /// The way round, for a clockwise spindle
    #[arg(long, value_enum, default_value = "climb")]
    direction: Direction,
    /// Has no effect: the tool clears the triangles as they are, cracked or not
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
    /// The unit of the program and of these options; a 3MF part is converted to it
    #[arg(long, value_enum, default_value = "mm", help_heading = "G-code")]
    units: Units,
    /// The feed along passes, a minute [default: 600 mm, 24 in]
    #[arg(long, help_heading = "G-code")]
    feed: Option<f64>,
    /// The feed down to a pass [default: a third of the feed]
    #[arg(long, value_name = "FEED", help_heading = "G-code")]
    plunge_feed: Option<f64>,
    /// The tip's height in rapid moves [default: 5 mm or 0.2 in above the part]
    #[arg(long, value_name = "Z", help_heading = "G-code")]
    safe_height: Option<f64>,
    /// The spindle's speed [default: 1000]
    #[arg(long, value_name = "S", help_heading = "G-code")]
    power: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Direction {
    /// The part on the tool's right
    Climb,
    /// The part on the tool's left
    Conventional,
}

const MILLIMETRES_PER_INCH: f64 = 25.4;

impl Arguments {
    fn in_inches(&self) -> bool {
        self.units == Units::In
    }

    /// Of the mesh formats, only 3MF says how large a part is.
    fn part_has_unit(&self) -> bool {
        geom_io::extension(&self.input) == "3mf"
    }

    /// The highest pass may be a whole step below the top of the part.
    fn default_safe_height(&self, found: &WaterlineReport) -> f64 {
        found.top + found.spare.max(if self.in_inches() { 0.2 } else { 5.0 })
    }
}

/// The part in the unit of the program.
fn read_part(job: &mut Job, arguments: &Arguments) -> Result<TriangleMesh> {
    if !(arguments.part_has_unit() && arguments.in_inches()) {
        return files::read(job, &arguments.input);
    }
    job.read(&arguments.input, |bytes| {
        let mut part = geom_io::mesh::read(bytes, geom_io::mesh::Format::ThreeMf)?;
        part.value.vertices.iter_mut().for_each(|vertex| *vertex /= MILLIMETRES_PER_INCH);
        let count = part.warnings.len();
        part.warnings.retain(|warning| !warning.starts_with("converted the unit inch"));
        if part.warnings.len() == count {
            part.warnings.push("converted the part from millimetres to inches".into());
        }
        Ok(part)
    })
}

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let format = output_format(&arguments.output)?;
    let mut options = WaterlineOptions::new(arguments.tool_radius, arguments.step);
    (options.tolerance, options.stock) = (arguments.tolerance, arguments.stock);
    (options.bottom, options.weld) = (arguments.bottom, arguments.weld);
    options.conventional = arguments.direction == Direction::Conventional;
    let mesh = read_part(job, arguments)?;
    let result = job.compute(|progress| {
        options.progress = progress.clone();
        waterline(&mesh, &options)
    });
    let (levels, found) = result.map_err(|error| files::explain(error, &arguments.input))?;

    let mut passes = as_drawing(&levels);
    let mut write = WriteOptions::default();
    if format == Format::Gcode {
        passes.transform(|centre| centre - arguments.tool_radius * DVec3::Z);
        write = machine_settings(arguments, &found)?;
    } else if matches!(format, Format::Svg | Format::Dxf)
        && (arguments.part_has_unit() || arguments.in_inches())
    {
        let unit = if arguments.in_inches() { MILLIMETRES_PER_INCH } else { 1.0 };
        passes.frame = Frame::Model { millimetres_per_unit: Some(unit) };
        passes.convert_for(format);
    } else if format == Format::Svg {
        // SVG's y points down.
        passes.transform(|centre| DVec3::new(centre.x, -centre.y, centre.z));
    }
    job.write(&arguments.output, |out| drawing::write(out, &passes, format, &write))?;

    let report = &mut job.report;
    report.fields(serde_json::to_value(&found)?);
    report.say(format!(
        "{}: {} loops on {} levels, {} points, length {}; {:.3} s",
        arguments.output.display(),
        found.loops,
        found.levels,
        found.points,
        figure(found.length),
        report.seconds,
    ));
    report.say(format!(
        "the tool stays {} to {} from every triangle of the part",
        figure(arguments.stock),
        figure(arguments.stock + found.tolerance),
    ));
    let [low, high] = mesh.bounds().unwrap_or_default();
    let (size, unit) = ((high - low).to_array(), if arguments.in_inches() { "in" } else { "mm" });
    let safe_height = write.gcode.safe_height.unwrap_or(arguments.default_safe_height(&found));
    report.fields(serde_json::json!({"size": size, "unit": unit, "safe_height": safe_height}));
    report.say(format!(
        "the part is {} {unit}, with its top at z = {}",
        size.map(figure).join(" x "),
        figure(high.z)
    ));
    match format {
        Format::Gcode => report.say(format!("rapid moves are at z = {}", figure(safe_height))),
        Format::Svg => {}
        _ => report.say(format!(
            "these are the ball's centres, {} above the tool's tip; a program made from them \
             needs a safe height such as {} for the tip, or {} for the centre",
            figure(arguments.tool_radius),
            figure(safe_height),
            figure(safe_height + arguments.tool_radius),
        )),
    }
    warn_of_options(arguments, format, &found, report);
    Ok(())
}

fn warn_of_options(
    arguments: &Arguments,
    format: Format,
    found: &WaterlineReport,
    report: &mut Report,
) {
    let is_bare = matches!(format, Format::Json | Format::Csv) && !arguments.part_has_unit();
    let for_gcode = [
        ("--feed", arguments.feed.is_some()),
        ("--plunge-feed", arguments.plunge_feed.is_some()),
        ("--safe-height", arguments.safe_height.is_some()),
        ("--power", arguments.power.is_some()),
        ("--units", arguments.in_inches() && is_bare),
    ];
    for (flag, _) in for_gcode.into_iter().filter(|&(_, given)| given && format != Format::Gcode) {
        report.warn(format!("{flag} has no effect on this file, which is not G-code"));
    }
    if arguments.weld > 0.0 {
        report.warn(
            "--weld has no effect: the tool clears the triangles as they are, cracked or not",
        );
    }
    if arguments.tolerance.is_none() && found.tolerance > 0.05 * arguments.tool_radius {
        report.warn(format!(
            "the tolerance is {}: a twentieth of the tool's radius is too fine for a part of this size",
            figure(found.tolerance)
        ));
    }
}

/// The ball's centres, each level a layer, coloured from orange at the top to blue.
pub fn as_drawing(levels: &[Level]) -> Drawing<Polyline<DVec3>> {
    let (top, bottom) = (DVec3::new(224.0, 112.0, 32.0), DVec3::new(32.0, 88.0, 176.0));
    let mut items = Vec::new();
    for (index, level) in levels.iter().enumerate() {
        let colour = top.lerp(bottom, index as f64 / levels.len() as f64);
        for path in &level.loops {
            let mut item = Item::new(path.clone(), items.len());
            item.layer = format!("level {}", index + 1).into();
            item.colour = Some(colour.to_array().map(|channel| channel as u8));
            items.push(item);
        }
    }
    let mut drawing = Drawing::from_items(items, Frame::Bare);
    drawing.spatial = true;
    drawing
}

fn machine_settings(arguments: &Arguments, found: &WaterlineReport) -> Result<WriteOptions> {
    let mut write = WriteOptions::default();
    let is_enough = |&decimals: &u8| rounding_error(Some(decimals), true) <= found.spare;
    let too_fine = || {
        let name = arguments.output.display();
        format!(
            "{name}: G-code's limit of 8 decimals cannot hold this tolerance; raise --tolerance"
        )
    };
    write.decimals = Some((3..=8).find(is_enough).with_context(too_fine)?);
    let (machine, top) = (&mut write.gcode, found.top);
    machine.inches = arguments.in_inches();
    let lowest_safe = top + found.spare;
    let height = arguments.safe_height.unwrap_or(arguments.default_safe_height(found));
    if height < lowest_safe {
        let (top, spare) = (figure(top), figure(found.spare));
        return Err(Usage(format!(
            "the safe height {height} must be above the part's top, {top}, by {spare} or more"
        ))
        .into());
    }
    (machine.feed, machine.plunge_feed) = (arguments.feed, arguments.plunge_feed);
    (machine.safe_height, machine.power) = (Some(height), arguments.power);
    Ok(write)
}
