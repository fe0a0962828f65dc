//! A comparison: every method's points on the curve, over each chord's deviation.

use super::chords::{Chords, Plan};
use crate::{Job, Result, Summary};
use geom_core::{DVec2, DVec3, glam::dvec2};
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

/// The layout of one method's panel, in pixels.
const WIDTH: f64 = 440.0;
const MARGIN: f64 = 20.0;
const TITLE: f64 = 44.0;
const CHART: f64 = 70.0;

/// What one method of tessellation gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MethodReport {
    /// Its chords.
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
        for (name, ..) in METHODS {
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
    methods: Vec<Chords>,
    /// The curves to a fraction of a pixel.
    outline: Chords,
    y_up: bool,
    /// What the chords had of the tolerance.
    budget: f64,
}

pub fn run(job: &mut Job, plan: &Plan, drawing: &Drawing) -> Result<Comparison> {
    let mut options = plan.options.clone();
    let mut methods = Vec::new();
    for (_, method, off_curve) in METHODS {
        (options.method, options.off_curve) = (method, off_curve);
        methods.push(plan.tessellate(job, drawing, &options)?);
    }
    let [low, high] = bounds(&methods[0]);
    let fine = (0.1 * (high - low).max_element() / WIDTH).max(options.tolerance / 16.0);
    let outline = plan.tessellate(job, drawing, &TessellateOptions::new(fine));
    let outline = outline.or_else(|_| plan.tessellate(job, drawing, &options))?;
    let y_up = matches!(drawing.frame, Frame::Model { .. });
    Ok(Comparison { methods, outline, y_up, budget: options.tolerance })
}

fn bounds(chords: &Chords) -> [DVec2; 2] {
    let points = chords.curves.iter().flat_map(|curve| &curve.vertices).map(|v| v.point.truncate());
    geom_core::bounds::of(points).unwrap_or_default()
}

impl Comparison {
    pub fn finish(&self, job: &mut Job, picture: Option<&Path>) -> Result<ComparisonReport> {
        picture.map(|path| job.write(path, |out| Ok(self.draw(out)?))).transpose()?;
        let methods = METHODS.iter().zip(&self.methods).map(|((name, ..), chords)| {
            (
                name.to_string(),
                MethodReport { chords: chords.count, max_deviation: chords.deviation },
            )
        });
        Ok(ComparisonReport { methods: methods.collect(), picture: picture.map(Into::into) })
    }

    fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        let [low, high] = bounds(&self.outline);
        let extent = (high - low).max(DVec2::splat(self.budget));
        let scale = (WIDTH - 2.0 * MARGIN) / extent.max_element();
        let (size, flip) = (extent * scale, dvec2(1.0, if self.y_up { -1.0 } else { 1.0 }));
        let center = dvec2(WIDTH / 2.0, TITLE + size.y / 2.0);
        let pixel = |point: DVec3| center + (point.truncate() - low.midpoint(high)) * flip * scale;
        let floor = (TITLE + size.y + 1.5 * MARGIN + CHART).ceil();
        let (width, height) = (2.0 * WIDTH, 2.0 * (floor + MARGIN));
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}""#)?;
        writeln!(out, r#" font-family="sans-serif" font-size="14" stroke-linecap="round">"#)?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for (index, ((name, ..), chords)) in METHODS.iter().zip(&self.methods).enumerate() {
            let (x, y) = (WIDTH * (index % 2) as f64, (floor + MARGIN) * (index / 2) as f64);
            let (label, count) = (name.replace('_', "-"), chords.count);
            writeln!(out, r#"<g transform="translate({x} {y})">"#)?;
            writeln!(out, r#"<text x="{MARGIN}" y="24">{label}: {count} chords</text>"#)?;
            let dot = (60.0 / (count as f64).sqrt()).clamp(1.2, 5.0);
            let strokes = [
                (&self.outline, "#bbb", 2.0, false),
                (chords, "#222", 0.6, false),
                (chords, "#c22", dot, true),
            ];
            for (lines, colour, width, dots) in strokes {
                write!(
                    out,
                    r#"<path fill="none" stroke="{colour}" stroke-width="{width:.1}" d=""#
                )?;
                for (at, vertex) in lines.curves.iter().flat_map(|c| c.vertices.iter().enumerate())
                {
                    let (DVec2 { x, y }, command) =
                        (pixel(vertex.point), if dots || at == 0 { 'M' } else { 'L' });
                    write!(out, "{command}{x:.1} {y:.1}{}", if dots { "h0" } else { "" })?;
                }
                writeln!(out, r#""/>"#)?;
            }
            self.draw_deviations(out, chords, floor)?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }

    /// One bar a chord. Where they are too many, each bar is one chord taken at equal steps.
    fn draw_deviations(&self, out: &mut dyn Write, chords: &Chords, floor: f64) -> io::Result<()> {
        const MOST_BARS: usize = 2000;
        let all = chords.curves.iter().flat_map(|curve| curve.vertices.iter().skip(1));
        let shown: Vec<_> = all.step_by(chords.count.div_ceil(MOST_BARS).max(1)).collect();
        let (span, top) = (WIDTH - 2.0 * MARGIN, floor - CHART);
        let pitch = span / shown.len() as f64;
        let bar = if pitch > 2.0 { 0.8 * pitch } else { pitch };
        write!(out, r##"<path fill="#48b" d=""##)?;
        for (index, vertex) in shown.iter().enumerate() {
            let (x, height) =
                (MARGIN + pitch * index as f64, CHART * vertex.deviation / self.budget);
            write!(out, "M{x:.2} {floor}v-{height:.1}h{bar:.2}V{floor}z")?;
        }
        writeln!(out, r##""/><path stroke="#c22" d="M{MARGIN} {top}h{span}"/>"##)?;
        writeln!(out, r##"<path stroke="#222" d="M{MARGIN} {floor}h{span}"/>"##)?;
        let caption = "each chord's deviation, under the tolerance";
        writeln!(out, r#"<text x="{MARGIN}" y="{}" font-size="11">{caption}</text>"#, top - 5.0)
    }
}
