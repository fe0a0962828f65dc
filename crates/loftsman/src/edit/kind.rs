//! Telling what a file is from its name and content.

use super::document;
use anyhow::{Result, bail};
use serde::Serialize;

/// What a file is to the editor.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Document,
    Points,
    Shape,
    Mesh,
    Model,
    Grid,
    Solution,
}

impl Kind {
    pub fn of(name: &str, bytes: &[u8]) -> Result<Self> {
        Ok(match geom_io::extension(name.as_ref()).as_str() {
            document::EXTENSION => Self::Document,
            "csv" | "tsv" | "txt" => Self::Points,
            "svg" | "dxf" | "wkt" | "geojson" => Self::Shape,
            "json" => Self::of_json(&geom_io::text::decode(bytes)),
            "q" | "f" | "fun" | "sol" => Self::Solution,
            // PLOT3D has no extension of its own.
            "vtk" | "xyz" | "x" | "g" | "grd" | "grid" | "p3d" | "p2d" | "fmt" | "bin" | "dat"
            | "in" | "ufmt" | "" => Self::Grid,
            mesh if geom_io::mesh::Format::from_extension(mesh).is_ok() => Self::Mesh,
            _ => bail!(
                "{name}: the editor opens documents (.loftsman), points (.csv), shapes (.svg, .dxf, \
                 .wkt, .geojson), meshes (.stl, .obj, .ply, .off, .3mf), volume models (.json) \
                 and grids (.vtk, or .xyz with .q)"
            ),
        })
    }

    /// By a word in it, so that a damaged file still gets the error of its own reader.
    fn of_json(text: &str) -> Self {
        let has = |word: &str| text.contains(&format!("\"{word}\""));
        match (has(document::FORMAT), has("vnurbs")) {
            (true, _) => Self::Document,
            (_, true) => Self::Model,
            _ => Self::Shape,
        }
    }
}
