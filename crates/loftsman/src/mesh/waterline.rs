//! `loftsman mesh waterline`.

use super::files;
use super::regularize::warn_of_repairs;
use crate::curve::chords::{Units, output_format};
use crate::job::Job;
use crate::report::{Usage, figure};
use anyhow::Result;
use geom_core::{DVec3, Polyline};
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
    /// First close cracks within this distance
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
    /// The unit of the part, which G-code declares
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

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let format = output_format(&arguments.output)?;
    let mut options = WaterlineOptions::new(arguments.tool_radius, arguments.step);
    (options.tolerance, options.stock) = (arguments.tolerance, arguments.stock);
    (options.bottom, options.weld) = (arguments.bottom, arguments.weld);
    options.conventional = arguments.direction == Direction::Conventional;
    let mesh = files::read(job, &arguments.input)?;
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
        "the tool stays {} to {} from the part",
        figure(arguments.stock),
        figure(arguments.stock + found.tolerance),
    ));
    warn_of_repairs(report, &found.repairs);
    Ok(())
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
    write.decimals = (3..=8).find(is_enough);
    if write.decimals.is_none() {
        return Err(Usage("G-code's 8 decimals cannot hold this tolerance; raise it".into()).into());
    }
    let (machine, top) = (&mut write.gcode, found.top);
    machine.inches = arguments.units == Units::In;
    // The highest pass may be a whole step below the top of the part.
    let lowest_safe = top + found.spare;
    let height = arguments
        .safe_height
        .unwrap_or(lowest_safe.max(top + if machine.inches { 0.2 } else { 5.0 }));
    if height < lowest_safe {
        let top = figure(top);
        return Err(
            Usage(format!("the safe height {height} must be above the part's top, {top}")).into()
        );
    }
    (machine.feed, machine.plunge_feed) = (arguments.feed, arguments.plunge_feed);
    (machine.safe_height, machine.power) = (Some(height), arguments.power);
    Ok(write)
}
