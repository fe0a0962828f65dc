//! A solid or a shell as a body: its faces, loops, edges and vertices.

use super::exchange::{Entity, fault};
use super::geometry::{Context, frame};
use crate::Error;
use geom_core::{Body, Curve, DVec3, Edge, Face, Segment, Surface};
use std::collections::{BTreeMap, BTreeSet};

/// The kinds of item that are bodies. The first three are solids.
pub const BODIES: [&str; 5] = [
    "BREP_WITH_VOIDS",
    "MANIFOLD_SOLID_BREP",
    "FACETED_BREP",
    "SHELL_BASED_SURFACE_MODEL",
    "FACE_BASED_SURFACE_MODEL",
];

#[derive(Default)]
struct Builder {
    body: Body,
    /// The index of each vertex by its number in the file.
    vertices: BTreeMap<u64, usize>,
    /// The index of each edge: by its number and 0, or for a polygon's side by its two points.
    edges: BTreeMap<[u64; 2], usize>,
    faces: BTreeSet<u64>,
}

pub fn body(context: Context, item: &Entity) -> Result<Body, Error> {
    let mut builder = Builder::default();
    builder.body.solid = BODIES[..3].iter().any(|kind| item.is(kind));
    let shells = match builder.body.solid {
        true if item.is(BODIES[0]) => [vec![item.reference(1)?], item.references(2)?].concat(),
        true => vec![item.reference(1)?],
        false => item.references(1)?,
    };
    shells.into_iter().try_for_each(|shell| builder.shell(context, shell, true))?;
    builder.body.name = item.text(0);
    match builder.body.faulty_face() {
        Some(face) => {
            Err(fault(face, "the edges of a loop of this face do not join, or one is out of range"))
        }
        None => Ok(builder.body),
    }
}

impl Builder {
    fn shell(&mut self, context: Context, id: u64, outwards: bool) -> Result<(), Error> {
        let (inner, shell) = context.enter(id)?;
        let known = [
            "ORIENTED_CLOSED_SHELL",
            "ORIENTED_OPEN_SHELL",
            "CLOSED_SHELL",
            "OPEN_SHELL",
            "CONNECTED_FACE_SET",
        ];
        match shell.kind("shell", &known)?.starts_with("ORIENTED") {
            true => self.shell(inner, shell.reference(2)?, outwards == shell.flag(3)),
            false => shell
                .references(1)?
                .into_iter()
                .try_for_each(|face| self.face(inner, face, outwards)),
        }
    }

    fn face(&mut self, context: Context, id: u64, outwards: bool) -> Result<(), Error> {
        let (inner, face) = context.enter(id)?;
        let kind =
            face.kind("face", &["ORIENTED_FACE", "ADVANCED_FACE", "FACE_SURFACE", "FACE"])?;
        if kind == "ORIENTED_FACE" {
            return self.face(inner, face.reference(2)?, outwards == face.flag(3));
        } else if !self.faces.insert(id) {
            return Err(face.fault("the face is listed twice in one body"));
        }
        let (mut loops, mut extent) = (Vec::new(), Vec::new());
        for bound in face.references(1)? {
            let bound = context.file.get(bound)?;
            let mut run = self.run(inner, bound.reference(1)?, &mut extent)?;
            if bound.flag(2) != outwards {
                run = run.into_iter().rev().map(|(edge, forwards)| (edge, !forwards)).collect();
            }
            let segments = run.iter().flat_map(|&(edge, _)| &self.body.edges[edge].curve.segments);
            extent.extend(segments.flat_map(Segment::points));
            loops.extend((!run.is_empty()).then_some(run));
        }
        let (surface, reversed) = match kind {
            "FACE" => (
                self.plane_of(&loops)
                    .ok_or_else(|| face.fault("the face has no surface and no area"))?,
                false,
            ),
            _ => inner
                .surface(face.reference(2)?, &extent)
                .map(|(surface, agrees)| (surface, (agrees == face.flag(3)) != outwards))?,
        };
        self.body.faces.push(Face { id, surface, reversed, loops });
        Ok(())
    }

    /// The plane of a polygon, by Newell's sum.
    fn plane_of(&self, loops: &[Vec<(usize, bool)>]) -> Option<Surface> {
        let ends = |&(edge, forwards): &(usize, bool)| {
            (self.body.edges[edge].ends.map(|end| self.body.vertices[end]), forwards)
        };
        let origin = ends(loops.first()?.first()?).0[0];
        let twice = |([from, to], forwards): ([DVec3; 2], bool)| {
            (from - origin).cross(to - origin) * if forwards { 1.0 } else { -1.0 }
        };
        let normal = loops.iter().flatten().map(ends).map(twice).sum::<DVec3>().try_normalize()?;
        Some(Surface::Plane { frame: frame(origin, Some(normal), None) })
    }

    /// The edges of a loop. A lone vertex, which marks an apex or a whole surface, goes to `extent`.
    fn run(
        &mut self,
        context: Context,
        id: u64,
        extent: &mut Vec<DVec3>,
    ) -> Result<Vec<(usize, bool)>, Error> {
        let run = context.file.get(id)?;
        match run.kind("loop", &["EDGE_LOOP", "VERTEX_LOOP", "POLY_LOOP"])? {
            "EDGE_LOOP" => {
                run.references(1)?.into_iter().map(|edge| self.edge(context, edge)).collect()
            }
            "VERTEX_LOOP" => {
                extent.push(context.point(context.file.get(run.reference(1)?)?.reference(1)?)?);
                Ok(Vec::new())
            }
            _ => {
                let points = run.references(1)?;
                let sides = points
                    .iter()
                    .zip(points.iter().cycle().skip(1))
                    .filter(|(from, to)| from != to);
                sides
                    .map(|(&from, &to)| {
                        Ok((self.side(context, [from.min(to), from.max(to)])?, from < to))
                    })
                    .collect()
            }
        }
    }

    fn side(&mut self, context: Context, points: [u64; 2]) -> Result<usize, Error> {
        if !self.edges.contains_key(&points) {
            let ends = [self.vertex(context, points[0])?, self.vertex(context, points[1])?];
            let segments = vec![Segment::bezier(ends.map(|end| self.body.vertices[end]))];
            self.edges.insert(points, self.body.edges.len());
            self.body.edges.push(Edge { ends, curve: Curve { segments, closed: false } });
        }
        Ok(self.edges[&points])
    }

    fn edge(&mut self, context: Context, id: u64) -> Result<(usize, bool), Error> {
        if let Some(&known) = self.edges.get(&[id, 0]) {
            return Ok((known, true));
        }
        let (inner, edge) = context.enter(id)?;
        if edge.kind("edge", &["ORIENTED_EDGE", "EDGE_CURVE"])? == "ORIENTED_EDGE" {
            return self
                .edge(inner, edge.reference(3)?)
                .map(|(index, forwards)| (index, forwards == edge.flag(4)));
        }
        let ends =
            [self.vertex(inner, edge.reference(1)?)?, self.vertex(inner, edge.reference(2)?)?];
        let (basis, forwards) = inner.curve(edge.reference(3)?, false)?;
        let curve =
            basis.between(ends.map(|end| self.body.vertices[end]), forwards == edge.flag(4));
        self.edges.insert([id, 0], self.body.edges.len());
        self.body.edges.push(Edge { ends, curve });
        Ok((self.body.edges.len() - 1, true))
    }

    /// The index of a vertex, or of a polygon's point.
    fn vertex(&mut self, context: Context, id: u64) -> Result<usize, Error> {
        if !self.vertices.contains_key(&id) {
            let vertex = context.file.get(id)?;
            let point =
                context.point(if vertex.is("VERTEX_POINT") { vertex.reference(1)? } else { id })?;
            self.vertices.insert(id, self.body.vertices.len());
            self.body.vertices.push(point);
        }
        Ok(self.vertices[&id])
    }
}
