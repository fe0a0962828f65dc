//! A comparison: the curvature combs of the same points under each rule, side by side.

use crate::{Job, Result, Summary};
use g1_spline::{Rule, Spline};
use geom_core::{DVec2, DVec3, glam::dvec2};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub const RULES: [(&str, Rule); 3] =
    [("local", Rule::Local), ("hobby", Rule::Hobby), ("fair", Rule::Fair)];

/// The layout of one rule's panel, in pixels.
const WIDTH: f64 = 340.0;
const MARGIN: f64 = 12.0;
const TITLE: f64 = 36.0;

/// The teeth on one segment, and the most on one curve.
const TEETH: usize = 24;
const MOST_TEETH: usize = 6000;

/// A tooth at a sharp bend, as a share of the drawing's size; and the longest, in such teeth.
const TOOTH: f64 = 0.07;
const LONGEST: f64 = 3.0;

/// What one rule gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleReport {
    /// The smooth points at which the curvature jumps.
    pub curvature_jumps: usize,
    /// The sum of the curvature's rises and falls from tooth to tooth of the comb.
    pub curvature_variation: f64,
}

/// Every rule on the same points.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RulesReport {
    /// The rules by name.
    pub rules: BTreeMap<String, RuleReport>,
    /// The SVG in which they were drawn.
    pub picture: Option<PathBuf>,
}

impl Summary for RulesReport {
    fn summary(&self) -> Vec<String> {
        let row = |(name, _): &(&str, Rule)| {
            let RuleReport { curvature_jumps, curvature_variation } = self.rules.get(*name)?;
            Some(format!("{name:<8}{curvature_jumps:>15}{curvature_variation:>12.4e}"))
        };
        let heading = format!("{:<8}{:>15}{:>12}", "rule", "curvature jumps", "variation");
        let drawn =
            self.picture.iter().map(|path| format!("drew the comparison in {}", path.display()));
        [heading].into_iter().chain(RULES.iter().filter_map(row)).chain(drawn).collect()
    }
}

/// Points of a curve, on both sides of each joint, with the curvature vector at each.
type Comb = Vec<[DVec3; 2]>;

fn comb(spline: &Spline<DVec3>) -> Comb {
    let segments = spline.segments().len();
    let teeth = (MOST_TEETH / segments).clamp(2, TEETH);
    let place = |i: usize| {
        (i / (teeth + 1)) as f64 + ((i % (teeth + 1)) as f64 / teeth as f64).min(1.0 - 1e-9)
    };
    let tooth = |t: f64| [spline.point(t), spline.curvature_vector(t).unwrap_or_default()];
    (0..segments * (teeth + 1)).map(place).map(tooth).collect()
}

/// `splines` holds each rule's curves, in the order of [`RULES`].
pub fn compare(
    job: &mut Job,
    splines: &[Vec<Spline<DVec3>>],
    picture: Option<&Path>,
) -> Result<RulesReport> {
    let combs: Vec<Vec<Comb>> =
        splines.iter().map(|curves| curves.iter().map(comb).collect()).collect();
    picture.map(|path| job.write(path, |out| Ok(draw(out, splines, &combs)?))).transpose()?;
    let rules = RULES.iter().zip(splines).zip(&combs).map(|(((name, _), curves), combs)| {
        let pairs = combs.iter().flat_map(|comb| comb.windows(2));
        let report = RuleReport {
            curvature_jumps: curves.iter().map(|curve| curve.curvature_jumps().len()).sum(),
            curvature_variation: pairs
                .map(|pair| (pair[1][1].length() - pair[0][1].length()).abs())
                .sum(),
        };
        (name.to_string(), report)
    });
    Ok(RulesReport { rules: rules.collect(), picture: picture.map(Into::into) })
}

/// All combs have one scale, and y is up.
fn draw(
    out: &mut dyn Write,
    splines: &[Vec<Spline<DVec3>>],
    combs: &[Vec<Comb>],
) -> io::Result<()> {
    let teeth = || combs.iter().flatten().flatten();
    let [low, high] = geom_core::bounds::of(teeth().map(|tooth| tooth[0])).unwrap_or_default();
    let size = (high - low).max_element();
    let mut curvatures: Vec<f64> = teeth().map(|tooth| tooth[1].length()).collect();
    curvatures.sort_by(f64::total_cmp);
    let sharp = curvatures.get(curvatures.len() * 4 / 5).map_or(1.0, |c| c.max(1e-6 / size));
    let tip = |&[root, bend]: &[DVec3; 2]| {
        root - (bend / sharp).clamp_length_max(LONGEST) * (TOOTH * size)
    };
    let [low, high] =
        geom_core::bounds::of(teeth().map(tip).chain([low, high])).unwrap_or_default();
    let scale = (WIDTH - 2.0 * MARGIN) / (high - low).max_element();
    let pixel =
        |point: DVec3| dvec2(MARGIN, TITLE) + dvec2(point.x - low.x, high.y - point.y) * scale;
    let (width, height) = (WIDTH * combs.len() as f64, (pixel(low).y + MARGIN).ceil());
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}""#)?;
    writeln!(out, r#" font-family="sans-serif" font-size="14" stroke-linecap="round">"#)?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    for (index, (((name, _), curves), combs)) in RULES.iter().zip(splines).zip(combs).enumerate() {
        writeln!(out, r#"<g transform="translate({} 0)">"#, WIDTH * index as f64)?;
        writeln!(out, r#"<text x="{MARGIN}" y="22">{name}</text>"#)?;
        let points = curves.iter().flat_map(Spline::nodes).map(|node| vec![node.position; 2]);
        let layers: [(&str, f64, Vec<Vec<DVec3>>); 4] = [
            ("#9bd", 0.6, combs.iter().flatten().map(|tooth| vec![tooth[0], tip(tooth)]).collect()),
            ("#48b", 0.9, combs.iter().map(|comb| comb.iter().map(tip).collect()).collect()),
            (
                "#222",
                1.4,
                combs.iter().map(|comb| comb.iter().map(|tooth| tooth[0]).collect()).collect(),
            ),
            ("#c22", 5.0, points.collect()),
        ];
        for (colour, width, lines) in layers {
            write!(out, r#"<path fill="none" stroke="{colour}" stroke-width="{width}" d=""#)?;
            for (at, &point) in lines.iter().flat_map(|line| line.iter().enumerate()) {
                let DVec2 { x, y } = pixel(point);
                write!(out, "{}{x:.1} {y:.1}", if at == 0 { 'M' } else { 'L' })?;
            }
            writeln!(out, r#""/>"#)?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
