//! Polylines and splines as entities on their layers.

use super::read::DEFAULT_LAYER;
use super::skeleton::{MODEL_SPACE, Writer};
use crate::Error;
use crate::drawing::{Drawing, Frame, number::Number};
use geom_core::{ArcPath, DVec3, Move, Polyline, Segment};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// Writes each level polyline as an LWPOLYLINE and any other as a 3D POLYLINE, with at most
/// `decimals` decimals or else with every digit.
pub fn write(
    out: &mut dyn Write,
    drawing: &Drawing<Polyline<DVec3>>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    let handles = drawing.items.iter().map(|item| item.geometry.points.len() + 2).sum();
    drawing.check_finite()?;
    write_file(out, drawing, handles, |file, Polyline { points, closed }, layer| {
        write_polyline(file, points, &[], *closed, layer, decimals)
    })
}

/// Writes paths as [`write()`] does, with a bulge for each arc. A bulge keeps every digit.
pub fn write_arcs(
    out: &mut dyn Write,
    drawing: &Drawing<ArcPath>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    let paths = || drawing.items.iter().map(|item| &item.geometry);
    let climbs = |path: &ArcPath| path.moves.iter().any(|step| step.to.z != path.start.z);
    if paths().any(|path| climbs(path) && path.moves.iter().any(Move::is_arc)) {
        return Err(Error::Invalid("DXF holds arcs only in a path that is level".into()));
    }
    let handles = paths().map(|path| path.moves.len() + 3).sum();
    write_file(out, drawing, handles, |file, path, layer| {
        let (mut points, bulges): (Vec<_>, Vec<_>) =
            path.steps().map(|(from, step)| (from, step.bulge)).unzip();
        if !path.closed || points.is_empty() {
            points.push(path.end());
        }
        write_polyline(file, &points, &bulges, path.closed, layer, decimals)
    })
}

/// `bulges` are those of the moves that leave the points; a missing one is 0.
fn write_polyline(
    file: &mut Writer,
    points: &[DVec3],
    bulges: &[f64],
    closed: bool,
    layer: &str,
    decimals: Option<u8>,
) -> io::Result<()> {
    let Some(first) = points.first() else { return Ok(()) };
    let closed = u8::from(closed);
    if points.iter().all(|point| point.z == first.z) {
        file.entity("LWPOLYLINE", MODEL_SPACE, layer)?;
        file.words(&format!("100 AcDbPolyline 90 {} 70 {closed}", points.len().max(2)))?;
        file.pair(38, Number(first.z, decimals))?;
        // CAD programs discard a polyline of one vertex.
        for (at, point) in points.iter().chain((points.len() == 1).then_some(first)).enumerate() {
            write_point(file, &[point.x, point.y], decimals)?;
            if let Some(&bulge) = bulges.get(at).filter(|&&bulge| bulge != 0.0) {
                file.pair(42, Number(bulge, None))?;
            }
        }
    } else {
        let owner = file.entity("POLYLINE", MODEL_SPACE, layer)?;
        file.words(&format!("100 AcDb3dPolyline 66 1 10 0 20 0 30 0 70 {}", 8 + closed))?;
        for point in points {
            file.entity("VERTEX", &owner, layer)?;
            file.words("100 AcDbVertex 100 AcDb3dPolylineVertex")?;
            write_point(file, &point.to_array(), decimals)?;
            file.pair(70, 32)?;
        }
        file.entity("SEQEND", &owner, layer)?;
    }
    Ok(())
}

/// Writes each segment as one SPLINE, without loss.
pub fn write_curves(out: &mut dyn Write, drawing: &Drawing) -> Result<(), Error> {
    let segments = || drawing.items.iter().flat_map(|item| &item.geometry.segments);
    segments().try_for_each(Segment::validate).map_err(|e| Error::Invalid(e.to_string()))?;
    drawing.check_finite()?;
    write_file(out, drawing, segments().count(), |file, curve, layer| {
        for segment in &curve.segments {
            let (points, weights) = (segment.points(), segment.weights().unwrap_or_default());
            let knots = match segment {
                Segment::Nurbs(nurbs) => nurbs.knots.clone(),
                _ => [vec![0.0; points.len()], vec![1.0; points.len()]].concat(),
            };
            let level = points.iter().all(|point| point.z == points[0].z);
            // The closed flag is left off: some programs take it to mean periodic, and wrap the
            // control points round again.
            let flags = 4 * u8::from(!weights.is_empty()) + 8 * u8::from(level);
            file.entity("SPLINE", MODEL_SPACE, layer)?;
            file.words(if level { "100 AcDbSpline 210 0 220 0 230 1" } else { "100 AcDbSpline" })?;
            file.words(&format!("70 {flags} 71 {}", segment.degree()))?;
            // Readers round the knots to the tolerance under 42, by default to ten decimals.
            file.words(&format!("72 {} 73 {} 74 0 42 1e-15", knots.len(), points.len()))?;
            knots.iter().try_for_each(|&knot| file.pair(40, Number(knot, None)))?;
            weights.iter().try_for_each(|&weight| file.pair(41, Number(weight, None)))?;
            points.iter().try_for_each(|point| write_point(file, &point.to_array(), None))?;
        }
        Ok(())
    })
}

fn write_point(file: &mut Writer, coordinates: &[f64], decimals: Option<u8>) -> io::Result<()> {
    let mut pairs = [10, 20, 30].into_iter().zip(coordinates);
    pairs.try_for_each(|(code, &value)| file.pair(code, Number(value, decimals)))
}

fn write_file<G>(
    out: &mut dyn Write,
    drawing: &Drawing<G>,
    handles: usize,
    write_entities: impl Fn(&mut Writer, &G, &str) -> io::Result<()>,
) -> Result<(), Error> {
    let names = layer_names(drawing.items.iter().map(|item| &*item.layer).collect());
    let all = names.values().map(String::as_str).chain([DEFAULT_LAYER]);
    let layers: BTreeMap<String, &str> = all.map(|name| (name.to_uppercase(), name)).collect();
    let unit = match drawing.frame {
        Frame::Model { millimetres_per_unit } => millimetres_per_unit,
        _ => None,
    };
    let mut file = Writer::begin(out, &layers.into_values().collect::<Vec<_>>(), unit, handles)?;
    for item in &drawing.items {
        write_entities(&mut file, &item.geometry, &names[&*item.layer])?;
    }
    Ok(file.end()?)
}

/// A name for each layer that no other has in any letter case. Names that are allowed as they stand
/// choose first, and the others get a number if they must.
fn layer_names(given: BTreeSet<&str>) -> BTreeMap<&str, String> {
    let mut given: Vec<_> = given.into_iter().map(|name| (name, layer_name(name))).collect();
    given.sort_by_key(|(name, allowed)| name != allowed);
    // The last number tried after each name.
    let mut taken = BTreeMap::<String, usize>::new();
    let mut names = BTreeMap::new();
    for (name, allowed) in given {
        let (key, mut unique) = (allowed.to_uppercase(), allowed.clone());
        while !name.is_empty() && taken.contains_key(&unique.to_uppercase()) {
            let number = taken.entry(key.clone()).or_insert(1);
            *number += 1;
            unique = format!("{allowed:.240}_{number}");
        }
        taken.entry(unique.to_uppercase()).or_insert(1);
        names.insert(name, unique);
    }
    names
}

/// The name without what the format forbids in one; a line break would start a new group.
fn layer_name(name: &str) -> String {
    let forbidden = |c: char| c.is_control() || "<>/\\\":;?*|=`,^\u{2028}\u{2029}".contains(c);
    match name.trim() {
        "" => DEFAULT_LAYER.into(),
        name => name.chars().take(255).map(|c| if forbidden(c) { '_' } else { c }).collect(),
    }
}
