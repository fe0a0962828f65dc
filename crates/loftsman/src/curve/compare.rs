//! A comparison: every method's points on the curve, over each chord's deviation.

use super::arcs::Paths;
use super::chords::{ArcStyle, Chords, Plan};
use crate::{Job, Result, Summary};
use geom_core::{ArcPath, DVec2, DVec3, glam::dvec2};
use geom_io::drawing::{Drawing, Frame};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tessellate::{Method, TessellateOptions};

const METHODS: [(&str, Method, bool); 4] = [
    ("subdivide", Method::Subdivide, false),
    ("sequential", Method::Sequential, false),
    ("fewest", Method::Fewest, false),
    ("off_curve", Method::Fewest, true),
];

/// The methods with arcs, and whether each keeps the tangent.
const ARCS: [(&str, bool); 2] = [("arcs", false), ("tangent_arcs", true)];

/// The chords with which an arc is drawn.
const ARC_CHORDS: u8 = 12;

/// The layout of one method's panel, in pixels.
const WIDTH: f64 = 440.0;
const MARGIN: f64 = 20.0;
const TITLE: f64 = 44.0;
const CHART: f64 = 70.0;

/// What one method of tessellation gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MethodReport {
    /// Its chords, or its lines and arcs.
    pub chords: usize,
    /// Their greatest deviation.
    pub max_deviation: f64,
}

/// Every method on one drawing.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonReport {
    /// The methods by name.
    pub methods: BTreeMap<String, MethodReport>,
    /// The SVG in which they were drawn.
    pub picture: Option<PathBuf>,
}

impl Summary for ComparisonReport {
    fn summary(&self) -> Vec<String> {
        let mut lines =
            vec![format!("{:<12}{:>9}{:>8}  greatest deviation", "method", "chords", "saved")];
        let baseline = self.methods.get(METHODS[0].0).map_or(0.0, |method| method.chords as f64);
        for name in METHODS.map(|method| method.0).into_iter().chain(ARCS.map(|method| method.0)) {
            let Some(MethodReport { chords, max_deviation }) = self.methods.get(name) else {
                continue;
            };
            let (saved, label) =
                (100.0 * (baseline - *chords as f64) / baseline.max(1.0), name.replace('_', "-"));
            lines.push(format!("{label:<12}{chords:>9}{saved:>7.1}%  {max_deviation:.3e}"));
        }
        lines.extend(
            self.picture.iter().map(|path| format!("drew the comparison in {}", path.display())),
        );
        lines
    }
}

pub struct Comparison {
    methods: Vec<Panel>,
    /// The curves to a fraction of a pixel.
    outline: Panel,
    y_up: bool,
    /// What the chords had of the tolerance.
    budget: f64,
}

/// One method's result, as it is drawn.
struct Panel {
    name: &'static str,
    noun: &'static str,
    count: usize,
    deviation: f64,
    lines: Vec<Vec<DVec3>>,
    vertices: Vec<Vec<DVec3>>,
    deviations: Vec<f64>,
}

impl Panel {
    fn of_chords(name: &'static str, Chords { curves, count, deviation, .. }: Chords) -> Self {
        let vertices: Vec<Vec<_>> =
            curves.iter().map(|curve| curve.vertices.iter().map(|v| v.point).collect()).collect();
        let ends = curves.iter().flat_map(|curve| curve.vertices.iter().skip(1));
        let deviations = ends.map(|vertex| vertex.deviation).collect();
        Self {
            name,
            noun: "chord",
            count,
            deviation,
            lines: vertices.clone(),
            vertices,
            deviations,
        }
    }

    fn of_arcs(name: &'static str, Paths { drawing, curves, counts, deviation }: Paths) -> Self {
        let points = |path: &ArcPath, chords: u8| {
            let inner = path.steps().flat_map(|(from, step)| {
                let count = if step.is_arc() { chords } else { 1 };
                (1..=count).map(move |i| step.point(from, f64::from(i) / f64::from(count)))
            });
            [path.start].into_iter().chain(inner).collect()
        };
        let [lines, vertices] = [ARC_CHORDS, 1].map(|chords| {
            drawing.items.iter().map(|item| points(&item.geometry, chords)).collect()
        });
        let deviations = curves.into_iter().flat_map(|curve| curve.deviations).collect();
        Self {
            name,
            noun: "move",
            count: counts.lines + counts.arcs,
            deviation,
            lines,
            vertices,
            deviations,
        }
    }

    fn bounds(&self) -> [DVec2; 2] {
        geom_core::bounds::of(self.lines.iter().flatten().map(|p| p.truncate())).unwrap_or_default()
    }
}

pub fn run(
    job: &mut Job,
    plan: &Plan,
    drawing: &Drawing,
    max_radius: Option<f64>,
) -> Result<Comparison> {
    let mut options = plan.options.clone();
    let mut methods = Vec::new();
    for (name, method, off_curve) in METHODS {
        (options.method, options.off_curve) = (method, off_curve);
        methods.push(Panel::of_chords(name, plan.tessellate(job, drawing, &options)?));
    }
    for (name, tangent) in ARCS {
        // Arcs need more room for rounding than chords, and there may be none.
        match plan.fit_arcs(job, drawing, &ArcStyle { tangent, max_radius }) {
            Ok(paths) => methods.push(Panel::of_arcs(name, paths)),
            Err(_) => job.warn(format!(
                "{} cannot keep the tolerance here, and are not compared",
                name.replace('_', " ")
            )),
        }
    }
    let [low, high] = methods[0].bounds();
    let fine = (0.1 * (high - low).max_element() / WIDTH).max(options.tolerance / 16.0);
    let outline = plan.tessellate(job, drawing, &TessellateOptions::new(fine));
    let outline =
        Panel::of_chords("", outline.or_else(|_| plan.tessellate(job, drawing, &options))?);
    let y_up = matches!(drawing.frame, Frame::Model { .. });
    Ok(Comparison { methods, outline, y_up, budget: options.tolerance })
}

/// Writes a result, and gives `draw` the place for a picture: instead of the result if that is an
/// SVG and there is a comparison, and else beside it.
pub fn write_with_comparison<T>(
    job: &mut Job,
    output: Option<&Path>,
    compares: bool,
    write: impl FnOnce(&mut Job, &Path) -> Result<()>,
    draw: impl FnOnce(&mut Job, Option<&Path>) -> Result<T>,
) -> Result<T> {
    job.together(|job| {
        let mut picture = output.map(Path::to_owned);
        if let Some(path) =
            picture.as_mut().filter(|path| !(compares && geom_io::extension(path) == "svg"))
        {
            write(job, path)?;
            path.add_extension("compare.svg");
        }
        draw(job, picture.as_deref())
    })
}

impl Comparison {
    pub fn finish(&self, job: &mut Job, picture: Option<&Path>) -> Result<ComparisonReport> {
        picture.map(|path| job.write(path, |out| Ok(self.draw(out)?))).transpose()?;
        let methods = self.methods.iter().map(|Panel { name, count, deviation, .. }| {
            (name.to_string(), MethodReport { chords: *count, max_deviation: *deviation })
        });
        Ok(ComparisonReport { methods: methods.collect(), picture: picture.map(Into::into) })
    }

    fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        let [low, high] = self.outline.bounds();
        let extent = (high - low).max(DVec2::splat(self.budget));
        let scale = (WIDTH - 2.0 * MARGIN) / extent.max_element();
        let (size, flip) = (extent * scale, dvec2(1.0, if self.y_up { -1.0 } else { 1.0 }));
        let center = dvec2(WIDTH / 2.0, TITLE + size.y / 2.0);
        let pixel = |point: DVec3| center + (point.truncate() - low.midpoint(high)) * flip * scale;
        let floor = (TITLE + size.y + 1.5 * MARGIN + CHART).ceil();
        let (width, height) =
            (2.0 * WIDTH, self.methods.len().div_ceil(2) as f64 * (floor + MARGIN));
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}""#)?;
        writeln!(out, r#" font-family="sans-serif" font-size="14" stroke-linecap="round">"#)?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for (index, panel) in self.methods.iter().enumerate() {
            let (x, y) = (WIDTH * (index % 2) as f64, (floor + MARGIN) * (index / 2) as f64);
            let (label, count, noun) = (panel.name.replace('_', "-"), panel.count, panel.noun);
            writeln!(out, r#"<g transform="translate({x} {y})">"#)?;
            writeln!(out, r#"<text x="{MARGIN}" y="24">{label}: {count} {noun}s</text>"#)?;
            let dot = (60.0 / (count as f64).sqrt()).clamp(1.2, 5.0);
            let strokes = [
                (&self.outline.lines, "#bbb", 2.0, false),
                (&panel.lines, "#222", 0.6, false),
                (&panel.vertices, "#c22", dot, true),
            ];
            for (lines, colour, width, dots) in strokes {
                write!(
                    out,
                    r#"<path fill="none" stroke="{colour}" stroke-width="{width:.1}" d=""#
                )?;
                for (at, &point) in lines.iter().flat_map(|line| line.iter().enumerate()) {
                    let (DVec2 { x, y }, command) =
                        (pixel(point), if dots || at == 0 { 'M' } else { 'L' });
                    write!(out, "{command}{x:.1} {y:.1}{}", if dots { "h0" } else { "" })?;
                }
                writeln!(out, r#""/>"#)?;
            }
            self.draw_deviations(out, panel, floor)?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }

    /// One bar a chord. Where they are too many, each bar is one chord taken at equal steps.
    fn draw_deviations(&self, out: &mut dyn Write, panel: &Panel, floor: f64) -> io::Result<()> {
        const MOST_BARS: usize = 2000;
        let shown: Vec<_> =
            panel.deviations.iter().step_by(panel.count.div_ceil(MOST_BARS).max(1)).collect();
        let (span, top) = (WIDTH - 2.0 * MARGIN, floor - CHART);
        let pitch = span / shown.len() as f64;
        let bar = if pitch > 2.0 { 0.8 * pitch } else { pitch };
        write!(out, r##"<path fill="#48b" d=""##)?;
        for (index, deviation) in shown.into_iter().enumerate() {
            let (x, height) = (MARGIN + pitch * index as f64, CHART * deviation / self.budget);
            write!(out, "M{x:.2} {floor}v-{height:.1}h{bar:.2}V{floor}z")?;
        }
        writeln!(out, r##""/><path stroke="#c22" d="M{MARGIN} {top}h{span}"/>"##)?;
        writeln!(out, r##"<path stroke="#222" d="M{MARGIN} {floor}h{span}"/>"##)?;
        let caption = format!("each {}'s deviation, under the tolerance", panel.noun);
        writeln!(out, r#"<text x="{MARGIN}" y="{}" font-size="11">{caption}</text>"#, top - 5.0)
    }
}
