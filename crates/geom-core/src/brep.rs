//! Boundary representations: trimmed faces that share edges, as CAD programs keep their solids.

use crate::{Curve, NurbsSurface, Surface};
use glam::{DAffine3, DVec3};

/// Bodies, each defined once, and the places where they stand.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Brep {
    /// The bodies, in their own coordinates.
    pub bodies: Vec<Body>,
    /// Each occurrence of a body.
    pub placements: Vec<Placement>,
}

/// One occurrence of a body.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Placement {
    /// The index of the body.
    pub body: usize,
    /// From the body's coordinates to those of the whole.
    pub transform: DAffine3,
}

/// A solid with its voids, or an open shell.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct Body {
    /// Its name; empty for none.
    pub name: String,
    /// Its red, green and blue, if it has a colour.
    pub colour: Option<[u8; 3]>,
    /// Whether the faces enclose material.
    pub solid: bool,
    /// The points at which edges end.
    pub vertices: Vec<DVec3>,
    /// The edges, each once for all the faces that it bounds.
    pub edges: Vec<Edge>,
    /// The faces.
    pub faces: Vec<Face>,
}

/// A curve from one vertex to another, or to the same.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Edge {
    /// The indices of the vertices at its start and at its end.
    pub ends: [usize; 2],
    /// Just the part of the curve between them.
    pub curve: Curve<DVec3>,
}

/// The part of a surface that lies to the left of its loops, when seen from outside.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Face {
    /// The number by which messages name it: in a STEP file, that after the `#`.
    pub id: u64,
    /// The surface.
    pub surface: Surface,
    /// Whether the surface's normal points into the material, rather than out of it.
    pub reversed: bool,
    /// The loops, each the index of every edge in turn and whether it is run forwards. A closed
    /// surface needs no seam, and a whole one no loop.
    pub loops: Vec<Vec<(usize, bool)>>,
}

impl Body {
    /// The open shell of one whole NURBS surface, if that is valid.
    pub fn from_surface(surface: NurbsSurface) -> Option<Self> {
        let mut body = Self::default();
        let mut sides = Vec::new();
        for (axis, high, forwards) in
            [(1, false, true), (0, true, true), (1, true, false), (0, false, false)]
        {
            let side = surface.side(axis, high)?;
            let side = if forwards { side } else { side.reversed() };
            let (start, next) = (sides.len(), (sides.len() + 1) % 4);
            body.vertices.push(side.point_at(side.domain()[0])?);
            body.edges.push(Edge {
                ends: [start, next],
                curve: Curve { segments: vec![side], closed: false },
            });
            sides.push((start, true));
        }
        body.faces.push(Face {
            id: 1,
            surface: Surface::Nurbs(surface),
            reversed: false,
            loops: vec![sides],
        });
        Some(body)
    }

    /// The `id` of the first face that has an index out of range, an invalid surface or edge, or a
    /// loop whose edges do not join.
    pub fn faulty_face(&self) -> Option<u64> {
        let is_valid = |edge: &Edge| {
            let is_placed = |&end: &usize| {
                self.vertices.get(end).is_some_and(|at| at.abs().cmple(DVec3::splat(1e30)).all())
            };
            let segments = &edge.curve.segments;
            edge.ends.iter().all(is_placed)
                && !segments.is_empty()
                && segments.iter().all(|s| s.validate().is_ok())
        };
        let valid: Vec<bool> = self.edges.iter().map(is_valid).collect();
        let joins = |run: &Vec<(usize, bool)>| {
            let end = |&(edge, forwards): &(usize, bool), last: bool| {
                self.edges[edge].ends[usize::from(forwards == last)]
            };
            run.iter().all(|&(edge, _)| valid.get(edge) == Some(&true))
                && run
                    .iter()
                    .zip(run.iter().cycle().skip(1))
                    .all(|(one, next)| end(one, true) == end(next, false))
        };
        self.faces
            .iter()
            .find(|face| !face.surface.is_valid() || !face.loops.iter().all(joins))
            .map(|face| face.id)
    }
}

impl From<Body> for Brep {
    fn from(body: Body) -> Self {
        Self {
            bodies: vec![body],
            placements: vec![Placement { body: 0, transform: DAffine3::IDENTITY }],
        }
    }
}
