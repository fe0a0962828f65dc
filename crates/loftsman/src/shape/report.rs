//! What a job on shapes tells.

use super::input::Inputs;
use crate::{Size, Summary, Unit};
use geom_core::Shape;
use geom_io::drawing::Frame;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The measures of one shape.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measures {
    /// Its area.
    pub area: f64,
    /// Its parts.
    pub components: usize,
    /// Its holes.
    pub holes: usize,
    /// Its vertices.
    pub vertices: usize,
}

/// The frames of a morph.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FramesReport {
    /// How many there are.
    pub frames: usize,
    /// The area of each.
    pub areas: Vec<f64>,
    /// The files that hold them.
    pub files: Vec<PathBuf>,
}

/// One resulting shape, or the frames of a morph.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShapeReport {
    /// The shape, if there is just one.
    #[serde(flatten)]
    pub shape: Option<Measures>,
    /// The frames, if there are several.
    #[serde(flatten)]
    pub frames: Option<FramesReport>,
    /// How far the drawings' chords were from their curves.
    pub flattening: f64,
    /// How far their lines were moved to close gaps.
    pub joining: f64,
    /// How far the result is from the true one for those chords.
    pub deviation: f64,
    /// The Minkowski sums that it took.
    pub sums: usize,
    /// The terms that were swapped for their hulls.
    pub hulls: usize,
    /// Whether y points up in the result, as it does unless that lies on an SVG's page.
    pub y_up: bool,
    /// The size, for a format that has a unit.
    #[serde(flatten)]
    pub size: Option<Size>,
}

impl ShapeReport {
    /// The report on `shapes`, which were written to `files`, in a format that `has_unit` or not.
    pub(super) fn new(
        shapes: &[Shape],
        inputs: &Inputs,
        work: &minkowski_morph::ShapeReport,
        files: Vec<PathBuf>,
        has_unit: bool,
    ) -> Self {
        let measures = |shape: &Shape| Measures {
            area: shape.area() + 0.0,
            components: shape.polygons.len(),
            holes: shape.hole_count(),
            vertices: shape.vertex_count(),
        };
        let areas = shapes.iter().map(Shape::area).collect();
        let bounds = shapes.iter().filter_map(Shape::bounds).reduce(geom_core::bounds::join);
        Self {
            shape: if let [only] = shapes { Some(measures(only)) } else { None },
            frames: (shapes.len() > 1).then_some(FramesReport {
                frames: shapes.len(),
                areas,
                files,
            }),
            flattening: inputs.flattening,
            joining: inputs.joining,
            deviation: work.deviation,
            sums: work.sums,
            hulls: work.hulls,
            y_up: !matches!(inputs.frame, Frame::Page(_)),
            size: bounds
                .filter(|_| has_unit)
                .map(|[low, high]| Size::new(high - low, inputs.frame, Unit::Mm)),
        }
    }
}

impl Summary for ShapeReport {
    fn summary(&self) -> Vec<String> {
        let Self { flattening, joining, deviation, sums, hulls, .. } = self;
        let swaps =
            if *hulls > 0 { format!(", terms swapped for hulls {hulls}") } else { String::new() };
        let lines = [
            (*flattening > 0.0)
                .then(|| format!("curves were first flattened to within {flattening:.1e}")),
            (*joining > 0.0)
                .then(|| format!("lines were first moved by up to {joining:.1e} to close gaps")),
            self.shape.as_ref().map(|Measures { area, components, holes, vertices }| {
                match components {
                    0 => "the result is empty".into(),
                    _ => format!(
                        "area {area}; parts {components}, holes {holes}, vertices {vertices}"
                    ),
                }
            }),
            self.frames.as_ref().map(|FramesReport { frames, files, .. }| match &files[..] {
                [first, .., last] => {
                    format!("{frames} frames in {} to {}", first.display(), last.display())
                }
                [only] => format!("{frames} frames in {}", only.display()),
                [] => format!("{frames} frames"),
            }),
            Some(format!("valid, within {deviation:.1e} of the true boundary; sums {sums}{swaps}")),
            self.size.as_ref().map(Size::to_string),
        ];
        lines.into_iter().flatten().collect()
    }
}
