//! The named objects of a mesh file.

use geom_core::TriangleMesh;
use std::collections::HashMap;
use std::ops::Range;

/// What a file says of an object besides its shape.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Its name; empty for none.
    pub name: String,
    /// Red, green, blue and opacity: in 3MF of its first face, and in OBJ of all its vertices.
    pub colour: Option<[u8; 4]>,
    /// In OBJ, the material of its first face.
    pub material: Option<String>,
    /// In OBJ, the file that defines that material.
    pub library: Option<String>,
}

/// An item of a 3MF build, or an object of an OBJ file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Object {
    /// Its name and colour.
    pub label: Label,
    /// Its triangles in the whole mesh.
    pub triangles: Range<usize>,
}

impl Object {
    /// The object's own triangles of the `whole` mesh, with the vertices that they use.
    pub fn mesh(&self, whole: &TriangleMesh) -> TriangleMesh {
        let triangles = whole.triangles.get(self.triangles.clone()).unwrap_or_default();
        let mut used = triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        used.retain(|&vertex| (vertex as usize) < whole.vertices.len());
        let numbers: HashMap<u32, u32> = used.iter().copied().zip(0..).collect();
        let renumbered =
            |own: &[u32; 3]| own.map(|vertex| numbers.get(&vertex).copied().unwrap_or(u32::MAX));
        TriangleMesh::new(
            used.iter().map(|&vertex| whole.vertices[vertex as usize]),
            triangles.iter().map(renumbered),
        )
    }
}

/// All the triangles of a file, and the objects that they make up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The triangles of all objects.
    pub mesh: TriangleMesh,
    /// Those that have triangles, in order; none, if the format has no objects.
    pub objects: Vec<Object>,
}

impl From<TriangleMesh> for Scene {
    fn from(mesh: TriangleMesh) -> Self {
        Self { mesh, objects: Vec::new() }
    }
}
