//! What WKT and GeoJSON share: the OGC's simple features, as the parts of a shape.

use crate::{Error, Parsed};
use geom_core::{DVec2, Polygon, Shape};

/// The largest magnitude of a coordinate.
const MAX_COORDINATE: f64 = 1e60;

/// The kinds of geometry, of which a file may hold one or many.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Point,
    LineString,
    Polygon,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Polygon, Self::LineString, Self::Point];

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "Point",
            Self::LineString => "LineString",
            Self::Polygon => "Polygon",
        }
    }

    /// The kind that a type name in any letter case stands for, and whether it is a `Multi`.
    pub fn parse(name: &str) -> Option<(Self, bool)> {
        let name = name.to_ascii_lowercase();
        let single = name.strip_prefix("multi").unwrap_or(&name);
        let kind = Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(single))?;
        Some((kind, single.len() < name.len()))
    }

    fn of(part: &Polygon) -> Option<Self> {
        [None, Some(Self::Point), Some(Self::LineString), Some(Self::Polygon)]
            [part.outer.len().min(3)]
    }
}

/// Passes a coordinate that is in range.
pub fn coordinate(value: f64) -> Result<f64, String> {
    match value.abs() <= MAX_COORDINATE {
        true => Ok(value),
        false => Err(format!("the coordinate {value:e} is not a number between -1e60 and 1e60")),
    }
}

/// The parts of a shape by kind, for writing.
pub fn by_kind(shape: &Shape) -> Result<Vec<(Kind, Vec<&Polygon>)>, Error> {
    let mut values = shape.rings().flatten().flat_map(|point| point.to_array());
    values.try_for_each(|value| coordinate(value).map(drop)).map_err(Error::Invalid)?;
    let parts = |kind| shape.polygons.iter().filter(|part| Kind::of(part) == Some(kind)).collect();
    let groups = Kind::ALL.into_iter().map(|kind| (kind, parts(kind)));
    Ok(groups.filter(|(_, parts): &(Kind, Vec<_>)| !parts.is_empty()).collect())
}

/// Gathers the geometries of a file into one shape.
#[derive(Default)]
pub struct Gathered {
    shape: Shape,
    /// Positions that had more than x and y.
    pub flattened: usize,
    closed_lines: usize,
}

impl Gathered {
    pub fn add_point(&mut self, point: DVec2) {
        self.add_polygon(vec![vec![point]]);
    }

    pub fn add_line(&mut self, points: &[DVec2]) {
        self.closed_lines += usize::from(points.len() > 3 && points.first() == points.last());
        match points {
            &[point] => self.add_point(point),
            _ => points.windows(2).for_each(|ends| self.add_polygon(vec![ends.to_vec()])),
        }
    }

    /// Adds an outline and its holes, closed or not.
    pub fn add_polygon(&mut self, rings: Vec<Vec<DVec2>>) {
        let mut rings = rings.into_iter().map(|mut ring| {
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            ring
        });
        if let Some(outer) = rings.next().filter(|outer| !outer.is_empty()) {
            let holes = rings.filter(|hole| !hole.is_empty()).collect();
            self.shape.polygons.push(Polygon { outer, holes });
        }
    }

    pub fn finish(self) -> Parsed<Shape> {
        let mut parsed = Parsed::new(self.shape);
        if self.flattened > 0 {
            parsed.warnings.push(format!("kept only x and y of {} positions", self.flattened));
        }
        if self.closed_lines > 0 {
            parsed.warnings.push(format!(
                "took {} closed line strings as lines without an inside; write them as polygons \
                 to fill them",
                self.closed_lines
            ));
        }
        parsed
    }
}
