//! Files that the page sent. They are a cache: the page sends again whatever is missing.

use super::answer::Answer;
use super::document;
use super::task::{Task, lock};
use anyhow::{Result, bail};
use axum::body::Bytes;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::VecDeque;
use std::sync::Mutex;

/// Room for a document that holds 256 MiB of files in Base64.
pub const MAX_FILE_BYTES: usize = 384 << 20;

/// Past either of these, the uploads unused for longest are forgotten.
const KEPT_BYTES: usize = 2 * MAX_FILE_BYTES;
const KEPT_FILES: usize = 64;

/// How requests and documents name a file.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Upload {
    /// What it was uploaded as. The page and documents use the SHA-256 of its content.
    pub id: String,
    pub name: String,
}

#[derive(Debug)]
pub struct Missing(pub Upload);

impl std::fmt::Display for Missing {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: the server does not have this file; open it again", self.0.name)
    }
}

impl std::error::Error for Missing {}

/// The most recently used first.
#[derive(Default)]
pub struct Uploads(Mutex<VecDeque<(String, Bytes)>>);

impl Uploads {
    pub fn insert(&self, id: String, bytes: Bytes) {
        let (mut files, mut total) = (lock(&self.0), 0);
        files.retain(|file| file.0 != id);
        files.push_front((id, bytes));
        files.truncate(KEPT_FILES);
        files.retain(|file| {
            total += file.1.len();
            total <= KEPT_BYTES
        });
    }

    pub fn get(&self, upload: &Upload) -> Result<Bytes, Missing> {
        let found = lock(&self.0).iter().find(|file| file.0 == upload.id).cloned();
        let (id, bytes) = found.ok_or_else(|| Missing(upload.clone()))?;
        self.insert(id, bytes.clone());
        Ok(bytes)
    }
}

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

pub fn kind(task: &mut Task, file: Upload) -> Result<Answer> {
    let kind = Kind::of(&file.name, &task.shared.uploads.get(&file)?)?;
    Ok(Answer::new(json!({"kind": kind})))
}
