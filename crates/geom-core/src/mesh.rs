//! Indexed triangle meshes.

use crate::{IntoPoint, bounds};
use glam::DVec3;

/// Triangles over shared vertices, each counter-clockwise when seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TriangleMesh {
    /// The positions.
    pub vertices: Vec<DVec3>,
    /// Three indices into `vertices` a triangle.
    pub triangles: Vec<[u32; 3]>,
}

/// The number type in which coordinates will be stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Precision {
    /// Single precision, as in binary STL.
    F32,
    /// Double precision.
    #[default]
    F64,
}

impl Precision {
    /// The nearest point that this precision can store.
    #[inline]
    pub fn round(self, point: DVec3) -> DVec3 {
        match self {
            Self::F32 => point.map(|x| f64::from(x as f32)),
            Self::F64 => point,
        }
    }
}

/// Why a [`TriangleMesh`] cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// A triangle names a vertex that does not exist.
    #[error("triangle {triangle} uses vertex {vertex}, but there are only {count} vertices")]
    IndexOutOfRange {
        /// The triangle's index.
        triangle: usize,
        /// The index that it holds.
        vertex: u32,
        /// The number of vertices.
        count: usize,
    },
    /// A coordinate is infinite or NaN.
    #[error("vertex {vertex} is not finite: {position}")]
    NotFinite {
        /// The vertex's index.
        vertex: usize,
        /// Its position.
        position: DVec3,
    },
}

impl TriangleMesh {
    /// A mesh whose vertices are arrays, tuples or vectors.
    pub fn new(
        vertices: impl IntoIterator<Item = impl IntoPoint<DVec3>>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
    ) -> Self {
        let vertices = vertices.into_iter().map(IntoPoint::into_point).collect();
        Self { vertices, triangles: triangles.into_iter().collect() }
    }

    /// The mesh with every vertex moved. A mirror image is inside out until it is
    /// [`flipped`](Self::flipped); [`transformed`](Self::transformed) sees to that.
    #[must_use]
    pub fn map(&self, moved: impl FnMut(DVec3) -> DVec3) -> Self {
        Self::new(self.vertices.iter().copied().map(moved), self.triangles.clone())
    }

    /// The mesh under an affine map, with its outside still out.
    #[must_use]
    pub fn transformed(&self, map: glam::DAffine3) -> Self {
        let moved = self.map(|point| map.transform_point3(point));
        if map.matrix3.determinant() < 0.0 { moved.flipped() } else { moved }
    }

    /// The mesh with every triangle facing the other way.
    #[must_use]
    pub fn flipped(mut self) -> Self {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        self
    }

    /// All the triangles of `meshes` as one mesh. No vertices are joined, and nothing is cut.
    pub fn merged<'a>(meshes: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        meshes.into_iter().for_each(|mesh| all.append(mesh));
        all
    }

    /// The axis-aligned box from `min` to `max`, in twelve triangles.
    pub fn cuboid(min: DVec3, max: DVec3) -> Self {
        let corner =
            |i: u32| DVec3::select(glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), max, min);
        let quads =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Self {
            vertices: (0..8).map(corner).collect(),
            triangles: quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect(),
        }
    }

    /// Checks that every index is in range and every coordinate finite.
    pub fn validate(&self) -> Result<(), MeshError> {
        if let Some(vertex) = self.vertices.iter().position(|p| !p.is_finite()) {
            return Err(MeshError::NotFinite { vertex, position: self.vertices[vertex] });
        }
        let count = self.vertices.len();
        match self.triangles.as_flattened().iter().position(|&v| v as usize >= count) {
            Some(at) => {
                let (triangle, vertex) = (at / 3, self.triangles[at / 3][at % 3]);
                Err(MeshError::IndexOutOfRange { triangle, vertex, count })
            }
            None => Ok(()),
        }
    }

    /// The corners of every triangle. One with an index out of range is left out.
    pub fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> + '_ {
        let at = |v: u32| self.vertices.get(v as usize).copied();
        self.triangles.iter().filter_map(move |&[a, b, c]| Some([at(a)?, at(b)?, at(c)?]))
    }

    /// The least and greatest coordinates of the triangles, if there are any.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        self.corners().map(|[a, b, c]| [a.min(b).min(c), a.max(b).max(c)]).reduce(bounds::join)
    }

    /// The signed volume that a closed mesh encloses; overlaps count as often as they are covered.
    pub fn volume(&self) -> f64 {
        // Measuring from a vertex keeps the digits of a mesh far from the origin.
        let Some([apex, ..]) = self.corners().next() else { return 0.0 };
        self.corners().map(|[a, b, c]| (a - apex).dot((b - a).cross(c - a))).sum::<f64>() / 6.0
    }

    /// The summed area of the triangles.
    pub fn area(&self) -> f64 {
        self.corners().fold(0.0, |sum, [a, b, c]| sum + 0.5 * (b - a).cross(c - a).length())
    }

    /// Adds the vertices and triangles of `other`, without merging any.
    pub fn append(&mut self, other: &Self) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|t| t.map(|v| v.saturating_add(first))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_far_box_keeps_its_measures() {
        let min = DVec3::splat(1e9);
        let mesh = TriangleMesh::cuboid(min, min + DVec3::new(1.0, 2.0, 3.0));
        assert_eq!((mesh.volume(), mesh.area()), (6.0, 22.0));
    }

    #[test]
    fn a_mirrored_copy_adds_its_volume_and_a_flipped_one_takes_it_away() {
        let cube = TriangleMesh::cuboid(DVec3::ZERO, DVec3::ONE);
        let mirrored = cube.transformed(glam::DAffine3::from_scale(DVec3::new(-2.0, 1.0, 1.0)));
        assert_eq!(TriangleMesh::merged([&cube, &mirrored]).volume(), 3.0);
        assert_eq!(cube.flipped().volume(), -1.0);
    }

    #[test]
    fn a_missing_vertex_is_named() {
        let mut mesh = TriangleMesh::cuboid(DVec3::ZERO, DVec3::ONE);
        mesh.triangles[5][1] = 8;
        let error = MeshError::IndexOutOfRange { triangle: 5, vertex: 8, count: 8 };
        assert_eq!(mesh.validate(), Err(error));
    }
}
