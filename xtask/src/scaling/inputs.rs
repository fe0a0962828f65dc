//! Generated inputs of any size.

use super::side;
use anyhow::Result;
use std::f64::consts::TAU;
use std::path::Path;

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// A point of a sequence that fills the unit cube evenly.
fn spread(index: usize) -> [f64; 3] {
    [0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9]
        .map(|step| (0.5 + step * index as f64).fract())
}

fn tori(factor: f64) -> String {
    let (long, short) = (side(100.0, 2.0, factor), side(25.0, 2.0, factor));
    let count = long * short;
    let vertices = lines(2 * count, |at| {
        let (around, tube) = ((at % long) as f64 / long as f64, (at / long) as f64 / short as f64);
        let (radius, z) = (20.0 + 6.0 * (TAU * tube).cos(), 6.0 * (TAU * tube).sin());
        let (x, y) = (radius * (TAU * around).cos(), radius * (TAU * around).sin());
        let [x, y, z] =
            if at < count { [x, y, z] } else { [x + 31.0, 0.6 * y - 0.8 * z, 0.8 * y + 0.6 * z] };
        format!("v {x} {y} {z}\n")
    });
    vertices
        + &lines(2 * count, |at| {
            let corner =
                |(i, j)| 1 + at / count * count + (at + i) % long + (at / long + j) % short * long;
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner);
            format!("f {a} {b} {c}\nf {a} {c} {d}\n")
        })
}

fn holed(mesh: &str) -> String {
    let is_kept = |&(at, line): &(usize, &str)| at % 37 != 0 || !line.starts_with('f');
    mesh.split_inclusive('\n').enumerate().filter(is_kept).map(|(_, line)| line).collect()
}

/// A cylinder as CAD programs export it: long sides, and a fan at each end.
fn fans(count: usize) -> String {
    let rim = lines(count, |at| {
        let (y, x) = (TAU * at as f64 / count as f64).sin_cos();
        format!("v {x} {y} 0\nv {x} {y} 3\n")
    });
    let faces = lines(count, |at| {
        let [a, b] = [at, (at + 1) % count].map(|step| 3 + 2 * step);
        let [c, d] = [b + 1, a + 1];
        format!("f {b} {a} 1\nf {d} {c} 2\nf {a} {b} {c}\nf {a} {c} {d}\n")
    });
    format!("v 0 0 0\nv 0 0 3\n{rim}{faces}")
}

/// A ring whose radius swings by `depth`, `waves` times.
fn wavy(count: usize, waves: usize, [radius, depth, shift]: [f64; 3]) -> String {
    let points = lines(count + 1, |at| {
        let angle = TAU * (at % count) as f64 / count as f64;
        let radius = radius + depth * (waves as f64 * angle).cos();
        format!(",{} {}", shift + radius * angle.cos(), radius * angle.sin())
    });
    format!("POLYGON (({}))", &points[1..])
}

/// Samples of a ball's field in the unit cube.
fn ball(count: usize, centre: f64) -> String {
    let row = |at| {
        let point @ [x, y, z] = spread(at);
        let field = 0.09 - point.iter().map(|c| (c - centre).powi(2)).sum::<f64>();
        format!("{x:.6},{y:.6},{z:.6},{field:.6}\n")
    };
    format!("x,y,z,f\n{}", lines(count, row))
}

/// A swirl round the middle of the unit cube.
fn flow(side: usize) -> String {
    let (step, count) = (1.0 / (side - 1) as f64, side.pow(3));
    let vectors = lines(count, |at| {
        let [x, y, z] =
            [1, side, side * side].map(|stride| (at / stride % side) as f64 * step - 0.49);
        format!("{:.6} {:.6} {:.6}\n", -y - 0.1 * x, x - 0.1 * y, 0.05 * (3.0 * z).sin())
    });
    format!(
        "# vtk DataFile Version 3.0\nswirl\nASCII\nDATASET STRUCTURED_POINTS\n\
         DIMENSIONS {side} {side} {side}\nORIGIN 0 0 0\nSPACING {step} {step} {step}\n\
         POINT_DATA {count}\nVECTORS velocity double\n{vectors}"
    )
}

pub fn write(folder: &Path, factor: f64) -> Result<()> {
    let times = |usual: f64| side(usual, 1.0, factor);
    let (sheet, pixels) = (side(50.0, 2.0, factor), side(320.0, 2.0, factor) as f64);
    let node = |at: usize| [(at % sheet) as f64, (at / sheet) as f64];
    let cubic = |at| {
        let [a, b, c] = spread(at).map(|share| 10.0 * share);
        format!(
            "<path d=\"M{} {}c{a:.3} {b:.3} {c:.3} -{a:.3} 10 0\"/>\n",
            at % 100 * 10,
            at / 100 * 10
        )
    };
    let hill = |at| {
        let [x, y] = node(at);
        format!("{x},{y},{}\n", (0.3 * x).sin() * (0.2 * y).cos())
    };
    let wave = |x: f64, lift: f64| format!("{x:.4},{:.4}\n", 3.0 * (0.3 * x).sin() + lift);
    let seed = |at| spread(at).map(|share| (0.25 + 0.5 * share).to_string()).join(",") + "\n";
    let mark = |at| {
        let [x, y, shift] = spread(at).map(|share| pixels * (0.1 + 0.8 * share));
        format!("{x},{y},{},{y}\n", x + 0.03 * shift)
    };
    let plane = [0, 1].map(|axis| lines(sheet * sheet, |at| format!("{}\n", node(at)[axis])));
    let gear = |shift| wavy(times(5000.0), times(250.0), [200.0 * factor, 2.0, shift]);
    for (name, content) in [
        ("tori.obj", tori(factor)),
        ("holed.obj", holed(&tori(factor))),
        ("fans.obj", fans(times(1000.0))),
        ("cubics.svg", format!("<svg>{}</svg>", lines(times(1e4), cubic))),
        ("stroke.csv", lines(times(1e5), |at| wave(0.05 * at as f64, 0.01 * spread(at)[0]))),
        ("gates.csv", lines(times(1e3), |at| wave(2.0 * at as f64, spread(at)[0]))),
        ("sheet.csv", lines(sheet * sheet, hill)),
        ("sheet.xyz", format!("{sheet} {sheet}\n{}", plane.concat())),
        ("gear.wkt", gear(0.0)),
        ("moved.wkt", gear(1.3)),
        ("flower.wkt", wavy(times(200.0), 5, [10.0, 3.0, 0.0])),
        ("tool.wkt", wavy(24, 3, [2.0, 0.5, 0.0])),
        ("star.wkt", wavy(100, 5, [2.0, 1.0, 0.0])),
        ("samples.csv", ball(times(1e4), 0.45)),
        ("other.csv", ball(times(1e4), 0.6)),
        ("flow.vtk", flow(side(32.0, 3.0, factor))),
        ("seeds.csv", lines(times(100.0), seed)),
        ("rake.csv", "0.6,0.5,0.4\n0.9,0.5,0.6\n".into()),
        ("marks.csv", lines(12, mark)),
    ] {
        std::fs::write(folder.join(name), content)?;
    }
    Ok(())
}
