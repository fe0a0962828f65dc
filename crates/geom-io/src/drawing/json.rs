//! Curves and polylines as JSON.
//!
//! ```text
//! {"curves":[{"closed":false,"segments":[{"type":"bezier","points":[[x,y],...]},
//!   {"type":"nurbs","degree":3,"knots":[...],"points":[[x,y,z],...],"weights":[...]}]}]}
//! {"polylines":[{"closed":false,"points":[[x,y],...]}]}
//! ```
//!
//! `closed`, `weights` and a `layer` name are optional, and unknown keys are ignored.

use crate::drawing::arc_rounding::rounded_steps;
use crate::drawing::{Drawing, Frame, Item, number::Number};
use crate::{Error, Parsed, json, text};
use geom_core::{ArcPath, Bezier, Curve, DVec3, Nurbs, Polyline, Segment};
use serde::Deserialize;
use std::io::Write;

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of \"curves\"")]
struct File {
    curves: Option<Vec<CurveRecord>>,
    polylines: Option<Vec<PolylineRecord>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a curve with a list of \"segments\"")]
struct CurveRecord {
    #[serde(default)]
    closed: bool,
    layer: Option<serde_json::Value>,
    segments: Vec<SegmentRecord>,
}

#[derive(Deserialize)]
#[serde(expecting = "a polyline with a list of \"points\"")]
struct PolylineRecord {
    #[serde(default)]
    closed: bool,
    layer: Option<serde_json::Value>,
    points: Vec<Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a segment with a \"type\" and \"points\"")]
struct SegmentRecord {
    #[serde(rename = "type")]
    kind: String,
    points: Vec<Vec<f64>>,
    weights: Option<Vec<f64>>,
    degree: Option<json::Whole>,
    knots: Option<Vec<f64>>,
}

impl SegmentRecord {
    fn build(self) -> Result<Segment<DVec3>, String> {
        let point = |(index, coordinates): (usize, &Vec<f64>)| match coordinates[..] {
            [x, y] => Ok(DVec3::new(x, y, 0.0)),
            [x, y, z] => Ok(DVec3::new(x, y, z)),
            _ => Err(format!("point {index} has {} coordinates, not 2 or 3", coordinates.len())),
        };
        let points = self.points.iter().enumerate().map(point).collect::<Result<_, _>>()?;
        let weights = self.weights;
        let segment = match (self.kind.trim().to_lowercase().as_str(), self.degree, self.knots) {
            ("bezier", ..) => Segment::Bezier(Bezier { points, weights }),
            ("nurbs", Some(json::Whole(degree)), Some(knots)) => {
                Segment::Nurbs(Nurbs { degree, knots, points, weights })
            }
            ("nurbs", ..) => return Err("a NURBS needs \"degree\" and \"knots\"".into()),
            _ => return Err(format!("the type is {:?}, not \"bezier\" or \"nurbs\"", self.kind)),
        };
        segment.validate().map_err(|error| error.to_string())?;
        Ok(segment)
    }
}

impl From<PolylineRecord> for CurveRecord {
    fn from(PolylineRecord { closed, layer, mut points }: PolylineRecord) -> Self {
        if closed || points.len() == 1 {
            points.extend(points.first().cloned());
        }
        let line = |ends: &[Vec<f64>]| SegmentRecord {
            kind: "bezier".into(),
            points: ends.to_vec(),
            weights: None,
            degree: None,
            knots: None,
        };
        Self { closed, layer, segments: points.windows(2).map(line).collect() }
    }
}

/// Reads curves, and polylines as curves made of lines.
pub fn read(bytes: &[u8]) -> Result<Parsed<Drawing>, Error> {
    let file: File = json::parse(&text::decode(bytes))?;
    if file.curves.is_none() && file.polylines.is_none() {
        return Err(Error::Invalid("the file has no list of \"curves\" or \"polylines\"".into()));
    }
    let polylines = file.polylines.into_iter().flatten().map(CurveRecord::from);
    let mut drawing = Drawing { items: Vec::new(), frame: Frame::Bare, spatial: false };
    for (index, record) in file.curves.into_iter().flatten().chain(polylines).enumerate() {
        if record.segments.is_empty() {
            return Err(Error::Invalid(format!("curve {index} is empty; remove it")));
        }
        drawing.spatial |= record.segments.iter().flat_map(|s| &s.points).any(|p| p.len() == 3);
        let segments = record.segments.into_iter().enumerate().map(|(at, segment)| {
            let placed = |cause| Error::Invalid(format!("curve {index}, segment {at}: {cause}"));
            segment.build().map_err(placed)
        });
        let curve = Curve { segments: segments.collect::<Result<_, _>>()?, closed: record.closed };
        let layer = record.layer.as_ref().and_then(|name| name.as_str()).unwrap_or_default();
        drawing.items.push(Item { layer: layer.into(), ..Item::new(curve, index) });
    }
    Ok(Parsed::new(drawing))
}

/// Writes polylines, one a line, with at most `decimals` decimals or else with every digit.
pub fn write(
    out: &mut dyn Write,
    drawing: &Drawing<Polyline<DVec3>>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    drawing.check_finite()?;
    write_items(out, "polylines", &drawing.items, |out, polyline| {
        write!(out, "\"closed\":{},", polyline.closed)?;
        write_points(out, &polyline.points, drawing.spatial, decimals)
    })
}

/// Writes curves without loss.
pub fn write_curves(out: &mut dyn Write, drawing: &Drawing) -> Result<(), Error> {
    drawing.check_finite()?;
    write_items(out, "curves", &drawing.items, |out, curve| {
        write!(out, "\"closed\":{},\"segments\":[", curve.closed)?;
        for (index, segment) in curve.segments.iter().enumerate() {
            write!(out, "{}\n {{", separator(index))?;
            write_segment(out, segment, drawing.spatial)?;
            write!(out, "}}")?;
        }
        Ok(write!(out, "]")?)
    })
}

/// Writes paths as curves, which every reader of curves takes. An arc is an exact NURBS, and also
/// has its `center`, `radius` and `bulge`. Only the ends of moves are rounded.
pub fn write_arcs(
    out: &mut dyn Write,
    drawing: &Drawing<ArcPath>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    write_items(out, "curves", &drawing.items, |out, path| {
        write!(out, "\"closed\":{},\"segments\":[", path.closed)?;
        for (index, (from, step)) in rounded_steps(path, decimals).enumerate() {
            let helix = || Error::Invalid("JSON holds no helix".into());
            write!(out, "{}\n {{", separator(index))?;
            write_segment(out, &step.to_segment(from).ok_or_else(helix)?, drawing.spatial)?;
            if let Some(center) = step.center(from) {
                let [radius, bulge] = [step.radius(from), step.bulge].map(|x| Number(x, None));
                write!(out, ",\"radius\":{radius},\"bulge\":{bulge},\"center\":")?;
                write_numbers(out, &center.to_array(), None)?;
            }
            write!(out, "}}")?;
        }
        Ok(write!(out, "]")?)
    })
}

fn write_segment(
    out: &mut dyn Write,
    segment: &Segment<DVec3>,
    spatial: bool,
) -> Result<(), Error> {
    if let Segment::Nurbs(Nurbs { degree, knots, .. }) = segment {
        write!(out, "\"type\":\"nurbs\",\"degree\":{degree},\"knots\":")?;
        write_numbers(out, knots, None)?;
    } else {
        write!(out, "\"type\":\"bezier\"")?;
    }
    write!(out, ",")?;
    write_points(out, segment.points(), spatial, None)?;
    if let Some(weights) = segment.weights() {
        write!(out, ",\"weights\":")?;
        write_numbers(out, weights, None)?;
    }
    Ok(())
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

fn write_items<G>(
    out: &mut dyn Write,
    key: &str,
    items: &[Item<G>],
    write_keys: impl Fn(&mut dyn Write, &G) -> Result<(), Error>,
) -> Result<(), Error> {
    write!(out, "{{\"{key}\":[")?;
    for (index, item) in items.iter().enumerate() {
        write!(out, "{}\n{{", separator(index))?;
        if !item.layer.is_empty() {
            write!(out, "\"layer\":{},", serde_json::Value::from(&*item.layer))?;
        }
        write_keys(out, &item.geometry)?;
        write!(out, "}}")?;
    }
    Ok(writeln!(out, "\n]}}")?)
}

fn write_points(
    out: &mut dyn Write,
    points: &[DVec3],
    spatial: bool,
    decimals: Option<u8>,
) -> Result<(), Error> {
    write!(out, "\"points\":[")?;
    for (index, point) in points.iter().enumerate() {
        write!(out, "{}", separator(index))?;
        write_numbers(out, &point.to_array()[..2 + usize::from(spatial)], decimals)?;
    }
    Ok(write!(out, "]")?)
}

fn write_numbers(out: &mut dyn Write, numbers: &[f64], decimals: Option<u8>) -> Result<(), Error> {
    write!(out, "[")?;
    for (index, &number) in numbers.iter().enumerate() {
        write!(out, "{}{}", separator(index), Number(number, decimals))?;
    }
    Ok(write!(out, "]")?)
}
