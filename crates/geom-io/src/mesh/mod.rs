//! Triangle meshes: STL, OBJ, PLY, OFF and 3MF.
//!
//! Text is written with the digits that read back to the same `f64`. Faces with more than three
//! corners are triangulated on reading, concave ones too. STL has no indices, so its corners are
//! joined where their coordinates are equal; the other formats keep their vertices as they are.
//! Only 3MF has a unit: it is read into millimetres, and written as millimetres.
//!
//! ```
//! use geom_core::{DVec3, TriangleMesh};
//! use geom_io::mesh::{self, Format};
//!
//! let brick = TriangleMesh::cuboid(DVec3::ZERO, DVec3::splat(0.1));
//! let mut file = Vec::new();
//! mesh::write(&mut file, &brick, Format::Ply)?;
//! assert_eq!(mesh::read(&file, Format::Ply)?.value, brick);
//! # Ok::<(), geom_io::Error>(())
//! ```

#[cfg(any(feature = "obj", feature = "off", feature = "ply"))]
mod faces;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "off")]
mod off;
#[cfg(feature = "ply")]
mod ply;
mod scene;
#[cfg(feature = "stl")]
mod stl;
#[cfg(all(test, feature = "default"))]
mod tests;
#[cfg(feature = "3mf")]
mod three_mf;
mod words;

pub use scene::{Label, Object, Scene};

use crate::{Error, Parsed};
use geom_core::{Precision, TriangleMesh};
use std::io::Write;

/// A mesh format. The variants of one format differ only in writing; reading tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Format {
    /// Binary STL.
    #[cfg(feature = "stl")]
    Stl,
    /// Text STL.
    #[cfg(feature = "stl")]
    StlText,
    /// Wavefront OBJ.
    #[cfg(feature = "obj")]
    Obj,
    /// Little-endian binary PLY.
    #[cfg(feature = "ply")]
    Ply,
    /// Big-endian binary PLY.
    #[cfg(feature = "ply")]
    PlyBigEndian,
    /// Text PLY.
    #[cfg(feature = "ply")]
    PlyText,
    /// Geomview OFF.
    #[cfg(feature = "off")]
    Off,
    /// The 3D Manufacturing Format.
    #[cfg(feature = "3mf")]
    ThreeMf,
}

const EXTENSIONS: &[(&str, Format)] = &[
    #[cfg(feature = "stl")]
    ("stl", Format::Stl),
    #[cfg(feature = "obj")]
    ("obj", Format::Obj),
    #[cfg(feature = "ply")]
    ("ply", Format::Ply),
    #[cfg(feature = "off")]
    ("off", Format::Off),
    #[cfg(feature = "3mf")]
    ("3mf", Format::ThreeMf),
];

impl Format {
    /// The format that an extension, in any letter case, stands for.
    pub fn from_extension(extension: &str) -> Result<Self, Error> {
        let found = EXTENSIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(extension));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known: Vec<_> = EXTENSIONS.iter().map(|(name, _)| format!(".{name}")).collect();
            Error::Invalid(format!("not the name of a mesh file; use {}", known.join(", ")))
        })
    }

    /// The text variant of this format, if it has one, and otherwise the format itself.
    pub fn as_text(self) -> Self {
        match self {
            #[cfg(feature = "stl")]
            Self::Stl | Self::StlText => Self::StlText,
            #[cfg(feature = "ply")]
            Self::Ply | Self::PlyBigEndian | Self::PlyText => Self::PlyText,
            #[cfg(feature = "obj")]
            Self::Obj => self,
            #[cfg(feature = "off")]
            Self::Off => self,
            #[cfg(feature = "3mf")]
            Self::ThreeMf => self,
        }
    }

    /// Whether a file can hold several named objects.
    pub fn has_objects(self) -> bool {
        EXTENSIONS.iter().any(|&(name, format)| format == self && ["obj", "3mf"].contains(&name))
    }

    /// The precision that survives in a file of this format. Text STL and 3MF count as single
    /// precision, because most programs read them into that.
    pub fn precision(self) -> Precision {
        #[cfg(feature = "stl")]
        if self.as_text() == Self::StlText {
            return Precision::F32;
        }
        #[cfg(feature = "3mf")]
        if self == Self::ThreeMf {
            return Precision::F32;
        }
        Precision::F64
    }
}

/// Reads a mesh.
pub fn read(bytes: &[u8], format: Format) -> Result<Parsed<TriangleMesh>, Error> {
    match format {
        #[cfg(feature = "stl")]
        Format::Stl | Format::StlText => stl::read(bytes),
        #[cfg(feature = "obj")]
        Format::Obj => Ok(obj::read(bytes)?.map(|scene| scene.mesh)),
        #[cfg(feature = "ply")]
        Format::Ply | Format::PlyBigEndian | Format::PlyText => ply::read(bytes),
        #[cfg(feature = "off")]
        Format::Off => off::read(bytes),
        #[cfg(feature = "3mf")]
        Format::ThreeMf => Ok(three_mf::read(bytes)?.map(|scene| scene.mesh)),
    }
}

/// Writes a mesh. Binary STL rounds to single precision; the others keep every bit.
pub fn write(out: &mut dyn Write, mesh: &TriangleMesh, format: Format) -> Result<(), Error> {
    mesh.validate().map_err(|error| Error::Invalid(error.to_string()))?;
    match format {
        #[cfg(feature = "stl")]
        Format::Stl => stl::write_binary(out, mesh),
        #[cfg(feature = "stl")]
        Format::StlText => stl::write_text(out, mesh),
        #[cfg(feature = "obj")]
        Format::Obj => obj::write(out, &[(&Label::default(), mesh)]),
        #[cfg(feature = "ply")]
        Format::Ply => ply::write(out, mesh, ply::Encoding::LittleEndian),
        #[cfg(feature = "ply")]
        Format::PlyBigEndian => ply::write(out, mesh, ply::Encoding::BigEndian),
        #[cfg(feature = "ply")]
        Format::PlyText => ply::write(out, mesh, ply::Encoding::Text),
        #[cfg(feature = "off")]
        Format::Off => off::write(out, mesh),
        #[cfg(feature = "3mf")]
        Format::ThreeMf => three_mf::write(out, &[(&Label::default(), mesh)]),
    }
}

/// Reads a mesh with its objects: the items of a 3MF build, or the objects of an OBJ file, or its
/// groups if it has no objects.
pub fn read_scene(bytes: &[u8], format: Format) -> Result<Parsed<Scene>, Error> {
    #[cfg(feature = "obj")]
    if format == Format::Obj {
        return obj::read(bytes);
    }
    #[cfg(feature = "3mf")]
    if format == Format::ThreeMf {
        return three_mf::read(bytes);
    }
    Ok(read(bytes, format)?.map(Scene::from))
}

/// Writes meshes as labelled objects, or as one mesh if the format [has none](Format::has_objects).
pub fn write_objects(
    out: &mut dyn Write,
    objects: &[(&Label, &TriangleMesh)],
    format: Format,
) -> Result<(), Error> {
    for (_, mesh) in objects {
        mesh.validate().map_err(|error| Error::Invalid(error.to_string()))?;
    }
    #[cfg(feature = "obj")]
    if format == Format::Obj {
        return obj::write(out, objects);
    }
    #[cfg(feature = "3mf")]
    if format == Format::ThreeMf {
        return three_mf::write(out, objects);
    }
    match objects {
        [(_, only)] => write(out, only, format),
        _ => write(out, &TriangleMesh::merged(objects.iter().map(|(_, mesh)| *mesh)), format),
    }
}
