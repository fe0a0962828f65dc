//! Shapes as GeoJSON (RFC 7946). Coordinates are taken as plane ones, without any projection.

use crate::shape::simple_features::{Gathered, Kind, by_kind, coordinate};
use crate::{Error, Parsed, text};
use geom_core::{DVec2, Polygon, Shape};
use serde_json::{Value, json};
use std::io::Write;

/// Reads all the geometries of a geometry, a feature or a collection as the parts of one shape.
///
/// Rings come as they are written: they may run either way, or cross. A line string becomes its
/// segments.
pub fn read(bytes: &[u8]) -> Result<Parsed<Shape>, Error> {
    let root: Value = crate::json::parse(&text::decode(bytes))?;
    let mut reader = Reader::default();
    reader.object(&root).map_err(Error::Invalid)?;
    let mut parsed = reader.found.finish();
    if reader.bare_features > 0 {
        parsed
            .warnings
            .push(format!("skipped {} features without a geometry", reader.bare_features));
    }
    Ok(parsed)
}

#[derive(Default)]
struct Reader {
    found: Gathered,
    bare_features: usize,
}

/// Reads each item of an array. An error gets the item's index in front.
fn each<T>(
    array: &Value,
    mut read: impl FnMut(&Value) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let items = array.as_array().ok_or(": expected an array")?.iter().enumerate();
    items.map(|(index, item)| read(item).map_err(|cause| format!("[{index}]{cause}"))).collect()
}

impl Reader {
    fn object(&mut self, object: &Value) -> Result<(), String> {
        let name = object["type"]
            .as_str()
            .map(str::trim)
            .ok_or("expected a GeoJSON object with a \"type\"")?;
        let mut members = |key: &str| {
            let member = |member: &Value| self.object(member).map_err(|cause| format!(": {cause}"));
            each(&object[key], member).map(drop).map_err(|cause| format!("{key}{cause}"))
        };
        match name.to_ascii_lowercase().as_str() {
            "featurecollection" => members("features"),
            "geometrycollection" => members("geometries"),
            "feature" if object["geometry"].is_null() => {
                self.bare_features += 1;
                Ok(())
            }
            "feature" => self.object(&object["geometry"]),
            _ => {
                let unknown = || format!("{name:.30?} is not a GeoJSON type such as \"Polygon\"");
                let coordinates = &object["coordinates"];
                match Kind::parse(name).ok_or_else(unknown)? {
                    (kind, true) => each(coordinates, |member| self.member(kind, member)).map(drop),
                    (kind, false) => self.member(kind, coordinates),
                }
                .map_err(|cause| format!("coordinates{cause}"))
            }
        }
    }

    fn member(&mut self, kind: Kind, coordinates: &Value) -> Result<(), String> {
        match kind {
            Kind::Point if coordinates.as_array().is_some_and(Vec::is_empty) => Ok(()),
            Kind::Point => self.position(coordinates).map(|point| self.found.add_point(point)),
            Kind::LineString => self.line(coordinates).map(|line| self.found.add_line(&line)),
            Kind::Polygon => {
                each(coordinates, |ring| self.line(ring)).map(|rings| self.found.add_polygon(rings))
            }
        }
    }

    fn line(&mut self, positions: &Value) -> Result<Vec<DVec2>, String> {
        each(positions, |position| self.position(position))
    }

    fn position(&mut self, position: &Value) -> Result<DVec2, String> {
        let number = |axis: usize| {
            // Some converters quote every number.
            let quoted =
                || position[axis].as_str()?.trim().parse().ok().filter(|x: &f64| x.is_finite());
            let value = position[axis].as_f64().or_else(quoted);
            let value = value.ok_or(": expected a position, [x, y] in numbers")?;
            coordinate(value).map_err(|cause| format!(": {cause}"))
        };
        self.found.flattened += usize::from(position.get(2).is_some());
        Ok(DVec2::new(number(0)?, number(1)?))
    }
}

/// Writes a shape as one geometry, so that every number reads back as it was. Parts of one or two
/// vertices become points and line strings.
pub fn write(out: &mut dyn Write, shape: &Shape) -> Result<(), Error> {
    let position = |point: &DVec2| json!([point.x + 0.0, point.y + 0.0]);
    let ring = |ring: &[DVec2]| ring.iter().chain(&ring[..1]).map(position).collect::<Value>();
    let coordinates = |part: &&Polygon| match &part.outer[..] {
        [point] => position(point),
        ends @ [_, _] => ends.iter().map(position).collect(),
        _ => part.rings().filter(|ring| ring.len() > 2).map(ring).collect(),
    };
    let geometry = |(kind, parts): &(Kind, Vec<&Polygon>)| match &parts[..] {
        [only] => json!({"type": kind.name(), "coordinates": coordinates(only)}),
        _ => {
            let all: Value = parts.iter().map(coordinates).collect();
            json!({"type": format!("Multi{}", kind.name()), "coordinates": all})
        }
    };
    let root = match &by_kind(shape)?[..] {
        [] => json!({"type": "MultiPolygon", "coordinates": []}),
        [only] => geometry(only),
        groups => {
            let geometries: Value = groups.iter().map(geometry).collect();
            json!({"type": "GeometryCollection", "geometries": geometries})
        }
    };
    Ok(writeln!(out, "{root}")?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn features_are_gathered_and_read_back_unchanged() {
        let text = br#"{"type": "FeatureCollection", "features": [
            {"type": "Feature", "geometry": null},
            {"type": "Feature", "properties": {}, "geometry": {"type": "MultiPolygon", "coordinates":
                [[[[0, 0, 7], [9, 0], [0, 9], [0, 0]], [["1", "1"], [1, 2], [2, 1]]]]}},
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": [0.1, 1e-9]}}]}"#;
        let parsed = read(text).unwrap();
        assert_eq!((parsed.value.area(), parsed.value.polygons.len()), (40.0, 2));
        assert_eq!(parsed.warnings.len(), 2);
        for shape in [parsed.value, Shape::default()] {
            let mut out = Vec::new();
            write(&mut out, &shape).unwrap();
            assert_eq!(read(&out).unwrap(), Parsed::new(shape));
        }
    }

    #[test]
    fn faults_are_named_with_their_place() {
        for (text, message) in [
            ("{\n\"type\": \"Poly", "line 2: EOF"),
            (r#"{"type": "Topology"}"#, "\"Topology\" is not a GeoJSON type"),
            (r#"{"type": "Polygon", "coordinates": [[[0, 0], [1, "a"]]]}"#, "coordinates[0][1]: "),
            (r#"{"type": "Point", "coordinates": [1e300, 0]}"#, "the coordinate 1e300"),
            (&"[".repeat(9999), "recursion limit"),
        ] {
            let error = read(text.as_bytes()).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
