//! A part to waterline passes that clear its every triangle as written.

use super::files::Part;
use crate::error::fault;
use crate::machine::output_format;
use crate::{Advice, Error, Job, Machine, Result, Summary, Unit, figure};
use geom_core::{DVec3, Polyline, setters};
use geom_io::drawing::{self, Drawing, Format, Frame, Item, WriteOptions, rounding_error};
use serde::{Deserialize, Serialize};
use std::path::Path;
use trimesh_regular::Level;

/// How to make and write [`waterline`]s.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WaterlineOptions {
    /// The tool, the levels and the tolerance, in the machine's unit.
    pub passes: trimesh_regular::WaterlineOptions,
    /// The program's unit and settings. A part that has a unit is converted to it.
    pub machine: Machine,
}

setters!(WaterlineOptions {
    with_passes(passes: trimesh_regular::WaterlineOptions),
    with_machine(machine: Machine),
});

impl WaterlineOptions {
    /// A ball-end tool of that radius, on levels `step` apart, in millimetres.
    pub fn new(tool_radius: f64, step: f64) -> Self {
        Self {
            passes: trimesh_regular::WaterlineOptions::new(tool_radius, step),
            machine: Machine::default(),
        }
    }
}

/// What [`waterline`] made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WaterlineReport {
    /// The passes.
    #[serde(flatten)]
    pub passes: trimesh_regular::WaterlineReport,
    /// The thickness that is left on the part.
    pub stock: f64,
    /// The part's size.
    pub size: [f64; 3],
    /// The unit of all lengths.
    pub unit: Unit,
    /// The tip's height in rapid moves.
    pub safe_height: f64,
    /// How far the points of the result are above the tool's tip: 0 in G-code, and else its radius.
    pub above_tip: f64,
}

impl Summary for WaterlineReport {
    fn summary(&self) -> Vec<String> {
        let (Self { passes, stock, unit, safe_height, above_tip, .. }, size) =
            (self, self.size.map(figure).join(" x "));
        let [least, most, radius] = [*stock, stock + passes.tolerance, *above_tip].map(figure);
        let [tip, centre] = [*safe_height, safe_height + above_tip].map(figure);
        vec![
            format!(
                "{} loops on {} levels, {} points, length {}",
                passes.loops,
                passes.levels,
                passes.points,
                figure(passes.length)
            ),
            format!("the tool stays {least} to {most} from every triangle of the part"),
            format!(
                "the part is {size} {unit}, with its top at z = {}",
                figure(passes.top - stock)
            ),
            match above_tip {
                0.0 => format!("rapid moves are at z = {tip}"),
                _ => format!(
                    "these are the ball's centres, {radius} above the tool's tip; a program made from them \
                     needs a safe height such as {tip} for the tip, or {centre} for the centre"
                ),
            },
        ]
    }
}

/// The paths of the ball's centre round a part whose z axis the tool points down.
///
/// G-code gives the tool's tip; JSON, CSV and DXF give the ball's centre; SVG is a picture.
pub fn waterline(
    job: &mut Job,
    part: &Part,
    output: Option<&Path>,
    options: &WaterlineOptions,
) -> Result<(Vec<Level>, WaterlineReport)> {
    let (format, WaterlineOptions { passes: settings, machine }) =
        (output.map(output_format).transpose()?, options);
    let (unit, radius) = (machine.units, settings.tool_radius);
    let converted = part.unit.filter(|&own| own != unit).map(|own| {
        job.warn_of(&part.name, format!("converted the part from {own} to {unit}"));
        part.mesh.map(|vertex| vertex * own.millimetres() / unit.millimetres())
    });
    let mesh = converted.as_ref().unwrap_or(&part.mesh);
    let result = job
        .compute(|p| trimesh_regular::waterline(mesh, &settings.clone().with_progress(p.clone())));
    let (levels, found) = result.map_err(|error| part.explain(error, &[]))?;
    // The highest pass may be a whole step below the top of the part.
    let mut safe_height = found.top + found.spare.max(if unit == Unit::In { 0.2 } else { 5.0 });

    if let Some((path, format)) = output.zip(format) {
        let (mut passes, mut write) = (as_drawing(&levels), WriteOptions::default());
        if format == Format::Gcode {
            safe_height = machine.safe_height.unwrap_or(safe_height);
            passes.transform(|centre| centre - radius * DVec3::Z);
            write =
                program(machine, safe_height, &found).map_err(|error| error.in_files([path]))?;
        } else if matches!(format, Format::Svg | Format::Dxf)
            && (part.unit.is_some() || unit != Unit::Mm)
        {
            passes.frame = Frame::Model { millimetres_per_unit: Some(unit.millimetres()) };
            passes.convert_for(format);
        } else if format == Format::Svg {
            // SVG's y points down.
            passes.transform(|centre| DVec3::new(centre.x, -centre.y, centre.z));
        }
        job.write(path, |out| drawing::write(out, &passes, format, &write))?;
    }
    let is_program = format == Some(Format::Gcode);
    if !is_program {
        let is_bare = matches!(format, Some(Format::Json | Format::Csv)) && part.unit.is_none();
        job.warn_idle(&[("units", unit != Unit::Mm && is_bare)], "the output is not G-code");
        job.warn_idle(&machine.given(), "the output is not G-code");
    }
    job.warn_idle(
        &[("weld", settings.weld > 0.0)],
        "the tool clears the triangles as they are, cracked or not",
    );
    if settings.tolerance.is_none() && found.tolerance > 0.05 * radius {
        let tolerance = figure(found.tolerance);
        job.warn(format!("the tolerance is {tolerance}: a twentieth of the tool's radius is too fine for a part of this size"));
    }
    let [low, high] = mesh.bounds().unwrap_or_default();
    let (size, above_tip) = ((high - low).to_array(), if is_program { 0.0 } else { radius });
    Ok((
        levels,
        WaterlineReport {
            passes: found,
            stock: settings.stock,
            size,
            unit,
            safe_height,
            above_tip,
        },
    ))
}

/// The ball's centres, each level a layer, coloured from orange at the top to blue.
fn as_drawing(levels: &[Level]) -> Drawing<Polyline<DVec3>> {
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

/// The settings of a program whose rounded numbers still clear the part.
fn program(
    machine: &Machine,
    safe_height: f64,
    found: &trimesh_regular::WaterlineReport,
) -> Result<WriteOptions> {
    let too_fine = || {
        fault!(Precision, "G-code's limit of 8 decimals cannot hold this tolerance")
            .advise([Advice::Raise("tolerance")])
    };
    let decimals = (3..=8)
        .find(|&decimals| rounding_error(Some(decimals), true) <= found.spare)
        .ok_or_else(too_fine)?;
    if safe_height < found.top + found.spare {
        let (top, spare) = (figure(found.top), figure(found.spare));
        let text = format!(
            "the safe height {safe_height} must be above the part's top, {top}, by {spare} or more"
        );
        return Err(Error::option(None, text));
    }
    Ok(WriteOptions::default()
        .with_decimals(decimals)
        .with_gcode(machine.gcode().with_safe_height(safe_height)))
}
