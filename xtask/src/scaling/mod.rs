//! Each command's time and memory at a usual input, and at ten times that.

mod inputs;

use crate::process::{output, release_binary};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The usual input, and the command. `{N}` is ten times larger in the second run, and `{N^2}` and
/// `{N^3}` are the sides of a square and of a cube that are. A line with no input only prepares.
const RUNS: &[(&str, &str)] = &[
    ("two crossing tori, 10,000 triangles", "mesh regularize tori.obj -o part.stl"),
    ("its result", "mesh check part.stl"),
    ("the same", "mesh offset part.stl -o out.stl --distance 1 --tolerance 0.1"),
    ("the same", "mesh waterline part.stl -o out.nc --tool-radius 2 --step 2 --tolerance 0.1"),
    ("the same", "mesh draw part.stl -o out.png"),
    ("the same", "mesh split part.stl -o out.stl --plane 0,1,1,2"),
    ("the same", "mesh transform part.stl -o moved.stl --rotate 1,2,3,40 --translate 5,3,1"),
    ("the same", "mesh simplify part.stl -o out.stl --tolerance 0.1"),
    ("the same", "mesh hull part.stl -o out.stl"),
    ("that and a turned copy", "mesh union part.stl moved.stl -o out.stl"),
    ("the same", "mesh intersection part.stl moved.stl -o out.stl"),
    ("the same", "mesh difference part.stl moved.stl -o out.stl"),
    ("the tori less every 37th triangle", "mesh repair holed.obj -o out.stl"),
    ("a cylinder with fans, 4,000 triangles", "mesh check fans.obj"),
    ("10,000 cubics", "curve tessellate cubics.svg -o out.nc --tolerance 0.01"),
    ("the same, to arcs", "curve tessellate cubics.svg -o out.nc --tolerance 0.01 --arcs"),
    ("a stroke of 100,000 points", "curve fit stroke.csv -o stroke.json --tolerance 0.02"),
    ("10,000 points", "curve spline samples.csv -o out.dxf"),
    ("1,000 points, fair", "curve spline gates.csv -o out.dxf --fair"),
    ("50 by 50 points", "curve surface sheet.csv -o out.stl --size {50^2},{50^2} --divisions 4"),
    ("5,000 vertices, and 24", "shape sum gear.wkt tool.wkt -o out.wkt"),
    ("the same", "shape erode gear.wkt tool.wkt -o out.wkt"),
    ("the same", "shape no-fit gear.wkt tool.wkt -o out.wkt"),
    ("the same", "shape inner-fit gear.wkt tool.wkt -o out.wkt"),
    ("5,000 vertices each", "shape union gear.wkt moved.wkt -o out.wkt"),
    ("the same", "shape intersection gear.wkt moved.wkt -o out.wkt"),
    ("the same", "shape difference gear.wkt moved.wkt -o out.wkt"),
    ("5,000 vertices", "shape hull gear.wkt -o out.wkt"),
    ("the same", "shape repair gear.wkt -o out.wkt"),
    ("two copies of 200 vertices", "shape power flower.wkt -o out.wkt --count 2"),
    ("24 cubic frames", "shape morph tool.wkt star.wkt tool.wkt star.wkt -o out.svg --frames {24}"),
    ("10,000 samples", "volume fit samples.csv -o a.json --controls 10,10,10"),
    ("32³ nodes", "volume interpolate flow.vtk -o flow.json"),
    ("that model", "volume info flow.json"),
    ("that model, 10,000 points", "volume eval flow.json samples.csv -o out.csv --physical"),
    ("that model", "volume slice flow.json --attribute speed -o out.png"),
    ("that model, 32³ nodes", "volume grid flow.json --size {32^3},{32^3},{32^3} -o out.xyz"),
    (
        "22³ nodes, smoothed",
        "volume grid flow.json --size {22^3},{22^3},{22^3} --smooth -o out.xyz",
    ),
    ("", "volume interpolate sheet.xyz -o sheet.json"),
    ("50 by 50 controls", "volume block sheet.json --extrude 0,0,1 -o out.json"),
    ("the flow, 100 seeds", "volume streamlines flow.json --seeds seeds.csv --length 2 -o out.vtk"),
    ("the flow", "volume stream-surface flow.json --seeds rake.csv --length 2 -o out.ply"),
    ("the flow", "volume critical-points flow.json"),
    ("", "volume fit other.csv -o b.json --controls 10,10,10"),
    ("64³ cells", "volume iso a.json -o out.stl --resolution {64^3}"),
    ("the same", "volume union a.json b.json -o out.stl --resolution {64^3}"),
    ("the same", "volume intersection a.json b.json -o out.stl --resolution {64^3}"),
    ("the same", "volume difference a.json b.json -o out.stl --resolution {64^3}"),
    ("", "volume slice a.json --attribute f -o a.png --pixels {320^2},{320^2}"),
    ("320 by 320 pixels", "image morph a.png a.png --landmarks marks.csv --frames 5 -o out.gif"),
];

/// The side of a cube of that dimension which is `factor` times as large.
fn side(usual: f64, dimension: f64, factor: f64) -> usize {
    (usual * factor.powf(dimension.recip())).round() as usize
}

fn scaled(line: &str, factor: f64) -> Result<String> {
    let mut text = String::new();
    for (index, part) in line.split(['{', '}']).enumerate() {
        if index % 2 == 0 {
            text += part;
        } else {
            let (usual, dimension) = part.split_once('^').unwrap_or((part, "1"));
            text += &side(usual.parse()?, dimension.parse()?, factor).to_string();
        }
    }
    Ok(text)
}

/// The seconds and the peak megabytes of the whole process, on one thread.
fn measure(binary: &Path, folder: &Path, line: &str) -> Result<[f64; 2]> {
    let mut command = Command::new("time");
    command.args(["--format", "%M", "--output", "peak"]).arg(binary).current_dir(folder);
    command.args(line.split(' ')).args(["--threads", "1"]);
    let start = Instant::now();
    output(command)?;
    let seconds = start.elapsed().as_secs_f64();
    let kibibytes: f64 = std::fs::read_to_string(folder.join("peak"))?.trim().parse()?;
    Ok([seconds, kibibytes * 1024e-6])
}

pub fn print_table(binary: Option<PathBuf>) -> Result<()> {
    let binary = std::path::absolute(binary.map_or_else(release_binary, Ok)?)?;
    let runs = [(1.0, tempfile::tempdir()?), (10.0, tempfile::tempdir()?)];
    runs.iter().try_for_each(|(factor, folder)| inputs::write(folder.path(), *factor))?;
    println!("| Command | Usual input | Seconds | Tenfold | Ratio | MB | Tenfold | Ratio |");
    println!("|---|---|---|---|---|---|---|---|");
    for (input, line) in RUNS {
        let [usual, tenfold] = runs
            .each_ref()
            .map(|(factor, folder)| measure(&binary, folder.path(), &scaled(line, *factor)?));
        let ([time, memory], [long, large]) = (usual?, tenfold?);
        if !input.is_empty() {
            let name = line.split(' ').take(2).collect::<Vec<_>>().join(" ");
            let times = format!("{time:.3} | {long:.3} | {:.1}", long / time);
            println!(
                "| `{name}` | {input} | {times} | {memory:.0} | {large:.0} | {:.1} |",
                large / memory
            );
        }
    }
    Ok(())
}
